"""Where in its cycle each mesh of a train stands, with the sun driving."""

import math

import numpy as np

from analytic.parts.stages.train import Train


def mesh_phases(train: Train, position: np.ndarray) -> dict[str, np.ndarray]:
    """Each mesh's phase, as (position, planet): the share of a cycle since a pair of teeth entered.

    `position` is that phase at the first planet's sun mesh. Planets are numbered the way that the sun turns.
    """
    sun_mesh, ring_mesh, planet = train.sun_mesh, train.ring_mesh, train.planet
    at_sun = position[:, None] - train.sun.teeth * np.arange(train.planets) / train.planets
    _, planet_roll = sun_mesh.rolls(sun_mesh.path[0] + at_sun * sun_mesh.base_pitch)
    # A string round the planet's base circle, from one loaded flank to the other, spans a tooth and whole pitches.
    wound = planet.base_radius * (math.pi - sun_mesh.working_angle - ring_mesh.working_angle)
    tooth = 2 * planet.base_radius * float(planet.normal_angle(0.0))
    at_ring = (tooth - wound - planet_roll - ring_mesh.path[0]) / ring_mesh.base_pitch
    return {"sun": at_sun % 1, "ring": at_ring % 1}
