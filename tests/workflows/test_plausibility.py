"""Slips of unit are warned of, and declared misses do not pass to another part."""

import pytest

from fem_check import InputError, verify
from fem_check.case import catalogue
from fem_check.workflows import plausibility
from fem_check.workflows.loading import load

FLAT = {"theory": "plane-stress"}


@pytest.mark.parametrize(
    ("name", "changes", "words"),
    [
        ("shell-free", {"material": {"youngs_modulus": 2.8}}, '"2.8 GPa"'),
        ("shell-free", {"edge": {"radial": 40000}}, "not small"),
        ("shell-free", {"shell": {"mean_diameter": 0.4, "thickness": 0.008, "length": 0.07}}, "metres"),
        ("raba", {"planets": {"tangential_force": None, "torque": 4244}, "model": FLAT}, '"4244 N*m"'),
        ("resonance", {"load": {"tangential_force": 13.09}}, '"13.09 kN"'),
        ("raba", {"material": {"yield_strength": 490e6}, "model": FLAT}, "above the modulus"),
        ("raba", {"material": {"yield_strength": 0.49}, "model": FLAT}, '"0.49 GPa"'),
        ("helical-pair", {"model": {"lead_mismatch": 15}}, '"15 µm"'),
        ("planet-rim", {"planet": {"clearance": 30}}, '"30 µm"'),
        ("five-planets", {"errors": {"radial": [0, 20]}}, "errors.radial[2] is 20 mm"),
        (
            "rolling",
            {"rolling": {"fatigue_strength": 750, "tensile_strength": 330}, "model": FLAT, "check": None},
            "swapped",
        ),
        ("shell-free", {"tolerance": 10}, '"10 %"'),
        ("rim", {"teeth": {"pressure_angle": 0.35}}, '"0.35 rad"'),
        ("thick-ring", {"material": {"density": 7.85e-12}}, "lighter"),
    ],
)
def test_likely_slip_of_unit_is_named(built_in, name, changes, words):
    assert any(words in warning for warning in verify(built_in(name, **changes), quality="draft").warnings)


@pytest.mark.parametrize("name", catalogue.built_in_cases())
def test_built_in_input_raises_no_doubt(name):
    study = load(name)
    of_input = [warning for warning in study.warnings if "energy model" not in warning]  # that doubts a formula
    assert plausibility.of_input(study.case, study.case.tolerance) + of_input == []


@pytest.mark.parametrize(
    ("name", "changes", "field"),
    [
        ("planet-rim", {"planet": {"clearance": 80}}, "planet.clearance"),
        ("shell", {"shell": {"thickness": 1e-5}}, "shell.thickness"),
        ("carrier", {"carrier": {"gap": 1e5}}, "carrier.gap"),
        ("nrel-stage", {"carrier": {"gap": 540000}}, "carrier.gap"),
        ("measured-teeth", {"tooth": [{"teeth": 10**6}]}, "tooth[1].teeth"),
    ],
)
def test_what_cannot_exist_is_refused(built_in, name, changes, field):
    with pytest.raises(InputError) as caught:
        verify(built_in(name, **changes))
    assert caught.value.field == field


def test_declared_misses_of_a_built_in_case_excuse_no_other_part():
    raba = catalogue.built_in("raba")
    ring = {"teeth": 81, "module": 2, "outer_diameter": 186, "face_width": 30, "profile_shift": 0, "fillet_radius": 0.5}
    other = raba | {"ring": ring, "planets": {"count": 3, "torque": "900 N*m"}, "spline": {}}
    result = verify(other, quality="draft")
    assert {check.expected for check in result.checks} == {"within"}
    assert any("built-in case raba" in warning for warning in result.warnings)

    declaring = other | {"expect": [{"checks": ["gutyria:root_hoop_min_mean"], "reason": "Our notch is sharp."}]}
    assert sum(check.expected == "outside" for check in verify(declaring, quality="draft").checks) == 1
    lighter = raba | {"name": "Mine", "planets": raba["planets"] | {"tangential_force": 9000}}
    assert verify(lighter, quality="draft").as_expected
