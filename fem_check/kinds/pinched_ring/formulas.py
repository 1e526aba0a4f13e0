"""The ring theories under two opposite forces."""

from functools import partial
from typing import NamedTuple

import numpy as np

from analytic.parts.gears.gear import Gear
from analytic.parts.material import Material
from analytic.parts.ring import PlainRing
from analytic.parts.rings.loads import RingLoad
from analytic.rings.stiffening import equivalent_ring, fitted_allowance
from analytic.rings.thick_ring import ThickRing
from analytic.rings.thin_ring import ThinRing
from analytic.teeth.plane_solutions import plane_constants
from fem_check.models.ring.pinched import Plane


class RingTheory(NamedTuple):
    source: str
    ring: ThinRing


def pinched(theory: type[ThinRing], ring: PlainRing, material: Material, force: float) -> ThinRing:
    return theory(ring, material, [RingLoad(angle, (-force, 0, 0)) for angle in (0, np.pi)])


def ring_ovalisation(model: ThinRing) -> float:
    angles = np.linspace(0, 2 * np.pi, 240, endpoint=False)
    return float(-2 * np.mean(model.displacement(angles)[0] * np.cos(2 * angles)))


def theories(
    part: Gear | PlainRing, material: Material, force: float, plane: Plane = "plane-stress"
) -> dict[str, RingTheory]:
    """The loaded ring of each model. The published ones ignore the `plane`; the fitted one follows it."""
    loaded = partial(pinched, material=material, force=force)
    if isinstance(part, PlainRing):
        thin, thick = loaded(ThinRing, part), loaded(ThickRing, part)
        return {
            "thin-ring": RingTheory("Thin-ring theory", thin),
            "thick-ring": RingTheory("Winkler's curved beam with shear", thick),
        }
    in_plane = plane_constants(material, plane == "plane-strain")
    fitted = pinched(ThickRing, equivalent_ring(part, fitted_allowance(part)), in_plane, force)
    return {
        "thin-ring": RingTheory("Thin-ring theory on the bare rim", loaded(ThinRing, part.rim)),
        "stiffened-ring": RingTheory("With the book's k_I", loaded(ThinRing, equivalent_ring(part))),
        "fitted-ring": RingTheory("The curved beam, with k_I fitted to FE", fitted),
    }
