"""A free ring in 2D, plain or with teeth, pinched by two radial point forces at 0 and 180 degrees."""

from typing import Literal, NamedTuple

import numpy as np

from analytic.parts.gears.gear import Gear
from analytic.parts.material import Material
from analytic.parts.ring import PlainRing
from fem_check.fe.core.body import Body
from fem_check.fe.core.field import CyclicField
from meshes.generate.outline import polar
from meshes.generate.ring import gear_sector, plain_sector
from meshes.generate.size import Size, ring_size
from meshes.transform import Sector, turn

MAX_UNKNOWNS = 5_000_000
Plane = Literal["plane-stress", "plane-strain"]


class PinchedModel(NamedTuple):
    body: Body
    sector: Sector
    forces: np.ndarray
    """(sector, node, xy) in N, each sector in its own axes."""


def _division(part: Gear | PlainRing, density: float) -> tuple[int, float]:
    """The number of sectors, and their density."""
    if isinstance(part, Gear):
        return part.teeth, density
    return 2 * round(np.clip(part.mean_radius / part.thickness * 2, 6, 200)), 2 * density


def capped_pinched_size(part: Gear | PlainRing, density: float) -> tuple[Size, int]:
    return ring_size(part, *_division(part, density)), MAX_UNKNOWNS


def pinched_model(
    part: PlainRing | Gear, material: Material, theory: Plane, force: float, density: float
) -> PinchedModel:
    if isinstance(part, Gear):
        sector, outer_radius = gear_sector(part, density), part.seat_radius
    else:
        sector, outer_radius = plain_sector(part, *_division(part, density)), part.outer_diameter / 2
    # With an odd number of sectors, the second force falls half a sector further on.
    opposite_angle = sector.angle / 2 if sector.count % 2 else 0.0
    forces = np.zeros((sector.count, *sector.mesh.points.shape))
    for index, angle in ((0, 0.0), (sector.count // 2, opposite_angle)):
        node = np.linalg.norm(sector.mesh.points - polar(outer_radius, angle), axis=1).argmin()
        forces[index, node] = polar(-force, angle)
    return PinchedModel(Body(sector.mesh, material, theory, part.face_width), sector, forces)


def ovalisation(field: CyclicField, rim: PlainRing) -> float:
    """Amplitude of the second harmonic of the radial displacement in the middle of the rim."""
    angles = np.linspace(0, 2 * np.pi, 1440, endpoint=False)
    radial = field.sample(polar(rim.mean_radius, angles)).cylindrical().displacement[:, 0]
    return float(-2 * np.mean(radial * np.cos(2 * angles)))


def radial_displacements(field: CyclicField, rim: PlainRing, angles: np.ndarray) -> np.ndarray:
    """The radial displacement in the middle of the rim, in mm, averaged over opposite points as a diameter is."""
    points = polar(rim.mean_radius, [angles, angles + np.pi])  # (side, angle, xy)
    return field.sample(points).cylindrical().displacement[..., 0].mean(axis=0)


def surface_hoop_stresses(field: CyclicField, rim: PlainRing) -> np.ndarray:
    """The hoop stress on the inner and the outer surface at 90 degrees, in MPa."""
    on_x_axis = np.outer([rim.inner_diameter, rim.outer_diameter], [0.5, 0])
    return field.sample(turn(on_x_axis, np.pi / 2)).stress[:, 0]


def mean_hoop_stresses(field: CyclicField, rim: PlainRing, heights: np.ndarray, angles: np.ndarray) -> np.ndarray:
    """The hoop stress at each height outside the middle of the rim, in MPa, as a mean over the angles."""
    points = polar(rim.mean_radius + heights[:, None], angles)  # (height, angle, xy)
    return field.sample(points).cylindrical().stress[..., 1].mean(axis=1)
