"""Every key of a gearbox case with two values that suit a small stage, and random cases made of them."""

from typing import NamedTuple, get_args

import numpy as np
from pydantic import BaseModel

from fem_check import InputError
from fem_check.case.tables.gearbox import GearboxCase
from fem_check.workflows.loading import load
from support.gearbox import GEARS, changed, stage


class Group(NamedTuple):
    """Keys that go together. A tuple holds a key's two values, where None leaves it out; anything else is fixed.

    Groups with one `slot` exclude each other. A `solid` one needs 3D.
    """

    slot: str
    keys: dict
    solid: bool = False


def under(table, **keys):
    return {f"{table}.{key}": values for key, values in keys.items()}


def outline(gear, tip, root, **body):
    cutter = {"cutter_teeth": (25, 28), "cutter_shift": (None, 0.1), "cutter_tip_radius": (0.5, 0.4)}
    sizes = {"tip_diameter": (None, tip), "root_diameter": (None, root), "backlash": (None, 0.05), **body}
    return under(gear, profile_shift=(-0.05, -0.08), **sizes, **cutter)


def spline(table):
    sizes = {"length": (24, 20), "bore_diameter": (20, 16), "outer_diameter": (50, 56), "fillet_radius": (None, 0.3)}
    teeth = {"teeth": (12, 13), "module": (3, 2.8), "pressure_angle": (30, 32), "working_depth": (1, 0.8)}
    return under(table, **sizes, **teeth)


def cheek(name, thickness):
    return under(name, thickness=(thickness, 10), bore_diameter=(50, 46), hub_diameter=(62, 66), hub_length=(8, 12))


def on_flanks(**keys):
    return {key: values for gear in GEARS for key, values in under(f"flanks.{gear}", **keys).items()}


def by_pin(size):
    return None, [size, -0.3 * size]


_CARRIER = under("carrier", outer_diameter=(133, 138), gap=(22.5, 24), fillet_radius=(0, 1))
_CHEEKS = {"front.thickness": 11, "front.bore_diameter": 50, "back.thickness": 9, "back.bore_diameter": 50}
_LUGS = {"count": (8, 9), "width": (None, 12), "height": (None, 4), "pressure_angle": (None, 20)}
_BOLTS = {"count": (8, 12), "circle_diameter": (None, 158), "diameter": (None, 3), "stiffness": (None, 1e5)}
_HOUSING = under("material", youngs_modulus=(1.2e5, 7e4), poissons_ratio=(0.25, 0.33), density=(None, 7e-9))
_TOLERANCES = ("tangential", "radial", "tangential_tilt", "radial_tilt", "thickness", *(f"{g}_runout" for g in GEARS))

SHARED = {
    "rack": Group(
        "rack",
        under("gears", module=2.5, face_width=(20, 19), pressure_angle=(22, 23), centre_distance=(48.75, 48.78))
        | outline("sun", 59.4, 48.4, bore_diameter=(None, 30))
        | outline("planet", 47, 35.9, bore_diameter=(None, 22))
        | outline("ring", 136.4, 146.8, outer_diameter=(None, 170)),
    ),
    "round fillets": Group("rack", {f"{gear}.fillet_radius": (None, 0.6) for gear in GEARS}),
    "module": Group("rack", {"gears.module": (2.5, 2.6)}),
    "inch pitch": Group("rack", {"gears.module": None, "gears.diametral_pitch": (10.16, 10)}),
    "material": Group("material", under("material", youngs_modulus=(2e5, 1.1e5), poissons_ratio=(0.28, 0.34))),
    "density": Group("density", {"material.density": (None, 7.8e-9)}),
    "sun spline": Group("sun spline", spline("sun_spline")),
    "ring spline": Group("ring spline", spline("ring_spline")),
    "sector bridges": Group(
        "carrier",
        _CARRIER
        | cheek("front", 11)
        | cheek("back", 9)
        | under("bridges", shape="sector", inner_diameter=(80, 86), outer_diameter=(None, 124), angle=(40, 34)),
        solid=True,
    ),
    "trapezoid bridges": Group(
        "carrier",
        _CHEEKS | under("bridges", shape="trapezoid", inner_diameter=86, inner_width=(20, 24), outer_width=(30, 36)),
        solid=True,
    ),
    "round bridges": Group(
        "carrier", _CHEEKS | under("bridges", shape="round", diameter=(18, 22), circle_diameter=(100, 104)), solid=True
    ),
    "internal spline": Group(
        "ring", under("ring_support", face_width=32, spline_stiffness=(20, 5), backlash=(None, 0.002))
    ),
    "crowned spline": Group(
        "ring",
        under(
            "ring_support",
            face_width=32,
            spline_stiffness=20,
            spline_mismatch=(None, 0.01),
            spline_crowning=(None, 0.01),
        ),
        solid=True,
    ),
    "hub": Group("ring", under("ring_support", face_width=32, **{"hub.bore_diameter": (110, 90)})),
    "lugs": Group(
        "ring", under("ring_support.lugs", **_LUGS, stiffness=(20, 8), backlash=(None, 0.002), first_angle=(3, 17))
    ),
    "narrow lugs": Group("ring", under("ring_support.lugs", count=8, stiffness=20, span=(None, [4, 14])), solid=True),
    "bolts": Group("ring", under("ring_support.bolts", **_BOLTS, first_angle=(3, 17))),
    "short bolts": Group(
        "ring", under("ring_support.bolts", count=8, span=(None, [0, 8]), axial_stiffness=(None, 2e5)), solid=True
    ),
    "fit": Group(
        "ring",
        under(
            "ring_support.fit", outer_diameter=(200, 190), interference=(0.08, 0.1), friction=(None, 0.2), **_HOUSING
        ),
    ),
    "long fit": Group(
        "ring",
        under("ring_support.fit", outer_diameter=200, interference=0.1, span=(None, [2, 16]), length=(None, 30)),
        solid=True,
    ),
    "flange": Group(
        "ring", under("ring_support.flange", outer_diameter=(210, 230), thickness=(6, 8), side=(None, "front")), True
    ),
    "shell": Group("ring", under("ring_support.shell", length=(40, 30), thickness=(4, 6), side=(None, "front")), True),
}
"""The keys of tables that other kinds have too, and that those kinds' tests solve."""

