"""The `shell` kind against textbook solutions, and its formulas against FE where their assumptions hold."""

import math

import numpy as np
import pytest
from support.checks import checks_by_id, effects, gaps, worst
from support.drafts import MATERIAL, NU, E, G, drafted
from support.parts import BRONZE

from analytic import PlainRing, ThinRing
from analytic.parts.ring import JoinedShell
from analytic.parts.rings.loads import PointForce, RingLoad
from analytic.rings.ring_supports import shell_reactions
from fem_check.fe.harmonic.fourier import solve_harmonics
from fem_check.models.ring.rim import RimModel
from fem_check.results.refinement import Refinement, Step
from fem_check.workflows.loading import load

TUBE = {"kind": "shell", "material": MATERIAL, "shell": {"mean_diameter": 200, "thickness": 2, "length": 300}}
RIGIDITY = E * 8 / (12 * (1 - NU**2))
BETA = (3 * (1 - NU**2) / (100 * 2) ** 2) ** 0.25
THIN_SHELL = {"mean_diameter": 400, "thickness": 0.4, "length": 12}
LONG_SHELL = {"mean_diameter": 400, "thickness": 0.4, "length": 280}


def test_on_a_membrane_fe_has_the_coupled_shells_twist():
    found = checks_by_id("rim-shell")
    assert effects(found["coupled-shell:twist"].note) == {"the bending of the shell's wall"}
    assert effects(found["book-shell:radial_range"].note) == {"the warping of the joint between ring and shell"}


def test_back_stress_holds_when_the_harmonics_pass_the_spline_count():
    study = load("rim-sun")
    levels = [study._solve(Refinement(), Step(0, density)) for density in (2, 3)]
    assert levels[0].detail.field.harmonics[-1] < study.case.spline.count < levels[1].detail.field.harmonics[-1]
    coarse, fine = (level.values["back_hoop_least"] for level in levels)
    assert fine == pytest.approx(coarse, rel=0.02)
    assert study.formulas["thick-ring"][1].values["back_hoop_least"] == pytest.approx(fine, rel=0.1)


def test_shell_quantities_near_zero_have_a_scale(built_in):
    aligned = checks_by_id(built_in("shell-crowned", misaligned={"misalignment": 1e-4}))["rigid-shell:edge_ovalisation"]
    assert aligned.scale and aligned.verdict == "within"
    assert checks_by_id("shell-crowned")["flexible-shell:edge_ovalisation"].scale is None
    by_force, by_moment = (
        checks_by_id(built_in("shell-free", edge=edge))["short-shell:edge_slope"].reference
        for edge in ({"radial": 40}, {"radial": 0, "moment": 1})
    )
    level = checks_by_id(built_in("shell-free", edge={"moment": -by_force / by_moment}))["short-shell:edge_slope"]
    assert level.reference == pytest.approx(0, abs=1e-9)
    assert level.scale and level.verdict == "within"


def shell_formulas(**tables):
    return [formula.answer for formula in load(TUBE | tables).formulas]


def test_long_shell_has_timoshenkos_edge_motions_and_a_tubes_twist_and_stretch():
    (force,), (moment,) = (shell_formulas(edge={"far_end": "clamped", key: 30}) for key in ("radial", "moment"))
    found = [abs(answer.values[name]) for answer in (force, moment) for name in ("edge_deflection", "edge_slope")]
    assert found == pytest.approx(30e3 / (2 * RIGIDITY) * np.array([BETA**-3, BETA**-2, BETA**-2, 2 / BETA]))
    assert force.curves[0][0] == pytest.approx(found[0])
    run = drafted(TUBE | {"edge": {"far_end": "guided", "axial": 50, "torque": 2e6}})
    expected = {"stretch": 1e3 * 50 * 300 / (E * 2), "wind_up": 1e3 * 2e6 * 300 / (G * 2 * math.pi * 100**2 * 2)}
    assert run.fe == pytest.approx(expected, rel=0.01)
    assert {name: run.formula[f"short-shell:{name}"] for name in expected} == pytest.approx(expected)
    assert run.study.loading.abscissa[1][[0, -1]] == pytest.approx([0, 300])


def test_long_band_swells_a_shell_as_a_membrane_and_a_narrow_shell_is_a_ring():
    (band,) = shell_formulas(band={"width": 120, "pressure": 3})
    membrane = 1e3 * 3 * 100**2 / (E * 2)
    assert [band.values["edge_deflection"], band.curves[0][0], -band.curves[0][-1]] == pytest.approx(
        [membrane] * 3, rel=1e-3
    )
    narrow, bending = {"shell": TUBE["shell"] | {"length": 10}}, E * 10 * 8 / 12
    ring, plate = shell_formulas(periodic={"waves": 3, "width": 10, "radial": 0.2}, **narrow)
    amplitude = 1e3 * 0.2 * 100**4 / (64 * bending)
    assert [*ring.values.values(), *plate.values.values()] == pytest.approx(
        [amplitude] * 3 + [amplitude * (1 - NU**2)] * 3
    )
    (pinch,) = shell_formulas(pinch={"force": 5, "width": 10}, **narrow)
    unit = 1e3 * 5 * 100**3 * (1 - NU**2) / (2 * bending)
    expected = [(2 / np.pi - np.pi / 4) * unit] * 3 + [(2 / np.pi - 0.5) * unit]
    assert list(pinch.values.values()) == pytest.approx(expected, rel=1e-3)


