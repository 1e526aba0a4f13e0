"""The `pinched-ring` kind against the textbook ring, and its formulas against FE."""

import numpy as np
import pytest
from rings import random_loading
from support.checks import checks_by_id, effects, gaps, worst
from support.drafts import MATERIAL, E, drafted

from fem_check import verify


def test_the_test_ring_validates_its_shape_but_not_its_size():
    """Airapetov & Genkin 1973, table 22. The shape does not depend on the assumed teeth."""
    result, measured = verify("pinched-ring", quality="draft"), np.array([-1.15, -0.96, -0.49, 0.54, 0.90, 1.03])
    fe = np.array([result.quantities[f"radial_displacement_{angle}"].value for angle in (0, 15, 30, 60, 75, 90)])
    assert fe / fe[0] == pytest.approx(measured / measured[0], abs=0.025)
    assert "measured" not in {check.model for check in result.checks}


def test_the_fitted_ring_follows_plane_strain(built_in):
    found = checks_by_id(built_in("pinched-ring", model={"theory": "plane-strain"}))
    assert abs(found["fitted-ring:radial_displacement_90"].discrepancy) < 0.02
    assert "plane strain" in effects(found["thin-ring:radial_displacement_90"].note)


def test_pinched_gear_has_the_textbook_ring_and_its_rules_are_set_against_fe():
    ring = {"teeth": 80, "module": 2, "outer_diameter": 181, "face_width": 10}
    run = drafted({"kind": "pinched-ring", "material": MATERIAL, "ring": ring, "load": {"force": 100}})
    textbook = -(np.pi / 8 - 1 / np.pi) * 100 * 86.5**3 / (E * 10 * 8**3 / 12)
    assert run.formula["thin-ring:radial_displacement_0"] == pytest.approx(textbook, rel=0.01)
    factor = run.fe["stiffening_by_displacement"]
    assert factor == pytest.approx(textbook / run.fe["radial_displacement_0"], rel=0.02)
    assert [run.fe[f"stiffening_by_{way}"] for way in ("slope", "neutral_line")] == pytest.approx(
        [factor] * 2, rel=0.05
    )
    for _, allowance, rule, off in run.rows["stiffening-rules"]:
        assert (rule, off) == pytest.approx(((1 + allowance / 4) ** 3, 100 * (rule - factor) / factor))


def test_curved_beam_holds_where_the_thin_ring_fails():
    found = gaps(
        "pinched-ring", ring={"inner_diameter": 180, "outer_diameter": 220, "face_width": 5}, load={"force": 9}
    )
    assert worst(found, "thick-ring") < 0.01 < 0.03 < worst(found, "thin-ring")
    thin = gaps("pinched-ring", ring={"inner_diameter": 198, "outer_diameter": 202, "face_width": 5}, load={"force": 9})
    assert worst(thin, "thin-ring") < 0.01


@pytest.mark.parametrize("seed", range(2000, 2006))
def test_fitted_stiffening_on_gears_outside_its_fit(seed):
    """The bound is the worst error of benchmarks/stiffening.py, rounded up."""
    ring = vars(random_loading(np.random.default_rng(seed)).gear)
    assert gaps("pinched-ring", "normal", ring=ring, load={"force": 9})["fitted-ring:radial_displacement_90"] < 0.04
