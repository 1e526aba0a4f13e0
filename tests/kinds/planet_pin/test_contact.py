"""A pin's solved contact against Persson, Hertz, statics and the pin's solid model."""

import math

import numpy as np
import pytest
from support.parts import BRONZE

from analytic import InputError
from analytic.carriers.pin import persson_wrap
from analytic.parts.carriers.pin import Pin, PinFit
from fem_check import verify
from fem_check.fe.contact.complementarity import solve_contact
from fem_check.fe.core.static import solve
from fem_check.models.patches import edges
from fem_check.models.pin.contact import PinContact, Pressure
from fem_check.models.pin.planet_seat import cosine_forces
from fem_check.models.pin.solid import PinModel
from fem_check.models.pin.tube import Band, Tube, arc_waves, graded_radii
from fem_check.models.pin.wrap import narrowed, touching_share, wrap_angle
from fem_check.workflows.loading import load


@pytest.fixture(scope="module")
def disc_and_plate():
    """Thin, so in plane stress; the radius is 20 mm, and the modelled half is 0.05 mm thick."""
    heights = np.array([0, 0.05])
    disc = Tube(graded_radii(20, 0, 2), heights, BRONZE, [Band(True, *heights)])
    return disc, Tube(graded_radii(20, 1000, 2), heights, BRONZE, [Band(False, *heights)], clamped=True)


@pytest.mark.parametrize("clearance", [0, 0.0005, 0.004, 0.05])
def test_disc_in_a_plate_wraps_as_persson_found(disc_and_plate, clearance):
    def within(reaches):
        waves = arc_waves(edges(0, reaches[0], 30)).real
        compliance = sum(tube.compliance(slice(1), waves, slice(1), waves) for tube in disc_and_plate)
        forces = solve_contact(compliance, clearance * (1 - waves[1]), waves[1], 200 * 0.05).forces
        return wrap_angle(forces, reaches[0]), [touching_share(forces)]

    assert math.degrees(narrowed(within, 1)) == pytest.approx(persson_wrap(200, clearance, BRONZE), rel=0.015)


def test_long_pin_with_a_wide_clearance_touches_as_hertz_found():
    """Away from its edges the contact is in plane strain."""
    planet = PinContact(PinFit(Pin(40, 0, 30, 15, 1), 200, 200, 0.4, 0.4, None), BRONZE, 1.5).solve(20000)[0][0]
    line_load, modulus = planet.carried[0] / planet.ends[1], BRONZE.youngs_modulus / (1 - BRONZE.poissons_ratio**2) / 2
    half_width = math.sqrt(4 * line_load * 20**2 / 0.4 / (math.pi * modulus))
    assert 20 * wrap_angle(planet.forces[:, 0], planet.arcs[-1, 1]) == pytest.approx(half_width, rel=0.03)
    peak = planet.forces[0, 0] / (planet.ends[1] * 40 * planet.arcs[0, 1])
    assert peak == pytest.approx(2 * line_load / (math.pi * half_width), rel=0.03)


def test_pin_under_the_assumed_pressure_moves_as_its_solid_model():
    pin, wrap = Pin(30, 18, 44, 16, 3), math.radians(40)
    model, arcs = PinContact(PinFit(pin, 60, 60, 0, 0, None), BRONZE, 1), edges(0, wrap, 20)
    pressures = [Pressure(np.outer(cosine_forces(arcs), np.diff(z) / np.ptp(z)) / 2, arcs, z) for z in model.ends]
    solid = PinModel(pin, wrap, BRONZE, 1, 2)
    expected = solid.curves(solve(solid.static).field)
    for name, curve in model.curves(pressures).items():
        assert curve[[0, -1]] == pytest.approx(expected[name][[0, -1]], abs=0.01 * np.abs(curve).max()), name


def test_random_pins_balance_their_load_and_a_neat_fit_is_linear():
    random = np.random.default_rng(7)
    for angle in (None, 0, 25):
        pin = Pin(30, random.uniform(0, 24), *random.uniform(10, 50, 2), random.uniform(0, 4))
        model = PinContact(PinFit(pin, *random.uniform(40, 90, 2), 0, 0, angle), BRONZE, 0.7)
        (pressures, travel, _), (_, further, _) = model.solve(1000), model.solve(7000)
        assert further == pytest.approx(7 * travel, rel=1e-6)
        for joint in pressures:
            assert joint.forces.min() >= 0
            assert np.cos(joint.arcs.mean(axis=1)) @ joint.forces.sum(axis=1) == pytest.approx(500, rel=0.01)
            assert joint.peak_over_mean(5) > 1


def test_meshes_that_only_push_load_a_thin_planet_as_ring_theory_says():
    """On a point of its bore, a thin ring under two forces at its sides narrows across the load."""
    model = PinContact(PinFit(Pin(100, 0, 2, 2, 0), 102, 200, 0, 0, 0), BRONZE, 1)
    waves = arc_waves(np.array([[-0.02, 0.02]]) + np.array([[0], [np.pi / 2], [np.pi]])).real
    bores = slice(0, len(model.ends[0]) - 1)
    from_pin = model.planet.compliance(bores, waves, bores, waves[:, :1]) @ np.diff(model.ends[0])
    crown, side, heel = (model._bore_under_load(waves) + from_pin).reshape(3, -1)[:, 0]
    # Even harmonics: the radial force alone, half of a pinch; the two tangential ones are odd.
    unit = 50.5**3 / (BRONZE.youngs_modulus / 12) / 2
    assert crown + heel == pytest.approx((np.pi / 4 - 2 / np.pi) * unit, rel=0.02)
    assert 2 * side == pytest.approx(-(2 / np.pi - 0.5) * unit, rel=0.02)


def test_contact_adds_quantities_and_leaves_the_others():
    plain, both = (verify(name, quality="draft") for name in ("piston-pin-25", "piston-pin-25-contact"))
    assert both.as_expected
    assert all(both.quantities[name].value == one.value for name, one in plain.quantities.items())
    assert both.quantities["contact_deflection_mid"].value < plain.quantities["deflection_mid"].value


@pytest.mark.parametrize(
    "change",
    [{"planet_outer_diameter": 190}, {"support_outer_diameter": 0}, {"planet_clearance": 19}, {"pressure_angle": 20}],
)
def test_impossible_fit_names_its_field(built_in, change):
    with pytest.raises(InputError) as caught:
        load(built_in("planet-pin-contact", contact=change))
    assert caught.value.field == f"contact.{next(iter(change))}"
