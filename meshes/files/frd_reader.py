"""CalculiX's text result file: its mesh, and the displacements and stresses of one step."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import NamedTuple

import numpy as np

from meshes.cells import CELL_TYPES, match
from meshes.files.mesh_file import FormatError, MeshFile, assemble, indices

_KINDS = "hexahedron wedge tetra hexahedron20 wedge15 tetra10 triangle triangle6 quad quad8 line line3"
_BY_NUMBER = dict(enumerate(_KINDS.split(), 1))
# The file lists the middles of the upright edges before those of the top face.
_ORDER = {"hexahedron20": np.r_[:12, 16:20, 12:16], "wedge15": np.r_[:9, 12:15, 9:12]}
_FACES = {"hexahedron": "quad", "hexahedron20": "quad8", "wedge": "triangle", "wedge15": "triangle6"}
_RESULTS = {"DISP": ("displacement", 3), "STRESS": ("stress", 6)}
_ANALYSES = {0: "static", 1: "dynamic", 2: "frequency", 3: "load-step", 4: "buckling"}
_NODES, _ELEMENTS, _RESULT = "    2C", "    3C", "  100C"
# Columns of a result's heading.
_TIME, _ANALYSIS, _FRAME = slice(12, 24), slice(56, 58), slice(58, 63)


class _Block(NamedTuple):
    line: int
    head: str
    body: list[str]
    step_line: str
    """The last 1PSTEP line before it, which ends in the number of the deck's step."""

    @property
    def width(self) -> int:
        """The columns that a node's number takes."""
        return 10 if self.head.split()[-1] == "1" else 5

    @contextmanager
    def named_in_errors(self) -> Iterator[None]:
        try:
            yield
        except (ValueError, LookupError) as error:
            raise FormatError(f"the block at line {self.line} is damaged ({error})") from None


@dataclass
class _Frame:
    """The results of one increment or mode, by their names in the file."""

    step: int
    analysis: str
    time: float
    results: dict[str, _Block] = field(default_factory=dict)


def read_frd(path: Path, step: int | None = None) -> MeshFile:
    """Read the mesh, with the last increment of `step` or else of the last static step, if there is one."""
    blocks = _blocks(path.read_text("latin-1").splitlines())
    labels, points = np.empty(0, int), np.empty((0, 3))
    elements: list[dict[str, list[list[int]]]] = []
    for block in blocks:
        with block.named_in_errors():
            if block.head.startswith(_NODES):
                more_labels, more_points = _values(block.body, block.width, 3)
                labels, points = np.concatenate([labels, more_labels]), np.vstack([points, more_points])
            elif block.head.startswith(_ELEMENTS):
                elements.append(_elements(block.body, block.width))
    cells = [
        {kind: indices(labels, np.array(rows), "node")[:, _ORDER.get(kind, slice(None))]}
        for found in elements
        for kind, rows in found.items()
    ]

    frames = _frames([block for block in blocks if block.head.startswith(_RESULT)])
    frame = _chosen(frames, step)
    data, skipped, warnings = {}, [], []
    for name, block in frame.results.items() if frame else ():
        if name not in _RESULTS:
            skipped.append(f"the result {name}")
            continue
        quantity, components = _RESULTS[name]
        with block.named_in_errors():
            nodes, values = _values(block.body, block.width, components)
            data[quantity] = np.full((len(labels), components), np.nan)
            known = np.isin(nodes, labels)
            data[quantity][indices(labels, nodes[known], "node")] = values[known]
    if frame is None and frames:
        warnings.append(f"It has no static displacements; its steps are {_listed(frames)}.")
    elif frame and (len(frames) > 1 or frame.analysis != "static"):
        warnings.append(
            f"Step {frame.step} ({frame.analysis}) is read, at time {frame.time:g}. "
            f"Its steps are {_listed(frames)}; --step chooses."
        )
    file = assemble(points, cells, (), data)
    return replace(file, result_notes=warnings, skipped=[*skipped, *file.skipped])


