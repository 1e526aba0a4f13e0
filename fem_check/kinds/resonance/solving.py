"""What the resonance of a ring depends on, by FE: its free modes, and the stiffness of its teeth in contact."""

import math
from typing import NamedTuple

import numpy as np

from analytic.parts.gears.contact_lines import contact_lines
from analytic.parts.gears.gear_pair import GearPair
from analytic.parts.material import Material
from analytic.parts.stages.train import Train
from fem_check.fe.contact.complementarity import solve_contact
from fem_check.fe.core.body import Body
from fem_check.fe.core.energy import mass_properties
from fem_check.models.gear.bodies import body_coefficients
from fem_check.models.gear.helical_contact import HelicalContact, segment_length
from fem_check.models.gear.mesh_cycle import Curve, even_phases, events
from fem_check.models.gear.meshed_gear import MeshedGear
from fem_check.models.gear.spur_contact import spur_contact
from fem_check.models.ring.waves import Waves, ring_waves
from fem_check.results.refinement import Level, Refinement

_STEPS, _FINE_STEPS = 60, 240
"""The least numbers of even steps in a mesh cycle: for the values, and for their errors."""
_HELICAL_PHASES = 12
"""At density 1: the even phases at which a helical mesh is solved, besides its events."""


class MeshedRing(NamedTuple):
    teeth_stiffness: np.ndarray
    """The stiffness of one mesh along its line of action, in N/mm, at even steps through the mesh cycle."""
    fine_stiffness: np.ndarray
    """The same at far more steps. Both lie on a curve that is also solved at its kinks, where the extremes are."""
    rim_compliance: float
    """At one mesh, in mm/N."""
    waves: Waves
    inertia: float
    """In t·mm²."""


def solve_meshed_ring(
    train: Train, material: Material, width: float, force: float, refinement: Refinement, density: float
) -> Level[MeshedRing]:
    """Solve the ring and its meshes, under a `force` along the transverse line of action."""
    pair = train.ring_mesh
    phases, fine = (  # the planets must be whole steps apart
        even_phases(train.planets * math.ceil(steps / train.planets)) for steps in (_STEPS, _FINE_STEPS)
    )
    solve, seeds = (
        (_helical, even_phases(round(_HELICAL_PHASES * density))) if pair.pinion.helix_angle else (_spur, phases)
    )
    teeth = solve(pair, material, force, seeds, refinement, density)
    model = MeshedGear.plane(train.ring, material, "plane-stress", density)
    coefficients, _, residual = body_coefficients(model, mid_path_roll(pair), train.planets, held=False)
    body = Body(model.sector.mesh, material, "plane-stress", width)
    waves, wave_residual = ring_waves(model, mid_path_roll(pair), train.planets, width)
    inertia = model.sector.count * mass_properties(body)[1]
    ring = MeshedRing(teeth.detail.at(phases), teeth.detail.at(fine), coefficients.sum() / width, waves, inertia)
    residual = max(residual, teeth.residual, wave_residual)
    return Level({}, teeth.unknowns + model.unknowns, teeth.solver, residual, ring)


def mid_path_roll(pair: GearPair) -> float:
    return float(pair.rolls(sum(pair.path) / 2)[1])


def _spur(
    pair: GearPair, material: Material, force: float, phases: np.ndarray, refinement: Refinement, density: float
) -> Level[Curve]:
    contact = spur_contact(pair, material, "plane-strain", force / pair.face_width, density, refinement)
    traced, compliances = contact.cycle(phases)
    _, residual = contact.fields(contact.in_mesh(phases[0]))
    return Level({}, contact.unknowns, "cyclic reduction", residual, Curve(traced, pair.face_width / compliances))


def _helical(
    pair: GearPair, material: Material, force: float, phases: np.ndarray, refinement: Refinement, density: float
) -> Level[Curve]:
    lean, phases = math.cos(pair.pinion.base_helix_angle), np.union1d(phases, events(pair))
    groups = [contact_lines(pair, phase, segment_length(pair, density)) for phase in phases]
    model = HelicalContact(pair, material, groups, force / (pair.face_width * pair.contact_ratio), density, refinement)
    matrices = map(model.compliance, range(len(groups)))
    contacts = [solve_contact(matrix, np.zeros(len(matrix)), np.ones(len(matrix)), 1) for matrix in matrices]
    stiffness = Curve(phases, np.array([lean**2 / (contact.approach - model.bodies) for contact in contacts]))
    return Level({}, model.unknowns, "cyclic reduction", model.fields(0, contacts[0].forces)[1], stiffness)
