"""Sainsot's body formula against plane-stress FE. The bounds on its errors are regression values."""

import math
from functools import cache

import numpy as np
import pytest

from analytic import CutGear, InputError, Material, sainsot
from fem_check.models.gear.bodies import body_coefficients
from fem_check.models.gear.loaded import FlankLoad, flank_forces, solve_held
from fem_check.models.gear.meshed_gear import MeshedGear
from fem_check.models.gear.single_tooth import single_tooth
from meshes.generate.outline import as_complex, polar

STEEL = Material(206000, 0.3)
SHIFTS = {18: 0.3, 30: 0, 60: 0, 100: -0.2}
DENSITY = 0.7


@cache
def solved(teeth, ratio):
    """The model, three roll lengths, and what the rigid motion that best fits the root's arc gives at each."""
    root = teeth - 2.5 + 2 * SHIFTS[teeth]
    gear = CutGear(teeth, 2, 10, 2 * root / ratio, profile_shift=SHIFTS[teeth])
    model, rolls = MeshedGear.plane(gear, STEEL, "plane-stress", DENSITY), gear.rolls(11)[[3, 6, 9]]
    points = polar(root * (1 - 1e-4), np.angle(gear.fillet[0]) * ((np.arange(40) + 0.5) / 20 - 1))
    centre, found = as_complex(points).mean(), []
    arms = as_complex(points) - centre
    for roll, (field, _) in zip(
        rolls, solve_held(model, [flank_forces(model, [FlankLoad(0, r)]) for r in rolls]), strict=True
    ):
        moved = as_complex(field.sample(points).displacement)
        turn = np.vdot(arms, moved).imag / np.vdot(arms, arms).real
        found.append(-((moved.mean() + 1j * turn * (gear.flank(roll) - centre)) / gear.normal(roll)).real)
    return model, rolls, np.array(found)


def errors(formula, ratios):
    cases = [solved(teeth, ratio) for teeth in SHIFTS for ratio in ratios]
    return np.ravel([[formula(model.gear, STEEL, roll) for roll in rolls] / fe - 1 for model, rolls, fe in cases])


def reading(name):
    def formula(gear, material, roll):
        root, lean = gear.root_radius, -gear.normal_angle(roll)
        half = gear.half_tooth_angle(root) if name == "no fillets" else np.angle(gear.fillet[0])
        level = gear.flank(roll).real if name == "contact point" else gear.base_radius / math.cos(lean)
        height = level - root * (math.cos(half) if name == "chord" else 1)
        arm = height / (2 * half * (gear.base_radius if name == "base circle" else root))
        tilt, coupling, shear, thrust = sainsot.coefficients(half, root / gear.seat_radius)
        terms = tilt * arm**2 + coupling * arm + shear * (1 + thrust * math.tan(lean) ** 2)
        return math.cos(lean) ** 2 * terms / material.youngs_modulus

    return formula


def test_fe_settles_u_and_s():
    def scatter(formula):
        return np.sqrt(np.mean(errors(formula, (2.5, 4, 7)) ** 2))

    ours = scatter(sainsot.body_compliance)
    assert ours < 0.04
    assert scatter(reading("contact point")) > 2 * ours
    assert scatter(reading("no fillets")) > 5 * ours
    for near in ("chord", "base circle"):  # FE cannot tell these from ours
        assert scatter(reading(near)) == pytest.approx(ours, abs=0.02)


@pytest.mark.parametrize(
    ("ratios", "least", "largest"), [((1.4,), 0.14, 0.33), ((2.5, 4), -0.05, 0.04), ((7,), -0.13, 0)]
)
def test_error_by_the_depth_of_the_body(ratios, least, largest):
    found = errors(sainsot.body_compliance, ratios)
    assert [found.min(), found.max()] == pytest.approx([least, largest], abs=0.01)


@pytest.mark.parametrize(("teeth", "ratio"), [(18, 1.4), (60, 1.4), (18, 2.5), (30, 4), (60, 2.5)])
def test_with_a_beam_it_gives_the_whole_deflection(teeth, ratio):
    """Of the tooth's centre line against the bore, which needs no choice of where the tooth ends."""
    model, (_, roll, _), _ = solved(teeth, ratio)
    gear = model.gear
    tooth = single_tooth(gear, STEEL, "plane-stress", [roll], DENSITY).compliances[0]
    whole = tooth + body_coefficients(model, roll, 1, held=True)[0][0]
    lean, outline = -gear.normal_angle(roll), gear.profile()
    levels = np.linspace(gear.root_radius, gear.base_radius / math.cos(lean), 400)
    widths, across = 2 * np.interp(levels, outline.real, outline.imag), math.cos(lean) ** 2
    energy = 12 * across * (levels[-1] - levels) ** 2 / widths**2 + 1 - across + 1.2 * 2.6 * across
    formula = np.trapezoid(energy / widths, levels) / 206000 + sainsot.body_compliance(gear, STEEL, roll)
    low, high = (0.05, 0.25) if ratio < 2 else (-0.05, 0.05)
    assert low < formula / whole - 1 < high


def test_a_ring_is_refused():
    with pytest.raises(InputError, match="external"):
        sainsot.body_compliance(CutGear(60, 2, 10, 150, True), STEEL, 20)
