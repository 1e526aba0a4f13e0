"""Finite-element verification of hand formulas for planetary gears."""

import importlib
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from fem_check.errors import InputError, MeshingError, SolveError
    from fem_check.fe.contact.complementarity import solve_contact
    from fem_check.results.records import Check, Quantity
    from fem_check.workflows.output import read_result
    from fem_check.workflows.regress import assert_unchanged
    from fem_check.workflows.result import Result
    from fem_check.workflows.sweeps.run import sweep
    from fem_check.workflows.sweeps.store import Sweep
    from fem_check.workflows.verify import verify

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
    "solve_contact",
    "sweep",
    "verify",
]


_HOMES = (
    "errors",
    "results.records",
    "fe.contact.complementarity",
    "workflows.result",
    "workflows.output",
    "workflows.verify",
    "workflows.regress",
    "workflows.sweeps.run",
)


def __getattr__(name: str) -> object:
    """Import on first use, so that the command line starts quickly."""
    if name in __all__:
        for module in _HOMES:
            if found := getattr(importlib.import_module(f"fem_check.{module}"), name, None):
                return found
    raise AttributeError(f"module 'fem_check' has no attribute '{name}'")
