"""A linearised assembly as a frequency deck for CalculiX: whole bodies, and a spring at each point that touches."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from fem_check.export.contact_deck import bodies_lines, real, slice_share, weak_springs
from fem_check.export.contact_model import ContactModel, Part, Rigid, Vector
from fem_check.export.static_deck import force_transfer
from fem_check.fe.contact.linearised import LinearisedContact
from fem_check.fe.contact.point_loads import PointLoads
from fem_check.fe.cyclic.statics import whole_model
from meshes.files.inp.writer import number
from meshes.mesh import Mesh
from meshes.transform import Sector, turn

_RIGID = 1e-5
"""A bond without a spring gets one with this share of the bodies' compliance at that point."""


@dataclass(frozen=True, eq=False)
class SpringModel:
    """Whole bodies that are joined by springs, of which `count` modes are wanted.

    A spring stretches by the sum, over the parts, of its `measures` (unknown, spring) times the part's displacement,
    both in the part's axes.
    """

    bodies: ContactModel
    measures: Mapping[str, sparse.csc_array]
    stiffnesses: np.ndarray
    count: int

    @property
    def mesh(self) -> Mesh:
        return self.bodies.mesh

    @property
    def mechanisms(self) -> int:
        """The most motions that nothing may hold: a loose body may slide along its axis, and turn about it."""
        return 2 * sum(part.clamped is None for part in self.bodies.parts.values())


def spring_model(
    linear: LinearisedContact, placements: Mapping[str, tuple[float, Vector]], count: int, notes: Sequence[str] = ()
) -> SpringModel:
    """The assembly without any reduction. `placements` give each member's angle about z, and its origin."""
    assembly, parts, rigids, measures = linear.assembly, {}, {}, {}
    for name, member in assembly.members.items():
        body, (angle, origin) = member.body, placements[name]
        assert body
        unloaded = np.zeros((body.sector.count, *body.body.mesh.points.shape))
        whole = whole_model(body.body, body.sector, unloaded).body
        seat = None if body.clamped is None else np.unique(body.sector.numbering[:, body.clamped])
        if seat is not None and member.freedoms:
            rigids[name], seat = Rigid({name: seat}, origin, member.freedoms), None
        parts[name] = Part(whole, None, seat, (0, 0, angle), origin)
        touching = sparse.eye_array(len(assembly.compliance), format="csr")[:, linear.touching]
        measures[name] = sum(
            _on_whole(action, body.sector) @ touching[rows]
            for rows, action in assembly.acting_on(name)
            if isinstance(action, PointLoads)
        )
    compliances = np.maximum(linear.in_series, _RIGID * linear.compliance.diagonal() * (linear.in_series == 0))
    return SpringModel(ContactModel(parts, {}, rigids, notes=notes), measures, 1 / compliances, count)


def frequency_lines(model: SpringModel) -> Iterator[str]:
    """The deck's lines. Each spring has an extra node, which an equation ties to the nodes that stretch it."""
    bodies = model.bodies
    yield from bodies_lines(bodies)
    blocks = [
        sparse.kron(force_transfer(part.body.mesh), part.axes[: bodies.dim, : bodies.dim]) @ model.measures[name]
        for name, part in bodies.parts.items()
    ]
    moving = np.ones(bodies.mesh.points.shape)
    moving[bodies.clamped] = 0
    terms = (sparse.diags_array(moving.ravel()) @ sparse.vstack(blocks)).tocsc()
    node = len(bodies.mesh.points) + 2 * len(bodies.rigids)
    element = len(bodies.mesh.connectivity) + len(weak_springs(bodies))
    for spring, stiffness in enumerate(model.stiffnesses):
        span, node, element = slice(*terms.indptr[spring : spring + 2]), node + 1, element + 1
        kept = np.abs(terms.data[span]) > 1e-10 * np.abs(terms.data[span]).max()
        places = zip(*np.divmod(terms.indices[span][kept], bodies.dim), terms.data[span][kept], strict=True)
        yield f"*NODE\n{node}, 0., 0., 0.\n*BOUNDARY\n{node}, 2, 3\n*EQUATION\n{kept.sum() + 1}\n{node}, 1, -1."
        yield from (f"{other + 1}, {axis + 1}, {number(factor)}" for other, axis, factor in places)
        yield f"*ELEMENT, TYPE=SPRING1, ELSET=POINT{element}\n{element}, {node}"
        yield f"*SPRING, ELSET=POINT{element}\n1\n{real(stiffness * slice_share(bodies))}"
    flat = ", OUTPUT=2D" if bodies.dim == 2 else ""
    yield f"*STEP\n*FREQUENCY\n{model.count + model.mechanisms}, 1e-6\n*NODE FILE{flat}\nU\n*END STEP"


def _on_whole(action: PointLoads, sector: Sector) -> sparse.csr_array:
    """The action's nodal forces (unknown of the whole body, point)."""
    dim, nodes = sector.mesh.dim, np.arange(len(sector.mesh.points))
    total = sparse.csr_array((sector.unknowns, action.points))
    for index in np.unique(action.sector % sector.count):
        here = action.sector % sector.count == index
        factors = sparse.csr_array(
            (action.size[here], (action.load[here], action.point[here])), (action.loads.shape[1], action.points)
        )
        placing = sparse.csr_array(
            (np.ones(len(nodes)), (sector.numbering[index], nodes)), (sector.unknowns // dim, len(nodes))
        )
        total = total + sparse.kron(placing, turn(np.eye(dim), index * sector.angle).T) @ (action.loads @ factors)
    return total
