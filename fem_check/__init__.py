"""Finite-element verification of hand formulas for planetary gears."""

import importlib
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from fem_check.errors import InputError, MeshingError, SolveError
    from fem_check.output import read_result
    from fem_check.regress import assert_unchanged
    from fem_check.results import Check, Quantity, Result
    from fem_check.runner import verify
    from fem_check.sweeps.run import sweep
    from fem_check.sweeps.store import Sweep

__all__ = [
    "Check",
    "InputError",
    "MeshingError",
    "Quantity",
    "Result",
    "SolveError",
    "Sweep",
    "assert_unchanged",
    "read_result",
    "sweep",
    "verify",
]


def __getattr__(name: str) -> object:
    """Import on first use, so that the command line starts quickly."""
    if name in __all__:
        for module in ("errors", "results", "output", "runner", "regress", "sweeps.run"):
            if found := getattr(importlib.import_module(f"fem_check.{module}"), name, None):
                return found
    raise AttributeError(f"module 'fem_check' has no attribute '{name}'")
