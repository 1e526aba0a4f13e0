"""How the cause of a formula's miss is chosen and named."""

from fem_check import verify
from fem_check.errors import SolveError
from fem_check.results.causes import NOT_ISOLATED, explained, named_causes, shown_cause, steps_from
from fem_check.results.study import Reference


def test_steps_are_named_until_two_thirds_are_closed_and_so_are_those_that_offset():
    assert steps_from(1, {"a": 4, "b": 3}) == {"a": 3, "b": -1}
    assert named_causes({"a": 9, "b": 1}, 10, "mm") == "Mainly a (+9 mm)."
    assert named_causes({"a": 9, "b": 1}, 10, "%") == "Mainly a (+9%)."
    assert named_causes({"a": 3, "b": 3, "c": 2, "d": 2}, 10, "") == "Mainly a (+3), with b (+3), with c (+2)."
    assert named_causes({"a": -20, "b": 18, "c": -8}, -10, "") == "Mainly a (-20), with c (-8); offset by b (+18)."
    assert named_causes({"a": 6}, 10, "") == named_causes({"a": 14}, 10, "") == named_causes({}, 0, "") == NOT_ISOLATED


def test_experiments_run_for_misses_only_and_may_fail():
    fe, asked = verify("shell-free", quality="draft").quantities, []

    def steps(reference):
        asked.append(reference.model)
        raise SolveError("ill-conditioned")

    given = [Reference(f"{k}", "edge_slope", k * fe["edge_slope"].value) for k in (1, 2)]
    assert explained(given, fe, 0.1, steps)[1].if_missed == NOT_ISOLATED
    assert asked == ["2"]


def test_a_cause_is_named_only_if_lifting_it_closes_the_miss():
    assert shown_cause(10, {"a": 11, "b": 15.5}, 16, "mm") == "Mainly b (+4.5 mm)."
    assert shown_cause(10, {"a": 20, "b": 13}, 13, "") == "Mainly a (+10); offset by b (-7)."
    assert shown_cause(10, {"a": 13}, 16, "mm") == shown_cause(10, {"a": 22}, 16, "mm") == NOT_ISOLATED
