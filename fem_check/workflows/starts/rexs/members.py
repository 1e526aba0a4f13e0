"""Finding the gears and shafts of a planetary stage in a REXS model."""

from dataclasses import dataclass

from analytic.errors import InputError
from fem_check.workflows.starts.rexs.model import Component, Model

_GEARS = ("cylindrical_gear", "ring_gear")


@dataclass(frozen=True)
class Members:
    """A stage's components. `gears` and `shafts` are by "sun", "ring" and "planet", which is the first one."""

    stage: Component
    gears: dict[str, Component]
    shafts: dict[str, Component]
    planets: list[Component]
    meshes: list[Component]
    carrier_shafts: list[Component]
    pins: list[Component]


def find_members(model: Model, number: int | None) -> Members:
    """The components of the file's planetary stage of this `number`, counted from 1; or of its only one."""
    stage = _chosen_stage(model, number)

    def shafts(relation: str) -> list[Component]:
        return model.related(stage, relation, "planetary_stage", "shaft")

    planet_shafts = shafts("planet_shaft")
    on_shafts = [model.parts(shaft, *_GEARS) for shaft in planet_shafts]
    if not on_shafts or any(len(gears) != 1 for gears in on_shafts):
        raise InputError(str(stage), "needs planet shafts with one gear each; stepped planets are not supported")
    planets = [gears[0] for gears in on_shafts]

    def meshing(gear: Component, *roles: str) -> list[Component]:
        return [other for role in ("gear_1", "gear_2") for other in model.related(gear, "stage", role, *roles)]

    mates = [gear for gear in meshing(planets[0], "gear_1", "gear_2") if gear is not planets[0]]
    if sorted(gear.type for gear in mates) != list(_GEARS) or any(gear in planets for gear in mates):
        found = ", ".join(map(str, mates)) or "nothing"
        raise InputError(str(stage), f"each planet must mesh with one sun and one ring; the first meshes with {found}")
    sun, ring = sorted(mates, key=lambda gear: gear.type)
    gears = {"sun": sun, "planet": planets[0], "ring": ring}
    gear_shafts = {
        name: shaft
        for name, gear in gears.items()
        for shaft in model.related(gear, "assembly", "part", "assembly")
        if shaft.type == "shaft"
    }
    meshes = [mesh for planet in planets for mesh in meshing(planet, "stage")]
    return Members(stage, gears, gear_shafts, planets, meshes, shafts("planet_carrier_shaft"), shafts("planet_pin"))


def _chosen_stage(model: Model, number: int | None) -> Component:
    stages = model.of_type("planetary_stage")
    if not stages:
        raise InputError("--from", "the model has no planetary_stage")
    if number is None and len(stages) == 1:
        return stages[0]
    if number is None or not 1 <= number <= len(stages):
        listed = ", ".join(f"{index} ({stage.name or stage})" for index, stage in enumerate(stages, 1))
        raise InputError("--stage", f"choose one of the model's planetary stages: {listed}")
    return stages[number - 1]
