"""The published frequencies are those of Lin and Parker 1999 (doi:10.1115/1.2893982)."""

import math
from dataclasses import replace

import numpy as np
import pytest

from analytic import CutGear, InputError, Train, phasing
from analytic.dynamics.lumped_stage import LumpedStage, Member

ROTATIONAL = {
    3: [0, 1475.7, 1930.3, 2658.3, 7462.8, 11775.3],
    4: [0, 1536.6, 1970.6, 2625.7, 7773.6, 13071.1],
    5: [0, 1567.4, 2006.1, 2614.8, 8065.4, 14253.1],
}
TRANSLATIONAL = {
    3: [743.2, 1102.4, 1896.0, 2276.4, 6986.3, 9647.9],
    4: [727.0, 1091.0, 1892.8, 2342.5, 7189.9, 10437.6],
    5: [710.0, 1072.0, 1888.1, 2425.3, 7382.4, 11172.3],
}
PLANET = [1808.2, 5963.8, 6981.7]


def published(planets):
    def member(kilograms, turning, radius, spring=0):
        return Member(1e-3 * kilograms, 1e-3 * turning * radius**2, radius, 1e5, spring * radius**2)

    members = member(0.4, 0.39, 39), member(2.35, 3, 137, 1e6), member(5.43, 6.29, 97), member(0.66, 0.61, 50)
    return LumpedStage(*members, planets, 5e5, 5e5, 24.6, 24.6)


@pytest.mark.parametrize("planets", [3, 4, 5])
def test_published_frequencies_and_classes(planets):
    modes = published(planets).modes()
    for name, printed in (
        ("rotational", ROTATIONAL[planets]),
        ("translational", np.repeat(TRANSLATIONAL[planets], 2)),
        ("planet", np.repeat(PLANET, planets - 3)),
    ):
        of_class = modes.frequencies[np.array(modes.classes) == name]
        assert of_class == pytest.approx(printed, rel=1e-3)
    assert modes.shares.max(axis=1) == pytest.approx(1)


@pytest.mark.parametrize("planets", [2, 3, 6, 7])
def test_unequal_meshes_give_orthonormal_eigenmodes(planets):
    sun, ring = np.random.default_rng(planets).uniform(2e5, 8e5, (2, planets))
    stage = replace(published(planets), sun_mesh_stiffness=sun, ring_mesh_stiffness=ring, ring_angle=17)
    modes = stage.modes()
    shapes, squares = modes.shapes.reshape(3 * planets + 9, -1), (2 * np.pi * modes.frequencies) ** 2
    assert shapes @ stage.mass_matrix @ shapes.T == pytest.approx(np.eye(len(shapes)), abs=1e-10)
    assert shapes @ stage.stiffness_matrix @ shapes.T == pytest.approx(np.diag(squares), abs=1e-10 * squares.max())
    assert modes.shares.sum(axis=1) == pytest.approx(1)
    assert modes.shares.max(axis=1).min() < 0.99


def test_rigid_motions_of_a_free_stage_strain_nothing():
    sun_angle, ring_angle, distance, planet = math.radians(28), math.radians(17), 100, 45
    radii = distance * math.cos(sun_angle) - planet, distance * math.cos(ring_angle) + planet, distance
    stage = LumpedStage(*(Member(1, 1e3, r, 0) for r in radii), Member(1, 1e3, planet, 2), 5, range(1, 6), 3, 28, 17)
    turn = [(0, 0, radius) for radius in radii] + [(0, distance, planet)] * 5
    shift = [(1, 0, 0)] * 3 + [(math.cos(angle), -math.sin(angle), 0) for angle in 2 * np.pi * np.arange(5) / 5]
    for motion in (turn, shift):
        assert stage.stiffness_matrix @ np.ravel(motion) == pytest.approx(0, abs=1e-10)
    # Besides those three the gears roll, and the sun shifts against the ring, in x or y, while the planets turn.
    assert np.sum(stage.modes().frequencies == 0) == 6


@pytest.mark.parametrize("changes", [{"planets": 1}, {"sun_mesh_stiffness": [1, 2]}, {"ring_mesh_stiffness": -1}])
def test_bad_stage_is_named(changes):
    with pytest.raises(InputError, match=next(iter(changes))):
        replace(published(3), **changes)


def train(sun, planet, planets, helix=0, backlash=0):
    keys = {"helix_angle": helix, "backlash": backlash}
    gears = CutGear(sun, 2, 20, 0, **keys), CutGear(planet, 2, 20, 0, profile_shift=0.2, **keys)
    ring = CutGear(sun + 2 * planet, 2, 20, 400, True, profile_shift=-0.45, **keys)
    return Train.of(*gears, ring, planets, (sun + planet) / math.cos(math.radians(helix)) + 0.4)


TRAINS = [(37, 23, 3), (36, 24, 4), (38, 22, 4, 15), (37, 23, 5, 0, 0.2), (38, 22, 6), (43, 20, 7, 20)]


@pytest.mark.parametrize("numbers", TRAINS)
def test_phased_mesh_forces_drive_only_the_class_that_the_rule_names(numbers):
    gears = train(*numbers)
    stage = published(gears.planets)
    modes, phases = stage.modes(), np.array(phasing.mesh_phases(gears, 0.3))
    for harmonic in range(1, 8):
        force = np.einsum("mp,mpf->f", np.exp(2j * np.pi * harmonic * phases), stage.mesh_vectors)
        driven = np.abs(modes.shapes.reshape(len(force), -1) @ force) > 1e-8
        assert set(np.array(modes.classes)[driven]) == {phasing.excited(gears.planets, gears.ring.teeth, harmonic)}


@pytest.mark.parametrize("direction", [1, -1])
@pytest.mark.parametrize("numbers", TRAINS)
def test_phases_put_the_contacts_on_whole_teeth_of_all_gears(numbers, direction):
    """Each contact is laid out in the plane. The teeth through them must lie whole pitches apart on every gear."""
    gears = train(*numbers)
    phases, radial = (
        phasing.mesh_phases(gears, 0.37, direction),
        np.exp(2j * np.pi * np.arange(gears.planets) / gears.planets),
    )
    centres, inner, outer = gears.centre_distance * radial, gears.sun_mesh, gears.ring_mesh

    def tooth(gear, points, side):
        return (np.angle(points) - side * gear.half_tooth_angle(abs(points))) / gear.pitch_angle

    def contacts(pair, mesh_phase, lean, side):
        places = pair.path[0] + pair.base_pitch * mesh_phase
        return radial * np.exp(-1j * side * lean) * (pair.pinion.base_radius + 1j * side * places)

    on_sun = contacts(inner, phases.sun, inner.working_angle, direction)
    on_ring = centres + contacts(outer, phases.ring, outer.working_angle, -direction)
    sun, ring = tooth(gears.sun, on_sun, direction), tooth(gears.ring, on_ring, direction)
    planets = tooth(gears.planet, on_sun - centres, direction) - tooth(gears.planet, on_ring - centres, -direction)
    for pitches in (sun - sun[0], ring - ring[0], planets):
        assert pitches == pytest.approx(np.rint(pitches), abs=1e-9)
