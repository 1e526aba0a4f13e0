"""The elastic ring on its meshes: against the whole mesh, statics, and integration in time."""

from dataclasses import replace
from functools import cache

import numpy as np
import pytest
from scipy import sparse
from scipy.sparse import linalg

from analytic import InputError
from analytic.dynamics.floquet import Cycle, by_contact_lines
from analytic.dynamics.parametric import Pulsating
from analytic.parts.gears.contact_lines import contact_lines
from fem_check import verify
from fem_check.case import catalogue
from fem_check.fe.core.assembly import mass, stiffness
from fem_check.fe.core.body import Body
from fem_check.kinds.resonance import formulas, ladder
from fem_check.kinds.resonance.bands import families, survives, unstable_bands
from fem_check.kinds.resonance.case import DriveSection, ResonanceCase
from fem_check.kinds.resonance.modes import RingOnSprings
from fem_check.kinds.resonance.ring import Vibration, phased
from fem_check.kinds.resonance.solving import mid_path_roll
from fem_check.kinds.resonance.study import ResonanceStudy
from fem_check.models.gear.bodies import planet_teeth
from fem_check.models.gear.loaded import FlankLoad, flank_forces
from fem_check.models.gear.meshed_gear import MeshedGear
from fem_check.models.ring.waves import ring_waves
from fem_check.results.refinement import Refinement, Step


def study_of(name="resonance", **tables):
    case = catalogue.built_in(name)
    return ResonanceStudy(ResonanceCase.model_validate(case | tables))


def out_of_phase(sun, planet, count):
    return study_of(sun={"teeth": sun}, planet={"teeth": planet, "count": count}, ring={"teeth": sun + 2 * planet})


def solved(name="resonance", outer_diameter=None):
    return solved_once(name, outer_diameter)


@cache
def solved_once(name, outer_diameter):
    ring = catalogue.built_in(name)["ring"]
    study = study_of(name, ring=ring | {"outer_diameter": outer_diameter or ring["outer_diameter"]})
    return study, study._solve(Refinement("draft"), Step(0, 1.0)).detail


def test_the_built_in_ring_meets_a_separate_eigensolve():
    """831 and 309 Hz come from a separate solve of the whole ring on three springs."""
    values = solved()[1].values()
    assert values["natural_frequency"] == pytest.approx(831, rel=0.04)
    assert values["lowest_frequency"] == pytest.approx(309, rel=0.04)
    mesh_frequency = 66 * values["first_speed"] / 60 / (1 + 66 / 24)
    assert mesh_frequency == pytest.approx(2 * 831, rel=0.04)


def test_a_thicker_ring_on_the_same_springs_meets_it_too():
    study, thick = solved(outer_diameter=290)
    on_same = thick.ring._replace(teeth=solved()[1].ring.teeth)
    assert Vibration(on_same, study.train, study.case.drive).frequency == pytest.approx(1447, rel=0.01)


