"""The reduced model of a stage's modes against an eigensolve of the whole model, and against CalculiX.

python benchmarks/stage_modes.py [flat] [solid]

All three use one mesh, in one position. It fails where any of the first ten frequencies differ by over 1%.
"""

import shutil
import sys
import tempfile
from pathlib import Path

import numpy as np
from run_calculix import calculix_frequencies
from scipy import sparse
from scipy.sparse import linalg

from fem_check.export.modal_deck import SpringModel, spring_model
from fem_check.fe.core.assembly import mass, stiffness
from fem_check.fe.core.solvers import factorise
from fem_check.models.gearbox import modes
from fem_check.models.gearbox.model import GearboxModel
from fem_check.workflows.loading import load

COUNT, LIMIT = 10, 0.01
MECHANISM = 100
"""Hz. The stages here have no mode between a third of this and three times it."""
COMMON = {
    "kind": "gearbox",
    "material": {"youngs_modulus": 206000, "poissons_ratio": 0.3, "density": "7850 kg/m^3"},
    "gears": {"module": 3, "face_width": 20, "pressure_angle": 22},
    "load": {"tangential_force": 6000},
    "pins": {"bearing_stiffness": "500 kN/mm"},
}
STAGES = {
    "flat": COMMON
    | {
        "sun": {"teeth": 23},
        "planet": {"teeth": 17, "count": 4},
        "ring": {"teeth": 57, "outer_diameter": 196},
        "support": {"sun": "floating", "ring": "splined"},
        "model": {"dimensions": 2, "theory": "plane-stress"},
    },
    "solid": COMMON
    | {
        "sun": {"teeth": 16},
        "planet": {"teeth": 14, "count": 3},
        "ring": {"teeth": 44},
        "support": {"sun": "fixed", "ring": "fixed"},
    },
}


def models(case: dict[str, object], density: float) -> tuple[np.ndarray, SpringModel]:
    """The reduced model's frequencies, and the whole model."""
    study = load(case)
    model = GearboxModel(study.box, study.case.theory, density, vibrates=True)
    solved = model.solved(0.2)
    reduced = modes.vibrating(model, solved, modes.inertias(model)).modes(COUNT)[0]
    return reduced, spring_model(solved.linearised(), model.placements(solved.position), COUNT)


def whole_frequencies(model: SpringModel) -> np.ndarray:
    """By Lanczos on the assembled matrices. A rigid bore may only spin."""
    elastic, inertia, measures = [], [], []
    for name, part in model.bodies.parts.items():
        points, rigid = part.body.mesh.points, model.bodies.rigids.get(name)
        free = np.ones(points.shape, bool)
        free[rigid.nodes[name] if rigid else [] if part.clamped is None else part.clamped] = False
        basis = sparse.eye_array(points.size, format="csc")[:, free.ravel()]
        if rigid:
            assert list(rigid.free) == [5]
            spin = np.column_stack([-points[:, 1], points[:, 0], 0 * points[:, 2:]]) * ~free
            basis = sparse.hstack([basis, sparse.csc_array(spin.reshape(-1, 1))])
        elastic.append(basis.T @ stiffness(part.body) @ basis)
        inertia.append(basis.T @ mass(part.body) @ basis)
        measures.append(basis.T @ model.measures[name])
    stretch, masses = sparse.vstack(measures), sparse.block_diag(inertia, "csr")
    matrix = sparse.block_diag(elastic, "csr") + stretch @ sparse.diags_array(model.stiffnesses) @ stretch.T
    shift = -((2 * np.pi * MECHANISM) ** 2)
    inverse = linalg.LinearOperator(matrix.shape, factorise((matrix - shift * masses).tocsr()), dtype=float)
    squares = linalg.eigsh(matrix, COUNT + model.mechanisms, masses, shift, OPinv=inverse, tol=1e-7)[0]
    return lowest(np.sqrt(np.maximum(squares, 0)) / (2 * np.pi))


def lowest(frequencies: np.ndarray) -> np.ndarray:
    return np.sort(frequencies[frequencies > MECHANISM])[:COUNT]


def compare(name: str) -> float:
    reduced, whole = models(STAGES[name], 1.0)
    others = {"Whole model": whole_frequencies(whole)}
    if shutil.which("ccx"):
        with tempfile.TemporaryDirectory() as folder:
            others["CalculiX"] = lowest(calculix_frequencies(whole, Path(folder) / "modes"))
    print(f"\n| {name}, {whole.mesh.points.size:,} unknowns | Reduced, Hz | {' | '.join(others)} |")
    print("|---|--:" + "|--:" * len(others) + "|")
    for index, hertz in enumerate(reduced):
        cells = (f"{other[index]:.1f} ({other[index] / hertz - 1:+.2%})" for other in others.values())
        print(f"| {index + 1} | {hertz:.1f} | {' | '.join(cells)} |", flush=True)
    return float(max(np.abs(other / reduced - 1).max() for other in others.values()))


if __name__ == "__main__":
    sys.exit(max([compare(name) for name in sys.argv[1:] or STAGES]) > LIMIT)
