"""The built-in cases and the case kinds, found in the folders of `fem_check.kinds`. Nothing here is slow to import."""

from collections.abc import Callable, Mapping
from functools import cache
from importlib import import_module
from pathlib import Path
from types import ModuleType
from typing import Any, NamedTuple

from analytic.errors import InputError
from fem_check.case.text import read_toml

Tables = dict[str, Any]
IN_THE_STAGE = "The kind gearbox solves this part in its stage, with every contact."
_KINDS = Path(__file__).parent.parent / "kinds"


class Lacking(InputError):
    """The stage is sound, but does not hold what a target needs."""


class Target(NamedTuple):
    """A value of `--as`. Targets are listed, and `--as all` runs them, by rising `order`.

    `tables` makes the case's tables from a `derived.StageParts`. Without it, the kind takes the stage's file itself.
    """

    order: int
    tables: Callable[[Any], Tables] | None = None


class Kind(NamedTuple):
    """What is known of a kind without importing its study. The kind's `__init__.py` names it `KIND`."""

    template: str
    """The tables that `fem-check new` writes: the essentials, without what can be derived."""
    order: int = 100
    """Its place where `fem-check new` lists kinds."""
    options: Mapping[str, str] = {}
    """The options of `fem-check new` that it takes, each with the keys that it sets."""
    from_rexs: bool = False
    """Whether `fem-check new --from` can fill its template."""
    has_formulas: bool = True
    """If so, its template says that a formula's miss is a finding, not a failure."""
    targets: Mapping[str, Target] = {}
    """By the value of `--as`: the kind's name, or that with a suffix such as `:ring`."""
    main_figures: str = ""
    """Names of the quantities that a report opens with, between spaces. Default: its first ones."""
    without_assumption: Mapping[str, tuple[str, str]] = {}
    """By main figure: the quantity that drops one of its assumptions, and the words for what takes that one's place."""
    assumed_loads: bool = False
    """Whether formulas are checked under the loads that they assume, unless a quantity says that contact is solved."""
    how_to_measure: str = ""
    """A sentence on how to measure the effect of the assumptions, for a run that does not."""
    not_fe: str = ""
    """A sentence on how the figures are found, if not by FE."""


def built_in_cases() -> dict[str, Path]:
    return {path.stem: path for path in sorted(_KINDS.glob("*/cases/*.toml"), key=lambda path: path.stem)}


def built_in(name: str) -> Tables:
    return read_toml(built_in_cases()[name])


def kind_module(kind: str, *submodule: str) -> ModuleType:
    """A kind's package, or one of its modules."""
    return import_module(".".join(["fem_check.kinds", kind.replace("-", "_"), *submodule]))


def kinds() -> dict[str, str]:
    """Each kind's description, the first line of its package's docstring; in alphabetical order."""
    names = [path.parent.name.replace("_", "-") for path in sorted(_KINDS.glob("[!_]*/__init__.py"))]
    return {name: (kind_module(name).__doc__ or "").partition("\n")[0] for name in names}


@cache
def declarations() -> Mapping[str, Kind]:
    """Each kind's `KIND`, by rising `order`."""
    return dict(sorted(((name, kind_module(name).KIND) for name in kinds()), key=lambda item: item[1].order))


def targets() -> dict[str, Target]:
    """The targets of all kinds, by rising `order`."""
    found = [item for kind in declarations().values() for item in kind.targets.items()]
    return dict(sorted(found, key=lambda item: item[1].order))
