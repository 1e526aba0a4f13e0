"""The case of one part, or of another kind, from the description of a whole stage."""

import math
from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

from analytic.errors import InputError
from analytic.parts.carriers.carrier import Carrier
from analytic.parts.gears.fitting import Choice, Fitted
from analytic.parts.stages.train import pin_load
from fem_check.case.keys import flattened
from fem_check.case.schema import Section, suggestion
from fem_check.case.tables.stage import StageCase

Tables = dict[str, Any]
_IN_PLACE_OF = {
    "torque": ("tangential_force", "pin_force"),
    "diametral_pitch": ("module",),
    "space_width": ("profile_shift", "backlash"),
}
"""Keys under [as.KIND] that displace derived ones, since a case may give only one of them."""
WHOLE = ("stage", "gearbox")
"""The kinds that take the file itself."""


class Lacking(InputError):
    """The stage is sound, but does not hold what this kind needs."""


def overrides(stage: StageCase) -> dict[str, Tables]:
    """The [as.KIND] tables, by target."""
    found: dict[str, Tables] = {}
    for typed, tables in (stage.derived or {}).items():
        if (target := typed.strip().lower()) not in (*TARGETS, *WHOLE):
            raise InputError(f"as.{typed}", f"unknown key; {suggestion(target, [*TARGETS, *WHOLE])}")
        if "kind" in (key.strip().lower() for key in tables):
            raise InputError(f"as.{typed}.kind", "cannot be changed; the table's name gives it")
        found[target] = _overlaid(found.get(target, {}), tables)
    return found


def case_name(stage: StageCase, target: str) -> str:
    return str(overrides(stage).get(target, {}).get("name", f"{stage.name} as {target}"))


def as_whole(stage: StageCase, target: str, known: type[Section]) -> tuple[Tables, list[str]]:
    """The file as the other of the `WHOLE` kinds, whose case is `known`; and the given keys that this kind lacks."""
    given = stage.model_dump(mode="json", by_alias=True, exclude_unset=True, exclude_none=True)
    unused = flattened(given).keys() - flattened(known.known_part(given)).keys()
    own = {"kind": target, "name": case_name(stage, target), "check": [], "expect": []}
    return _overlaid(known.known_part(stage.resolved()) | own, overrides(stage).get(target, {})), sorted(unused)


def derive(stage: StageCase, target: str) -> Fitted[Tables]:
    """The case, laid out like a file, and the values that were worked out for it. `target` is one of `TARGETS`."""
    if target not in TARGETS:
        raise InputError("--as", f"'{target}' is unknown; {suggestion(target, [*TARGETS, *WHOLE, 'all'])}")
    changes, parts = overrides(stage).get(target, {}), _Parts(stage)
    case = {
        "kind": target.partition(":")[0],
        "name": case_name(stage, target),
        "tolerance": stage.tolerance,
        **({"formula_misses": stage.formula_misses} if stage.formula_misses else {}),
        "material": _keys(stage.material),
        **TARGETS[target](parts),
    }
    changed = _overlaid(case, changes)
    replaced = flattened(changes).keys() | (flattened(case).keys() - flattened(changed).keys())
    return Fitted(changed, tuple(choice for choice in parts.choices if choice.key not in replaced))


def _overlaid(tables: Mapping[str, Any], changes: Mapping[str, Any]) -> Tables:
    lowered = {key.strip().lower(): value for key, value in changes.items()}
    displaced = {other for name in lowered for other in _IN_PLACE_OF.get(name, ())}
    merged = {name: value for name, value in tables.items() if name not in displaced}
    for name, value in lowered.items():
        own = merged.get(name)
        merged[name] = (
            _overlaid(own if isinstance(own, Mapping) else {}, value) if isinstance(value, Mapping) else value
        )
    return merged


def _keys(table: Section) -> Tables:
    return table.model_dump(mode="json", exclude_none=True)


