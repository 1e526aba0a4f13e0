"""The error for input that describes nothing real, and the checks that raise it."""

import math
from collections.abc import Iterator
from contextlib import contextmanager


class InputError(ValueError):
    """Bad input: `field` names it and `cause` says what is wrong."""

    def __init__(self, field: str, cause: str) -> None:
        super().__init__(field, cause)
        self.field = field
        self.cause = cause

    def __str__(self) -> str:
        return f"{self.field}: {self.cause}"


@contextmanager
def within(section: str, only: str | None = None) -> Iterator[None]:
    """Prefix with `section` the field of an `InputError` raised in the block: any field, or `only` that one."""
    try:
        yield
    except InputError as error:
        if only not in (None, error.field):
            raise
        raise InputError(f"{section}.{error.field}", error.cause) from None


def require_positive(**values: float) -> None:
    for name, value in values.items():
        if not (math.isfinite(value) and value > 0):
            raise InputError(name, f"must be a positive number, not {value:g}")


def require_acute(**angles: float) -> None:
    for name, angle in angles.items():
        if not 0 < angle < 90:
            raise InputError(name, f"must lie between 0 and 90 degrees, not {angle:g}")