def test_misaligned_splines_carry_the_torque_and_ovalise_a_ring_as_their_forces_do():
    splines = {"torque": 3e6, "misalignment": 0.1, "count": 40, "width": 10, "diameter": 188, "stiffness": 1e5}
    study = load(TUBE | {"shell": TUBE["shell"] | {"length": 10}, "misaligned": splines | {"pressure_angle": 30}})
    (loads,), angles = study.formulas[0].answer.curves, np.pi * np.arange(40) / 20
    assert loads.sum() * 94 * math.cos(math.pi / 6) == pytest.approx(3e6)
    assert study.formulas[0].answer.values["load_factor"] == pytest.approx(loads.max() / loads.mean())
    uneven = zip(angles, loads - loads.mean(), strict=True)
    forces = [RingLoad.off_centre(angle, (size / 2, size * math.cos(math.pi / 6), 0), -6) for angle, size in uneven]
    radial = ThinRing(study.shell, study.material, forces).displacement(np.pi * np.arange(360) / 180)[0]
    oval = 1e3 * abs(np.fft.fft(radial)[2]) / 180 * (1 - NU**2)
    assert study.formulas[0].answer.values["edge_ovalisation"] == pytest.approx(oval, rel=1e-3)


def test_a_couplings_field_is_that_of_its_splines_loads(built_in):
    run = drafted(built_in("shell-misaligned", misaligned={"count": 12}), brief=True)
    model = run.study._model(1.0)
    answer, field = run.study.loading.fe(model)
    assert 1e3 * abs(model.along(field).radial[0, 0]) == pytest.approx(answer.values["edge_ovalisation"])
    assert run.miss["flexible-shell:edge_ovalisation"] == pytest.approx(0, abs=0.15)


@pytest.mark.parametrize("far_end", ["free", "guided", "clamped"])
@pytest.mark.parametrize("load", [{"radial": 1, "torque": 1e5}, {"moment": 2}, {"radial": -1, "axial": 40}])
def test_edge_loaded_shell(far_end, load):
    load = {key: value for key, value in load.items() if (key, far_end) != ("axial", "free")}
    assert worst(gaps("shell", "normal", shell=THIN_SHELL, edge={"far_end": far_end, **load}), "short-shell") < 0.01


def test_antisymmetric_band():
    assert (
        worst(
            gaps("shell", "normal", shell=THIN_SHELL | {"length": 40}, band={"width": 9, "pressure": 1}), "short-shell"
        )
        < 0.01
    )


def test_periodic_load_on_a_long_shell_and_on_a_narrow_ring():
    load = {"waves": 3, "radial": 1e-6, "tangential": 2e-6, "arm": -6}
    assert worst(gaps("shell", shell=LONG_SHELL, periodic=load | {"width": 170}), "inextensional") < 0.01
    assert (
        worst(gaps("shell", shell=LONG_SHELL | {"thickness": 2, "length": 3}, periodic=load | {"width": 3}), "ring")
        < 0.01
    )


def test_pinched_cylinder():
    assert worst(gaps("shell", shell=LONG_SHELL, pinch={"force": 1e-3, "width": 180}), "inextensional") < 0.01


@pytest.mark.parametrize("crown", [{}, {"crown_radius": 5000}])
def test_misaligned_coupling_on_soft_splines_and_on_a_soft_shell(crown):
    load = {"torque": 1, "misalignment": 0.5, "count": 24, "width": 180, "diameter": 396, **crown}
    assert (
        worst(gaps("shell", shell=LONG_SHELL, misaligned=load | {"stiffness": 0.05, "torque": 50}), "flexible-shell")
        < 0.01
    )
    assert (
        worst(gaps("shell", shell=LONG_SHELL, misaligned=load | {"stiffness": 1e-6, "torque": 1e-3}), "rigid-shell")
        < 0.01
    )


def test_books_ring_on_a_shell_when_the_joint_is_kept_from_warping():
    """No rectangular rim is stiff enough sideways to do that itself, so here FE holds the joint."""
    rim, shell = PlainRing(1990, 2010, 5), JoinedShell(4000, 0.2)
    applied = [PointForce(2 * np.pi * k / 3, 990, 0, (0.4, 1, 0)) for k in range(3)]
    model = RimModel(rim, shell, BRONZE, 1)
    model.fixed[np.isclose(model.body.mesh.points, [1000, 2.5]).all(axis=1), 2] = True
    field = next(solve_harmonics(model.body, model.harmonics, model.forces(applied, 4)[None], model.fixed)[0])
    forces, angles = applied + shell_reactions(rim, BRONZE, shell, applied, coupled=False), np.linspace(0, 2, 9)
    book, free = (
        ThinRing(rim, BRONZE, [f.on(rim) for f in group], balanced=False).displacement(angles)[0]
        for group in (forces, applied)
    )
    assert np.ptp(book) < 0.7 * np.ptp(free)
    assert book == pytest.approx(model.section_motion(field, angles)[0][0], abs=0.01 * np.abs(book).max())


def test_twist_of_a_helical_ring_on_a_membrane():
    """The wall's own bending resists the twist, so the gap closes only with a very thin wall."""
    found = gaps(
        "rim",
        rim={"inner_diameter": 1970, "outer_diameter": 2030, "face_width": 30},
        teeth={"gear": "ring", "pitch_diameter": 1940, "module": 3, "helix_angle": 25},
        planets={"count": 3, "tangential_force": 1},
        shell={"length": 4000, "thickness": 0.1},
    )
    assert max(found["coupled-shell:twist"], found["coupled-shell:lead_error"]) < 0.01


@pytest.mark.parametrize("width", [0.002, 0.1])
def test_band_far_narrower_than_the_wall_keeps_its_place(width):
    shell = {"mean_diameter": 800, "thickness": 2, "length": 90}
    found = gaps("shell", shell=shell, band={"width": width, "pressure": 3 / width})
    assert max(gap for name, gap in found.items() if "deflection" in name) < 0.01
