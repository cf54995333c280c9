"""Steihaug's method: conjugate gradients on Bp = −g, stopped at the boundary."""

import numpy as np
from numpy.typing import ArrayLike

from trustref import _inputs
from trustref._inputs import Operator, Product
from trustref._linear import EPSILON, Array, distance_to_boundary, norm, reaches_boundary
from trustref._region import Scaling
from trustref._step import Branch, Step

__all__ = ["steihaug"]

# Exact CG ends within n iterations. With rounding and a condition number of 1e15 it takes hundreds
# of times as many.
_ITERATIONS_PER_UNKNOWN = 1000


def steihaug(
    g: ArrayLike,
    B: Operator,
    radius: float,
    *,
    scale: ArrayLike | None = None,
    tol: float = 1e-12,
    max_iter: int | None = None,
) -> Step:
    """Run CG from p = 0 until it converges, leaves the region, or meets negative curvature.

    The first iterate is the Cauchy point, and each later one is longer and lower, so nothing is
    gained by going past the boundary. Only products with B are needed, and a few vectors of memory.
    On negative curvature the step goes forward, which is downhill, to the boundary.

    Parameters
    ----------
    g, radius, scale
        As for `cauchy`.
    B
        A symmetric matrix, dense or sparse, a ``LinearOperator``, or a function v ↦ Bv. The
        symmetry of the last two is taken on trust.
    tol
        Stop inside once ‖g + Bp‖ ≤ tol·‖g‖, both measured in the scaled variables. A value below
        the machine epsilon counts as that.
    max_iter
        The most products with B; by default 1000n. Reaching it gives ``Branch.ITERATION_LIMIT``.
    """
    g = _inputs.vector("g", g)
    times_B = _inputs.product("B", B, g.size)
    radius = _inputs.positive("radius", radius)
    scaling = Scaling.of(scale, g.size)
    tol = max(_inputs.number("tol", tol, 0, 1), EPSILON)
    limit = _ITERATIONS_PER_UNKNOWN * g.size if max_iter is None else max_iter
    p, decrease, branch = _truncated_cg(
        scaling.gradient(g),
        lambda v: scaling.gradient(times_B(scaling.from_ball(v))),
        radius,
        tol,
        _inputs.count("max_iter", limit, 1),
    )
    return Step(scaling.from_ball(p), decrease, reaches_boundary(p, radius), branch)


def _truncated_cg(
    g: Array, times_B: Product, radius: float, tol: float, max_iter: int
) -> tuple[Array, float, Branch]:
    """The residual r and direction d are kept in units of ‖g‖, so that rᵀr cannot overflow."""
    p, decrease = np.zeros_like(g), 0.0
    if not (size := norm(g)):
        return p, decrease, Branch.ZERO_GRADIENT
    r = g / size
    d, rr = -r, float(r @ r)
    for _ in range(max_iter):
        length = norm(d)
        u = d / length
        Bu = times_B(u)
        # Along the unit vector u the model changes by −slope·t + ½·curvature·t².
        slope, curvature = size * (rr / length), float(u @ Bu)
        room = distance_to_boundary(p, u, radius)
        stays_inside = curvature > 0 and slope / curvature < room
        t = slope / curvature if stays_inside else room
        # Not in place: at large n, a p allocated last keeps malloc from giving the scratch vectors
        # back to the system after every call, which costs as much as the arithmetic.
        p = p + t * u
        decrease += t * (slope - t * curvature / 2)
        if not stays_inside:
            return p, decrease, Branch.BOUNDARY if curvature > 0 else Branch.NEGATIVE_CURVATURE
        r += rr / length * (Bu / curvature)
        rr, previous = float(r @ r), rr
        if rr <= tol * tol:
            return p, decrease, Branch.INTERIOR
        d = rr / previous * d - r
    return p, decrease, Branch.ITERATION_LIMIT
