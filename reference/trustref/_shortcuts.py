"""Quicker routes to the exact step, which `exact.py` alone defines.

Each route returns None unless it has seen Theorem 4.1's conditions hold, to rounding.
"""

import numpy as np
from scipy.linalg import blas, lapack

from trustref._linear import EPSILON, Array, newton_step, norm
from trustref._step import Branch

Solution = tuple[Array, Branch, float]

# From these sizes on, a reduction is quicker than the eigenvectors, and Lanczos than a reduction.
_REDUCE_FROM, _LANCZOS_FROM = 20, 200
# Lanczos may take n/8 steps, which costs a fraction of a reduction, and is checked after each 12.
_LANCZOS_SHARE, _LANCZOS_STRIDE = 8, 12
# Newton's method starts this far right of −λ_min, in units of ‖B‖. Nearer, the case is hard.
_CLEAR_OF_THE_POLE = 1e-8
_NEWTON_STEPS = 40


def shortcut(g: Array, B: Array, radius: float) -> Solution | None:
    """The step, its branch and its multiplier, if a quicker route can vouch for them."""
    if not (slope := norm(g)):
        return None
    u = g / slope
    definite = False
    if float(u @ B @ u) * radius >= slope and (p := newton_step(g, B)) is not None:
        if norm(p) <= radius:
            return p, Branch.INTERIOR, 0.0
        definite = True
    if g.size >= _LANCZOS_FROM and (found := _by_lanczos(u, slope / radius, B, definite)):
        return found[0] * radius, Branch.BOUNDARY, found[1]
    if g.size >= _REDUCE_FROM and (found := _by_reduction(g / radius, B)):
        return found[0] * radius, Branch.BOUNDARY, found[1]
    return None


def _by_reduction(g: Array, B: Array) -> tuple[Array, float] | None:
    """The unit-radius step on the boundary, from B = QTQᵀ with T tridiagonal."""
    space = int(lapack.dsytrd_lwork(g.size, lower=True)[0])
    packed, diagonal, beside, tau, _ = lapack.dsytrd(B.T, lower=True, lwork=space)
    reflectors = np.asfortranarray(packed[1:, :-1])

    def times_Q(v: Array, how: str) -> Array:
        return np.append(v[0], lapack.dormqr("L", how, reflectors, tau, v[1:, None], 1)[0])

    found = _tridiagonal(times_Q(g, "T"), diagonal, beside)
    return found and (times_Q(found[0], "N"), found[1])


def _by_lanczos(u: Array, slope: float, B: Array, definite: bool) -> tuple[Array, float] | None:
    """The same for g = slope·u, from the first few columns of such a Q."""
    most = u.size // _LANCZOS_SHARE
    V, diagonal, beside = np.empty((most + 1, u.size)), np.zeros(most), np.zeros(most)
    V[0] = u
    for k in range(1, most + 1):
        w = blas.dsymv(1.0, B.T, V[k - 1])
        diagonal[k - 1], size = w @ V[k - 1], norm(w)
        for _ in range(2):  # the second pass removes what rounding left of the first
            w -= (V[:k] @ w) @ V[:k]
        beside[k - 1] = norm(w)
        if beside[k - 1] <= _CLEAR_OF_THE_POLE * size:  # what is left of w is mostly rounding
            return None
        V[k] = w / beside[k - 1]
        if k % _LANCZOS_STRIDE:
            continue
        found = _tridiagonal(np.eye(1, k)[0] * slope, diagonal[:k], beside[: k - 1])
        if found and beside[k - 1] * abs(found[0][-1]) <= EPSILON * (slope + size):
            # p is stationary. But a Krylov space can miss the lowest eigenvector altogether.
            shifted = B if definite else B + np.diag(np.full(u.size, found[1]))
            if (
                not definite
                and lapack.dpotrf(shifted.T, lower=True, clean=False, overwrite_a=True)[1]
            ):
                return None
            return found[0] @ V[:k], found[1]
    return None


def _tridiagonal(g: Array, diagonal: Array, beside: Array) -> tuple[Array, float] | None:
    """The y and λ ≥ 0 with ‖y‖ = 1, (T + λI)y = −g and T + λI positive definite, or None."""
    size = float(abs(diagonal).max() + abs(beside).max()) + norm(g)
    g, diagonal, beside = g / size, diagonal / size, beside / size
    lowest = lapack.dstebz(diagonal, beside, 2, 0, 0, 1, 1, _CLEAR_OF_THE_POLE / 4, "E")[1][0]
    multiplier = max(0.0, _CLEAR_OF_THE_POLE - float(lowest))
    for _ in range(_NEWTON_STEPS):
        pivots, factor, y, failed = lapack.dptsv(diagonal + multiplier, beside, -g)
        if failed or (length := norm(y)) < 1 / 2:
            return None
        z = lapack.dpttrs(pivots, factor, y)[0]  # −dy/dλ
        change = (length - 1) * length**2 / float(y @ z)
        if (multiplier := multiplier + change) < max(0.0, _CLEAR_OF_THE_POLE / 2 - lowest):
            return None
        # Moving y along its derivative, not solving again, keeps digits that λ is too coarse for.
        if abs(change) * norm(z) <= EPSILON**0.5 / 4:
            y -= change * z
            return y / norm(y), multiplier * size
    return None
