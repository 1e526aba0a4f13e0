"""Each pin formula against FE where it must be exact, and against the book's printed numbers."""

import numpy as np
import pytest
from support.checks import misses
from support.drafts import MATERIAL, NU, E, drafted, main_step, told
from support.parts import BRONZE

from analytic import Material
from analytic.carriers import pin as pin_formulas
from analytic.parts.carriers.pin import Pin
from fem_check import verify
from fem_check.case import catalogue
from fem_check.fe.core.body import Body
from fem_check.fe.core.static import StaticModel, held, solve
from fem_check.models.pin.solid import bore_indentation, cosine_pressure
from meshes.generate.pin import pin_section

MODEL_PIN, KGF_STEEL = Pin(19, 11.5, 35, 4.9, 2.1), Material(2.15e6, 0.3)  # in kgf and cm


@pytest.mark.parametrize(("degrees", "hollowness"), [(10, 0.3), (25, 0.6), (60, 0.85)])
def test_pinched_tube_and_bore_approach_as_the_wall_formula(degrees, hollowness):
    wrap = np.radians(degrees)
    body = Body(pin_section(Pin(20, 20 * hollowness, 1, 1, 0), wrap, 3), BRONZE, "plane-strain")
    prescribed = held(body, plane="x")
    prescribed[0, 1] = 0
    forces = cosine_pressure(body, "crown", wrap) + cosine_pressure(body, "heel", wrap)
    field = solve(StaticModel(body, forces, prescribed)).field
    outside, inside = field.sample(np.array([[0, 10], [0, 10 * hollowness]])).displacement[:, 1]
    approach = inside - outside + bore_indentation(10, wrap, BRONZE, 3)
    factor = pin_formulas.wall_contact_factor(degrees, 0.34, hollowness)
    assert approach * BRONZE.youngs_modulus == pytest.approx(factor, rel=0.01)


@pytest.mark.parametrize("name", ["planet-pin", "piston-pin-28"])
def test_added_terms_close_the_books_misses_and_a_longer_pin_those_of_beam_theory(name):
    case = catalogue.built_in(name)
    short = misses(case)
    for quantity in ("shear", "deflection_mid", "contact"):
        assert abs(short[f"completed:{quantity}"]) < abs(short[f"book:{quantity}"]) / 4
    for key in ("planet_width", "support_width", "clearance"):
        case["pin"][key] *= 4
    long = misses(case)
    for check in ("book:bending", "completed:shear"):
        assert abs(long[check]) < abs(short[check]) / 3


def test_a_wide_wrap_closes_three_of_the_four_misses_of_the_measured_pin():
    case = catalogue.built_in("planet-pin")
    narrow = misses(case)
    case["load"]["wrap_angle"] = 75
    wide = misses(case)
    for quantity in ("widening_mid", "ovalisation_end", "widening_end"):
        assert abs(wide[f"measured:{quantity}"]) < abs(narrow[f"measured:{quantity}"]) / 3


def test_slender_pins_figures_are_a_beams_and_its_causes_are_the_terms_that_the_book_lacks():
    pin = {"outer_diameter": 20, "inner_diameter": 12, "planet_width": 40, "support_width": 16, "clearance": 30}
    run = drafted({"kind": "planet-pin", "material": MATERIAL, "pin": pin, "load": {"force": 900}}, tolerance=1e-6)
    formula, part, material = run.formula, run.study.pin, run.study.material
    z = 66 * (np.arange(6600) + 0.5) / 6600
    shear = 450 * np.interp(z, [0, 20, 50, 66], [0, 1, 1, 0])
    moment = np.cumsum(shear[::-1]) * 0.01
    assert formula["book:bending"] == pytest.approx(1e3 * 132 * (moment**2).mean() / (900 * E * part.inertia), rel=1e-3)
    for name in ("book:bending", "completed:shear", "completed:deflection_mid"):
        assert run.miss[name] == pytest.approx(0, abs=0.15), name
    for name in ("shear", "deflection_mid"):
        assert told(run.note[f"book:{name}"]) == pytest.approx(
            formula[f"completed:{name}"] - formula[f"book:{name}"], rel=0.01
        )
    at_wrap = 9e5 * pin_formulas.contact(part, material, pin_formulas.contact_factor(25, NU))
    step = main_step(at_wrap - formula["book:contact"], formula["completed:contact"] - at_wrap)
    assert told(run.note["book:contact"]) == pytest.approx(step, rel=0.01)
    assert formula["book:ovalisation_end"] / formula["book:ovalisation_mid"] == pytest.approx(40 / 32)


