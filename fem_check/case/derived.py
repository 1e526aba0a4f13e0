"""The case of one part, or of another kind, from the description of a whole stage."""

import math
from collections.abc import Mapping
from typing import Any

from analytic.errors import InputError
from analytic.parts.carriers.carrier import Carrier
from analytic.parts.gears.fitting import Choice, Fitted
from analytic.parts.stages.train import pin_load
from fem_check.case import catalogue
from fem_check.case.catalogue import Lacking, Tables
from fem_check.case.keys import flattened
from fem_check.case.schema import Section, suggestion
from fem_check.case.tables.stage import StageCase

_IN_PLACE_OF = {
    "torque": ("tangential_force", "pin_force"),
    "diametral_pitch": ("module",),
    "space_width": ("profile_shift", "backlash"),
}
"""Keys under [as.KIND] that displace derived ones, since a case may give only one of them."""
TARGETS = {name: target.tables for name, target in catalogue.targets().items() if target.tables}
"""The values of `--as` that check a part of the stage, each with the function that gives its tables."""
WHOLE = tuple(name for name in catalogue.targets() if name not in TARGETS)
"""The kinds that take the stage's file itself."""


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
    heading = {"kind": target, "name": case_name(stage, target), "check": [], "expect": []}
    return _overlaid(known.known_part(stage.resolved()) | heading, overrides(stage).get(target, {})), sorted(unused)


def derive(stage: StageCase, target: str) -> Fitted[Tables]:
    """The case, laid out like a file, and the values that were worked out for it. `target` is one of `TARGETS`."""
    if target not in TARGETS:
        raise InputError("--as", f"'{target}' is unknown; {suggestion(target, [*TARGETS, *WHOLE, 'all'])}")
    changes, parts = overrides(stage).get(target, {}), StageParts(stage)
    case = {
        "kind": target.partition(":")[0],
        "name": case_name(stage, target),
        "tolerance": stage.tolerance,
        **({"formula_misses": stage.formula_misses} if stage.formula_misses else {}),
        "material": parts.keys(stage.material),
        **TARGETS[target](parts),
    }
    changed = _overlaid(case, changes)
    replaced = flattened(changes).keys() | (flattened(case).keys() - flattened(changed).keys())
    return Fitted(changed, tuple(choice for choice in parts.choices if choice.key not in replaced))


def _overlaid(tables: Mapping[str, Any], changes: Mapping[str, Any]) -> Tables:
    """The tables with the changes merged in, at any depth."""
    lowered = {key.strip().lower(): value for key, value in changes.items()}
    displaced = {other for name in lowered for other in _IN_PLACE_OF.get(name, ())}
    merged = {name: value for name, value in tables.items() if name not in displaced}
    for name, value in lowered.items():
        table = merged[name] if isinstance(merged.get(name), Mapping) else {}
        merged[name] = _overlaid(table, value) if isinstance(value, Mapping) else value
    return merged


class StageParts:
    """A stage's parts and loads, and the tables that several kinds take from them. A `Target` is handed one."""

    def __init__(self, stage: StageCase) -> None:
        self.stage, found = stage, stage.train()
        self.train, self.choices = found.parts, list(found.choices)
        self.tangential_force = stage.load.force(self.train.sun, self.train.planets)
        """The force of one mesh on the reference circles, in N."""
        self.mesh_force = self.tangential_force / math.cos(self.train.sun.transverse_angle)
        """The force of one mesh along the transverse line of action, in N."""
        self.pin_load = pin_load(self.train)
        """The tangential and radial force on a pin, per unit of `mesh_force`."""

    @staticmethod
    def keys(table: Section) -> Tables:
        return table.model_dump(mode="json", exclude_none=True)

    def loaded_ring(self) -> Tables:
        angle = self.train.ring_mesh.working_angle
        planets = {
            "count": self.train.planets,
            "working_pressure_angle": self.record("planets.working_pressure_angle", math.degrees(angle), "degree"),
            "tangential_force": self.record("planets.tangential_force", self.mesh_force * math.cos(angle), "N"),
        }
        return {"ring": self.ring_table(), "planets": planets}

    def loaded_train(self) -> Tables:
        return self.train_tables() | {"load": {"tangential_force": self.tangential_force}}

    def pair(self, mesh: str, *, helical: bool) -> Tables:
        if helical != bool(self.stage.gears.helix_angle):
            wanted, other = ("helical", "spur") if helical else ("spur", "helical")
            raise Lacking("gears.helix_angle", f"{wanted}-pair needs {wanted} gears; for these there is {other}-pair")
        pinion, wheel = map(self.gear_table, self.train.meshes[mesh].names)
        tables = {"gears": self.keys(self.stage.gears), "pinion": pinion, "wheel": wheel}
        theory = {} if helical else {"model": {"theory": self.stage.model.theory}}
        return tables | theory | {"load": {"tangential_force": self.tangential_force}}

    def record(self, key: str, value: float, unit: str) -> float:
        """The value, which is also listed in the result as derived from the stage."""
        self.choices.append(Choice(key, value, unit, "Derived from the stage"))
        return value

    def require_density(self) -> None:
        if self.stage.material.density is None:
            raise Lacking("material.density", 'is needed for masses and frequencies; give it as "7850 kg/m^3"')

    def gear_table(self, name: str) -> Tables:
        """A gear's table, with the dimensions chosen for the whole train; a lone gear or pair might get others."""
        chosen = {choice.key: choice.value for choice in self.choices}
        keys = ("tip_diameter", "root_diameter", "bore_diameter", "outer_diameter", "cutter_teeth")
        table = self.keys(getattr(self.stage, name))
        table.pop("count", None)
        return table | {key: chosen[f"{name}.{key}"] for key in keys if f"{name}.{key}" in chosen}

    def train_tables(self) -> Tables:
        planet = self.gear_table("planet") | {"count": self.train.planets}
        return {
            "gears": self.keys(self.stage.gears),
            "sun": self.gear_table("sun"),
            "planet": planet,
            "ring": self.gear_table("ring"),
        }

    def ring_table(self) -> Tables:
        keys = self.gear_table("ring") | self.stage.gears.model_dump(exclude={"centre_distance", "hand"})
        return {key: value for key, value in keys.items() if value or key == "profile_shift"}

    def built_carrier(self) -> Fitted[Carrier]:
        if self.train.planet.solid:
            raise Lacking("planet.bore_diameter", "must not be 0: a planet needs a bore for its pin")
        return self.stage.carrier_of(self.train, self.stage.support.torque_through)

    def carrier_tables(self) -> Tables:
        self.built_carrier()  # its faults, under the stage's keys
        found = self.stage.carrier_tables(self.train)
        self.choices += found.choices
        return {name: self.keys(table) for name, table in vars(found.parts).items() if table}
