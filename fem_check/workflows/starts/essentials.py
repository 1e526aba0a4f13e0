"""A template filled with the few numbers that a user gives as options."""

import math
from collections.abc import Mapping

from analytic.errors import Faults, InputError, renaming
from analytic.parts.stages.shifts import ToothNumbers
from fem_check.case import catalogue
from fem_check.case.keys import flattened
from fem_check.case.numbers import read_number
from fem_check.case.units import In
from fem_check.workflows.starts.draft import EXAMPLE, Draft

GEARS = ("sun", "planet", "ring")
_UNITS = {"module": "mm", "width": "mm", "centre-distance": "mm", "outer-diameter": "mm", "torque": "N*mm"}
_RIM_MODULES = 4


def fill(draft: Draft, kind: str, options: Mapping[str, str]) -> None:
    """Set the keys that the `options` stand for. They are as typed, under their names without the dashes."""
    kinds = catalogue.declarations()
    keys, faults = kinds[kind].options, Faults()
    given = {option: text for option, text in options.items() if option != "torque-on"}
    for option, text in given.items():
        with faults.noting():
            if option not in keys:
                takers = ", ".join(name for name, other in kinds.items() if option in other.options)
                raise InputError(f"--{option}", f"does not apply to {kind}, whose file you edit; it is for {takers}")
            for key, number in _numbers(option, text, keys[option].split()).items():
                draft.set(key, torque_text(number) if option == "torque" else number)
    if "torque-on" in options and "sun.teeth" not in keys.get("teeth", ""):
        faults.add(InputError("--torque-on", "is for a whole stage"))
    faults.raise_any()

    draft.drop("name")
    values = flattened(draft.tables())
    if "sun.teeth" in values:
        if "shifts" not in options:
            with renaming(lambda _: "--centre-distance" if "centre-distance" in options else "--teeth"):
                set_shifts(draft, values.get("gears.centre_distance"))  # type: ignore[arg-type]
        fill_torque(draft, options)
    elif "ring.teeth" in values and options.keys() & {"teeth", "module", "shifts"}:
        _complete_ring(draft)


def fill_torque(draft: Draft, options: Mapping[str, str]) -> None:
    """Set the torque of a whole stage from --torque and --torque-on."""
    if "torque" in options:
        (torque,) = _numbers("torque", options["torque"], ["load.torque"]).values()
        set_torque(draft, torque, options.get("torque-on", "sun"))
    elif "torque-on" in options:
        raise InputError("--torque-on", "goes with --torque")


def _numbers(option: str, text: str, keys: list[str]) -> dict[str, float]:
    parts = text.replace("/", ",").split(",") if len(keys) > 1 else [text]
    if len(parts) != len(keys):
        owners = ", ".join(key.partition(".")[0] for key in keys)
        raise InputError(f"--{option}", f"takes {len(keys)} numbers with commas between them ({owners}), not '{text}'")
    if option == "torque" and (written := read_number(text)) and not written.unit:
        raise InputError("--torque", f'needs its unit, as in "{text} N*m"')
    try:
        numbers = [In("degree" if option.endswith("angle") else _UNITS.get(option, ""))(part) for part in parts]
    except ValueError as error:
        raise InputError(f"--{option}", str(error)) from None
    if option.endswith("angle"):
        if not (0 <= numbers[0] < 90 and (numbers[0] or option == "helix-angle")):
            raise InputError(f"--{option}", f"must lie between 0 and 90 degrees, not {text}")
    elif option != "shifts" and min(numbers) <= 0:
        raise InputError(f"--{option}", f"must be positive, not {text}")
    return dict(zip(keys, numbers, strict=True))


def torque_text(torque: float) -> str:
    return f"{torque / 1e3:.7g} N*m"


def tooth_numbers(draft: Draft) -> ToothNumbers:
    tables = draft.tables()
    rack = {key: tables["gears"][key] for key in ("module", "pressure_angle", "helix_angle") if key in tables["gears"]}
    return ToothNumbers(**{gear: tables[gear]["teeth"] for gear in GEARS}, **rack)


def set_shifts(draft: Draft, distance: float | None) -> None:
    numbers = tooth_numbers(draft)
    if numbers.ring <= numbers.planet:
        raise InputError("ring.teeth", f"the ring, which comes last, needs more than the planet's {numbers.planet}")
    shifts = [round(shift, 4) + 0.0 for shift in numbers.shifts(distance)]
    if any(shifts):
        why = "to fit the centre distance" if distance else "so that the stage is coaxial and spared undercut"
        for gear, shift in zip(GEARS, shifts, strict=True):
            draft.set(f"{gear}.profile_shift", shift, f"assumed, {why}")


def set_torque(draft: Draft, torque: float, member: str) -> None:
    """Set the sun's torque, which the case takes, from `torque` in N mm on the sun, the ring or the carrier."""
    numbers = tooth_numbers(draft)
    ratio = {"sun": 1, "ring": numbers.ring / numbers.sun, "carrier": 1 + numbers.ring / numbers.sun}[member]
    origin = "" if member == "sun" else f", from {torque_text(torque)} on the {member}"
    draft.set("load.torque", torque_text(torque / ratio), f"on the sun{origin}")


def _complete_ring(draft: Draft) -> None:
    """Replace the example's profile shift and outer diameter, which would not suit another ring."""
    examples = draft.marked(EXAMPLE)
    if "ring.profile_shift" in examples:
        draft.set("ring.profile_shift", 0, "assumed; a negative shift enlarges the ring")
    if "ring.outer_diameter" in examples:
        ring = draft.tables()["ring"]
        reference = ring["teeth"] / math.cos(math.radians(ring.get("helix_angle", 0)))
        outside = ring["module"] * (reference + 2 * (1.25 - ring["profile_shift"] + _RIM_MODULES))
        draft.set("ring.outer_diameter", float(f"{outside:.4g}"), f"assumed: a rim of {_RIM_MODULES} modules")