class _Parts:
    """Each public method gives the tables of one kind."""

    def __init__(self, stage: StageCase) -> None:
        self.stage, found = stage, stage.train()
        self.train, self.choices = found.parts, list(found.choices)
        self.tangential_force = stage.load.force(self.train.sun, self.train.planets)
        """Of one mesh, on the reference circles."""
        self.mesh_force = self.tangential_force / math.cos(self.train.sun.transverse_angle)
        """Along the transverse line of action."""

    def ring_gear(self) -> Tables:
        angle = self.train.ring_mesh.working_angle
        planets = {
            "count": self.train.planets,
            "working_pressure_angle": self._note("planets.working_pressure_angle", math.degrees(angle), "degree"),
            "tangential_force": self._note("planets.tangential_force", self.mesh_force * math.cos(angle), "N"),
        }
        return {"ring": self._ring(), "planets": planets}

    def rolling(self) -> Tables:
        ratio = self._note("rolling.contact_ratio", self.train.ring_mesh.contact_ratio, "")
        return self.ring_gear() | {"rolling": {"contact_ratio": ratio}}

    def ring_modes(self) -> Tables:
        self._require_density()
        return {"ring": self._ring()}

    def carrier(self) -> Tables:
        train = self.train
        planets = {
            "count": train.planets,
            "centre_distance": train.centre_distance,
            "tip_diameter": 2 * train.planet.tip_radius,
            "face_width": train.planet.face_width,
            "pressure_angle": self._note(
                "planets.pressure_angle", math.degrees(train.sun_mesh.working_angle), "degree"
            ),
        }
        force = self._note("load.pin_force", self.mesh_force * pin_load(train)[0], "N")
        load = {"pin_force": force, "torque_through": self.stage.support.torque_through}
        return {"planets": planets, **self._carrier(), "load": load}

    def planet_pin(self) -> Tables:
        found = self._built_carrier()
        self.choices += found.choices
        if (pin := self.stage.loose_pin(found.parts)) is None:
            raise Lacking("pins.fitted", "planet-pin needs pins that rest in two plates; these are part of the carrier")
        force = self._note("load.force", self.mesh_force * math.hypot(*pin_load(self.train)), "N")
        return {"pin": dict(vars(pin)), "load": {"force": force, "wrap_angle": self.stage.pins.wrap_angle}}

    def planet_rim(self) -> Tables:
        gear, clearance = self.train.planet, self.stage.pins.clearance
        if gear.solid:
            raise Lacking("planet.bore_diameter", "planet-rim needs a planet with a bore")
        on_its_pin = self.stage.pins.bearing_stiffness is None  # otherwise a bearing fills the space between them
        if clearance is None and on_its_pin and self.stage.pins.diameter is not None:
            clearance = self._note("planet.clearance", (gear.body_diameter - self.stage.pins.diameter) / 2, "mm")
        if not clearance or clearance < 0:
            raise Lacking("pins.clearance", "is needed for planet-rim: the radial play of the planet's plain bearing")
        outside = self._note("rim.outer_diameter", 2 * gear.root_radius + gear.module, "mm")
        return {
            "rim": {"inner_diameter": gear.body_diameter, "outer_diameter": outside, "face_width": gear.face_width},
            "planet": {
                "pitch_diameter": 2 * gear.reference_radius,
                "module": gear.module,
                "pressure_angle": math.degrees(gear.transverse_angle),
                "tangential_force": self.tangential_force,
                "clearance": clearance,
            },
        }

    def root_stress(self) -> Tables:
        return self._train() | {"load": {"tangential_force": self.tangential_force}}

    def pair(self, mesh: str, *, helical: bool) -> Tables:
        if helical != bool(self.stage.gears.helix_angle):
            wanted, other = ("helical", "spur") if helical else ("spur", "helical")
            raise Lacking("gears.helix_angle", f"{wanted}-pair needs {wanted} gears; for these there is {other}-pair")
        pinion, wheel = map(self._gear, self.train.meshes[mesh].names)
        tables = {"gears": _keys(self.stage.gears), "pinion": pinion, "wheel": wheel}
        theory = {} if helical else {"model": {"theory": self.stage.model.theory}}
        return tables | theory | {"load": {"tangential_force": self.tangential_force}}

    def spline(self, gear: str) -> Tables:
        if (joint := getattr(self.stage, f"{gear}_spline")) is None:
            raise Lacking(f"{gear}_spline", "is needed for spline")
        joint.fitted(f"{gear}_spline")  # its faults, under the stage's keys
        torque = self.train.planets * self.mesh_force * self.train.gears[gear].base_radius
        return {"joint": _keys(joint), "load": {"torque": self._note("load.torque", torque, "N*mm")}}

    def inertia(self) -> Tables:
        self._require_density()
        tables = self._train() | self._carrier()
        if bore := self.stage.pins.bore_diameter:
            tables["pins"] = {"diameter": tables["pins"]["diameter"], "bore_diameter": bore}
        return tables

    def resonance(self) -> Tables:
        self._require_density()
        return self.root_stress()

    def _note(self, key: str, value: float, unit: str) -> float:
        self.choices.append(Choice(key, value, unit, "Derived from the stage"))
        return value

    def _require_density(self) -> None:
        if self.stage.material.density is None:
            raise Lacking("material.density", 'is needed for masses and frequencies; give it as "7850 kg/m^3"')

    def _gear(self, name: str) -> Tables:
        """With the dimensions that were chosen in the whole train, which a lone gear or pair might not get."""
        chosen = {choice.key: choice.value for choice in self.choices}
        keys = ("tip_diameter", "root_diameter", "bore_diameter", "outer_diameter", "cutter_teeth")
        table = _keys(getattr(self.stage, name))
        table.pop("count", None)
        return table | {key: chosen[f"{name}.{key}"] for key in keys if f"{name}.{key}" in chosen}

    def _train(self) -> Tables:
        planet = self._gear("planet") | {"count": self.train.planets}
        return {
            "gears": _keys(self.stage.gears),
            "sun": self._gear("sun"),
            "planet": planet,
            "ring": self._gear("ring"),
        }

    def _ring(self) -> Tables:
        keys = self._gear("ring") | self.stage.gears.model_dump(exclude={"centre_distance", "hand"})
        return {key: value for key, value in keys.items() if value or key == "profile_shift"}

    def _built_carrier(self) -> Fitted[Carrier]:
        if self.train.planet.solid:
            raise Lacking("planet.bore_diameter", "must not be 0: a planet needs a bore for its pin")
        return self.stage.carrier_of(self.train, self.stage.support.torque_through)

    def _carrier(self) -> Tables:
        self._built_carrier()  # its faults, under the stage's keys
        found = self.stage.carrier_tables(self.train)
        self.choices += found.choices
        return {name: _keys(table) for name, table in vars(found.parts).items() if table}


TARGETS: dict[str, Callable[[_Parts], Tables]] = {
    "ring-gear": _Parts.ring_gear,
    "rolling": _Parts.rolling,
    "ring-modes": _Parts.ring_modes,
    "carrier": _Parts.carrier,
    "planet-pin": _Parts.planet_pin,
    "planet-rim": _Parts.planet_rim,
    "root-stress": _Parts.root_stress,
    "spur-pair": partial(_Parts.pair, mesh="sun", helical=False),
    "spur-pair:ring": partial(_Parts.pair, mesh="ring", helical=False),
    "helical-pair": partial(_Parts.pair, mesh="sun", helical=True),
    "helical-pair:ring": partial(_Parts.pair, mesh="ring", helical=True),
    "spline": partial(_Parts.spline, gear="sun"),
    "spline:ring": partial(_Parts.spline, gear="ring"),
    "inertia": _Parts.inertia,
    "resonance": _Parts.resonance,
}
