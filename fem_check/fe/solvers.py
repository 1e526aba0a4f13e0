"""Sparse Cholesky for whole models: CHOLMOD from the cvxopt wheel, or MKL PARDISO where it is installed."""

import os
import weakref
from collections.abc import Callable
from importlib.util import find_spec

import numpy as np
from scipy import sparse

from analytic.errors import InputError
from fem_check.errors import SolveError

Solve = Callable[[np.ndarray], np.ndarray]
_INDEFINITE = "the stiffness matrix is not positive definite: the model has a mechanism or a degenerate element"


def physical_gigabytes() -> float:
    """Infinite where the system does not tell."""
    known = "SC_PHYS_PAGES" in getattr(os, "sysconf_names", ())
    return os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE") / 1e9 if known else np.inf


def solver_name() -> str:
    """The fastest solver installed, unless FEM_CHECK_SOLVER names one."""
    installed = ["pardiso", "cholmod"] if find_spec("pypardiso") else ["cholmod"]
    name = os.environ.get("FEM_CHECK_SOLVER", "").lower() or installed[0]
    if name not in installed:
        raise InputError("FEM_CHECK_SOLVER", f"'{name}' is not installed; there is {' and '.join(installed)}")
    return name


def factorise(matrix: sparse.csr_array) -> Solve:
    """A function that solves with a symmetric positive definite matrix, for a vector or for columns."""
    if not matrix.shape[0]:
        return np.copy
    return {"cholmod": _cholmod, "pardiso": _pardiso}[solver_name()](matrix)


def _cholmod(matrix: sparse.csr_array) -> Solve:
    import cvxopt
    from cvxopt import cholmod

    upper = sparse.triu(matrix, format="coo")
    lower = cvxopt.spmatrix(upper.data, upper.col.astype(np.int64), upper.row.astype(np.int64), matrix.shape)
    factor = cholmod.symbolic(lower)
    try:
        cholmod.numeric(lower, factor)
    except ArithmeticError:
        raise SolveError(_INDEFINITE) from None

    def solve(right: np.ndarray) -> np.ndarray:
        solution = cvxopt.matrix(np.ascontiguousarray(right, dtype=float))
        cholmod.solve(factor, solution)
        return np.array(solution).reshape(right.shape)

    return solve


def _pardiso(matrix: sparse.csr_array) -> Solve:
    from pypardiso.pardiso_wrapper import PyPardisoError, PyPardisoSolver

    upper = sparse.csr_matrix(sparse.triu(matrix, format="csr"))
    solver = PyPardisoSolver(mtype=2, size_limit_storage=np.inf)
    try:
        solver.factorize(upper)
    except PyPardisoError as error:
        solver.free_memory(everything=True)
        raise SolveError(_INDEFINITE if error.value == -4 else str(error)) from None

    def solve(right: np.ndarray) -> np.ndarray:
        return solver.solve(upper, np.asfortranarray(right, dtype=float)).reshape(right.shape)

    weakref.finalize(solve, solver.free_memory, everything=True)
    return solve
