"""Sparse Cholesky factorisation K = L L^T of whole models: CHOLMOD from cvxopt, or MKL PARDISO where it is installed.

Source: Chen, Davis, Hager and Rajamanickam 2008, Algorithm 887: CHOLMOD.
"""

import os
import threading
import warnings
import weakref
from collections.abc import Callable
from functools import cache
from importlib.util import find_spec

import numpy as np
from scipy import sparse

from analytic.errors import InputError
from fem_check.errors import SolveError

Solve = Callable[[np.ndarray], np.ndarray]
_INDEFINITE = "the stiffness matrix is not positive definite: the model has a mechanism or a degenerate element"
_library_lock = threading.RLock()  # cvxopt has one CHOLMOD workspace, and pypardiso does not support threads


def solver_name() -> str:
    """The fastest solver that is installed and loads, unless FEM_CHECK_SOLVER names one."""
    installed = ["pardiso", "cholmod"] if find_spec("pypardiso") else ["cholmod"]
    asked = os.environ.get("FEM_CHECK_SOLVER", "").lower()
    name = asked or installed[0]
    if name not in installed:
        raise InputError("FEM_CHECK_SOLVER", f"'{name}' is not installed; there is {' and '.join(installed)}")
    if name == "pardiso" and (fault := _pardiso_fault()):
        if asked:
            raise InputError("FEM_CHECK_SOLVER", f"PARDISO cannot load MKL ({fault}); choose cholmod, or reinstall mkl")
        warnings.warn(f"PARDISO cannot load MKL ({fault}), so CHOLMOD solves instead.", RuntimeWarning, stacklevel=1)
        return "cholmod"
    return name


@cache
def _pardiso_fault() -> str:
    """Why PARDISO cannot be used, or nothing if it can. Importing it loads MKL."""
    try:
        with _library_lock:
            import pypardiso  # noqa: F401
    except (ImportError, OSError, AttributeError) as error:
        return str(error) or type(error).__name__
    return ""


def factorise(matrix: sparse.csr_array) -> Solve:
    """A function that solves with a symmetric positive definite matrix, for a vector or for columns."""
    if not matrix.shape[0]:
        return np.copy
    with _library_lock:
        solve = {"cholmod": _cholmod, "pardiso": _pardiso}[solver_name()](matrix)

    def solve_in_turn(right: np.ndarray) -> np.ndarray:
        with _library_lock:
            return solve(right)

    return solve_in_turn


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

    def free() -> None:
        with _library_lock:
            solver.free_memory(everything=True)

    weakref.finalize(solve, free)
    return solve
