"""Running CalculiX on a contact model, and reading what it found."""

import re
import shutil
import subprocess
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from fem_check.errors import SolveError
from fem_check.export.contact_deck import contact_lines, reference, slice_share, weak_springs, width_ratio
from fem_check.export.contact_model import ContactModel
from fem_check.export.modal_deck import SpringModel, frequency_lines
from fem_check.fe.core.body import VOIGT
from fem_check.fe.core.field import Field
from meshes.files.frd_reader import read_frd

_EIGENVALUE = re.compile(r"^\s+\d+\s+(\S+)(?:\s+\S+){3}\s*$", re.MULTILINE)
_TIME = re.compile(r"and time\s+(\S+)")
_PAIR = re.compile(r"slave set SLAVE(\d+),.*\s+total surface force.*\s+(.*)")
_REFERENCES = re.compile(r"for set REFERENCES.*\n\s*\n((?:[ \t]+\d+ .*\n)+)")


@dataclass(frozen=True, eq=False)
class ContactResults:
    """All by name, and for the bodies' whole widths."""

    fields: dict[str, Field]
    """Each in the axes of its own part, before that was placed."""
    motions: dict[str, np.ndarray]
    """(6,) for each rigid, in mm and radians."""
    forces: dict[str, np.ndarray]
    """(6,) on each pair's slave: the force, and its moment about the common origin in the displaced state."""
    stray_force: float
    """The largest in a weak spring along an axis, in N. It must be small against the loads."""


def solve_in_calculix(model: ContactModel, job: Path, timeout: float | None = None) -> ContactResults:
    """`job` is a path without a suffix. Its files are replaced, and stay."""
    run_calculix(contact_lines(model), job, timeout)
    return read_results(model, job)


def calculix_frequencies(model: SpringModel, job: Path, timeout: float | None = None) -> np.ndarray:
    """In Hz, ascending, with those of the mechanisms first. `job` is a path without a suffix."""
    run_calculix(frequency_lines(model), job, timeout)
    table = Path(f"{job}.dat").read_text("latin-1").partition("P A R T I C I P A T I O N")[0]
    return np.sqrt(np.maximum(np.array(_EIGENVALUE.findall(table), float), 0)) / (2 * np.pi)


def run_calculix(lines: Iterable[str], job: Path, timeout: float | None = None) -> None:
    if not shutil.which("ccx"):
        raise SolveError("CalculiX (ccx) is not installed")
    deck = Path(f"{job}.inp")
    deck.write_text("".join(f"{line}\n" for line in lines), "ascii")
    run = subprocess.run(
        ["ccx", "-i", job.name], cwd=job.parent, capture_output=True, text=True, errors="replace", timeout=timeout
    )
    Path(f"{job}.log").write_text(run.stdout + run.stderr)
    if run.returncode or "*ERROR" in run.stdout:
        cause = " ".join(run.stdout.partition("*ERROR")[2].split()[:30]) or f"exit status {run.returncode}"
        raise SolveError(f"CalculiX failed on {deck}: {cause}")
    if "*WARNING reading" in run.stdout:
        raise SolveError(f"CalculiX skipped a part of {deck}; see {job}.log")


def read_results(model: ContactModel, job: Path) -> ContactResults:
    """From the job's .frd and .dat files, under the full load."""
    printed = Path(f"{job}.dat").read_text("latin-1")
    times = _TIME.findall(printed)
    if not times or abs(float(times[-1]) - 1) > 1e-6:
        raise SolveError(f"CalculiX did not reach the full load in {job}")
    file, points = read_frd(Path(f"{job}.frd")), model.mesh.points
    if file.mesh.points.shape != points.shape or not np.allclose(file.mesh.points, points, 1e-4, 1e-5):
        raise SolveError(f"{job}.frd holds another mesh than this model's")
    displacement, stress = file.point_data["displacement"], file.point_data["stress"]

    fields = {}
    for name, part in model.parts.items():
        nodes = slice(model.starts[name], model.starts[name] + len(part.reduced.forces))
        fields[name] = Field(
            part.reduced.body.mesh,
            (displacement[nodes] @ part.axes)[:, : model.dim],
            _in_axes(stress[nodes], part.axes) / width_ratio(model, part.body),
        )
    if model.rigids:
        rows = np.array(_REFERENCES.findall(printed)[-1].split(), float).reshape(-1, 4)
        displacement = np.vstack([displacement, rows[np.argsort(rows[:, 0]), 1:]])
    motions = {
        name: np.array([displacement[reference(model, name, freedom)] for freedom in range(6)]) for name in model.rigids
    }
    last = {int(index): row for index, row in _PAIR.findall(printed)}
    forces = {
        name: np.array(last[index].split(), float) / slice_share(model) for index, name in enumerate(model.pairs, 1)
    }
    turns = {reference(model, name, 3)[0] for name in model.rigids}
    stray = [abs(k * displacement[node, axis]) for node, axis, k in weak_springs(model) if node not in turns]
    return ContactResults(fields, motions, forces, float(max(stray, default=0)))


def _in_axes(stress: np.ndarray, axes: np.ndarray) -> np.ndarray:
    """Stresses (node, 6) along the columns of `axes`."""
    rows, columns = np.array(VOIGT).T
    tensors = np.zeros((len(stress), 3, 3))
    tensors[:, rows, columns] = tensors[:, columns, rows] = stress
    return (axes.T @ tensors @ axes)[:, rows, columns]
