"""The `spur-pair` kind: its formulas in their limits, FE against Hertz, and the causes of its misses."""

import math

import numpy as np
import pytest
from scipy import integrate
from support.checks import values
from support.drafts import NU, PAIR, E, drafted, told
from support.parts import SOFT_BRONZE, STEEL

from analytic import InputError, Material
from analytic.parts.gears.cut_gear import CutGear
from analytic.parts.gears.gear_pair import GearPair
from analytic.stages.bodies import central_body
from analytic.teeth import tooth_compliance
from analytic.teeth.mended_book import CONTACT, mended_pairs
from analytic.teeth.mesh_cycle import engaged, tip_gap
from analytic.teeth.tooth_compliance import PairFormulas, Tooth
from fem_check import verify
from fem_check.fe.core.body import Body
from fem_check.fe.core.loads import surface_load
from fem_check.fe.core.static import StaticModel, held, solve
from fem_check.models.gear.bodies import body_coefficients
from fem_check.models.gear.meshed_gear import MeshedGear
from fem_check.models.gear.single_tooth import single_tooth
from fem_check.models.gear.spur_contact import spur_contact
from fem_check.results.refinement import Refinement
from meshes.generate.block import block_mesh
from meshes.generate.outline import polar

PINION = CutGear(21, 3, 20, 30, profile_shift=0.3)
PAIRS = [GearPair(PINION, CutGear(47, 3, 20, 100)), GearPair(PINION, CutGear(61, 3, 20, 220, True, profile_shift=-0.5))]
COSINE_20 = math.cos(math.radians(20))


@pytest.mark.parametrize("seed", range(6))
def test_tooth_and_body_meet_fe_on_random_gears(seed):
    rng, internal = np.random.default_rng(seed), seed % 2 == 1
    teeth, side = int(rng.integers(50, 90) if internal else rng.integers(20, 60)), -1 if internal else 1
    seat = teeth - side * (2.5 + 2 * rng.uniform(3, 6))
    gear = CutGear(teeth, 1, 1, seat, internal, pressure_angle=rng.uniform(20, 25))
    roll = float(gear.roll_length(gear.tip_radius - side * rng.uniform(0.1, 0.9)))
    (fe,) = single_tooth(gear, SOFT_BRONZE, "plane-strain", [roll], 1).compliances
    assert Tooth(gear, SOFT_BRONZE).completed(roll) == pytest.approx(fe, rel=0.1)
    model = MeshedGear.plane(gear, SOFT_BRONZE, "plane-stress", 1)
    for is_held in (True, False):
        fe = body_coefficients(model, roll, 4, held=is_held)[0]
        assert central_body(gear, SOFT_BRONZE, roll, 4, held=is_held) == pytest.approx(
            fe, abs=(0.2 if is_held else 0.1) * fe[0]
        )


@pytest.mark.parametrize("pair", PAIRS)
@pytest.mark.parametrize("beyond", [-0.9, 0.7])
def test_tips_gap_is_its_distance_from_the_other_flank(pair, beyond):
    place = pair.path[beyond > 0] + beyond
    outlines = []
    for gear, roll, sign in zip(pair.gears, pair.rolls(place), (1, -1), strict=True):
        flank = gear.flank(np.linspace(gear.form_roll, gear.tip_roll, 20001))
        local = sign * (flank - gear.flank(roll)) / gear.normal(roll)
        outlines.append(local.conj() if gear.internal else local)
    least = min(np.abs(flank - mate[end]).min() for mate, flank in (outlines, outlines[::-1]) for end in (0, -1))
    assert tip_gap(pair, place)[0] == pytest.approx(least, rel=5e-3)


@pytest.mark.parametrize("pair", PAIRS)
def test_the_books_terms_and_its_independent_pairs_are_its_miss(pair):
    contact, formulas = (
        spur_contact(pair, SOFT_BRONZE, "plane-strain", 300, 1, Refinement()),
        PairFormulas(pair, SOFT_BRONZE),
    )
    alone, rungs = contact.alone(pair.pitch_point).teeth, mended_pairs(formulas)
    book, mended = (one.book(pair.pitch_point, 300) / alone - 1 for one in (formulas, rungs[CONTACT]))
    assert book < -0.05 and abs(mended) < abs(book) / 2
    single = (1 + pair.contact_ratio % 1) / 2  # under a load so light that no corner touches
    light = spur_contact(pair, SOFT_BRONZE, "plane-strain", 100, 1, Refinement()).in_mesh(single)
    assert engaged(formulas, single, 100).teeth == pytest.approx(light.teeth, rel=0.04)
    for phase in (0.3, 0.98):  # double contact, and a tip that touches early
        fe, found = contact.in_mesh(phase), engaged(formulas, phase, 300)
        assert (found.teeth, found.teeth + found.bodies) == pytest.approx((fe.teeth, fe.total), rel=0.04)
        assert found.shares.max() == pytest.approx(max(forces.sum() for forces in fe.forces) / 300, abs=0.04)
    assert formulas.in_mesh("completed", 0.98, 300)[0] > 1.2 * fe.teeth


