"""The ranges of the fitted ring and rim formulas, and the warnings outside them."""

from dataclasses import replace

import numpy as np
import pytest
from rings import random_loading, realistic_loading
from support.parts import BRONZE

from analytic import Material
from analytic.parts.gears.cut_gear import CutGear
from analytic.rings import fitted_range
from analytic.rings.peak_stress import outside_fit
from fem_check import verify
from fem_check.results.refinement import Refinement
from fem_check.workflows.loading import load

STEEL = Material(210000, 0.3)


def test_stored_ranges_are_those_of_the_fitting_sets():
    gears = [fitted_range.gear_inputs(random_loading(np.random.default_rng(seed)).gear) for seed in range(60)]
    rings = [fitted_range.loading_inputs(realistic_loading(seed), STEEL) for seed in range(150)]
    for designs, ranges in ((gears, fitted_range.PINCHED_GEARS), (rings, fitted_range.LOADED_RINGS)):
        assert not any(fitted_range.strays("it", inputs, ranges) for inputs in designs)
        for name, (low, high) in ranges.items():
            found = [inputs[name] for inputs in designs]
            assert (min(found), max(found)) == pytest.approx((low, high), abs=0.04 * (high - low) + 1e-9), name


def test_each_kind_warns_outside_its_fitted_range(built_in):
    loading = load("raba").loading
    assert outside_fit(loading, STEEL) == []
    assert "Poisson's ratio is 0.34" in outside_fit(loading, BRONZE)[0]
    assert "nearer face" in outside_fit(replace(loading, spline_span=(40, 62)))[0]
    assert "external" in fitted_range.allowance_warnings(CutGear(30, 2, 10, 40))[0]
    assert any("tooth number is 194" in warning for warning in verify("pinched-ring", quality="draft").warnings)
    assert fitted_range.allowance_warnings(load("resonance").train.ring) == []
    heavy = load(built_in("resonance", ring={"outer_diameter": 330})).run(Refinement("draft", brief=True), 0.1)
    assert any("rim thickness" in warning and "allowance" in warning for warning in heavy.warnings)
