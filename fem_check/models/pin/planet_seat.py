"""A planet gear in 2D and its pin in 3D, under one and the same one-sided pressure.

The pressure is uniform along the pin, and has no friction. Arcs are measured from the crown of each joint.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.linalg import block_diag

from analytic.parts.carriers.pin import Pin
from fem_check.fe.contact.complementarity import solve_complementarity
from fem_check.fe.contact.condensed_body import CondensedBody
from fem_check.fe.contact.point_loads import PointLoads, spread
from fem_check.models.gear.bodies import planet_meshes, planet_teeth
from fem_check.models.gear.meshed_gear import MeshedGear
from fem_check.models.patches import RADIAL, edges, patches
from fem_check.models.pin.tube import Band, Tube, arc_waves, graded_radii
from fem_check.models.pin.wrap import narrowed, touching_share, wrap_angle
from meshes.generate.grading import graded_stations

_PLATE = 10
"""A support is a plate of this many pin diameters."""


@dataclass(frozen=True)
class Seat:
    """How a planet bears on its pin. `pin` is None where the pin of this `diameter` (mm) is part of the carrier.

    A wrap, in radians to either side, prescribes a cosine pressure; without one the contact is solved. `clearance` is
    the planet's, radial, in mm. The supports have none.
    """

    diameter: float
    pin: Pin | None
    clearance: float = 0.0
    planet_wrap: float | None = None
    support_wrap: float | None = None


class Seated(NamedTuple):
    """Secant compliances along the line of action, in mm per N in each mesh."""

    planet: float
    """Its body and bore, less its teeth."""
    pin: float
    """The pin, with the indentation of its supports and the travel as the clearance closes round the crown."""
    wrap: float
    """At the planet, in radians."""
    unknowns: int
    residual: float


class _Shaft:
    """The pin with its supports. Their shift as a whole belongs to the carrier, and so does a fitted pin's."""

    def __init__(self, seat: Seat, gear: MeshedGear, width: float, density: float) -> None:
        pin, radius, material = seat.pin, seat.diameter / 2, gear.material
        radii = graded_radii(radius, pin.inner_diameter / 2 if pin else 0, density)
        spans = [(0.0, width / 2)]
        if pin:
            spans = [(0, pin.planet_width / 2), (pin.half_length - pin.support_width, pin.half_length)]
        length = spans[-1][1]
        stations = graded_stations(length, (spans[0][1], spans[-1][0]), min(radius, length) / 6, radius, density)
        self.tubes = [Tube(radii, stations, material, [Band(True, *span) for span in spans])]
        if pin:
            half = pin.support_width / 2
            radii, heights = (
                graded_radii(radius, _PLATE * radius, density),
                np.linspace(0, half, 1 + round(2 * density)),
            )
            self.tubes.append(Tube(radii, heights, material, [Band(False, 0, half)], clamped=True))

    def compliance(self, arcs: Sequence[np.ndarray]) -> np.ndarray:
        """The compliance in mm/N among the arcs of the planet, then those of both supports together."""
        waves = [arc_waves(arc + turn) for arc, turn in zip(arcs, (0, np.pi), strict=False)]
        unshifted = waves[-1].copy()
        unshifted[1] = 0
        sides = [(slice(index, index + 1), w) for index, w in enumerate(waves)]
        if len(self.tubes) == 1:
            return self.tubes[0].compliance(slice(1), unshifted, slice(1), unshifted) / 2
        matrix = np.block([[self.tubes[0].compliance(*row, *column) for column in sides] for row in sides]) / 2
        first = len(arcs[0])
        matrix[first:, first:] += self.tubes[1].compliance(slice(1), unshifted, slice(1), unshifted) / 4
        return matrix


def cosine_forces(arcs: np.ndarray) -> np.ndarray:
    """The forces of a cosine pressure on equal arcs that span the wrap. Together they carry 1 N."""
    forces = np.diff(np.sin(np.pi / 2 * arcs / arcs[-1, 1]))[:, 0]
    return forces / (forces @ arc_waves(arcs)[1].real)


