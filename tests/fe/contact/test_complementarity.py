"""The contact solver against its conditions and known solutions."""

import numpy as np
import pytest
from scipy import linalg, optimize

from fem_check.errors import SolveError
from fem_check.fe.contact.complementarity import solve_complementarity


def problem(seed):
    rng = np.random.default_rng(seed)
    points, motions = rng.integers(8, 60), rng.integers(1, 5)
    root = rng.normal(size=(points, points))
    compliance = (root @ root.T + rng.uniform(0.01, 5) * np.eye(points)) * 10.0 ** rng.uniform(-8, 0)
    work = rng.normal(size=(points, motions)) * 10.0 ** rng.uniform(-2, 2, motions)
    loads = work.T @ rng.uniform(0, 1e3, points)  # so that some forces can carry them
    return compliance, rng.normal(size=points) * 300 * compliance.diagonal().mean(), work, loads


@pytest.mark.parametrize("seed", range(40))
def test_forces_push_gaps_stay_open_and_bodies_balance(seed):
    compliance, gaps, work, loads = problem(seed)
    found = solve_complementarity(compliance, gaps, work, loads)
    openings = gaps + compliance @ found.forces - work @ found.motions
    size = np.abs(gaps).max()
    assert found.forces.min() >= 0
    assert openings.min() > -1e-7 * size
    assert np.abs(openings[found.forces > 0]).max() < 1e-7 * size
    assert work.T @ found.forces == pytest.approx(loads, rel=1e-6)


@pytest.mark.parametrize("seed", range(10))
def test_without_motions_it_is_least_squares_with_positive_unknowns(seed):
    compliance, gaps, work, _ = problem(seed)
    upper = linalg.cholesky(compliance)
    expected = optimize.nnls(upper, -linalg.solve_triangular(upper, gaps, trans="T"))[0]
    found = solve_complementarity(compliance, gaps, 0 * work[:, :1], np.zeros(1))
    assert found.forces == pytest.approx(expected, abs=1e-6 * expected.max())


def test_a_flat_punch_on_springs_lifts_off_where_the_middle_third_rule_says():
    x = (np.arange(600) + 0.5) / 600
    for lever, bearing in ((0.5, 1), (1 / 3, 1), (0.2, 0.6), (0.1, 0.3)):
        found = solve_complementarity(np.eye(600), 0 * x, np.column_stack([1 + 0 * x, x]), np.array([1, lever]))
        assert (found.forces > 0).mean() == pytest.approx(bearing, abs=0.004)


def test_a_load_that_only_pulling_could_carry_is_refused():
    with pytest.raises(SolveError, match="did not settle"):
        solve_complementarity(np.eye(3), np.zeros(3), np.ones((3, 1)), np.array([-1.0]))


def test_a_compliance_that_is_not_symmetric_is_taken_as_it_is():
    compliance = np.array([[2.0, 0.5, 0.1], [0.1, 2, 0.5], [0.5, 0.1, 2]])
    found = solve_complementarity(compliance, np.array([0, 0.3, 0]), np.ones((3, 1)), np.array([3.0]))
    assert compliance @ found.forces + [0, 0.3, 0] == pytest.approx(np.full(3, found.motions[0]))
