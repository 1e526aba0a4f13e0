"""Spur and helical teeth: the formulas in their limits, and the FE contact against what is known exactly."""

import math

import numpy as np
import pytest
from parts import STEEL
from scipy import integrate, sparse

from analytic import InputError, Material
from analytic.parts.gears.contact_lines import central_origin, contact_line, contact_lines
from analytic.parts.gears.cut_gear import CutGear
from analytic.parts.gears.gear_pair import GearPair
from analytic.teeth import tooth_compliance as book
from analytic.teeth.helical import Foundation
from fem_check import verify
from fem_check.fe.core.body import Body
from fem_check.fe.core.loads import surface_load
from fem_check.fe.core.static import StaticModel, held, solve
from fem_check.fe.cyclic.influence import Influence
from fem_check.fe.cyclic.statics import whole_model
from fem_check.models.gear.loaded import FlankLoad, LoadedGear
from fem_check.models.gear.spur_contact import spur_contact
from fem_check.results.refinement import Refinement
from meshes.generate.block import block_mesh
from meshes.generate.outline import polar
from meshes.generate.tooth import tooth_sector, twisted


def values(result):
    return {name: quantity.value for name, quantity in result.quantities.items()}


@pytest.mark.parametrize(
    ("teeth", "bending", "root"), [(36, (0.50, 4.08), (1.31, 2.28)), (90, (0.43, 3.57), (1.47, 2.45))]
)
def test_table_2a_of_the_book(teeth, bending, root):
    """The book read these from its graphs, at the pitch point and the tip, in 1e-6 cm^2/kgf."""
    gear = CutGear(teeth, 1, 1, 5)
    tooth, rolls = book.Tooth(gear, Material(2.15, 0.3)), gear.roll_length(teeth / 2 + np.arange(2))
    assert [tooth.book_bending(roll) for roll in rolls] == pytest.approx(bending, rel=0.07)
    assert [tooth.book_root(roll) for roll in rolls] == pytest.approx(root, rel=0.07)
    assert book.book_contact(tooth.material) == pytest.approx(1.5, abs=0.005)


@pytest.mark.parametrize("distance", [1.5, 5, 26])
def test_settlement_is_the_half_plane_integral(distance):
    def give(x):
        return -integrate.quad(lambda s: math.log(abs(x - s)), -1, 1, points=[x] if abs(x) < 1 else None)[0]

    assert book.settlement_factor(distance) == pytest.approx(integrate.quad(give, -1, 1)[0] / 2 - give(distance))


def test_wedge_formula_meets_fe_on_a_slender_wedge():
    """Measured, as the formula is, from the chord through two points of the flank; the clamp lies far beyond."""
    angle, load, foot, root = 0.04, 10.0, 20.0, 22.0
    mesh = block_mesh("quad9", [120, 4], lambda u: polar(load + 20 * u[:, 0], angle * (2 * u[:, 1] - 1)))
    body, normal = Body(mesh, STEEL, "plane-stress"), polar(1, angle + np.pi / 2)
    forces = surface_load(body, "u0", lambda *_: normal)
    field = solve(StaticModel(body, forces / np.linalg.norm(forces.sum(axis=0)), held(body, u1="xy"))).field
    at_load, at_foot, at_root = field.sample(polar(np.array([load, foot, root]), angle)).displacement @ normal
    bent = at_load - at_foot - (at_foot - at_root) * (foot - load) / (root - foot)
    assert book.wedge_bending(angle, load, foot, root, STEEL.youngs_modulus) == pytest.approx(bent, rel=0.01)


def test_rim_formula_is_exact_for_a_rigid_root_circle():
    gear = CutGear(30, 2, 1, 24)
    mesh = block_mesh("quad9", [10, 16], lambda u: polar(12 + (gear.root_radius - 12) * u[:, 0], np.pi * u[:, 1]))
    body, rim, compliance = Body(mesh, STEEL, "plane-strain"), mesh.nodes("u1"), 0
    for motion, planes in (([1, 0], "y"), (mesh.points[rim, ::-1] * [-1, 1] / gear.base_radius, "x")):
        prescribed = held(body, u0="xy", v0=planes, v1=planes)
        prescribed[rim] = motion
        compliance += 1 / (4 * solve(StaticModel(body, 0 * mesh.points, prescribed)).strain_energy)
    assert sum(book.held_rim(gear, book.plane_constants(STEEL, True))) == pytest.approx(compliance, rel=1e-3)


