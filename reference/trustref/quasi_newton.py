"""Model Hessians built from gradients alone. Both updates make B map the step s to the change y."""

import numpy as np

from trustref._linear import Array, norm

__all__ = ["bfgs_update", "sr1_update"]

# An update divides by the inner product of two vectors. If their cosine is below this, the result
# would be mostly rounding, and the update is skipped.
_LEAST_COSINE = 1e-8


def sr1_update(B: Array, s: Array, y: Array) -> Array:
    """B + rrᵀ/(rᵀs), with r = y − Bs. It may be indefinite, which a trust region can use."""
    r = y - B @ s
    return B + _rank_one(r, s) if abs(_cosine(r, s)) > _LEAST_COSINE else B


def bfgs_update(B: Array, s: Array, y: Array) -> Array:
    """B − (Bs)(Bs)ᵀ/(sᵀBs) + yyᵀ/(yᵀs). Skipped unless yᵀs > 0, which keeps B semidefinite.

    In exact arithmetic a positive definite B stays so. In doubles it can become singular, if y
    and s are nearly orthogonal.
    """
    Bs = B @ s
    if _cosine(y, s) > _LEAST_COSINE and _cosine(Bs, s) > 0:
        return B - _rank_one(Bs, s) + _rank_one(y, s)
    return B


def _cosine(u: Array, v: Array) -> float:
    return float((u / norm(u)) @ (v / norm(v))) if u.any() and v.any() else 0.0


def _rank_one(v: Array, s: Array) -> Array:
    """vvᵀ/(vᵀs), without squaring v."""
    u = v / norm(v)
    return np.outer(u, u) * (norm(v) / norm(s) / _cosine(v, s))
