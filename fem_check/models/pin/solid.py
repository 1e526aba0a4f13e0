"""A planet pin in 3D under prescribed pressures, and its deflection split into the parts that the formulas give.

    p = p_0 cos(pi phi / (2 wrap))

The pressures of planet and supports are uniform along the pin, and phi is the angle from the middle of each.
"""

from typing import NamedTuple

import numpy as np
from scipy.integrate import cumulative_simpson

from analytic.parts.carriers.pin import Pin
from analytic.parts.material import Material
from fem_check.fe.core.body import Body
from fem_check.fe.core.field import Field
from fem_check.fe.core.lines import span_shares
from fem_check.fe.core.loads import body_load, nodal_volumes, surface_load
from fem_check.fe.core.solvers import solver_name
from fem_check.fe.core.static import StaticModel, held, solve
from fem_check.results.refinement import Level, Refinement
from meshes.generate.grading import graded_stations
from meshes.generate.pin import bore_section, pin_section
from meshes.generate.size import Size, pin_size
from meshes.transform import extrude, layer_heights

MAX_UNKNOWNS = 1_000_000


def cosine_pressure(body: Body, region: str, wrap: float) -> np.ndarray:
    """The nodal forces of a cosine pressure on half an arc about the y axis. With its image it makes 1 N along y."""

    def traction(points: np.ndarray, normals: np.ndarray) -> np.ndarray:
        return -normals * np.cos(np.pi / 2 / wrap * np.arctan2(points[..., :1], np.abs(points[..., 1:])))

    forces = surface_load(body, region, traction)
    return forces / abs(2 * forces[:, 1].sum())


def bore_indentation(radius: float, wrap: float, material: Material, density: float) -> float:
    """How far a line load of 1 N/mm pushes out a bore in a large plate, pinched as the book's model is."""
    body = Body(bore_section(radius, wrap, density), material, "plane-strain")
    field = solve(StaticModel(body, cosine_pressure(body, "crown", wrap), held(body, plane="x", level="y"))).field
    return float(field.sample(np.array([[0, radius]])).displacement[0, 1])


def _edges(pin: Pin) -> tuple[float, float]:
    """Where the planet ends and the support begins."""
    return pin.planet_width / 2, pin.half_length - pin.support_width


def _stations(pin: Pin, density: float) -> np.ndarray:
    smallest = min(pin.outer_diameter / 6, pin.support_width / 2)
    return graded_stations(pin.half_length, _edges(pin), smallest, pin.outer_diameter / 1.5, density)


def capped_pin_size(pin: Pin, density: float) -> tuple[Size, int]:
    return pin_size(pin, density).extruded(len(_stations(pin, density))), MAX_UNKNOWNS


class PinModel:
    """A quarter of the pin: x >= 0, and z from its middle to its end. The planet pushes toward -y."""

    def __init__(self, pin: Pin, wrap: float, material: Material, load: float, density: float) -> None:
        self.pin, self.section = pin, Body(pin_section(pin, wrap, density), material, "plane-strain")
        planet_end, support_start = _edges(pin)
        self.stations = _stations(pin, density)
        self.planet = span_shares(self.stations, 0, planet_end)
        self.support = span_shares(self.stations, support_start, pin.half_length)
        from_planet = np.multiply.outer(load / 2 * self.planet, cosine_pressure(self.section, "crown", wrap))
        from_support = np.multiply.outer(load / 2 * self.support, cosine_pressure(self.section, "heel", wrap))
        forces = from_planet + from_support  # (layer, node of the section, xy) in N
        body = Body(extrude(self.section.mesh, self.stations), material)
        prescribed = held(body, plane="x", front="z")
        prescribed[0, 1] = 0  # the loads balance, so this carries nothing
        self.static = StaticModel(body, np.pad(np.reshape(forces, (-1, 2)), ((0, 0), (0, 1))), prescribed)
        self.heights = layer_heights(self.stations)

    def curves(self, field: Field) -> dict[str, np.ndarray]:
        """The parts of the deformation along the pin, in mm, positive along the load.

        The deflection is the mean over a section; bending is the integral of the section's rotation.
        Indentation is the squeeze of the wall under a contact, or of the radius of a solid pin.
        """
        moves = field.displacement.reshape(len(self.heights), -1, 3)  # (layer, node of the section, xyz)
        areas, moments = nodal_volumes(self.section), body_load(self.section, lambda points: points)[:, 1]
        rotation = moves[..., 2] @ moments / (self.section.mesh.points[:, 1] @ moments)
        deflection = -moves[..., 1] @ areas / areas.sum()
        bending = cumulative_simpson(rotation, x=self.heights, initial=0)
        outer, inner = self.pin.outer_diameter / 2, self.pin.inner_diameter / 2
        places = np.array([[0, outer, 0], [0, inner, 0], [0, -inner, 0], [0, -outer, 0], [inner, 0, 0]])
        top, upper, lower, bottom, side = field.sample(places[:, None] + self.heights[:, None] * [0, 0, 1]).displacement
        return {
            "deflection": deflection - deflection @ self.support,
            "bending": bending - bending @ self.support,
            "crown": (upper - top)[:, 1],
            "heel": (bottom - lower)[:, 1],
            "ovalisation": (lower - upper)[:, 1],
            "widening": 2 * side[:, 0],
        }


class SolvedPin(NamedTuple):
    field: Field
    heights: np.ndarray
    """Distances from the middle of the pin, in mm."""
    curves: dict[str, np.ndarray]
    """Those of `PinModel.curves` at these heights, in µm."""


def solve_pin(
    pin: Pin, wrap: float, material: Material, force: float, density: float, refinement: Refinement
) -> Level[SolvedPin]:
    """Solve the pin under `force` (N) over a `wrap` in radians to either side. The values are in µm."""
    model = PinModel(pin, wrap, material, force, density)
    refinement.admit(model.static.forces.size, MAX_UNKNOWNS)
    solution = solve(model.static)
    curves = {name: 1e3 * curve for name, curve in model.curves(solution.field).items()}
    bores = bore_indentation(pin.outer_diameter / 2, wrap, material, density)
    bores *= 1e3 * force * (1 / pin.planet_width + 1 / (2 * pin.support_width))
    values = {
        "bending": curves["bending"] @ model.planet,
        "shear": (curves["deflection"] - curves["bending"]) @ model.planet,
        "deflection_mid": curves["deflection"][0],
        "contact": curves["crown"] @ model.planet + curves["heel"] @ model.support + bores,
    }
    for name in ("ovalisation", "widening"):
        values |= {f"{name}_mid": curves[name][0], f"{name}_end": curves[name][-1]}
    detail = SolvedPin(solution.field, model.heights, curves)
    return Level(values, model.static.forces.size, solver_name(), solution.residual, detail)
