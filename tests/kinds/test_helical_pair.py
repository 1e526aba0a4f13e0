"""The `helical-pair` kind against its slices, the whole gear and the spur pair."""

import math

import numpy as np
import pytest
from scipy import sparse
from support.checks import values
from support.drafts import PAIR, drafted
from support.parts import SOFT_BRONZE, STEEL

from analytic.parts.gears.contact_lines import central_origin, contact_line, contact_lines
from analytic.parts.gears.cut_gear import CutGear
from analytic.parts.gears.gear_pair import GearPair
from analytic.teeth import iso6336
from analytic.teeth.face_load import linear_factor
from analytic.teeth.helical import Foundation
from analytic.teeth.iso6336 import virtual_gear
from analytic.teeth.tooth_compliance import PairFormulas
from fem_check import verify
from fem_check.fe.core.static import solve
from fem_check.fe.cyclic.influence import Influence
from fem_check.fe.cyclic.statics import whole_model
from fem_check.models.gear.meshed_gear import MeshedGear
from fem_check.workflows.loading import load
from meshes.generate.tooth import tooth_sector

COSINE_20 = math.cos(math.radians(20))


@pytest.mark.parametrize(("helix", "limit"), [(18, 0.01), (40, 0.04)])
def test_true_line_on_the_normal_section_is_the_books_line_on_the_transverse(built_in, helix, limit):
    pair = load(built_in("helical-pair", gears={"helix_angle": helix})).pair
    transverse, normal = (
        PairFormulas(one, SOFT_BRONZE).completed(sum(one.path) / 2, 200)
        for one in (pair, GearPair(*map(virtual_gear, pair.gears)))
    )
    base_helix = pair.pinion.base_helix_angle
    book_length = math.hypot(1, math.sin(math.radians(20)) * math.tan(base_helix))
    assert book_length / transverse == pytest.approx(1 / math.cos(base_helix) / normal, rel=limit)


@pytest.mark.parametrize("mismatch", [0.02, -0.03, 0.25])
def test_helical_figures_on_even_springs_are_those_of_a_linear_gap(mismatch):
    study = load(PAIR | {"kind": "helical-pair", "model": {"positions": 2, "lead_mismatch": mismatch}})
    groups, force = study._groups(0.2), 12000 / COSINE_20
    assert [len(lines) for lines in groups] == [1, 2, 1]
    springs = [np.eye(120 * len(lines)) * len(lines) / (14e3 * 0.2) + 2e-7 for lines in groups]
    found, factor = study._contacts(groups, springs, bodies=2e-7).values, linear_factor(force, 24, 14, mismatch)
    expected = {"pair_stiffness": 14, "mean_stiffness": 14, "misaligned_stiffness": 14 / factor}
    assert found == pytest.approx(expected | {"face_load_factor": factor, "end_load_share": 200 / 3}, rel=1e-3)


def test_helical_pair_is_as_stiff_as_its_slices_and_bears_the_normal_force():
    gears = PAIR["gears"] | {"helix_angle": 15, "face_width": 36}
    run = drafted(PAIR | {"kind": "helical-pair", "gears": gears, "model": {"positions": 1}}, tolerance=1e-6)
    pair, formula = run.study.pair, run.formula
    normal = 12000 / (COSINE_20 * math.cos(math.radians(15)))
    assert (run.study.force, run.study.line_load) == pytest.approx((normal, normal / 36 / pair.contact_ratio))
    for name in ("pair_stiffness", "mean_stiffness"):
        assert formula[f"slices:{name}"] == pytest.approx(run.fe[name], rel=0.15)
        assert formula[f"series:{name}"] == pytest.approx(formula[f"slices:{name}"] / 1.167, rel=0.03)
    for model in ("printed", "corrected"):  # the closed integral, and its springs in the contact solver
        in_one_line = formula[f"{model}:pair_stiffness"] / formula["slices:pair_stiffness"]
        assert in_one_line == pytest.approx(
            formula[f"{model}:mean_stiffness"] / formula["slices:mean_stiffness"], rel=0.2
        )
    transverse = iso6336.mesh_stiffness(pair, run.study.material)
    assert formula["iso:mean_stiffness"] == pytest.approx(
        transverse / (1 - (COSINE_20 * math.sin(math.radians(15))) ** 2)
    )


def test_influence_of_a_helical_tooth_equals_the_whole_gear():
    gear = CutGear(7, 2, 6, 6, helix_angle=25, profile_shift=0.2)
    section = tooth_sector(gear, 0.5, fillet_cells=2)
    meshed = MeshedGear(gear, section, np.array([0, 3.0, 6]), STEEL, "3d", twist=gear.twist_rate)
    sector, body, seat = meshed.sector, meshed.body, meshed.seat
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