def test_influence_of_a_helical_tooth_equals_the_whole_gear():
    gear = CutGear(7, 2, 6, 6, helix_angle=25, profile_shift=0.2)
    sector = twisted(tooth_sector(gear, 0.5, fillet_cells=2), gear, np.array([0, 3.0, 6]), 1)
    body, seat = Body(sector.mesh, STEEL), sector.mesh.nodes("seat")
    loads = np.zeros((3, *sector.mesh.points.shape))
    loads[:, sector.mesh.nodes("flank")] = np.random.default_rng(1).normal(size=(3, len(sector.mesh.nodes("flank")), 3))
    influence = Influence(body, sector, seat, [sparse.csc_array(loads.reshape(3, -1).T)])
    forces, sizes = np.zeros((7, *loads.shape[1:])), np.zeros((7, 3))
    forces[0], sizes[0, 1] = loads[1], 1
    whole = solve(whole_model(body, sector, forces, seat)).field.displacement
    for offset in (0, 1, -2):
        expected = np.einsum("lnx,nx->l", sector.to_global(loads[:, None])[:, offset], whole[sector.numbering[offset]])
        assert influence.between(offset)[:, 1] == pytest.approx(expected, rel=1e-5)
    assert influence.field(sizes)[0].whole().displacement == pytest.approx(whole, abs=1e-5 * np.abs(whole).max())


@pytest.mark.parametrize("wheel", [CutGear(31, 3, 20, 40), CutGear(61, 3, 20, 220, True, profile_shift=-0.5)])
def test_contact_has_hertz_patch_and_hertz_softening(wheel):
    """Halving the patch adds 2 ln 2 / (pi E') to each flank's compliance."""
    pair = GearPair(CutGear(21, 3, 20, 30, profile_shift=0.3), wheel)
    place, modulus = sum(pair.path) / 2, book.plane_constants(STEEL, True).youngs_modulus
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


def test_fe_lies_amid_the_books_measurements():
    result = verify("measured-pairs", quality="draft")
    gaps = np.array([check.discrepancy for check in result.checks if check.model == "measured"])
    assert len(gaps) == 42
    assert abs(gaps.mean()) < 0.03
    assert gaps.std() < 0.1


def test_free_gear_is_in_balance_and_a_thick_one_acts_as_if_held():
    gear = CutGear(24, 2, 1, 12)
    model = LoadedGear(gear, STEEL, "plane-stress", 1, on_pin=True)
    forces = model.forces([FlankLoad(0, gear.tip_roll - 2)])
    ((free, residual),), ((clamped, _),) = model.free([forces]), model.held([forces])
    assert residual < 1e-8
    assert model.root_tension(free) == pytest.approx(model.root_tension(clamped), rel=0.02)


def test_iso_root_stress_is_near_fe_for_a_standard_gear_and_helical_runs(built_in):
    plain = {"profile_shift": 0, "tip_diameter": None, "teeth": 30}
    changes = {"sun": plain, "planet": plain | {"count": 1}, "ring": None, "published": None}
    spur, helical = (
        verify(
            built_in("nrel-root-stress", gears={"centre_distance": None, "helix_angle": b}, **changes), quality="draft"
        )
        for b in (0, 15)
    )
    for result in (spur, helical):
        assert 0 < next(check.discrepancy for check in result.checks if check.quantity == "sun_held") < 0.15
    assert "virtual spur" in helical.warnings[-1]


def test_foundation_integral_and_series():
    pair = GearPair(*[CutGear(40, 2, 30, 30, helix_angle=12)] * 2)
    model, line = Foundation(pair, STEEL, 1e4, 1e4), contact_line(pair, central_origin(pair), 0.1)
    length = 30 * math.hypot(1, math.sin(math.radians(20)) * math.tan(pair.pinion.base_helix_angle))

    def stiffness(matrix):
        return np.linalg.inv(matrix).sum() / 30

    assert stiffness(model.corrected(line)) == pytest.approx(model.closed_stiffness(line, printed=False), rel=1e-6)
    assert stiffness(model.series(line)) == pytest.approx(1e4 * length / 30 / 1.18, rel=0.002)
    total = [sum(np.ptp(one.edges) for one in contact_lines(pair, phase, 0.1)) for phase in np.linspace(0, 1, 200)]
    assert np.mean(total) == pytest.approx(30 * pair.contact_ratio, rel=0.002)


def test_wide_helical_pair_without_a_helix_is_the_spur_pair(built_in):
    """Without Poisson's effect every section is in the same plane state."""
    changes = {"gears": {"helix_angle": 0}, "material": {"poissons_ratio": 0}}
    solid = values(
        verify(built_in("helical-pair", model={"lead_mismatch": 0, "positions": 1}, **changes), quality="draft")
    )
    spur = built_in("helical-pair", model=None, **changes) | {"kind": "spur-pair", "model": {"positions": 4}}
    pair_alone = values(verify(spur, quality="draft"))["single_stiffness"]
    assert solid["pair_stiffness"] == pytest.approx(pair_alone, rel=0.04)
    assert (solid["face_load_factor"], solid["end_load_share"]) == pytest.approx((1, 200 / 3), rel=1e-3)


def test_fe_rejects_both_forms_of_the_foundation_integral():
    gaps = {
        c.model: c.discrepancy for c in verify("helical-pair", quality="draft").checks if c.quantity == "pair_stiffness"
    }
    assert gaps["printed"] > 0.4 and gaps["corrected"] < -0.3 and abs(gaps["slices"]) < 0.08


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
