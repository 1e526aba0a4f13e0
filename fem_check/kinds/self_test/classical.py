"""Lamé's tube, Kirsch's hole and Golovin's curved bar: problems with exact solutions.

Each can be meshed by Gmsh (`element` = "gmsh") or as a structured block of any 2D element.
"""

from collections.abc import Callable
from functools import partial

import numpy as np

from analytic import exact
from analytic.parts.material import Material
from fem_check.fe.core.body import Body
from fem_check.fe.core.loads import surface_load
from fem_check.fe.core.static import StaticModel, held
from fem_check.fe.core.stress import tensor, turn_stress
from fem_check.kinds.self_test.problem import Problem, gauge
from fem_check.results.gauges import Gauges
from meshes.generate.block import block_mesh
from meshes.generate.outline import Curve, mesh_outline, polar
from meshes.mesh import Mesh

MATERIAL = Material(113000, 0.34)
TOLERANCE = 0.005
_COMPONENTS = {"stress_rr": 0, "stress_tt": 1, "stress_rt": 2, "displacement_r": 3}

Exact = Callable[[np.ndarray, np.ndarray], exact.Polar]
Readings = dict[str, list[tuple[float, float]]]
"""By component: radii, and angles in degrees."""


def _quarter(element: str, inner: float, outer: float, cells: float) -> Mesh:
    """A quarter annulus with `cells` to a radian, nearly square. u is the radius and v the angle."""
    if element != "gmsh":
        divisions = [max(1, round(cells * span)) for span in (np.log(outer / inner), np.pi / 2)]
        return block_mesh(element, divisions, lambda u: polar(inner * (outer / inner) ** u[:, 0], np.pi / 2 * u[:, 1]))
    outline = [
        Curve("v0", polar([inner, outer], 0)),
        Curve("u1", polar(outer, [0, np.pi / 2]), (0, 0)),
        Curve("v1", polar([outer, inner], np.pi / 2)),
        Curve("u0", polar(inner, [np.pi / 2, 0]), (0, 0)),
    ]
    return mesh_outline(outline, f"Sqrt(x * x + y * y) / {cells:.9f}")


def _traction(solution: Exact, points: np.ndarray, normals: np.ndarray) -> np.ndarray:
    angle = np.arctan2(points[..., 1], points[..., 0])
    radial, hoop, shear, _ = solution(np.linalg.norm(points, axis=-1), angle)
    stress = turn_stress(np.stack([radial, hoop, 0 * hoop, shear, 0 * hoop, 0 * hoop], axis=-1), angle)
    return (tensor(stress)[..., :2, :2] @ normals[..., None])[..., 0]


def _problem(model: Callable[[float], StaticModel], source: str, solution: Exact, readings: Readings) -> Problem:
    gauges, answers = {}, {}
    for component, places in readings.items():
        for radius, degrees in places:
            name, angle = f"{component}_r{radius:g}_a{degrees:g}", np.radians(degrees)
            gauges[name] = gauge(f"{component} at r = {radius:g}, {degrees:g}°", component, polar(radius, angle))
            answers[name] = float(solution(np.array(radius), angle)[_COMPONENTS[component]])
    return Problem(model, source, TOLERANCE, answers, Gauges(gauges))


def lame(element: str = "gmsh") -> Problem:
    def model(density: float) -> StaticModel:
        body = Body(_quarter(element, 10, 25, 16 * density), MATERIAL, "plane-stress", 3)
        return StaticModel(body, surface_load(body, "u0", lambda _, normals: -80 * normals), held(body, v0="y", v1="x"))

    readings: Readings = {
        "stress_tt": [(10, 0), (10, 37), (14, 61), (19, 20), (25, 45)],
        "stress_rr": [(10, 70), (12, 10), (16, 52)],
        "displacement_r": [(10, 30), (17, 80), (25, 0)],
    }
    return _problem(model, "Lamé's thick tube", lambda r, _: exact.lame(r, 10, 25, 80, MATERIAL), readings)


def kirsch(element: str = "gmsh") -> Problem:
    """The plate is cut off at four hole radii, where it carries the exact tractions."""
    solution = partial(exact.kirsch, hole=5, tension=100, material=MATERIAL)

    def model(density: float) -> StaticModel:
        body = Body(_quarter(element, 5, 20, 24 * density), MATERIAL, "plane-stress", 3)
        return StaticModel(body, surface_load(body, "u1", partial(_traction, solution)), held(body, v0="y", v1="x"))

    readings: Readings = {
        "stress_tt": [(5, 90), (5, 0), (5, 60), (6, 90), (7.5, 70), (12, 45)],
        "stress_rr": [(7, 90), (15, 10)],
        "stress_rt": [(6.5, 45), (9, 30)],
        "displacement_r": [(5, 0), (5, 90), (20, 20)],
    }
    return _problem(model, "Kirsch's plate with a hole", solution, readings)


def curved_bar(element: str = "gmsh") -> Problem:
    """At a quarter turn the bar has no shear stress and stays plane, so rollers hold it exactly."""
    solution = partial(exact.curved_bar, inner=20, outer=40, force=50, material=MATERIAL)

    def model(density: float) -> StaticModel:
        body = Body(_quarter(element, 20, 40, 24 * density), MATERIAL, "plane-stress", 3)
        prescribed = held(body, v1="x")
        prescribed[body.mesh.nodes("v1")[0], 1] = 0
        return StaticModel(body, surface_load(body, "v0", partial(_traction, solution)), prescribed)

    readings: Readings = {
        "stress_tt": [(20, 90), (40, 90), (20, 40), (40, 55), (23, 70), (36, 25)],
        "stress_rr": [(26, 90), (30, 50)],
        "stress_rt": [(27, 15), (31, 45)],
        "displacement_r": [(20, 0), (33, 0)],
    }
    return _problem(model, "Golovin's curved bar under an end force", solution, readings)
