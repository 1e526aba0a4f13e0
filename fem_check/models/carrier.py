"""A planet carrier in 3D under tangential forces on its pins, as one sector of a cyclic body.

It is clamped on its region `support`. The pins' loads are prescribed tractions, so no contact is solved.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from analytic.parts.carriers.carrier import Carrier
from analytic.parts.material import Material
from fem_check.fe.core.body import Body
from fem_check.fe.core.elements import shape
from fem_check.fe.core.energy import energy_by_part
from fem_check.fe.core.field import CyclicField, Field
from fem_check.fe.core.loads import surface_load
from fem_check.fe.core.stress import von_mises
from meshes.cells import CELL_TYPES, full_type
from meshes.generate.outline import polar
from meshes.generate.size import Size, carrier_size
from meshes.transform import Sector, turn

MAX_UNKNOWNS_A_SECTOR = 700_000
PARTS = ("bridges", "pins", "front", "back", "hubs")


@dataclass(frozen=True, eq=False)
class CarrierModel:
    carrier: Carrier
    sector: Sector
    body: Body
    forces: np.ndarray
    """(sector, node, xyz) in N, each sector in its own axes."""

    @property
    def clamped(self) -> np.ndarray:
        return self.body.mesh.nodes("support")

    def energy_shares(self, field: CyclicField, *, coarse: bool = False) -> dict[str, float]:
        """The percentage of the strain energy in each of `PARTS`. A post or pin counts between the side plates."""
        carrier = self.carrier
        pins = polar(carrier.centre_distance, [0, self.sector.angle])
        top = carrier.gap + (carrier.back.thickness if carrier.back else 0)

        def part(points: np.ndarray) -> np.ndarray:
            """The index in PARTS of each point (..., xyz). Later rules override earlier ones."""
            z = points[..., 2]
            to_pin = np.linalg.norm(points[..., None, :2] - pins, axis=-1).min(axis=-1)
            index = np.full(z.shape, PARTS.index("pins" if carrier.bridge is None else "bridges"))
            if carrier.pins_in:
                index[to_pin < carrier.pin_diameter / 2] = PARTS.index("pins")
            index[z > carrier.gap] = PARTS.index("back")
            index[z < 0] = PARTS.index("front")
            index[(z < -carrier.front.thickness) | (z > top)] = PARTS.index("hubs")
            return index

        energy = energy_by_part(self.body, field.displacement, part, len(PARTS), coarse=coarse)
        return dict(zip(PARTS, (100 * energy / energy.sum()).tolist(), strict=True))

    def fillet_stress(self, field: CyclicField) -> float:
        """The largest von Mises stress in the fillets: at the nodes, and on faces of a high order between them too."""
        mesh = self.body.mesh
        if mesh.order == 2 or not self.carrier.fillet_radius:
            return float(von_mises(field.stress[:, mesh.nodes("fillet")]).max())
        ((kind, rows),) = mesh.regions["fillet"].items()
        weights = shape(kind, CELL_TYPES[full_type("triangle", 3 * mesh.order)].nodes)[0]
        return float(von_mises(weights @ field.stress[:, rows]).max())


def carrier_model(carrier: Carrier, material: Material, sector: Sector, pin_loads: Sequence[float]) -> CarrierModel:
    """The carrier under `pin_loads` (N). A sector holds the leading half of its pin and the next's trailing half."""
    body = Body(sector.mesh, material)
    leading, trailing = _unit_pin_load(carrier, body, sector.angle)
    forces = np.multiply.outer(pin_loads, leading) + np.multiply.outer(np.roll(pin_loads, -1), trailing)
    return CarrierModel(carrier, sector, body, forces)


def _unit_pin_load(carrier: Carrier, body: Body, angle: float) -> np.ndarray:
    """Nodal forces, on the two half pins, of a tangential force of 1 N midway between the side plates.

    A pin that is in takes a uniform traction along the planet. An empty bore takes a pressure that
    follows the cosine over its leading half. Two such shapes are mixed to get force and place exact.
    """
    middle = carrier.gap / 2
    ahead = [turn(np.array([0.0, 1, 0]), at) for at in (0, angle)]  # the tangential direction at each half pin

    def pattern(region: str, direction: np.ndarray, upper: bool) -> np.ndarray:
        def traction(points: np.ndarray, normals: np.ndarray) -> np.ndarray:
            z = points[..., 2:]
            if carrier.pins_in:
                return direction * (np.abs(z - middle) < carrier.face_width / 2) * (z / carrier.gap if upper else 1)
            return normals * np.minimum(normals @ direction, 0)[..., None] * ((z > middle) == upper)

        return surface_load(body, region, traction)

    def on_both_halves(upper: bool) -> list[np.ndarray]:
        return [pattern("seat_start", ahead[0], upper), pattern("seat_end", ahead[1], upper)]

    shapes = np.array([on_both_halves(upper=False), on_both_halves(upper=True)])  # (shape, half, node, xyz)
    along = np.einsum("shnx,hx->sn", shapes, ahead)  # (shape, node): the tangential force
    mix = np.linalg.solve([along.sum(axis=1), along @ body.mesh.points[:, 2]], [1, middle])
    return np.tensordot(mix, shapes, 1)


def pin_motions(carrier: Carrier, field: Field | CyclicField) -> dict[str, np.ndarray]:
    """For each pin: its `travel` and `shift` (mm), and its tangential and radial tilts (rad).

    A pin's axis is the mean of circles round it. A pin that is out is taken as straight between
    the middles of its bores; one that is in is followed along the planet.
    """
    nodes, weights = np.polynomial.legendre.leggauss(6)
    along = carrier.gap / 2 + nodes * min(carrier.face_width, carrier.gap - 2 * carrier.fillet_radius) / 2
    heights = np.concatenate([carrier.mid_planes, along if carrier.pins_in else []])
    radius = carrier.pin_diameter * (0.4 if carrier.pins_in else 0.5)
    circle = np.array([carrier.centre_distance, 0]) + polar(radius, np.pi * (np.arange(24) + 0.5) / 12)
    on_first_pin = np.pad(circle, ((0, 0), (0, 1))) + heights[:, None, None] * [0, 0, 1]  # (height, point, xyz)
    angles = 2 * np.pi * np.arange(carrier.planets)[:, None] / carrier.planets
    moved = field.sample(turn(on_first_pin, angles[..., None])).displacement  # (pin, height, point, xyz)
    axis = turn(moved.mean(axis=2), -angles)  # (pin, height, radial and tangential and axial)
    plates, seat = np.split(axis, [len(carrier.mid_planes)], axis=1)
    if carrier.pins_in:
        centre = np.einsum("z,pzx->px", weights / 2, seat)
        arms = along - carrier.gap / 2
        slope = np.einsum("z,pzx->px", weights * arms / (weights @ arms**2), seat)
    else:
        slope = (plates[:, 1] - plates[:, 0]) / np.diff(carrier.mid_planes)
        centre = plates[:, 0] + slope * (carrier.gap / 2 - carrier.mid_planes[0])
    shift = (plates[:, 1] if carrier.back else centre) - plates[:, 0]
    return {"travel": centre[:, 1], "shift": shift[:, 1], "tangential_tilt": slope[:, 1], "radial_tilt": slope[:, 0]}


def capped_carrier_size(carrier: Carrier, density: float) -> tuple[Size, int]:
    return carrier_size(carrier, density), MAX_UNKNOWNS_A_SECTOR * carrier.planets
