"""What trust regions are compared with: steepest descent, and Newton's method, pure or modified.

They have no region, so in their traces ``radius`` is infinite. Each record is a step taken, its
``predicted`` is the linear decrease −gᵀp, and its ``rho`` the ratio that Armijo's rule tests.
"""

import math
from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from trustref import _inputs
from trustref._inputs import Matrix
from trustref._linear import Array, newton_step, norm
from trustref._objective import NotFiniteError, Objective, Point
from trustref._progress import Progress
from trustref._result import Record, Result, Status
from trustref.modification import modified_cholesky

__all__ = ["modified_newton", "newton", "steepest_descent"]


def steepest_descent(
    fun: Callable[[Array], object],
    x0: ArrayLike,
    *,
    grad: Callable[[Array], ArrayLike],
    gtol: float = 1e-6,
    max_iter: int = 20_000,
    armijo: float = 0.1,
) -> Result:
    """Step along −g, by the first t of 1, ½, ¼, … with f(x − tg) ≤ f(x) − armijo·t‖g‖².

    Here 0 < armijo < 1. The other parameters, and the result, are those of `minimize`.

    Examples
    --------
    >>> result = steepest_descent(lambda x: (x[0] - 3) ** 2, [0], grad=lambda x: 2 * (x - 3))
    >>> result.x, result.nit, result.nfev
    (array([3.]), 1, 3)
    """
    return _iterate(Objective(fun, grad), x0, lambda here: -here.g, _share(armijo), gtol, max_iter)


def newton(
    fun: Callable[[Array], object],
    x0: ArrayLike,
    *,
    grad: Callable[[Array], ArrayLike],
    hess: Callable[[Array], Matrix],
    gtol: float = 1e-6,
    max_iter: int = 1000,
) -> Result:
    """Take the full step −∇²f⁻¹g, whether f rises or falls.

    This seeks any stationary point, so it may report success at a saddle or a maximum. A singular
    Hessian, or a step out of f's domain, ends the run with ``Status.NOT_FINITE``.
    """
    objective = Objective(fun, grad)
    hessian = _dense_hessian(objective, hess)

    def direction(here: Point) -> Array | None:
        B = hessian(here.x)
        try:
            return np.asarray(np.linalg.solve(B, -here.g), float)
        except np.linalg.LinAlgError:
            return None

    return _iterate(objective, x0, direction, None, gtol, max_iter)


def modified_newton(
    fun: Callable[[Array], object],
    x0: ArrayLike,
    *,
    grad: Callable[[Array], ArrayLike],
    hess: Callable[[Array], Matrix],
    modify: Callable[[Array], Array] = modified_cholesky,
    gtol: float = 1e-6,
    max_iter: int = 1000,
    armijo: float = 0.1,
) -> Result:
    """Search along −M⁻¹g as `steepest_descent` does along −g, where M = modify(∇²f).

    M must be positive definite, which makes that direction downhill. Keep `armijo` below ½, or the
    full step may be refused even beside a minimiser.
    """
    objective = Objective(fun, grad)
    hessian = _dense_hessian(objective, hess)
    if not callable(modify):
        raise ValueError(f"modify must be a function such as eigenvalue_floor, not {modify!r:.60}")

    def direction(here: Point) -> Array | None:
        M = _inputs.symmetric("modify(B)", modify(hessian(here.x)), here.x.size)
        p = newton_step(here.g, M)
        if p is None and newton_step(0 * here.g, M) is None:  # so overflow was not the cause
            raise ValueError("modify(B) must be positive definite, but it has no Cholesky factor")
        return p

    return _iterate(objective, x0, direction, _share(armijo), gtol, max_iter)


def _iterate(
    objective: Objective,
    x0: ArrayLike,
    direction: Callable[[Point], Array | None],
    armijo: float | None,
    gtol: float,
    max_iter: int,
) -> Result:
    """Follow each direction: by Armijo's rule, or in full if `armijo` is None."""
    gtol, max_iter = _inputs.number("gtol", gtol, 0), _inputs.count("max_iter", max_iter, 0)
    here = objective.start(x0)
    progress = Progress(here, math.inf)
    records: list[Record] = []
    try:
        while norm(here.g) > gtol:
            if len(records) == max_iter:
                return objective.result(here, progress.explain(Status.ITERATION_LIMIT), records)
            p = direction(here)
            if p is None or not np.isfinite(p).all():
                raise NotFiniteError
            p, x, f, predicted = _search(objective, here, p, armijo)
            if status := progress.obstacle(here, x, math.inf, on_boundary=False):
                return objective.result(here, status, records)
            rho = (here.f - f) / predicted if predicted else math.nan
            measured = math.inf, norm(p), predicted, f, rho, False, True
            record = Record(len(records) + 1, here.f, norm(here.g), *measured, here.x, p)
            here = objective.point(x, f)
            records.append(record.stored())
            if armijo is not None:  # pure Newton may wander for long, and still arrive
                progress.note(here, math.inf, predicted)
    except NotFiniteError:
        return objective.result(here, progress.explain(Status.NOT_FINITE), records)
    return objective.result(here, Status.CONVERGED, records)


def _search(
    objective: Objective, here: Point, p: Array, armijo: float | None
) -> tuple[Array, Array, float, float]:
    """The step, x + p, f there, and −gᵀp. At the latest, halving ends when p no longer moves x."""
    while True:
        with np.errstate(over="ignore", invalid="ignore"):
            x, predicted = here.x + p, -float(here.g @ p)
        if (x == here.x).all():
            return p, x, here.f, predicted
        f = objective.value(x)
        if math.isfinite(f) and (armijo is None or f <= here.f - armijo * max(predicted, 0.0)):
            return p, x, f, predicted
        if armijo is None:
            raise NotFiniteError
        p = p / 2


def _share(armijo: float) -> float:
    if (share := _inputs.positive("armijo", armijo)) >= 1:
        raise ValueError(f"armijo must be below 1, or no step might pass; it is {share:g}")
    return share


def _dense_hessian(
    objective: Objective, hess: Callable[[Array], Matrix]
) -> Callable[[Array], Array]:
    if not callable(hess):
        raise ValueError(f"hess must be a function of x, but it is {hess!r:.60}")
    return lambda x: _inputs.symmetric("hess(x)", objective.hessian(hess, x), x.size)
