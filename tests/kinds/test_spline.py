"""The `spline` kind against a bed of springs and the contact solver."""

import math

import numpy as np
import pytest
from support.drafts import MATERIAL, E, G, drafted, told

from analytic.teeth import spline
from fem_check import verify
from fem_check.fe.contact.complementarity import solve_contact


def test_the_books_spline_is_judged_on_rough_flanks_only(built_in):
    smooth, rough = (
        verify(built_in("spline", joint={"surface_layer": layer}, errors=None), quality="draft") for layer in (0, 21.5)
    )
    assert {check.model for check in smooth.checks} == {"winkler"}
    (row,) = (row for row in smooth.tables[0].rows if row[0] == "Compliance of a pair")
    assert row[3] > 3 * row[4]
    assert abs(next(check for check in rough.checks if check.id == "book:pair_compliance").discrepancy) < 0.03


def test_spline_on_a_soft_layer_closes_as_a_bed_of_springs():
    joint = {"teeth": 12, "module": 3, "length": 24, "pressure_angle": 30, "working_depth": 1, "surface_layer": 3000}
    errors = {"misalignment": 0.06, "profile_tilt": 0.4, "crown_radius": 4000, "pitch_amplitude": 0.002}
    errors["pitch_errors"] = [0, 0, 0, 0.001] + [0] * 8
    case = {"kind": "spline", "material": MATERIAL, "load": {"torque": 600}, "errors": errors}
    run = drafted(case | {"joint": joint | {"bore_diameter": 20, "outer_diameter": 50}}, tolerance=1e-6)
    base, height, lead, profile = 18 * math.cos(math.pi / 6), run.study.joint.height, *np.radians([0.06, 0.4])
    force, pair = 600 / (12 * base), run.fe["pair_compliance"] / 1e3
    assert pair == pytest.approx(3000 / E, rel=0.01)
    assert run.fe["joint_stiffness"] == pytest.approx(12 * base**2 * 24 / pair / 1e6, rel=0.01)
    z, y = np.meshgrid(24 * (np.arange(200) + 0.5) / 200, height * (np.arange(100) + 0.5) / 100)
    crown = (z - 12) ** 2 / 8000
    gaps = {"end": lead * z, "tip": profile * y, "corner": lead * z + profile * y, "crowned": crown}
    gaps |= {"crowned_tip": crown + profile * y, "crowned_corner": z**2 / 8000 + profile * y}
    for name, gap in gaps.items():
        for approach, compliance in (
            (run.fe[f"approach_{name}"], pair),
            (run.formula[f"book:approach_{name}"], 15 / E),
        ):
            assert np.maximum(approach / 1e3 - gap, 0).mean() * 24 / compliance == pytest.approx(force, rel=0.07), name
    turns = np.cos(np.pi * np.arange(12) / 6)[:, None]
    pitch, leads = 0.002 * (1 - turns) + 0.001 * np.eye(12)[:, [3]], lead * turns * (z[0] - 12)
    for name, gap in {"pitch": pitch, "misaligned": leads, "combined": pitch + leads}.items():
        factor = spline.shared(gap + crown[0], pair * force / 24).max()
        assert run.formula[f"winkler:load_factor_{name}"] == pytest.approx(factor)
        assert run.fe[f"load_factor_{name}"] == pytest.approx(factor, rel=0.02)
    bodies = 12 * base**2 * (10**-2 - 25**-2 - run.study.joint.shaft.root_radius**-2) / (4 * math.pi * G)
    bodies += 12 * base**2 * run.study.joint.sleeve.root_radius**-2 / (4 * math.pi * G)
    assert run.formula["book:joint_stiffness"] == pytest.approx(12 * base**2 * 24 / (15 / E + bodies) / 1e6)
    assert run.formula["book:pair_compliance"] == pytest.approx(15e3 / E)
    plate = 1e3 * (spline.EMPIRICAL_CROWNED + 0.305 * 8) / E * force / 24
    assert run.formula["plate-printed:approach_crowned"] == pytest.approx(plate)
    book, winkler = (run.formula[f"{model}:approach_end"] for model in ("book", "winkler"))
    assert told(run.note["book:approach_end"]) == pytest.approx(winkler - book, rel=0.01)
    rest = run.fe["approach_end"] - winkler
    assert told(run.note["winkler:approach_end"]) == pytest.approx(rest, rel=0.01)


@pytest.mark.parametrize(
    ("lead", "profile", "top"),
    [(2e-3, 0, None), (0, 9e-3, None), (3e-3, 2e-2, None), (0, 0, 0.5), (0, 2e-2, 0.5), (0, 2e-2, 0)],
)
def test_closed_forms_are_the_force_balance_of_the_layer(lead, profile, top):
    force, c, length, height, radius = 2500, 3e-4, 30, 7, 1500
    z, y = np.meshgrid(length * (np.arange(600) + 0.5) / 600, height * (np.arange(300) + 0.5) / 300)
    gaps = lead * z + profile * y + (0 if top is None else (z - top * length) ** 2 / (2 * radius))
    if top is None:
        bearing = spline.straight(force, c, length, height, lead, profile)
    else:
        bearing = spline.crowned(force, c, height, radius, profile, 2 if top else 1)
    assert np.maximum(bearing.approach - gaps, 0).mean() * length * height / c == pytest.approx(force, rel=1e-3)
    assert np.ptp(z[gaps < bearing.approach]) == pytest.approx(bearing.length - 0.05, abs=0.2)


def test_sharing_meets_the_books_factor_and_the_contact_solver():
    gaps = 0.004 * (1 - np.cos(2 * np.pi * np.arange(24) / 24))
    assert spline.shared(gaps[:, None], 0.01).max() == pytest.approx(1 + 0.004 / 0.01)
    lifted = spline.shared(gaps[:, None], 0.001)
    assert lifted.min() == 0
    assert lifted == pytest.approx(solve_contact(0.001 * np.eye(24), gaps, np.ones(24), 24).forces, abs=1e-6)


def test_a_soft_surface_takes_fe_to_the_winkler_formulas(built_in):
    """Twelve stub teeth. The torque falls as the layer softens, so that the contacts keep their size."""
    joint = {"teeth": 12, "pressure_angle": 30, "working_depth": 1, "bore_diameter": 20, "outer_diameter": 50}
    errors = {"misalignment": 0.06, "profile_tilt": 0.4, "crown_radius": 4000}
    case = built_in("spline", joint=joint | {"surface_layer": 3000}, load={"torque": 600}, errors=errors)
    result = verify(case, quality="draft")
    gaps = {check.quantity: check.discrepancy for check in result.checks if check.model == "winkler"}
    assert len(gaps) == 10
    assert not [warning for warning in result.warnings if "winkler" in warning]
    assert gaps == pytest.approx(dict.fromkeys(gaps, 0), abs=0.025)  # on eight patches along the face


def test_joint_stiffness_adds_the_bodies_to_the_pairs():
    gaps = {check.id: check.discrepancy for check in verify("spline", quality="draft").checks}
    assert abs(gaps["winkler:joint_stiffness"]) < 0.01
