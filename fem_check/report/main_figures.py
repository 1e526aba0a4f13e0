"""Which of a result's quantities answer its question, and which show what an assumption is worth."""

from fem_check.case import catalogue
from fem_check.results.records import ResultData

SOLVED = "contact_"
_MOST, _FEWEST = 6, 3
ASSUMED_LOADS = [name for name, kind in catalogue.declarations().items() if kind.assumed_loads]
NOT_FE = {name: kind.not_fe for name, kind in catalogue.declarations().items() if kind.not_fe}
HOW_TO_MEASURE = {name: kind.how_to_measure for name, kind in catalogue.declarations().items()}


def kind_of(result: ResultData) -> catalogue.Kind:
    """What the result's kind declares; the defaults, for a stored result of a kind that this version lacks."""
    return catalogue.declarations().get(result.case["kind"], catalogue.Kind(template=""))


def main_names(result: ResultData) -> list[str]:
    """The kind's main figures, filled up with its first quantities, those with checks before the others."""
    names = [name for name in kind_of(result).main_figures.split() if name in result.quantities]
    checked = {check.quantity for check in result.checks}
    others = sorted((name for name in result.quantities if name not in names), key=lambda name: name not in checked)
    return names + others[: max(_FEWEST - len(names), 0) if names else _MOST]


def lifted(result: ResultData, name: str) -> tuple[str, str] | None:
    """The same quantity without one of its assumptions, and what takes that one's place."""
    options = [(SOLVED + name, "solving the contact"), kind_of(result).without_assumption.get(name)]
    return next((option for option in options if option and option[0] in result.quantities), None)
