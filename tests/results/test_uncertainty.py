"""Error bars against known errors, and refinement toward a target."""

from dataclasses import replace

import numpy as np
import pytest
from support.parts import BRONZE
from uncertainty import samples

from fem_check import InputError, verify
from fem_check.fe.core.body import Body
from fem_check.fe.core.loads import surface_load
from fem_check.fe.core.static import StaticModel, held, solve
from fem_check.results.convergence import estimate, estimate_by_order
from fem_check.results.refinement import Level, Refinement, Spec
from meshes.generate.block import block_mesh

SIZES = np.array([2.25, 1.5, 1])


def test_error_bars_cover_the_true_error_on_coarse_meshes():
    found = samples([0.15, 0.3])
    assert len(found) >= 40
    assert np.mean([uncertainty is not None and uncertainty >= error for _, uncertainty, error in found]) >= 0.95


@pytest.mark.parametrize("order", [0.7, 1, 2, 4])
def test_a_power_law_gives_its_order_and_is_covered(order):
    uncertainty, convergence, found = estimate(SIZES, 50 - 0.3 * SIZES**order)
    assert (convergence, found) == ("monotone", pytest.approx(order))
    assert uncertainty >= 0.3


def test_oscillation_and_chance_agreement_get_wide_error_bars():
    assert estimate(SIZES, [100, 102, 101]).uncertainty >= 2
    assert estimate(SIZES, [100, 102, 102.0001]).uncertainty > 0.5
    assert estimate([1], [100]).uncertainty is None


def test_singular_quantities_are_flagged_and_regular_ones_beside_them_are_not():
    def level(step):
        cells = round(8 * step.density)
        square = block_mesh("quad8", [cells, cells], lambda unit: unit)
        kept = square.cells["quad8"][(square.points[square.cells["quad8"]].mean(axis=1) < 0.5).any(axis=1)]
        body = Body(replace(square, cells={"quad8": kept}).without_loose_nodes(), BRONZE, "plane-stress")
        prescribed = held(body, u0="x", v0="y")
        pulled = solve(StaticModel(body, surface_load(body, "u1", lambda _, normals: normals), prescribed))
        poked = solve(StaticModel(body, (body.mesh.points == [1, 0]).all(axis=1)[:, None] * [1.0, 0], prescribed))
        corner, far = pulled.field.sample(np.array([[0.5, 0.5], [0.8, 0.1]])).stress[:, 0]
        values = {"corner": corner, "far": far, "energy": pulled.strain_energy, "point": poked.field.stress.max()}
        return Level(values, body.mesh.points.size, "", 0, None)

    specs = {name: Spec(name, name) for name in ("corner", "far", "energy", "point")}
    found = Refinement().converge("L", level, specs)[0]
    assert [name for name, quantity in found.items() if quantity.uncertainty is None] == ["corner", "point"]
    assert found["corner"].convergence == "diverging"


def test_refinement_meets_the_requested_uncertainty_or_says_that_the_cap_stopped_it():
    first = verify("fv32")
    refined = verify("fv32", uncertainty=5e-5)
    assert len(refined.provenance["meshes"]) > len(first.provenance["meshes"])
    assert all(quantity.uncertainty <= 5e-5 * quantity.value for quantity in refined.quantities.values())
    assert not refined.warnings

    capped = verify("fv32", uncertainty=1e-8, max_unknowns=12000)
    assert max(mesh["unknowns"] for mesh in capped.provenance["meshes"]) <= 12000
    assert "not met" in capped.warnings[0]


ORDERS = (3, 4, 5)


@pytest.mark.parametrize(("ratio", "smooth"), [(0.1, True), (0.3, True), (-0.3, True), (0.6, False), (-0.8, False)])
def test_errors_that_fall_by_a_ratio_with_each_order_are_covered(ratio, smooth):
    errors = 3 * ratio ** np.arange(3)
    assert estimate_by_order(ORDERS, 80 + errors, finite=True, smooth=smooth).uncertainty >= abs(errors[-1])


def test_rising_orders_guard_against_a_chance_agreement_and_a_singularity():
    assert estimate_by_order(ORDERS, [100, 102, 102.0001], finite=True).uncertainty > 0.5
    assert estimate_by_order(ORDERS, [102, 102.0001, 102.0002], finite=True).uncertainty > 0.05
    assert estimate_by_order(ORDERS, [9, 16, 25]).convergence == "diverging"
    assert estimate_by_order(ORDERS[:1], [9]).uncertainty is None


def test_orders_rise_toward_a_target_until_they_end():
    steps, refinement = [], Refinement(target=1e-12)

    def level(step):
        steps.append(step)
        return Level({"x": 5 + 2.0**-step.mesh.order}, 100, "none", 0.0, step.rank, step.mesh.order)

    fe, finest = refinement.converge("model", level, {"x": Spec("x", "mm", finite=True)}, from_order=3)
    assert steps == [(rank, 1.5**rank, (1.0, 3 + rank)) for rank in range(5)]
    assert [(mesh["density"], mesh["order"]) for mesh in refinement.meshes] == [(1.5**n, 3 + n) for n in range(5)]
    assert (finest, fe["x"].sizes) == (4, (7 / 3, 7 / 4, 7 / 5, 7 / 6, 1))
    assert refinement.warnings == ["The requested uncertainty is not met: the elements stop at order 7."]


def test_a_planned_mesh_over_the_cap_refuses_the_run():
    refinement = Refinement(max_unknowns=200)

    def level(step):
        refinement.admit(round(100 * step.density), 10**6)
        return Level({"x": 5.0}, 100, "none", 0.0, None)

    with pytest.raises(InputError, match="225 unknowns, over the cap of 200; lower --quality"):
        refinement.converge("model", level, {"x": Spec("x", "mm")})


def test_a_ripple_that_stands_apart_gets_no_bar_from_the_wind_up_beside_it():
    ripple = [0.02798, 0.02777, 0.02759]
    shared, apart = (estimate_by_order(ORDERS, ripple, scale=76, finite=True, apart=flag) for flag in (False, True))
    assert shared.uncertainty > ripple[-1]
    assert apart.uncertainty == estimate_by_order(ORDERS, ripple, finite=True).uncertainty
