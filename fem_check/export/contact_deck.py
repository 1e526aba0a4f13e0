"""A contact model as an input deck for CalculiX, with its own surface-to-surface penalty contact.

Sets are numbered, as PART1 or SLAVE1, and the model's names appear in comments only.
"""

from collections.abc import Iterator
from dataclasses import replace
from itertools import count
from typing import NamedTuple

import numpy as np

from fem_check.export.contact_model import ContactModel, Rigid
from fem_check.fe.core.body import Body
from meshes.files.inp.writer import mesh_lines, number

_PENALTY_LAYER = 0.01
"""The default penalty is the stiffness of a layer of the stiffest part that is so many mm thick."""
_WEAK = 1e-8
"""A weak spring's stiffness over the modulus times the depth of a 2D body, or the size of a 3D one."""


class Spring(NamedTuple):
    """A spring to the ground. Its node counts from 0, and its stiffness is that of the whole depth."""

    node: int
    axis: int
    stiffness: float


def slice_share(model: ContactModel) -> float:
    """The deck's forces over the model's.

    CalculiX makes solids of plane elements, and its contact search needs faces that are not slender. So a 2D deck
    is a slice of 1 mm of the first part.
    """
    return 1 / model.first.thickness if model.dim == 2 else 1.0


def width_ratio(model: ContactModel, body: Body) -> float:
    """The factor on a 2D body's modulus and stress that stands for its width: touching faces must be equally deep."""
    return body.thickness / model.first.thickness if model.dim == 2 else 1.0


def reference(model: ContactModel, rigid: str, freedom: int) -> tuple[int, int]:
    """The node and axis of a rigid's freedom. Its shifts and its turns each have one node, after the mesh's."""
    return len(model.mesh.points) + 2 * list(model.rigids).index(rigid) + freedom // 3, freedom % 3


def weak_springs(model: ContactModel) -> list[Spring]:
    points, body, springs = model.mesh.points, model.first, []
    weak = _WEAK * body.material.youngs_modulus * (body.thickness if model.dim == 2 else body.mesh.size)
    tied = {part for rigid in model.rigids.values() for part in rigid.nodes}
    for name, part in model.parts.items():
        if part.clamped is None and name not in tied:
            nodes = model.mesh.nodes(name)
            outermost = np.unique(nodes[[*points[nodes].argmin(axis=0), *points[nodes].argmax(axis=0)]])
            springs += [Spring(node, axis, weak) for node in outermost.tolist() for axis in range(model.dim)]
    for name, rigid in model.rigids.items():
        reach = np.linalg.norm(_tied(model, rigid)[1], axis=1).max()
        for freedom in sorted(set(rigid.free) - set(rigid.springs)):
            springs.append(Spring(*reference(model, name, freedom), weak * (reach**2 if freedom > 2 else 1)))
    return springs


def contact_lines(model: ContactModel) -> Iterator[str]:
    yield from bodies_lines(model)
    yield from _pairs(model)
    yield from _step(model)


def bodies_lines(model: ContactModel) -> Iterator[str]:
    """The parts, and all that holds them but contact."""
    for note in model.notes:
        yield _comment(note)
    if model.dim == 2:
        yield f"** A slice of 1 mm: forces and springs are those of the whole over {number(model.first.thickness)}."
    yield from mesh_lines(replace(model.mesh, regions={}), model.first.theory)
    yield from _parts(model)
    yield from _rigids(model)
    yield from _springs(model)
    yield from _supports(model)


def _comment(text: str) -> str:
    """One short line of ASCII, whatever the text holds."""
    return f"** {ascii(text)[1:-1][:120]}"


def real(value: float) -> str:
    """A number with a decimal point, by which CalculiX tells a spring's stiffness from its freedom."""
    return f"{value:.12e}"


def _parts(model: ContactModel) -> Iterator[str]:
    first_nodes = model.mesh.connectivity[:, 0]
    owners = np.searchsorted(list(model.starts.values()), first_nodes, side="right")
    for index, (name, part) in enumerate(model.parts.items(), 1):
        yield _comment(f"Part {index}: {name}")
        yield f"*ELSET, ELSET=PART{index}"
        cells = np.flatnonzero(owners == index) + 1
        yield from (", ".join(map(str, cells[start : start + 16])) for start in range(0, len(cells), 16))
        yield from _material(part.body, width_ratio(model, part.body), f"PART{index}")
        yield f"*SOLID SECTION, ELSET=PART{index}, MATERIAL=PART{index}"
        if model.dim == 2:
            yield "1."


def _material(body: Body, ratio: float, name: str) -> Iterator[str]:
    modulus, poisson = number(ratio * body.material.youngs_modulus), number(body.material.poissons_ratio)
    if ratio != 1:
        yield f"** Its modulus, and so its stress, is multiplied by its width over the first part's, {number(ratio)}."
    yield f"*MATERIAL, NAME={name}"
    if body.material.density:
        yield f"*DENSITY\n{number(ratio * body.material.density)}"
    if body.theory != "plane-stress":
        yield f"*ELASTIC\n{modulus}, {poisson}"
        return
    shear = number(ratio * body.material.shear_modulus)
    yield "** Without contraction along z, the slice is in plane stress even where its cells are smaller than 1 mm."
    yield "*ELASTIC, TYPE=ENGINEERING CONSTANTS"
    yield f"{modulus}, {modulus}, {modulus}, {poisson}, 0., 0., {shear}, {shear}\n{shear}"


