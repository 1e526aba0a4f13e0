"""The pin and planet models against Hertz, ring theory and fields that are known exactly."""

import math
from dataclasses import replace

import numpy as np
import pytest
from support.models import STAGE, extents
from support.parts import STEEL

from analytic import PlainRing
from analytic.carriers.pin import contact, contact_factor
from analytic.parts.carriers.pin import Pin, PinFit
from analytic.parts.rings.loads import RingLoad
from analytic.rings.thin_ring import ThinRing
from fem_check.models.gearbox.model import GearboxModel
from fem_check.models.pin import wrap
from fem_check.models.pin.contact import PinContact
from fem_check.models.pin.solid import solve_pin
from fem_check.models.pin.tube import arc_waves
from fem_check.results.refinement import Refinement
from fem_check.workflows.loading import load


@pytest.mark.parametrize("edge", [0.52, 0.66, 0.79])
def test_wrap_is_where_a_square_root_pressure_ends(edge):
    beyond = np.maximum(edge - np.linspace(0, 1, 11), 0) ** 1.5
    assert wrap.wrap_angle(-np.diff(beyond), 1.0) == pytest.approx(edge)
    assert wrap.touching_share(-np.diff(beyond)) == pytest.approx(math.ceil(10 * edge) / 10)
    assert wrap.wrap_angle(np.array([2, 1, 0, 0.0]), 1.0) == 0.5


def test_pins_contact_approach_is_that_of_plane_sections_when_planet_and_supports_press_alike():
    """Pressed from both sides along its whole length, a disc and two bores would close by the book's series."""
    pin, material = Pin(10, 0, 60, 30, 0), replace(STEEL, poissons_ratio=0)
    found = solve_pin(pin, math.radians(25), material, 900, 1.0, Refinement())
    assert found.values["contact"] == pytest.approx(9e5 * contact(pin, material, contact_factor(25, 0)), rel=0.2)


def test_meshes_load_a_thin_planets_bore_as_ring_theory_says():
    model = PinContact(PinFit(Pin(100, 0, 2, 2, 0), 102, 200, 0, 0, 25), STEEL, 0.6)
    angles, bores = np.array([0, np.pi / 2, np.pi]), slice(0, len(model.ends[0]) - 1)
    waves = arc_waves(np.array([[-0.02, 0.02]]) + angles[:, None]).real
    from_pin = model.planet.compliance(bores, waves, bores, waves[:, :1]) @ np.diff(model.ends[0])
    crown, side, heel = (model._bore_under_load(waves) + from_pin).reshape(3, -1)[:, 0]
    offsets, inward = np.radians(np.linspace(-9.5, 9.5, 20)), -math.tan(math.radians(25))
    size = 1 / (2 * np.cos(offsets).sum())
    loads = [
        RingLoad.off_centre(way * np.pi / 2 + offset, (inward * size, way * size, 0), 0.5)
        for way in (1, -1)
        for offset in offsets
    ]
    radial = ThinRing(PlainRing(100, 102, 1), STEEL, [*loads, RingLoad(0, (1, 0, 0))]).displacement(angles)[0]
    assert [crown + heel, side] == pytest.approx([radial[0] + radial[2], radial[1]], rel=0.02)


def test_loose_pin_wraps_both_joints_as_hertz_says():
    fit = PinFit(Pin(20, 0, 40, 20, 0), 200, 200, 0.3, 0.3, None)
    (planet, support), _, _ = PinContact(fit, STEEL, 0.7).solve(4000)
    modulus = STEEL.youngs_modulus / (1 - 0.3**2) / 2
    for joint in (planet, support):
        line_load = (joint.carried / np.diff(joint.ends)).max()
        assert joint.wrap == pytest.approx(math.sqrt(4 * line_load / (np.pi * modulus * 0.3)), rel=0.25)


def test_a_planets_tilt_is_about_its_middle_and_a_hollow_pin_has_its_bore():
    box = load(STAGE | {"pins": {"diameter": 16, "bore_diameter": 7}}).box
    model = GearboxModel(box, "plane-strain", 0.6)
    assert extents(model.carrier._pin_sector(-5, 30)) == pytest.approx([3.5, 8, -5, 30])
    tilted = replace(box.errors, tangential_tilt=np.full(3, 0.02))
    shifted = replace(box.errors, tangential=np.full(3, -0.01))  # a flat stage is its front face
    found, expected = (model.gaps(model.position(0.2), errors)["sun mesh 1"] for errors in (tilted, shifted))
    assert found == pytest.approx(expected)
