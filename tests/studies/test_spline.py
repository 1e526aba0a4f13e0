import numpy as np
import pytest

from analytic.teeth import spline
from fem_check import verify
from fem_check.fe.contact.complementarity import solve_contact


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
