"""The error for input that describes nothing real, and the checks that raise it."""

import copy
import math
from collections.abc import Callable, Iterable, Iterator
from contextlib import AbstractContextManager, contextmanager


class InputError(ValueError):
    """Bad input: `field` names it and `cause` says what is wrong. Further faults follow in `cause`, one a line."""

    def __init__(self, field: str, cause: str) -> None:
        super().__init__(field, cause)
        self.field = field
        self.cause = cause
        self._parts: tuple[InputError, ...] = ()

    def __str__(self) -> str:
        return f"{self.field}: {self.cause}"

    @property
    def faults(self) -> tuple["InputError", ...]:
        """The single faults that this error joins."""
        return self._parts or (self,)

    def under(self, field: str) -> "InputError":
        """The same fault under another name."""
        other = copy.copy(self)
        other.field, other.args = field, (field, *self.args[1:])
        return other


class Misfit(InputError):
    """A fault that goes when its field takes the value `fits`. `advice` words that value."""

    def __init__(self, field: str, problem: str, fits: float, advice: str = "{:g} mm would fit") -> None:
        self.problem, self.fits, self.advice = problem, float(f"{fits:.6g}"), advice
        super().__init__(field, f"{problem}; {advice.format(self.fits)}")
        self.args = (field, problem, fits, advice)


def joined(errors: Iterable[InputError]) -> InputError:
    """One error that tells of all, under the field of the first. A fault that was found twice is told once."""
    first, *others = {str(fault): fault for error in errors for fault in error.faults}.values()
    if not others:
        return first
    whole = InputError(first.field, "\n".join([first.cause, *map(str, others)]))
    whole._parts = (first, *others)
    return whole


class Faults:
    """The faults of independent checks, gathered so that a user hears of all at once."""

    def __init__(self) -> None:
        self.found: list[InputError] = []

    def add(self, fault: InputError) -> None:
        self.found.append(fault)

    @contextmanager
    def noting(self) -> Iterator[None]:
        """Keep the fault that ends the block."""
        try:
            yield
        except InputError as error:
            self.add(error)

    def raise_any(self) -> None:
        if self.found:
            raise joined(self.found) from None


def check_all(*checks: Callable[[], object]) -> None:
    """Run every check, and raise their faults together."""
    faults = Faults()
    for check in checks:
        with faults.noting():
            check()
    faults.raise_any()


@contextmanager
def renaming(name: Callable[[str], str]) -> Iterator[None]:
    """Rename the field of each fault raised in the block to `name(field)`."""
    try:
        yield
    except InputError as error:
        raise joined(fault.under(name(fault.field)) for fault in error.faults) from None


def within(section: str, only: str | None = None) -> AbstractContextManager[None]:
    """Prefix with `section` the fields of the faults raised in the block: any field, or `only` that one."""
    return renaming(lambda field: f"{section}.{field}" if only in (None, field) else field)


def require_positive(**values: float) -> None:
    bad = {name: value for name, value in values.items() if not (math.isfinite(value) and value > 0)}
    if bad:
        raise joined(InputError(name, f"must be a positive number, not {value:g}") for name, value in bad.items())


def require_acute(**angles: float) -> None:
    for name, angle in angles.items():
        if not 0 < angle < 90:
            raise InputError(name, f"must lie between 0 and 90 degrees, not {angle:g}")


def fillet_misfit(field: str, radius: float, place: str, largest: float) -> Misfit:
    """The fault of a fillet that is too large. The radius that it offers is rounded down."""
    step = 10.0 ** (math.floor(math.log10(max(largest, 1e-12))) - 4)
    offered = math.floor(largest / step) * step
    return Misfit(field, f"{radius:g} mm does not fit {place}", offered, "the largest that does is {:g} mm")