def test_printed_and_derived_numbers():
    assert pin_formulas.bending(MODEL_PIN, KGF_STEEL) * 35 == pytest.approx(3.00e-6, rel=0.003)
    assert pin_formulas.gap_shear(MODEL_PIN, KGF_STEEL) * 35 == pytest.approx(0.247e-6, rel=0.003)
    assert pin_formulas.ovalisation(MODEL_PIN, KGF_STEEL, 9.8, allowance=0) == pytest.approx(7.17e-7, rel=0.01)
    assert pin_formulas.ovalisation(MODEL_PIN, KGF_STEEL, 4.2, allowance=0.65) == pytest.approx(0.46e-6, rel=0.02)
    assert pin_formulas.contact(MODEL_PIN, KGF_STEEL) * 35 == pytest.approx(9.14e-6, rel=0.003)
    for bore, microns in ((2.8, 93), (2.5, 81)):
        assert 9e7 * pin_formulas.bending(Pin(3.8, bore, 4.8, 4.5, 0.1), KGF_STEEL, mid_span=True) == pytest.approx(
            microns, rel=0.015
        )


@pytest.mark.parametrize("wrap", [5, 15, 25])
def test_contact_factor_is_the_books_series_without_its_term_in_kappa(wrap):
    phi, nu = np.radians(wrap), 0.3
    braces = 2 * (np.cos(phi) * np.log(np.tan(phi / 2)) - 1.3704) + 1 + 5 / 3 * (2 * phi / np.pi) ** 2
    assert pin_formulas.contact_factor(wrap, nu) == pytest.approx(
        -2 * (1 - nu**2) / (np.pi * np.cos(phi)) * braces, rel=0.02
    )


def checks(pin, wrap):
    case = {"kind": "planet-pin", "material": {"youngs_modulus": 113000, "poissons_ratio": 0.34}, "pin": vars(pin)}
    return {
        check.id: check for check in verify(case | {"load": {"force": 100, "wrap_angle": wrap}}, quality="draft").checks
    }


@pytest.mark.parametrize("bore", [0, 6])
def test_slender_pin_bends_and_shears_as_a_beam(bore):
    found = checks(Pin(10, bore, 120, 50, 20), 60)
    assert abs(found["book:bending"].discrepancy) < 0.01
    assert abs(found["completed:deflection_mid"].discrepancy) < 0.01


def test_pin_that_is_nearly_all_clearance_shears_as_the_books_formula_over_its_shear_coefficient():
    """The book's uniform shear is exact for no real section: it stays low by Cowper's coefficient."""
    found = checks(Pin(10, 0, 8, 4, 150), 60)
    assert abs(found["completed:shear"].discrepancy) < 0.02
    assert found["book:shear"].discrepancy + 1 == pytest.approx(6 * 1.34 / (7 + 6 * 0.34), rel=0.03)


def pinched(pin, wrap, theory, *points):
    body = Body(pin_section(pin, wrap, 3), BRONZE, theory)
    prescribed = held(body, plane="x")
    prescribed[0, 1] = 0
    forces = cosine_pressure(body, "crown", wrap) + cosine_pressure(body, "heel", wrap)
    return solve(StaticModel(body, forces, prescribed)).field.sample(np.array(points, float)).displacement


def test_thin_pinched_ring_ovalises_as_the_formula():
    pin = Pin(102, 98, 1, 1, 0)
    top, bottom, side = pinched(pin, np.radians(2), "plane-stress", (0, 50), (0, -50), (50, 0))
    assert bottom[1] - top[1] == pytest.approx(pin_formulas.ovalisation(pin, BRONZE, 1, allowance=0), rel=0.01)
    assert 2 * side[0] == pytest.approx(pin_formulas.ovalisation(pin, BRONZE, 1, across=True, allowance=0), rel=0.01)


@pytest.mark.parametrize("degrees", [10, 25, 50])
def test_pinched_disc_and_bore_approach_as_the_contact_formula(degrees):
    wrap = np.radians(degrees)
    top, centre = pinched(Pin(20, 0, 1, 1, 0), wrap, "plane-strain", (0, 10), (0, 0))
    approach = centre[1] - top[1] + bore_indentation(10, wrap, BRONZE, 3)
    assert approach * BRONZE.youngs_modulus == pytest.approx(pin_formulas.contact_factor(degrees, 0.34), rel=0.01)


@pytest.mark.parametrize("name", ["planet-pin", "piston-pin-25", "piston-pin-28"])
def test_built_in_pins(name):
    result = verify(name)
    assert result.as_expected
    assert "measured" in {check.model for check in result.checks}


def test_measured_ovalisation_lies_between_a_narrow_and_a_full_wrap():
    case = catalogue.built_in("planet-pin")
    for wrap, sign in ((25, -1), (90, 1)):
        case["load"]["wrap_angle"] = wrap
        found = {check.id: check.discrepancy for check in verify(case, quality="draft").checks}
        assert sign * found["measured:ovalisation_mid"] > 0
        assert sign * found["measured:ovalisation_end"] > 0
