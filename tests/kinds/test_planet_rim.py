"""The `planet-rim` kind against rigid motions, and its formulas against FE where their assumptions hold."""

import math
from types import SimpleNamespace

import numpy as np
import pytest
from support.checks import gaps, worst
from support.parts import BRONZE

from analytic import PlainRing
from analytic.rings.planet_rim import PlanetRim
from fem_check.fe.contact.complementarity import solve_contact
from fem_check.fe.core.loads import body_load
from fem_check.kinds.planet_rim.formulas import at_mesh, predictions
from fem_check.models.pin.planet_rim import HalfRim, SectionMotion
from fem_check.workflows.loading import load

THIN_PLANET = {"inner_diameter": 199.5, "outer_diameter": 200.5, "face_width": 10}


def test_the_curved_beam_wraps_its_pin_as_fe_does():
    rim = PlanetRim(PlainRing(84, 100, 25), BRONZE, 0.05, 53, 24, 1500)
    half = HalfRim(rim, 4, 1.5)
    fe = half.in_contact(half.mesh_forces(), rim.clearance).wrap
    thin, thick = (rim.in_contact(solve_contact, thick=thick)[1] for thick in (False, True))
    assert abs(thick - fe) < abs(thin - fe) / 3


def test_planets_give_is_the_motion_of_its_pitch_point_and_every_model_has_it_under_a_light_load(built_in):
    rim = load(built_in("planet-rim", planet={"tangential_force": 50})).rim
    at_pitch = 0.02 + 0.003j + 1j * 0.001 * 8.5j
    along = (at_pitch * np.exp(1j * math.radians(20))).real
    assert at_mesh(rim, SectionMotion(0.003, 0.02, 0.001)) == pytest.approx(
        {"mesh_travel": 1e3 * along, "narrowing": -6}
    )
    found = predictions(rim)
    for model in ("wrapped", "thin-ring-contact"):
        assert found[model].values == pytest.approx(found[model].values | found["concentrated"].values, rel=0.02)


def test_planets_section_motion_is_the_best_rigid_fit(built_in):
    study = load(built_in("planet-rim"))
    turned = SimpleNamespace(
        sample=lambda points: SimpleNamespace(displacement=0.002 * points[:, ::-1] * [-1, 1] + [0.3, 0.1])
    )
    assert study._model(0.3).motion_at_mesh(turned) == pytest.approx((0.1, 0.3 - 0.002 * 61.5, 0.002))


@pytest.mark.parametrize(("times_limit", "model"), [(0.3, "concentrated"), (12, "thin-ring-contact")])
def test_thin_planet_rim(times_limit, model):
    limit = PlanetRim(PlainRing(**THIN_PLANET), BRONZE, 0.2, 101, 20, 1).limit_load()
    planet = {"pitch_diameter": 202, "module": 0.5, "tangential_force": times_limit * limit / 2, "clearance": 0.2}
    assert worst(gaps("planet-rim", rim=THIN_PLANET, planet=planet), model) < 0.01


def test_books_wrap_angle_under_its_own_shear_flow():
    ring = PlainRing(**THIN_PLANET)
    rim = PlanetRim(ring, BRONZE, 0.2, 101, 20, 10 * PlanetRim(ring, BRONZE, 0.2, 101, 20, 1).book_limit_load())
    half = HalfRim(rim, 1, 1)
    flow = body_load(half.body, lambda points: points[..., 1:] * points[..., ::-1] * [1, -1])
    wrap = half.in_contact(flow * rim.tangential_force / flow[:, 0].sum(), 0.2)[2]
    assert rim.book_wrap() == pytest.approx(wrap, rel=0.01)
