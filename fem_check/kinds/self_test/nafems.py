"""Four of the standard NAFEMS benchmarks, in N, mm and t."""

from dataclasses import replace

import numpy as np

from analytic.parts.material import Material
from fem_check.fe.core.body import Body
from fem_check.fe.core.loads import surface_load
from fem_check.fe.core.static import StaticModel, held
from fem_check.kinds.self_test.problem import Problem, gauge
from fem_check.results.gauges import Gauges
from meshes.generate.block import block_mesh

_STATIC, _DYNAMIC = Material(210000, 0.3), Material(200000, 0.3, 8e-9)
_LINE_SUPPORT = (
    "LE10 rests on a line, which a solid cannot do in the limit: its answer drifts by about 0.4% for each factor "
    "of five in the size of the elements on that line. They are held at 50 mm here while all others are refined."
)


def _graded(cells: int) -> np.ndarray:
    """Cell ends from 0 to 1, finest at 0."""
    return 1 - np.cos(np.linspace(0, np.pi / 2, cells + 1))


def _plate(unit: np.ndarray) -> np.ndarray:
    """The quarter between the two ellipses, from the point D at (2000, 0); 600 thick in 3D."""
    share, angle = unit[:, :1], np.pi / 2 * unit[:, 1:2]
    x, y = (2000 + 1250 * share) * np.cos(angle), (1000 + 1750 * share) * np.sin(angle)
    return np.hstack([x, y, 600 * unit[:, 2:]])


def _divisions(density: float, *counts: int) -> list[int]:
    return [max(1, round(density * count)) for count in counts]


def le1() -> Problem:
    def model(density: float) -> StaticModel:
        mesh = block_mesh("quad8", [_graded(n) for n in _divisions(density, 16, 16)], _plate)
        body = Body(mesh, _STATIC, "plane-stress", 100)
        return StaticModel(body, surface_load(body, "u1", lambda _, normals: 10 * normals), held(body, v0="y", v1="x"))

    gauges = Gauges({"stress_at_d": gauge("stress_yy at D", "stress_yy", [2000, 0])})
    return Problem(model, "NAFEMS LE1, elliptic membrane", 0.005, {"stress_at_d": 92.7}, gauges)


def le10(support_cell: float = 50.0) -> Problem:
    def model(density: float) -> StaticModel:
        across, along, half = (_graded(cells) for cells in _divisions(density, 6, 8, 4))
        across, half = np.append(across * (1 - support_cell / 1250), 1), half * (300 - support_cell) / 600
        mesh = block_mesh("hexahedron20", [across, along, np.r_[half, 0.5, 1 - half[::-1]]], _plate)
        rim = mesh.nodes("u1")
        line = {"midplane": {"vertex": rim[np.isclose(mesh.points[rim, 2], 300), None]}}
        body = Body(replace(mesh, regions={**mesh.regions, **line}), _STATIC)
        prescribed = held(body, v0="y", v1="x", u1="xy", midplane="z")
        return StaticModel(body, surface_load(body, "w1", lambda _, normals: -normals), prescribed)

    gauges = Gauges({"stress_at_d": gauge("stress_yy at D", "stress_yy", [2000, 0, 600])})
    return Problem(model, "NAFEMS LE10, thick plate", 0.005, {"stress_at_d": -5.38}, gauges, (_LINE_SUPPORT,))


def _frequencies(*values: float) -> dict[str, float]:
    return {f"frequency_{number}": value for number, value in enumerate(values, 1)}


def fv32() -> Problem:
    def place(unit: np.ndarray) -> np.ndarray:
        return np.column_stack([1e4 * unit[:, 0], (unit[:, 1] - 0.5) * (5000 - 4000 * unit[:, 0])])

    def model(density: float) -> StaticModel:
        body = Body(block_mesh("quad8", _divisions(density, 16, 8), place), _DYNAMIC, "plane-stress", 50)
        return StaticModel(body, 0 * body.mesh.points, held(body, u0="xy"))

    answers = _frequencies(44.623, 130.03, 162.70, 246.05, 379.90, 391.44)
    return Problem(model, "NAFEMS FV32, tapered membrane", 0.01, answers)


def fv41() -> Problem:
    def model(density: float) -> StaticModel:
        mesh = block_mesh("quad8", _divisions(density, 2, 16), lambda unit: unit * [400, 1e4] + [1800, 0])
        return StaticModel.floating(Body(mesh, _DYNAMIC, "axisymmetric"), 0 * mesh.points)

    return Problem(model, "NAFEMS FV41, free cylinder", 0.01, _frequencies(243.53, 377.41, 394.11, 397.72, 405.28))