def test_spur_pair_has_hertzs_patch_and_every_stiffness_of_its_formulas():
    run = drafted(PAIR | {"kind": "spur-pair", "model": {"positions": 4}}, tolerance=1e-6)
    pair, line_load, formula = run.study.pair, 12000 / COSINE_20 / 24, run.formula
    roll = sum(pair.path) / 2
    mate = 67.5 * math.sin(math.radians(20)) - roll
    hertz = math.sqrt(8 * line_load * (1 - NU**2) / (math.pi * E) * roll * mate / (roll + mate))
    assert formula["completed:contact_half_width"] == pytest.approx(hertz)
    assert {name: formula[f"completed:{name}"] for name in run.fe} == pytest.approx(run.fe, rel=0.08)
    single = E / 206000 / (0.04723 + 0.15551 / 19 + 0.25791 / 26)
    assert run.fe["single_stiffness"] == pytest.approx(single, rel=0.2)
    assert formula["iso-theory:mean_stiffness"] == pytest.approx(single * (0.75 * pair.contact_ratio + 0.25))
    assert told(run.note["iso:single_stiffness"]) == pytest.approx(0.25 * formula["iso:single_stiffness"], rel=0.01)
    book, phases = PairFormulas(pair, run.study.material), (np.arange(4) + 0.5) / 4

    def teeth(phase):
        return 1 / sum(1 / book.book(place, line_load) for place in pair.places(phase))

    expected = [1 / teeth((pair.contact_ratio - 1) / 2), np.mean([1 / teeth(phase) for phase in phases])]
    expected.append(np.mean([1 / (teeth(phase) + book.rims()) for phase in phases]))
    assert [1e3 * formula[f"book:{name}_stiffness"] for name in ("double", "mean", "seat")] == pytest.approx(expected)
    for (_, *parts, total), place in zip(run.rows["parts"], ("single", "entry", "exit"), strict=True):
        assert [sum(parts), total] == pytest.approx([1 / formula[f"book:{place}_stiffness"]] * 2)


@pytest.mark.parametrize(
    ("teeth", "bending", "root"), [(36, (0.50, 4.08), (1.31, 2.28)), (90, (0.43, 3.57), (1.47, 2.45))]
)
def test_table_2a_of_the_book(teeth, bending, root):
    """The book read these from its graphs, at the pitch point and the tip, in 1e-6 cm^2/kgf."""
    gear = CutGear(teeth, 1, 1, 5)
    tooth, rolls = tooth_compliance.Tooth(gear, Material(2.15, 0.3)), gear.roll_length(teeth / 2 + np.arange(2))
    assert [tooth.book_bending(roll) for roll in rolls] == pytest.approx(bending, rel=0.07)
    assert [tooth.book_root(roll) for roll in rolls] == pytest.approx(root, rel=0.07)
    assert tooth_compliance.book_contact(tooth.material) == pytest.approx(1.5, abs=0.005)


@pytest.mark.parametrize("distance", [1.5, 5, 26])
def test_settlement_is_the_half_plane_integral(distance):
    def deflection(x):
        return -integrate.quad(lambda s: math.log(abs(x - s)), -1, 1, points=[x] if abs(x) < 1 else None)[0]

    assert tooth_compliance.settlement_factor(distance) == pytest.approx(
        integrate.quad(deflection, -1, 1)[0] / 2 - deflection(distance)
    )


