"""High-precision answers. This package shares no code with `trustref`."""

import operator

from mpmath import mp
from numpy.typing import ArrayLike

from trustprops.kinds import Kind
from trustprops.oracle import cauchy, dogleg, steihaug, subspace
from trustprops.oracle.exact import Optimum, exact_branch, minimum, rough_minimum
from trustprops.oracle.model import Model
from trustprops.oracle.path import Answer
from trustprops.oracle.real import norm
from trustprops.problem import Problem

__all__ = ["Answer", "Optimum", "optimum", "step"]


def optimum(g: ArrayLike, B: ArrayLike, radius: float, digits: int = 50) -> Optimum:
    """The global minimum of gᵀp + ½pᵀBp on ‖p‖ ≤ radius, its value proved to `digits` digits.

    The data are taken as the exact rationals that their doubles stand for. The time grows as n³,
    and is some seconds at n = 50.

    Examples
    --------
    >>> float(optimum([0, 2], [[1, 0], [0, 1]], 1).value)
    -1.5
    """
    return minimum(Model.of(Problem.of(g, B, radius)), _digits(digits))


def step(
    g: ArrayLike, B: ArrayLike, radius: float, kind: str, digits: int = 50, tol: float = 0.0
) -> Answer:
    """The step of the method `kind`, at a precision raised until two runs agree to `digits`.

    The doglegs and the subspace method give the Cauchy point unless B is positive definite.
    `tol` is Steihaug's relative residual.
    """
    problem, method = Problem.of(g, B, radius, tol), Kind(kind)
    model, precision, earlier = Model.of(problem), 2 * _digits(digits) + 20, None
    if method is Kind.EXACT:
        best = minimum(model, precision)
        return Answer(best.p, best.branch)
    while True:
        with mp.workdps(precision):
            later = answer(model, method, tol)
            if earlier is not None and norm(later.p - earlier.p) * 10**digits <= norm(later.p):
                return later
        earlier, precision = later, 2 * precision


def answer(model: Model, kind: Kind, tol: float) -> Answer:
    """A right answer for a solver of this kind, at the present precision."""
    needs_definite = {
        Kind.DOGLEG: dogleg.dogleg,
        Kind.DOUBLE_DOGLEG: dogleg.double_dogleg,
        Kind.SUBSPACE: subspace.subspace,
    }
    if kind in needs_definite:
        if model.definite:
            return needs_definite[kind](model)
        return Answer(cauchy.cauchy(model).p, "not positive definite")
    if kind is Kind.STEIHAUG:
        return steihaug.steihaug(model, tol)
    if kind is Kind.EXACT:
        return Answer(rough_minimum(model).p, rough_minimum(model).branch)
    if kind is Kind.MINIMIZER:
        raise ValueError("kind 'minimizer' is an outer loop and has no single step; use check")
    return cauchy.cauchy(model)


def branch(model: Model, kind: Kind, tol: float) -> str:
    """The name of the branch that the right answer takes."""
    if kind is Kind.EXACT:
        return exact_branch(model)
    return answer(model, kind, tol).branch


def _digits(digits: int) -> int:
    if not hasattr(digits, "__index__") or digits < 1:
        raise ValueError(f"digits must be a positive integer, but it is {digits!r}")
    return operator.index(digits)
