"""The quadratic model at each point of a run, and the step that a solver takes on it."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from trustref import _inputs
from trustref._inputs import Operator
from trustref._linear import Array, noise, norm, reaches_boundary
from trustref._objective import Objective, Point
from trustref._region import Scaling
from trustref._step import Branch, Step
from trustref.exact import exact
from trustref.quasi_newton import bfgs_update, sr1_update
from trustref.steihaug import steihaug

Hessian: TypeAlias = Callable[[Array], Operator] | Literal["sr1", "bfgs", "zero"]
HessianProduct: TypeAlias = Callable[[Array, Array], ArrayLike]
# Called as step(g, B, radius). Solvers differ in the forms of B that they take.
StepSolver: TypeAlias = Callable[..., Step | ArrayLike]


def curvature_source(
    objective: Objective, hess: Hessian | None, hessp: HessianProduct | None
) -> Callable[[Point], Operator]:
    """The function that gives B at each accepted point in turn."""
    if hessp is not None:
        if hess is not None or not callable(hessp):
            raise ValueError("hessp must be a function (x, v) ↦ ∇²f(x)v, given in place of hess")
        return lambda point: objective.product(hessp, point.x)
    if callable(hess):
        return lambda point: objective.hessian(hess, point.x)
    name = hess.lower() if isinstance(hess, str) else "sr1" if hess is None else None
    if name == "zero":
        return lambda point: np.zeros((point.x.size, point.x.size))
    if name in ("sr1", "bfgs"):
        return _Secant(sr1_update if name == "sr1" else bfgs_update)
    raise ValueError(f"hess must be a function of x, 'sr1', 'bfgs' or 'zero', not {hess!r:.60}")


@dataclass
class _Secant:
    update: Callable[[Array, Array, Array], Array]
    last: Point | None = None
    B: Array | None = None

    def __call__(self, point: Point) -> Array:
        last, self.last = self.last, point
        if last is None or (point.x == last.x).all():
            # Knowing nothing of the curvature, go to the boundary, whatever the units of f and x.
            return np.zeros((point.x.size, point.x.size)) if self.B is None else self.B
        s, y = point.x - last.x, point.g - last.g
        if self.B is None or not self.B.any():
            self.B = np.eye(s.size) * (norm(y) / norm(s))
        self.B = self.update(self.B, s, y)
        return self.B


class LocalModel:
    """g and B in the variables that make the region a ball, so any solver can take a scale."""

    def __init__(self, g: Array, B: Operator, scaling: Scaling) -> None:
        self.g, self.B = scaling.gradient(g), B
        if isinstance(B, np.ndarray):
            self.B = scaling.hessian(B)
        elif scaling.D is not None and callable(B):
            times = _inputs.product("hess(x)", B, g.size)
            self.B = lambda v: scaling.gradient(times(scaling.from_ball(v)))
        elif scaling.D is not None:
            self.B = scaling.sparse_hessian(B)

    def negative_curvature(self) -> float:
        """−λ_min, or 0 if that is no more than rounding."""
        if callable(self.B):
            return 0.0
        eigenvalues = np.linalg.eigvalsh(_inputs.symmetric("hess(x)", self.B, self.g.size))
        significant = -eigenvalues[0] > noise(self.g.size) * abs(eigenvalues).max()
        return -float(eigenvalues[0]) if significant else 0.0

    def step(self, solver: StepSolver | None, radius: float, progress: float) -> Step:
        """The solver's step. `progress` is ‖g‖ as a share of its largest value so far."""
        if solver is steihaug or (solver is None and callable(self.B)):
            # Far from a solution a rough step will do; this tightens fast enough to be superlinear.
            return steihaug(self.g, self.B, radius, tol=min(0.5, math.sqrt(progress)))
        B = self.B.copy() if isinstance(self.B, np.ndarray) else self.B
        solve: StepSolver = solver or exact
        answer = solve(self.g.copy(), B, radius)
        if isinstance(answer, Step):
            return answer
        p = _inputs.real_array("the step", answer).ravel()
        if p.size != self.g.size:
            raise ValueError(f"the step must have {self.g.size} entries, but it has {p.size}")
        if not np.isfinite(p).all():
            return Step(p, math.nan, False, Branch.INTERIOR)
        Bp = _inputs.product("hess(x)", self.B, p.size)(p)
        # Other people's solvers often meet the boundary only to a tolerance.
        on_boundary = reaches_boundary(p, radius * (1 - 1e-6))
        branch = Branch.BOUNDARY if on_boundary else Branch.INTERIOR
        return Step(p, -float(p @ (self.g + Bp / 2)), on_boundary, branch)