def seated_planet(
    gear: MeshedGear,
    rolls: Sequence[float],
    seat: Seat,
    width: float,
    force: float,
    pin_force: float,
    density: float,
    apart: Sequence[float],
) -> list[Seated]:
    """Solve planet and pin: each mesh carries `force` (N) over `width` (mm), and the pin carries `pin_force`.

    There is an answer for each of `apart`, the pitches from one loaded tooth to the other. All lie on the straight
    line through the answers for the two whole numbers nearest to half a turn.
    """
    shaft, count = _Shaft(seat, gear, width, density), 2 * round(12 * density)
    teeth, residual = planet_teeth(gear, rolls)
    first = gear.gear.teeth // 2
    loadings = planet_meshes(gear, rolls, [first, first + 1])
    found = np.array([_seated(gear, shaft, seat, meshes, width, pin_force, count) for meshes in loadings])
    between = found[0] + np.outer(np.subtract(apart, first), found[1] - found[0])
    unknowns = gear.unknowns + sum(tube.unknowns for tube in shaft.tubes)
    residual = max(residual, *found[:, -1], *(tube.residual for tube in shaft.tubes))
    return [
        Seated(planet - teeth / width, (pin_force / force) ** 2 * pin, wrap, unknowns, residual)
        for planet, pin, wrap, _ in between
    ]


def _seated(
    gear: MeshedGear, shaft: _Shaft, seat: Seat, meshes: np.ndarray, width: float, pin_force: float, count: int
) -> tuple[float, float, float, float]:
    """The planet's compliance for 1 N in each mesh, the pin's for 1 N on it, the wrap, and the residual."""
    driving, radius = PointLoads.whole(sparse.csc_array(meshes.reshape(len(meshes), -1).T)), gear.gear.seat_radius
    turned = np.exp(1j * gear.sector.angle * np.arange(len(meshes)))
    push = turned @ (meshes.sum(axis=1) @ [1, 1j])
    wraps = [seat.planet_wrap, seat.support_wrap][: len(shaft.tubes)]

    def solve(reaches: np.ndarray) -> tuple[tuple[float, float, float, float], list[float]]:
        arcs = [edges(-(wrap or reach), wrap or reach, count) for wrap, reach in zip(wraps, reaches, strict=True)]
        on_bore = patches(np.array([[radius, radius]]), arcs[0] + np.angle(-push), np.zeros((1, 2)), (8, 1))
        bore = spread(gear.sector, on_bore.places, on_bore.forces(RADIAL))
        body = CondensedBody(gear.body, gear.sector, [[bore], [driving]])
        among_bore, coupling = body.compliance(bore, bore) / width, body.compliance(bore, driving)[:, 0] / width
        among_pin, rest = shaft.compliance(arcs), count * (len(arcs) - 1)
        clearance = np.pad(seat.clearance / pin_force * (1 - arc_waves(arcs[0])[1].real), (0, rest))  # mm/N
        compliance = among_pin + block_diag(among_bore, np.zeros((rest, rest)))
        forces, residual = _pressed(compliance, clearance + np.pad(coupling / abs(push), (0, rest)), arcs, wraps)

        pressure = abs(push) * forces[:count]  # under 1 N in each mesh
        planet = body.compliance(driving, driving)[0, 0] / width + pressure @ (2 * coupling + among_bore @ pressure)
        sizes = body.sizes(driving, np.ones(1)) + body.sizes(bore, pressure)
        sides = [(joint[count // 2 :], joint[: count // 2][::-1]) for joint in forces.reshape(-1, count)]
        wrap = wraps[0] or float(np.mean([wrap_angle(side, reaches[0]) for side in sides[0]]))
        shares = [0.8 if given else max(map(touching_share, both)) for given, both in zip(wraps, sides, strict=True)]
        return (planet, forces @ (among_pin @ forces + clearance), wrap, max(residual, body.field(sizes)[1])), shares

    return narrowed(solve, len(wraps))


def _pressed(
    compliance: np.ndarray, gaps: np.ndarray, arcs: Sequence[np.ndarray], wraps: Sequence[float | None]
) -> tuple[np.ndarray, float]:
    """The force on each arc when every joint carries 1 N toward its crown, and the contact's residual."""
    joints = list(zip(arcs, wraps, strict=True))
    forces = np.concatenate([cosine_forces(arc) if wrap else np.zeros(len(arc)) for arc, wrap in joints])
    free = np.concatenate([np.full(len(arc), wrap is None) for arc, wrap in joints])
    if not free.any():
        return forces, 0.0
    directions = [arc_waves(arc)[1] for arc, wrap in joints if wrap is None]
    work = block_diag(*(np.column_stack([w.real, w.imag]) for w in directions))
    loads = np.tile([1.0, 0.0], len(directions))
    found = solve_complementarity(compliance[np.ix_(free, free)], (gaps + compliance @ forces)[free], work, loads)
    forces[free] = found.forces
    return forces, found.residual