def _tied(model: ContactModel, rigid: Rigid) -> tuple[np.ndarray, np.ndarray]:
    """The nodes that a rigid ties, and their arms (node, 3) from its centre."""
    nodes = np.concatenate([model.nodes(*tied) for tied in rigid.nodes.items()])
    arms = model.mesh.points[nodes] - rigid.centre[: model.dim]
    return nodes, np.pad(arms, [(0, 0), (0, 3 - model.dim)])


def _rigids(model: ContactModel) -> Iterator[str]:
    """The rigids as linear equations: *RIGID BODY takes no plane elements, and would make the turns finite."""
    for name, rigid in model.rigids.items():
        yield _comment(f"Shifts, then turns, of: {name}")
        yield "*NODE, NSET=REFERENCES"
        for freedom in (0, 3):
            yield f"{reference(model, name, freedom)[0] + 1}, {', '.join(map(number, rigid.centre))}"
        yield "*EQUATION"
        unknowns = [reference(model, name, freedom) for freedom in model.freedoms]
        for node, arm in zip(*_tied(model, rigid), strict=True):
            motions = np.vstack([np.eye(3), np.cross(np.eye(3), arm)])[list(model.freedoms)]  # (freedom, axis)
            for axis in range(model.dim):
                terms = [f"{node + 1}, {axis + 1}, 1."] + [
                    f"{master + 1}, {master_axis + 1}, {number(-factor)}"
                    for (master, master_axis), factor in zip(unknowns, motions[:, axis], strict=True)
                    if factor
                ]
                yield f"{len(terms)}\n{', '.join(terms)}"


def _springs(model: ContactModel) -> Iterator[str]:
    given = [
        Spring(*reference(model, name, freedom), stiffness)
        for name, rigid in model.rigids.items()
        for freedom, stiffness in rigid.springs.items()
    ]
    elements = count(len(model.mesh.connectivity) + 1)
    for label, springs in (("GROUND", given), ("WEAK", weak_springs(model))):
        for spring, element in zip(springs, elements, strict=False):
            yield f"*ELEMENT, TYPE=SPRING1, ELSET={label}{element}\n{element}, {spring.node + 1}"
            yield f"*SPRING, ELSET={label}{element}\n{spring.axis + 1}\n{real(spring.stiffness * slice_share(model))}"


def _pairs(model: ContactModel) -> Iterator[str]:
    stiffest = max(part.body.material.youngs_modulus for part in model.parts.values())
    penalties = [pair.penalty for pair in model.pairs.values()]
    names = {value: f"SMOOTH{index or ''}" for index, value in enumerate(dict.fromkeys([None, *penalties]))}
    for penalty, name in names.items():
        yield f"*SURFACE INTERACTION, NAME={name}\n*SURFACE BEHAVIOR, PRESSURE-OVERCLOSURE=LINEAR"
        yield real(penalty or model.penalty or stiffest / _PENALTY_LAYER)
    for index, (name, pair) in enumerate(model.pairs.items(), 1):
        yield _comment(f"Pair {index}: {name}")
        for role, surface in (("SLAVE", pair.slave), ("MASTER", pair.master)):
            yield f"*SURFACE, NAME={role}{index}, TYPE=ELEMENT"
            yield from (f"{cell + 1}, S{side + 1}" for cell, side in model.sides(surface).tolist())
        yield f"*CONTACT PAIR, INTERACTION={names[pair.penalty]}, TYPE=SURFACE TO SURFACE\nSLAVE{index}, MASTER{index}"


def _supports(model: ContactModel) -> Iterator[str]:
    yield "*BOUNDARY"
    yield from (f"{node + 1}, 1, {model.dim}" for node in model.clamped.tolist())
    for name, rigid in model.rigids.items():
        for node, axis in (reference(model, name, freedom) for freedom in range(6) if freedom not in rigid.free):
            yield f"{node + 1}, {axis + 1}, {axis + 1}"


def _step(model: ContactModel) -> Iterator[str]:
    share, increment = slice_share(model), real(1 / model.increments)
    yield f"*STEP, INC=1000\n*STATIC\n{increment}, 1., 1e-5, {increment}"
    yield "*CLOAD"
    forces = np.vstack([part.placed(part.reduced.forces) for part in model.parts.values()])
    for node, axis in np.argwhere(forces).tolist():
        yield f"{node + 1}, {axis + 1}, {number(share * forces[node, axis])}"
    for name, rigid in model.rigids.items():
        for freedom, load in rigid.loads.items():
            node, axis = reference(model, name, freedom)
            yield f"{node + 1}, {axis + 1}, {number(share * load)}"
    flat = ", OUTPUT=2D" if model.dim == 2 else ""
    yield f"*NODE FILE{flat}\nU\n*EL FILE{flat}\nS\n*CONTACT FILE\nCDIS, CSTR"
    if model.rigids:
        yield "*NODE PRINT, NSET=REFERENCES\nU"
    for index in range(1, len(model.pairs) + 1):
        yield f"*CONTACT PRINT, SLAVE=SLAVE{index}, MASTER=MASTER{index}\nCF"
    yield "*END STEP"
