"""The search for a stage's largest load over the mesh cycle, and the errors of its sampled springs."""

import numpy as np
import pytest
from scipy.linalg import circulant

from analytic.parts.stages.phasing import mesh_phases
from fem_check.fe.contact.complementarity import solve_contact
from fem_check.kinds.stage.phasing import corners, phased_shares
from fem_check.models.gear.loaded import teeth_apart
from fem_check.models.gear.mesh_cycle import Curve, even_phases
from fem_check.models.springs import Spring
from fem_check.results.refinement import Refinement, Step
from fem_check.workflows.loading import load

COEFFICIENTS = 1e-6 * np.array([4, 0.5, -0.2, -0.2, 0.5])


def random_swings(random):
    return {mesh: Curve(np.sort(random.random(7)), random.normal(0, 4e-7, 7)) for mesh in ("sun", "ring")}


@pytest.mark.parametrize("floating", [False, True])
def test_the_largest_load_is_at_a_corner_however_the_planets_are_numbered(built_in, floating):
    random = np.random.default_rng(5)
    errors = random.normal(0, 0.002, 5)
    stages = [
        load(built_in("five-planets", errors={"tangential": np.roll(errors, shift).tolist(), "radial": None})).stage
        for shift in (0, 2)
    ]
    for _ in range(5):
        swings = random_swings(random)
        first, renumbered = (
            phased_shares(stage, COEFFICIENTS, swings, corners(stage, swings), floating=floating).max()
            for stage in stages
        )
        dense = phased_shares(stages[0], COEFFICIENTS, swings, even_phases(20000), floating=floating).max()
        assert first == pytest.approx(renumbered, rel=1e-9)
        assert dense - 1e-9 <= first < dense + 1e-3


@pytest.mark.parametrize("floating", [False, True])
@pytest.mark.parametrize("error", [0.002, 0.05])
def test_the_loads_are_those_of_one_sided_contact(built_in, floating, error):
    stage = load(built_in("five-planets", errors={"tangential": [error, 0, -error]})).stage
    swings, positions = random_swings(np.random.default_rng(6)), even_phases(7)
    own = sum(swings[mesh].at(phases) for mesh, phases in mesh_phases(stage.train, positions).items())
    angles = 2 * np.pi * np.arange(5) / 5
    sideways = np.array([np.cos(angles), np.sin(angles)]) if floating else None
    for shares, swing in zip(
        phased_shares(stage, COEFFICIENTS, swings, positions, floating=floating), own, strict=True
    ):
        matrix = circulant(COEFFICIENTS) + np.diag(swing)
        contact = solve_contact(matrix, stage.gaps, np.ones(5), 5 * stage.force, sideways)
        assert shares == pytest.approx(contact.forces / stage.force, abs=1e-8)


@pytest.mark.parametrize("name", ["five-planets", "nrel-stage"])
def test_a_planets_meshes_are_whole_teeth_apart_at_their_true_phases(built_in, name):
    train = load(built_in(name)).stage.train
    rolls = [
        float(pair.rolls(pair.path[0] + phases[0, 0] * pair.base_pitch)[pair.names.index("planet")])
        for pair, phases in zip(train.meshes.values(), mesh_phases(train, np.array([0.3])).values(), strict=True)
    ]
    apart = teeth_apart(train.planet, rolls, [pair.working_angle for pair in train.meshes.values()])
    assert apart == pytest.approx(round(apart), abs=1e-9)


@pytest.mark.slow
def test_the_errors_of_teeth_and_planet_pass_to_the_whole(built_in):
    study = load(built_in("five-planets"))
    level = study._solve(Refinement(), {"carrier": Spring(COEFFICIENTS, 0, 0.0)}, Step(0, 1.0))
    assert level.errors["planet_body"] > 0.005 * level.values["planet_body"]
    assert level.errors["total"] == pytest.approx(sum(level.errors[key] for key in study.parts))


def test_the_resolved_teeth_have_the_mean_of_many_phases(built_in):
    study = load(built_in("five-planets"))
    springs, pair = study._springs(Refinement(), 1.0), study.stage.train.sun_mesh
    few, many = (springs.teeth(pair, even_phases(count)) for count in (3, 80))
    assert few.resolved.coefficients == pytest.approx(many.coefficients, rel=2e-3)
    assert few.coefficients != pytest.approx(many.coefficients, rel=1e-2)