def test_the_modes_meet_the_whole_mesh_on_springs():
    study = study_of(
        sun={"teeth": 20}, planet={"teeth": 16, "count": 4}, ring={"teeth": 52, "outer_diameter": 210}, drive={}
    )
    material, roll, width, teeth = replace(study.material, poissons_ratio=0.2), 25.0, 40.0, 3e5
    model = MeshedGear.plane(study.train.ring, material, "plane-stress", 0.4)
    sector, force = model.sector, flank_forces(model, [FlankLoad(0, roll)])
    pushes = np.zeros((4, sector.unknowns // 2, 2))
    for planet, push in enumerate(pushes):
        np.add.at(push, sector.numbering, sector.to_global(np.roll(force, 13 * planet, axis=0)))
    pushes = sparse.csr_array(pushes.reshape(4, -1))
    spring = 1 / (1 / teeth - planet_teeth(model, [roll])[0] / width)
    body = Body(sector.whole(), material, "plane-stress", width)
    squares = linalg.eigsh((stiffness(body) + spring * pushes.T @ pushes).tocsc(), 10, mass(body), 0, tol=1e-8)[0]
    spring_model = RingOnSprings(ring_waves(model, roll, 4, width)[0], np.full((1, 4), teeth))
    assert spring_model.modes.frequencies[:10] == pytest.approx(np.sqrt(np.sort(squares)) / (2 * np.pi), rel=1e-3)


@pytest.mark.parametrize(("outer_diameter", "added"), [(None, 0.0), (290, 0.5)])
def test_the_modes_add_up_to_the_static_twist_of_teeth_and_rim(outer_diameter, added):
    """The rim's compliance is a static solve of its own. A tooth counted twice would add 3% and 25%."""
    study, fe = solved(outer_diameter=outer_diameter)
    modes = Vibration(fe.ring, study.train, DriveSection(added_inertia=added)).spring_model.modes
    twist = (modes.rotation_shares / (2 * np.pi * modes.frequencies) ** 2).sum() / (fe.ring.inertia + 1e3 * added)
    mesh = 1 / fe.ring.teeth.values.mean() + fe.ring.rim_compliance
    assert twist == pytest.approx(mesh / (3 * study.train.ring.base_radius**2), rel=0.01)


def test_on_soft_teeth_the_ring_is_one_mass_and_its_width_counts_only_against_the_teeth():
    study, fe = solved()
    soft = fe.ring._replace(teeth=Cycle.evenly(fe.ring.teeth.values / 1e4))
    values = Vibration(soft, study.train, DriveSection(added_inertia=0.2)).values()
    square = 3 * soft.teeth.values.mean() * study.train.ring.base_radius**2 / (soft.inertia + 200)
    assert values["natural_frequency"] == pytest.approx(np.sqrt(square) / (2 * np.pi), rel=1e-3)
    assert values["rotation_share"] == pytest.approx(100, abs=0.01)

    model = MeshedGear.plane(study.train.ring, study.material, "plane-stress", 0.4)
    narrow, wide = (ring_waves(model, mid_path_roll(study.train.ring_mesh), 3, width)[0] for width in (30, 60))
    on_narrow, on_wide = RingOnSprings(narrow, np.full((1, 3), 1e6)), RingOnSprings(wide, np.full((1, 3), 2e6))
    assert on_narrow.modes.frequencies == pytest.approx(on_wide.modes.frequencies)


def growth_in_time(spring_model, damping, mesh_frequency, cycles=500, substeps=8):
    """Of the energy's root, per cycle, by the trapezoidal rule on all the ring's coordinates."""
    modes, size = spring_model.modes, len(spring_model.modes.frequencies)
    omega = 2 * np.pi * modes.frequencies
    step = 1 / (mesh_frequency * len(spring_model.teeth) * substeps)
    advances = []
    for matrix in modes.shapes.T @ spring_model.stiffness(spring_model.teeth) @ modes.shapes:
        rates = np.block([[np.zeros((size, size)), np.diag(omega)], [-matrix / omega, np.diag(-2 * damping * omega)]])
        once = np.linalg.solve(np.eye(2 * size) - step / 2 * rates, np.eye(2 * size) + step / 2 * rates)
        advances.append(np.linalg.matrix_power(once, substeps))
    state, sizes = np.random.default_rng(1).normal(size=2 * size), []
    for _ in range(cycles):
        for advance in advances:
            state = advance @ state
        sizes.append(np.log(np.linalg.norm(state)))
    return np.polyfit(np.arange(cycles // 2), sizes[cycles // 2 :], 1)[0]


def test_integration_in_time_confirms_both_edges_of_the_first_band():
    study, fe = solved(outer_diameter=290)
    damped = Vibration(fe.ring, study.train, DriveSection(damping_ratio=0.01))
    low, high = damped.zones()[0] / damped.speed(1.0)
    margin = 0.05 * (high - low)
    assert 0 < margin < 0.003 * low
    tried = (low - margin, low + margin, high - margin, high + margin)
    assert [growth_in_time(fe.spring_model, 0.01, frequency) > 0 for frequency in tried] == [False, True, True, False]


def test_integration_in_time_confirms_a_combination_band_that_the_phases_open():
    _, fe = solved(outer_diameter=290)
    cycle = fe.ring.teeth.values
    shifted = RingOnSprings(fe.ring.waves, np.column_stack([np.roll(cycle, 20 * planet) for planet in range(3)]))
    pair = tuple(shifted.modes.frequencies[[0, shifted.torsional]])
    (band,) = (band for band in unstable_bands(shifted, 65, 0.004) if band.frequencies == pair and band.order == 1)
    middle, width = (band.low + band.high) / 2, band.high - band.low
    assert growth_in_time(shifted, 0.004, middle) > 0
    assert growth_in_time(shifted, 0.004, middle - 0.7 * width) < 0
    assert growth_in_time(fe.spring_model, 0.004, middle) < 0


@pytest.mark.parametrize("teeth", [(24, 21, 3), (25, 20, 3), (25, 21, 4), (24, 21, 5), (36, 21, 6)])
def test_the_phases_cancel_just_the_couplings_that_the_rule_names(teeth):
    study = out_of_phase(*teeth)
    train, waves = study.train, formulas.corrected(study.train, study.material, study.width).waves
    cycle = np.random.default_rng(4).uniform(1e6, 2e6, 12 * train.planets)
    spring_model = RingOnSprings(waves, phased(cycle, train))
    patterns = spring_model.modes.patterns
    loading = [family for family in families(spring_model) if patterns[family[0]] >= 0][:4]
    kept = np.concatenate(loading)
    system = Pulsating(spring_model.condensed(kept))
    assert len({*patterns[kept]}) > 1
    for order in (1, 2, 3):
        coupling = system.coupling(order)
        for one in loading:
            for other in loading:
                strength = coupling[np.ix_(np.isin(kept, one), np.isin(kept, other))].max()
                named = survives((patterns[one[0]], patterns[other[0]]), order, train.planets, train.ring.teeth)
                assert (strength > 1e-9) == named


def test_meshes_out_of_phase_close_the_first_band_and_open_a_combination(built_in):
    ring = {"teeth": 65, "tip_diameter": None}
    result = verify(built_in("resonance", sun={"teeth": 25}, planet={"teeth": 20}, ring=ring), quality="draft")
    lowest, torsional = (result.quantities[name].value for name in ("lowest_frequency", "natural_frequency"))
    (rows,) = (table.rows for table in result.tables if table.title.startswith("Unstable"))
    first_order = {row[5] for row in rows if row[6] == 1}
    assert result.quantities["first_width"].value == pytest.approx(0, abs=1e-6)
    assert f"{lowest:.0f} + {torsional:.0f}" in first_order
    assert f"{torsional:.0f} + {torsional:.0f}" not in first_order
    assert any("out of phase" in warning for warning in result.warnings)


def test_damping_closes_every_band():
    study, fe = solved()
    assert Vibration(fe.ring, study.train, DriveSection(damping_ratio=0.02)).values()["first_width"] == 0
    assert unstable_bands(fe.spring_model, 66, 0.02) == []


def test_the_helical_cycle_follows_the_lines_of_contact():
    random = np.random.default_rng(5)
    for helix, face in zip(random.uniform(8, 25, 4), random.uniform(20, 90, 4), strict=True):
        gears = {"module": 3.25, "helix_angle": helix, "face_width": face}
        pair = study_of(gears=gears, ring={"teeth": 66}).train.ring_mesh
        lengths = [
            sum(np.ptp(line.edges) for line in contact_lines(pair, (step + 0.5) / 40, 0.1)) for step in range(40)
        ]
        cycle = by_contact_lines(face, pair.contact_ratio, pair.overlap_ratio, 40)
        assert cycle.values == pytest.approx(lengths, rel=1e-3)
    assert by_contact_lines(1, 1.6, 2).depth == pytest.approx(0, abs=1e-12)
    assert by_contact_lines(1, 1.6, 0, 5).values == pytest.approx([2, 2, 2, 1, 1])
    with pytest.raises(InputError, match="overlap_ratio"):
        by_contact_lines(1, 1.6, -1)


@cache
def climbed(name, model):
    study, fe = solved(name)
    formula = getattr(formulas, model)(study.train, study.material, study.width)
    rungs = ladder.rungs(formula, fe.ring).items()
    return fe.values(), {rung: Vibration(ring, study.train, study.case.drive).values() for rung, ring in rungs}


def misses(name, model, quantity):
    """By rung of the ladder, as shares of FE."""
    fe, rungs = climbed(name, model)
    return {rung: values[quantity] / fe[quantity] - 1 for rung, values in rungs.items()}


@pytest.mark.parametrize("name", ["resonance", "resonance-helical"])
def test_cause_corrected_misses_the_pulsation_through_its_teeth_alone(name):
    for quantity in ("pulsation_depth", "first_width"):
        miss = misses(name, "corrected", quantity)
        assert miss["formula"] > 0.4
        assert abs(miss["the teeth's cycle"]) < 0.07


def test_cause_the_articles_soft_rim_and_slow_meshing_outweigh_its_rigid_ring():
    frequency, speed = (misses("resonance", "article", name) for name in ("natural_frequency", "first_speed"))
    assert frequency["the teeth's cycle"] < -0.3 < 0.3 < frequency["the inertia"]
    assert speed["the inertia"] < -0.3 < 0.3 < speed["the mesh frequency"]
    assert abs(misses("resonance", "article", "pulsation_depth")["the rim's stiffness"]) < 1e-9


def test_cause_the_articles_soft_rim_offsets_its_rigid_ring_and_its_whole_helical_pairs():
    spur = misses("resonance", "article", "first_width")
    assert spur["the teeth's cycle"] < 0 < 2 < spur["the rim's stiffness"] == pytest.approx(spur["the mesh frequency"])
    for quantity in ("pulsation_depth", "first_width"):
        helical = misses("resonance-helical", "article", quantity)
        assert helical["the teeth's cycle"] < 0 < 0.3 < helical["formula"]
        assert helical["the rim's stiffness"] > helical["the teeth's cycle"] + 0.5


def test_cause_the_articles_rim_is_the_oval_mode_and_its_inertia_lacks_the_teeth():
    study, fe = solved()
    gear, article = study.train.ring, formulas.article(study.train, study.material, study.width)
    teeth_mass = np.pi * (gear.root_radius**2 - gear.tip_radius**2) / 2 * study.width * study.material.density
    rim_mass = np.pi * (gear.seat_radius**2 - gear.root_radius**2) * study.width * study.material.density
    oval = (2 * np.pi * fe.ring.rim_frequency) ** 2 * (rim_mass + teeth_mass) * 5 / 8
    assert oval * article.rim_compliance == pytest.approx(1, abs=0.25)
    assert article.rim_compliance > 7 * fe.ring.rim_compliance
    with_teeth = article.inertia + teeth_mass * ((gear.root_radius + gear.tip_radius) / 2) ** 2
    assert with_teeth == pytest.approx(fe.ring.inertia, rel=0.04)
