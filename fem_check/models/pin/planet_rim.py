"""A planet's rim as a plain ring in plane stress, in frictionless contact with a rigid pin.

The meshes push the rim along +x. At the angle phi from the crown, a radial clearance c leaves the gap c (1 - cos phi).
"""

import math
from typing import NamedTuple

import numpy as np
from scipy import sparse

from analytic.parts.rings.planet_on_pin import PlanetOnPin, wrap_of
from fem_check.fe.contact.complementarity import solve_contact
from fem_check.fe.core.assembly import stiffness
from fem_check.fe.core.body import Body
from fem_check.fe.core.field import Field
from fem_check.fe.core.loads import surface_load
from fem_check.fe.core.recovery import recover_stress
from fem_check.fe.core.solvers import factorise
from fem_check.fe.core.static import checked_residual, held
from fem_check.fe.cyclic.condensation import unknowns_of
from meshes.generate.block import block_mesh
from meshes.generate.outline import polar

MAX_UNKNOWNS = 300_000


class OnPin(NamedTuple):
    """The rim at rest against its pin."""

    displacement: np.ndarray
    """(node, xy) in mm, against the pin."""
    forces: np.ndarray
    """(node, xy) in N: the load, and the pin's pressure."""
    wrap: float
    """To each side of the crown, in radians."""


class SectionMotion(NamedTuple):
    """The rigid motion of the rim's section under a mesh, in mm and radians."""

    radial: float
    along_x: float
    rotation: float


class HalfRim:
    """The rim's half y >= 0, condensed onto its bore. It carries half of the pin's reaction.

    The crown, where the pin touches first, lies on the -x axis. Nodal forces are (node, xy) in N.
    """

    def __init__(self, rim: PlanetOnPin, root_width: float, density: float) -> None:
        ring, bore_radius = rim.ring, rim.ring.inner_diameter / 2
        cells_across = round(4 * density)
        cells_along = 2 * round(density * min(max(4 * ring.mean_radius / ring.thickness, 45), 200))
        mesh = block_mesh(
            "quad9",
            [cells_across, cells_along],
            lambda u: polar(bore_radius + ring.thickness * u[:, 0], np.pi * u[:, 1]),
        )
        self.rim, self.root_width = rim, root_width
        self.body = Body(mesh, rim.material, "plane-stress", ring.face_width)

        self.bore = mesh.nodes("u0")[::-1][: 3 * cells_along // 2]
        """The nodes that may touch: from the crown, over three quarters of the half bore."""
        x, y = mesh.points[self.bore].T
        self.offsets = np.pi - np.arctan2(np.abs(y), x)
        """Their angles from the crown, in radians."""
        self.normals = mesh.points[self.bore] / bore_radius

        prescribed = held(self.body, v0="y", v1="y")
        prescribed[self.bore[0], 0] = 0  # only a datum: the contact's approach takes the rigid motion
        self.free = np.isnan(prescribed).ravel()
        self.matrix = stiffness(self.body)
        self._solve = factorise(self.matrix[self.free][:, self.free])

        rows = unknowns_of(self.bore, 2)
        columns = np.arange(len(rows)) // 2
        shape = len(self.free), len(self.bore)
        unit_forces = sparse.csr_array((self.normals.ravel(), (rows, columns)), shape)[self.free]
        self.compliance = unit_forces.T @ self._solve(unit_forces.toarray())
        """(bore node, bore node) in mm/N, along the normals."""

    def mesh_forces(self) -> np.ndarray:
        """A uniform traction over a tooth root, and a linear pressure that moves the force to the pitch circle."""
        rim, points = self.rim, self.body.mesh.points
        cell_length = 2 * self.offsets[1] * rim.ring.outer_diameter / 2
        half_width = max(self.root_width / 2, cell_length)

        def on_root(along_x: float, along_y: float, slope: float) -> np.ndarray:
            def traction(places: np.ndarray, _: np.ndarray) -> np.ndarray:
                x = places[..., :1]
                return (np.abs(x) < half_width) * ([along_x, along_y] + x * [0, slope])

            return surface_load(self.body, "u1", traction)

        shapes = np.array([on_root(1, 0, 0), on_root(0, 1, 0), on_root(0, 0, 1)])  # (shape, node, xy)
        moments = shapes[..., 1] @ points[:, 0] - shapes[..., 0] @ points[:, 1]
        resultants = np.column_stack([shapes.sum(axis=1), moments])  # (shape, force along x and y and moment)
        wanted = rim.tangential_force * np.array([1, -math.tan(math.radians(rim.pressure_angle)), -rim.pitch_radius])
        return np.tensordot(np.linalg.solve(resultants.T, wanted), shapes, 1)

    def in_contact(self, forces: np.ndarray, clearance: float) -> OnPin:
        directions = np.cos(self.offsets)
        opening = (self.moved(forces)[self.bore] * self.normals).sum(axis=1)
        gaps = clearance * (1 - directions) + opening
        contact = solve_contact(self.compliance, gaps, directions, forces[:, 0].sum())
        total = forces.copy()
        total[self.bore] += contact.forces[:, None] * self.normals
        displacement = self.moved(total) + np.array([contact.approach, 0])
        return OnPin(displacement, total, wrap_of(self.offsets, contact.forces))

    def moved(self, forces: np.ndarray) -> np.ndarray:
        """The displacement (node, xy) under these forces, in mm, with the crown held."""
        displacement = np.zeros(forces.size)
        displacement[self.free] = self._solve(forces.ravel()[self.free])
        return displacement.reshape(-1, 2)

    def crown_moment(self, forces: np.ndarray) -> float:
        """The bending moment at the crown in N·mm, if the pin bears there alone."""
        mesh, crown = self.body.mesh, self.body.mesh.nodes("v1")
        internal = (self.matrix @ self.moved(forces).ravel()).reshape(-1, 2)
        reactions = internal[crown, 1] - forces[crown, 1]
        return float(reactions @ (mesh.points[crown, 0] + self.rim.ring.mean_radius))

    def field(self, state: OnPin) -> Field:
        return Field(self.body.mesh, state.displacement, recover_stress(self.body, state.displacement[None])[0])

    def residual(self, state: OnPin) -> float:
        """The equilibrium residual. It includes the held node, since the loads along x must balance."""
        imbalance = self.matrix @ state.displacement.ravel() - state.forces.ravel()
        along_x = np.arange(state.forces.size) % 2 == 0
        return checked_residual(imbalance[self.free | along_x], state.forces)

    def motion_at_mesh(self, field: Field) -> SectionMotion:
        """The rigid motion that best fits the section at 90 degrees."""
        ring = self.rim.ring
        nodes, weights = np.polynomial.legendre.leggauss(8)
        heights = nodes * ring.thickness / 2
        along_x, radial = field.sample(polar(ring.mean_radius + heights, np.pi / 2)).displacement.T
        rotation = -(weights * heights) @ along_x / (weights @ heights**2)
        return SectionMotion(radial @ weights / 2, along_x @ weights / 2, rotation)

    def far_hoop_stress(self, field: Field) -> float:
        """The hoop stress in the bore opposite the crown, in MPa."""
        return float(field.sample(np.array([[self.rim.ring.inner_diameter / 2, 0]])).stress[0, 1])
