"""The masses and springs of the lumped stage, from a gearbox's dimensions."""

import math

import numpy as np

from analytic.carriers import carrier_energy
from analytic.carriers import pin as pins
from analytic.dynamics.inertia import annulus
from analytic.dynamics.lumped_stage import LumpedStage, Member
from analytic.parts.carriers.carrier import Carrier
from analytic.parts.gears.gear import Gear
from analytic.parts.stages.gearbox import Gearbox
from analytic.teeth import iso6336

RIGID = 1e7
"""The spring of a held body, over a mesh's stiffness."""


def lumped(box: Gearbox, *, rigid_carrier: bool = False) -> LumpedStage:
    """The lumped model of a gearbox, whose meshes have ISO's c_gamma_alpha.

    A planet's bearing and its pin are in series, and the carrier winds up by the energy model. A central gear that
    does not float is held rigidly, and the sun is free to turn.
    """
    train, material, density = box.train, box.material, box.material.require_density()
    at_sun, at_ring = (1e3 * iso6336.mesh_stiffness(pair, material) * box.face_width for pair in train.meshes.values())
    rigid = RIGID * at_sun

    def member(gear: Gear, sideways: float, torsion: float = 0.0) -> Member:
        return Member(*_gear_inertia(gear, density), gear.base_radius, sideways, torsion * gear.base_radius**2)

    bearing = 1 / box.bearing.stiffness + 1 / rigid
    travel = 1 / rigid if rigid_carrier else carrier_energy.compliance(box.carrier, material).travel
    if box.pin and not rigid_carrier:
        bearing += pins.bending(box.pin, material) + pins.timoshenko_shear(box.pin, material)
    wind_up = train.planets * train.centre_distance**2 / travel
    return LumpedStage(
        member(train.sun, rigid * (box.sun_support != "floating")),
        member(box.ring, rigid * (box.ring_support != "floating"), rigid),
        Member(*_carrier_inertia(box.carrier, density), train.centre_distance, rigid, wind_up),
        member(train.planet, 1 / bearing),
        train.planets,
        at_sun,
        at_ring,
        math.degrees(train.sun_mesh.working_angle),
        math.degrees(train.ring_mesh.working_angle),
    )


def _gear_inertia(gear: Gear, density: float) -> tuple[float, float]:
    """A gear's mass and polar inertia, with its teeth by their outline."""
    outline = gear.profile()
    radii, arcs = np.abs(outline), 2 * gear.teeth * np.abs(outline) * np.angle(outline)
    area, second_moment = gear.side * np.trapezoid([arcs, arcs * radii**2], radii)
    mass, inertia = annulus(2 * gear.root_radius, gear.body_diameter, gear.face_width, density)
    return mass + density * gear.face_width * area, inertia + density * gear.face_width * second_moment


def _carrier_inertia(carrier: Carrier, density: float) -> tuple[float, float]:
    """A carrier's mass and polar inertia, with pins and bridges as point masses. The hubs hardly move."""
    cheeks = carrier.cheeks.values()
    parts = [annulus(carrier.outer_diameter, cheek.bore_diameter, cheek.thickness, density) for cheek in cheeks]
    for post in (carrier.pin_section, *[carrier.post_section] * bool(carrier.bridge)):
        mass = density * carrier.planets * post.area * carrier.gap
        parts.append((mass, mass * post.radius**2))
    return sum(mass for mass, _ in parts), sum(inertia for _, inertia in parts)