def test_wedge_formula_meets_fe_on_a_slender_wedge():
    """Measured, as the formula is, from the chord through two points of the flank; the clamp lies far beyond."""
    angle, load, foot, root = 0.04, 10.0, 20.0, 22.0
    mesh = block_mesh("quad9", [120, 4], lambda u: polar(load + 20 * u[:, 0], angle * (2 * u[:, 1] - 1)))
    body, normal = Body(mesh, STEEL, "plane-stress"), polar(1, angle + np.pi / 2)
    forces = surface_load(body, "u0", lambda *_: normal)
    field = solve(StaticModel(body, forces / np.linalg.norm(forces.sum(axis=0)), held(body, u1="xy"))).field
    at_load, at_foot, at_root = field.sample(polar(np.array([load, foot, root]), angle)).displacement @ normal
    bent = at_load - at_foot - (at_foot - at_root) * (foot - load) / (root - foot)
    assert tooth_compliance.wedge_bending(angle, load, foot, root, STEEL.youngs_modulus) == pytest.approx(
        bent, rel=0.01
    )


def test_rim_formula_is_exact_for_a_rigid_root_circle():
    gear = CutGear(30, 2, 1, 24)
    mesh = block_mesh("quad9", [10, 16], lambda u: polar(12 + (gear.root_radius - 12) * u[:, 0], np.pi * u[:, 1]))
    body, rim, compliance = Body(mesh, STEEL, "plane-strain"), mesh.nodes("u1"), 0
    for motion, planes in (([1, 0], "y"), (mesh.points[rim, ::-1] * [-1, 1] / gear.base_radius, "x")):
        prescribed = held(body, u0="xy", v0=planes, v1=planes)
        prescribed[rim] = motion
        compliance += 1 / (4 * solve(StaticModel(body, 0 * mesh.points, prescribed)).strain_energy)
    assert sum(tooth_compliance.held_rim(gear, tooth_compliance.plane_constants(STEEL, True))) == pytest.approx(
        compliance, rel=1e-3
    )


@pytest.mark.parametrize("wheel", [CutGear(31, 3, 20, 40), CutGear(61, 3, 20, 220, True, profile_shift=-0.5)])
def test_contact_has_hertz_patch_and_hertz_softening(wheel):
    """Halving the patch adds 2 ln 2 / (pi E') to each flank's compliance."""
    pair = GearPair(CutGear(21, 3, 20, 30, profile_shift=0.3), wheel)
    place, modulus = sum(pair.path) / 2, tooth_compliance.plane_constants(STEEL, True).youngs_modulus
    heavy, light = (spur_contact(pair, STEEL, "plane-strain", load, 2.25, Refinement()) for load in (400, 100))
    assert heavy.half_width(place) == pytest.approx(pair.hertz_half_width(place, 400, modulus), rel=0.025)
    gained = light.alone(place).total - heavy.alone(place).total
    assert gained == pytest.approx(4 * math.log(2) / (math.pi * modulus), rel=0.04)
    assert sum(forces.sum() for forces in heavy.in_mesh(0.1).forces) == pytest.approx(400)


def test_tooth_stiffness_hardly_depends_on_the_bore(built_in):
    small, large = (
        values(verify(built_in("spur-pair", pinion=bore, wheel=bore, model={"positions": 4}), quality="draft"))
        for bore in ({"bore_diameter": 60}, {"bore_diameter": 160})
    )
    assert small["rim_compliance"] > 4 * large["rim_compliance"]
    assert small["single_stiffness"] == pytest.approx(large["single_stiffness"], rel=0.02)
    assert small["entry_stiffness"] == pytest.approx(small["exit_stiffness"], rel=1e-6)  # equal gears


@pytest.mark.parametrize(
    ("name", "changes", "field"),
    [
        ("spur-pair", {"gears": {"helix_angle": 10}}, "gears.helix_angle"),
        ("spur-pair", {"gears": {"module": -1}}, "gears.module"),
        ("spur-pair", {"wheel": {"outer_diameter": 500}}, "wheel.outer_diameter"),
        ("spur-pair", {"pinion": {"bore_diameter": 340}}, "pinion.bore_diameter"),
        ("spur-pair", {"gears": {"centre_distance": 359}}, "gears.centre_distance"),
        ("nrel-root-stress", {"sun": None, "ring": None}, "sun"),
        ("nrel-root-stress", {"ring": None}, "published[3].flank"),
        ("measured-teeth", {"tooth": [{"teeth": 3}]}, "tooth[1].teeth"),
        ("spline", {"joint": {"teeth": 20, "bore_diameter": 20, "working_depth": 2}}, "joint.working_depth"),
        ("spline", {"errors": {"pitch_errors": [0, 1]}}, "errors.pitch_errors"),
    ],
)
def test_impossible_input_names_its_field(built_in, name, changes, field):
    with pytest.raises(InputError) as caught:
        verify(built_in(name, **changes))
    assert caught.value.field == field
