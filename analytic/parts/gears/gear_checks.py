"""Checks that a gear's outline can exist. A fault offers the dimension that would fit."""

import math
from collections.abc import Callable

import numpy as np

from analytic.errors import InputError, Misfit
from analytic.parts.gears.gear import Gear

LEAST_LAND, OFFERED_LAND = 0.01, 0.2
"""Top lands in modules: the least of a tooth that is not pointed, and that of a shortened tooth."""


def check_body(gear: Gear) -> None:
    key, root = "outer_diameter" if gear.internal else "bore_diameter", 2 * gear.root_radius
    if gear.side * (root - gear.body_diameter) < 0.2 * gear.module:
        problem = f"{gear.body_diameter:g} mm leaves no rim of 0.1 module at the root diameter, {root:.6g} mm"
        advice = f"{{:g}} mm or {'more' if gear.internal else 'less'} would fit"
        raise Misfit(key, problem, root - gear.side * 0.25 * gear.module, advice)
    if gear.body_diameter > 20 * root:
        raise InputError(key, f"is over 20 times the root diameter, {root:.6g} mm; check its unit")


def check_root(gear: Gear) -> None:
    """The space must be open at the root circle, and the cutter must reach it."""
    if gear.root_radius <= 0.1 * gear.module:
        raise InputError("profile_shift", f"{gear.profile_shift:g} puts the roots through the gear's axis")

    def flat(radius: float) -> float:
        if gear.fillet_radius:
            return radius * (gear.pitch_angle / 2 - float(gear.half_tooth_angle(radius)))
        return gear.cutter_reaching(radius).land(0)

    if flat(gear.root_radius) > (0 if gear.fillet_radius else 1e-3 * gear.module):
        return
    what = "the flanks of a space meet before" if gear.fillet_radius else "the cutter's tooth comes to a point before"
    problem, shallower = f"{what} {2 * gear.root_radius:.6g} mm", gear.side * gear.module
    wanted = 0.7 * (gear.fillet_radius or 0.15 * gear.module)
    found = first_fit(lambda radius: flat(radius) > wanted, gear.root_radius, shallower)
    raise InputError("root_diameter", problem) if found is None else Misfit("root_diameter", problem, 2 * found)


def check_tip(gear: Gear) -> None:
    tip, root, module = 2 * gear.tip_radius, 2 * gear.root_radius, gear.module
    if gear.side * (tip - root) < 0.2 * module:
        problem = f"{tip:.6g} mm leaves no tooth on the root diameter, {root:.6g} mm"
        raise Misfit("tip_diameter", problem, root + gear.side * 4.5 * module)
    least = 2 * gear.least_involute_radius
    if tip <= least:
        fits = least + 0.02 * module if gear.internal else max(root + 4.5 * module, least + 2 * module)
        raise Misfit("tip_diameter", f"{tip:.6g} mm must exceed {least:.6g} mm, where the involute begins", fits)
    check_land(gear)


def check_land(gear: Gear) -> None:
    def land(radius: float) -> float:
        return 2 * radius * float(gear.half_tooth_angle(radius))

    if land(gear.tip_radius) >= LEAST_LAND * gear.module:
        return
    problem = f"the tooth is pointed: {land(gear.tip_radius):.3g} mm thick at {2 * gear.tip_radius:.6g} mm"
    found = first_fit(
        lambda radius: land(radius) > OFFERED_LAND * gear.module, gear.tip_radius, -gear.side * gear.depth
    )
    raise InputError("tip_diameter", problem) if found is None else Misfit("tip_diameter", problem, 2 * found)


def check_fillet(gear: Gear) -> None:
    if gear.side * (gear.tip_radius - gear.form_radius) < 0.05 * gear.module:
        raise InputError("tip_diameter", f"the fillet reaches {2 * gear.form_radius:.6g} mm, leaving no flank")
    if gear.fillet.imag.min() < 0.05 * gear.module:
        limit = 1 - gear.teeth * math.sin(gear.transverse_angle) ** 2 / 2
        problem = "the undercut cuts through the tooth"
        raise Misfit("profile_shift", problem, round(max(limit, gear.profile_shift + 0.1), 2), "{:g} would avoid it")


def first_fit(fits: Callable[[float], bool], start: float, reach: float) -> float | None:
    """The nearest value that fits, in a hundred steps from `start` to `start + reach`."""
    return next((float(value) for value in start + reach * np.arange(1, 101) / 100 if fits(value)), None)