OWN = {
    "force": Group("load", under("load", tangential_force=(4000, 3000), direction=(None, "reverse"))),
    "torque": Group("load", under("load", tangential_force=None, torque=(3e5, 2e5))),
    "sun": Group("sun", {"support.sun": ("fixed", "splined")}),
    "floating sun": Group("sun", {"support.sun": ("floating", "splined")}),
    "ring": Group("ring", {"support.ring": ("splined", "floating")}),
    "spline span": Group(
        "ring", under("ring_support", face_width=(32, 36), spline_span=(None, [24, 30]), spline_stiffness=20)
    ),
    "theory": Group("theory", {"model.theory": (None, "plane-stress")}),
    "plain bearing": Group("bearing", under("pins", clearance=(None, 0.01), wrap_angle=(None, 40))),
    "rollers": Group("bearing", under("pins", bearing_stiffness=(4e5, 2e5))),
    "errors": Group(
        "errors",
        under("errors", tangential=by_pin(0.004), radial=by_pin(0.01), thickness=by_pin(0.003))
        | under("errors", planet_runout=(None, [0, 0.008]), sun_runout=(None, 0.006), ring_runout=(None, 0.01)),
    ),
    "relief": Group("profile", on_flanks(tip_relief=(0.008, 0.012), relief_length=(None, 2))),
    "rounding": Group("profile", on_flanks(profile_crowning=(None, 0.006), tip_rounding=(None, 0.2))),
    "helix": Group("helix", under("gears", helix_angle=(8, 12), hand=(None, "left")), solid=True),
    "lead": Group("lead", on_flanks(helix_slope=(None, 0.008), crowning=(None, 0.005)), solid=True),
    "tilts": Group("tilts", under("errors", tangential_tilt=by_pin(0.008), radial_tilt=by_pin(0.01)), solid=True),
    "drive": Group(
        "sun", under("support", sun="splined", sun_driven_at=(None, "front"), torque_through=(None, "both")), solid=True
    ),
    "rows": Group(
        "bearing", under("pins", bearing_stiffness=4e5, row_width=(None, 6), row_spacing=(None, 9)), solid=True
    ),
    "one row": Group("bearing", under("pins", bearing_stiffness=4e5, bearing_rows=(None, 1)), solid=True),
    "loose pins": Group(
        "pins", under("pins", diameter=(None, 16), bore_diameter=(None, 7), seat_clearance=(None, 0.01)), solid=True
    ),
    "fitted pins": Group("pins", {"pins.fitted": (True, False)}, solid=True),
}
"""The keys that load, hold or modify the assembled stage."""

TOLERANCES = under(
    "tolerances",
    distribution=(None, "uniform"),
    samples=(40, 41),
    seed=(None, 2),
    **dict.fromkeys(_TOLERANCES, (0.01, 0.02)),
)


def units(table=GearboxCase, prefix=""):
    """The unit of every key in a table, by its dotted name."""

    def parts(annotation):
        yield annotation
        for inner in (*get_args(annotation), *getattr(annotation, "metadata", ())):
            yield from parts(inner)

    found = {}
    for name, field in table.model_fields.items():
        within = [*parts(field.annotation), *field.metadata]
        if tables := [part for part in within if isinstance(part, type) and issubclass(part, BaseModel)]:
            found |= units(tables[0], f"{prefix}{name}.")
        else:
            validators = (getattr(part, "func", None) for part in within)
            found[prefix + name] = next((check.unit for check in validators if hasattr(check, "unit")), "")
    return found


def dotted(case, prefix=""):
    """A case's values by their dotted names."""
    found = {}
    for name, value in case.items():
        found |= dotted(value, f"{prefix}{name}.") if isinstance(value, dict) else {prefix + name: value}
    return found


def with_keys(case, keys):
    for key, value in keys.items():
        for name in key.split(".")[::-1]:
            value = {name: value}
        case = changed(case, **value)
    return case


def first_values(keys):
    return {key: values[0] if isinstance(values, tuple) else values for key, values in keys.items()}


def base(solid):
    """Its carrier has no fillets, which would double the time of a 3D position."""
    carrier = {"outer_diameter": 133, "gap": 22.5, "fillet_radius": 0} if solid else None
    return stage(22, 17, 3, not solid, support={"sun": "fixed"}, carrier=carrier)


def random_case(seed, solid=False, without=()):
    """Most slots get one of their groups, and each key of it one of its values. What is refused is drawn again."""
    rng = np.random.default_rng(seed)
    groups = [group for group in (SHARED | OWN).values() if solid or not group.solid]
    while True:
        case = base(solid)
        for slot in dict.fromkeys(group.slot for group in groups):
            rivals = [group for group in groups if group.slot == slot]
            if slot not in without and rng.random() < 0.8:
                keys = rivals[rng.integers(len(rivals))].keys.items()
                case = with_keys(case, {key: v[rng.integers(2)] if isinstance(v, tuple) else v for key, v in keys})
        try:
            load(case)
        except InputError:
            continue
        return case