def _blocks(lines: list[str]) -> list[_Block]:
    blocks, start, step_line = [], None, ""
    for number, line in enumerate(lines):
        if line.startswith("    1PSTEP"):
            step_line = line
        elif line[:6] in (_NODES, _ELEMENTS, _RESULT):
            if line.split()[-1] in ("2", "3"):
                raise FormatError("it is binary; ask for *NODE FILE and *EL FILE, not *NODE OUTPUT")
            if start is not None:
                break
            start = number
        elif line.startswith(" -3") and start is not None:
            blocks.append(_Block(start + 1, lines[start], lines[start + 1 : number], step_line))
            start = None
    if start is not None:
        raise FormatError(f"it is cut short in the block at line {start + 1}")
    if not any(line.rstrip().endswith("9999") for line in lines[-3:]):
        raise FormatError("it is cut short: the closing line 9999 is missing")
    return blocks


def _frames(results: list[_Block]) -> list[_Frame]:
    frames: dict[tuple[int, int, float], _Frame] = {}
    for block in results:
        with block.named_in_errors():
            number, time = int(block.head[_FRAME]), float(block.head[_TIME])
            step = int(block.step_line.split()[3]) if block.step_line else number
            analysis = _ANALYSES[int(block.head[_ANALYSIS])]
            frame = frames.setdefault((step, number, time), _Frame(step, analysis, time))
            frame.results[block.body[0].split()[1]] = block
    return list(frames.values())


def _chosen(frames: list[_Frame], step: int | None) -> _Frame | None:
    displaced = [frame for frame in reversed(frames) if "DISP" in frame.results]
    if step is None:
        return next((frame for frame in displaced if frame.analysis == "static"), None)
    frame = next((frame for frame in displaced if frame.step == step), None)
    if frame is None:
        raise FormatError(f"it has no displacements for step {step}; its steps are {_listed(frames)}")
    if frame.analysis in ("frequency", "buckling"):
        raise FormatError(
            f"step {step} is a {frame.analysis} step, whose mode shapes have no scale to compare; "
            f"its steps are {_listed(frames)}"
        )
    return frame


def _listed(frames: list[_Frame]) -> str:
    return ", ".join(dict.fromkeys(f"{frame.step} ({frame.analysis})" for frame in frames)) or "none"


def _values(body: list[str], width: int, count: int) -> tuple[np.ndarray, np.ndarray]:
    """The numbers and values of a block's nodes. Fields have fixed widths, so negative values touch each other."""
    rows = [line for line in body if line.startswith(" -1")]
    starts = range(3 + width, 3 + width + 12 * count, 12)
    values = np.array([[float(row[i : i + 12]) for i in starts] for row in rows]).reshape(-1, count)
    return np.array([int(row[3 : 3 + width]) for row in rows], int), values


def _elements(body: list[str], width: int) -> dict[str, list[list[int]]]:
    found: dict[str, list[list[int]]] = {}
    nodes: list[int] = []
    for line in body:
        if line.startswith(" -1"):
            nodes = []
            found.setdefault(_BY_NUMBER[int(line[3 + width : 8 + width])], []).append(nodes)
        else:
            nodes += [int(line[i : i + width]) for i in range(3, len(line.rstrip()), width)]
    if any(len(row) != len(CELL_TYPES[kind].nodes) for kind, rows in found.items() for row in rows):
        raise ValueError("an element has the wrong number of nodes")
    return found


def flattened(file: MeshFile) -> MeshFile | None:
    """A plane mesh with the mean of both faces' results, or None unless the body is one even layer along z.

    CalculiX solves plane elements as one layer of solids, and by default writes those.
    """
    mesh = file.mesh
    if not mesh.cells.keys() <= _FACES.keys():
        return None
    blocks, opposite = [], np.arange(len(mesh.points))
    thickness = np.ptp(mesh.points[:, 2])
    for kind, rows in mesh.cells.items():
        face = CELL_TYPES[_FACES[kind]].nodes
        lower, upper = (
            rows[:, match(np.column_stack([face, np.full(len(face), height)]), CELL_TYPES[kind].nodes)]
            for height in (0, 1)
        )
        spans = np.abs(mesh.points[upper] - mesh.points[lower])  # (cell, node, xyz)
        if not np.allclose(spans, [0, 0, thickness], rtol=1e-4, atol=1e-5 * mesh.size):
            return None
        opposite[lower] = upper
        blocks.append({_FACES[kind]: lower})
    data = {name: (values + values[opposite]) / 2 for name, values in file.point_data.items()}
    flat = assemble(mesh.points[:, :2], blocks, (), data)
    return replace(file, mesh=flat.mesh, names=flat.names, point_data=flat.point_data)
