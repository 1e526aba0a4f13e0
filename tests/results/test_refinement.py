"""What the refinement driver does with a level's further errors and unbounded quantities, on made-up series."""

import pytest

from fem_check.results.refinement import LOWEST_ORDER, Level, Refinement, Spec

SPECS = {"peak": Spec("Peak", "MPa"), "mean": Spec("Mean", "mm")}


def converged(errors=lambda rank: {}, unbounded=lambda rank: (), from_order=None, **settings):
    def solve(step):
        fineness = step.mesh.order - 2 if from_order else step.density
        values = {"peak": 100 - 2 / fineness**2, "mean": 10 - 0.001 / fineness**2}
        return Level(values, 1, "", 0.0, None, step.mesh.order, errors(step.rank), unbounded(step.rank))

    refinement = Refinement(**settings)
    return refinement.converge("Made up", solve, SPECS, from_order=from_order)[0], refinement


@pytest.mark.parametrize("from_order", [None, LOWEST_ORDER])
def test_the_finest_levels_error_adds_in_full_to_its_own_quantitys_bar(from_order):
    plain, _ = converged(from_order=from_order)
    widened, _ = converged(lambda rank: {"peak": 3.0 - rank}, from_order=from_order)
    assert widened["peak"].uncertainty == pytest.approx(plain["peak"].uncertainty + 1)
    assert (widened["peak"].value, widened["mean"]) == (plain["peak"].value, plain["mean"])


def test_a_draft_gets_no_bar_from_the_further_errors_alone():
    assert converged(lambda rank: {"peak": 1.0}, quality="draft")[0]["peak"].uncertainty is None


@pytest.mark.parametrize(("quality", "seen_at"), [("draft", 0), ("normal", 0), ("normal", 2)])
def test_a_quantity_that_any_level_finds_unbounded_diverges_however_well_it_settles(quality, seen_at):
    found, _ = converged(lambda rank: {"peak": 1.0}, lambda rank: ["peak"] * (rank == seen_at), quality=quality)
    assert (found["peak"].convergence, found["peak"].uncertainty) == ("diverging", None)
    assert found["mean"].convergence != "diverging"


def test_no_mesh_is_added_for_an_unbounded_quantity():
    assert len(converged(target=1e-3)[1].meshes) > 3
    assert len(converged(unbounded=lambda rank: ["peak"], target=1e-3)[1].meshes) == 3


def test_a_target_is_pursued_while_the_further_error_falls():
    found, refinement = converged(lambda rank: {"mean": 0.5**rank}, target=0.005)
    assert found["mean"].uncertainty <= 0.05
    assert (len(refinement.meshes), refinement.warnings) == (6, [])


def test_a_target_that_a_lasting_error_bars_is_given_up_with_a_warning_that_names_the_quantity():
    found, refinement = converged(lambda rank: {"mean": 0.5}, target=0.01)
    assert found["mean"].uncertainty >= 0.5
    assert len(refinement.meshes) == 3
    (warning,) = refinement.warnings
    assert "not met by mean:" in warning


def test_joined_levels_keep_their_errors_and_unbounded_quantities():
    first = Level({"peak": 1.0}, 1, "", 0.0, None, errors={"peak": 0.1}, unbounded=["peak"])
    joined = Level.joined({"first": first, "second": Level({"mean": 2.0}, 1, "", 0.0, None, errors={"mean": 0.2})})
    assert (joined.errors, set(joined.unbounded)) == ({"peak": 0.1, "mean": 0.2}, {"peak"})
