"""What the ring models predict for a planet's rim on its pin."""

import math
from collections.abc import Callable, Mapping
from functools import cache
from typing import NamedTuple

import numpy as np

from analytic.rings.planet_rim import PlanetRim
from analytic.rings.thin_ring import ThinRing
from fem_check.fe.contact.complementarity import solve_contact
from fem_check.models.pin.planet_rim import SectionMotion
from fem_check.results.causes import Steps, steps_from
from fem_check.results.study import Reference

_BOOK = "Airapetov & Genkin 1973, ch. 5"
_REAL_CONTACT = {
    "concentrated": "the wrap round the pin",
    "wrapped": "a wrap under the two meshes in place of a shear flow",
}


class Prediction(NamedTuple):
    source: str
    values: dict[str, float]


def predictions(rim: PlanetRim) -> dict[str, Prediction]:
    """Each ring model's quantities, by the model's name."""
    touching, wrap = rim.in_contact(solve_contact)
    wrapped = {"limit_load": rim.book_limit_load(), "wrap_angle": math.degrees(rim.book_wrap())}
    solved = {"limit_load": rim.limit_load(), "wrap_angle": math.degrees(wrap)}
    return {
        "concentrated": Prediction(f"{_BOOK}, (1.1)", _read(rim, rim.concentrated())),
        "wrapped": Prediction(f"{_BOOK}, (1.2) to (1.11)", wrapped | _read(rim, rim.wrapped())),
        "thin-ring-contact": Prediction("The thin ring, with its contact solved", solved | _read(rim, touching)),
    }


def experiments(rim: PlanetRim, predicted: Mapping[str, Prediction]) -> Callable[[Reference], Steps]:
    """The steps from each model to the thin ring in solved contact, and on to the curved beam."""

    @cache
    def curved_beam() -> dict[str, float]:
        touching, wrap = rim.in_contact(solve_contact, thick=True)
        return {"wrap_angle": math.degrees(wrap)} | _read(rim, touching)

    def steps(reference: Reference) -> Steps:
        name, rungs = reference.quantity, {}
        if reference.model in _REAL_CONTACT:
            rungs[_REAL_CONTACT[reference.model]] = predicted["thin-ring-contact"].values[name]
        if name != "limit_load":
            rungs["the rim's shear and stretching"] = curved_beam()[name]
        return steps_from(reference.value, {effect: value for effect, value in rungs.items() if math.isfinite(value)})

    return steps


def at_mesh(rim: PlanetRim, motion: SectionMotion) -> dict[str, float]:
    """The quantities, in µm, that follow from the motion of the section under a mesh."""
    angle = math.radians(rim.pressure_angle)
    at_pitch = motion.along_x - motion.rotation * (rim.pitch_radius - rim.ring.mean_radius)
    return {
        "mesh_travel": 1e3 * (at_pitch * math.cos(angle) - motion.radial * math.sin(angle)),
        "narrowing": -2e3 * motion.radial,
    }


def _read(rim: PlanetRim, ring: ThinRing) -> dict[str, float]:
    """The quantities of a ring model, once it is moved to touch the pin at the contact nearest the crown."""
    pin_loads = ring.loads[2:]  # after those of the two meshes
    touch = min((load.angle % (2 * np.pi) for load in pin_loads), key=lambda angle: abs(angle - np.pi))
    gap = ring.displacement(touch)[0] + rim.clearance * (1 + math.cos(touch))
    approach = gap / -math.cos(touch)
    radial, tangential, _ = ring.displacement(np.pi / 2)
    motion = SectionMotion(radial, approach - tangential, ring.rotation(np.pi / 2)[2])
    return at_mesh(rim, motion) | {"far_hoop": float(ring.hoop_stress(0.0, -rim.ring.thickness / 2))}
