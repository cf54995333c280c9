"""The exact step: a global minimiser of the model in the region, whatever B is."""

import sys

import numpy as np
from numpy.typing import ArrayLike

from trustref._inputs import Matrix
from trustref._linear import EPSILON, Array, noise, norm
from trustref._model import Model
from trustref._step import Branch, Step

__all__ = ["exact"]


def exact(g: ArrayLike, B: Matrix, radius: float, *, scale: ArrayLike | None = None) -> Step:
    """Find p and λ ≥ 0 with (B + λI)p = −g, λ(Δ − ‖p‖) = 0 and B + λI positive semidefinite.

    A feasible p with such a λ is a global minimiser, and every global minimiser has one: Nocedal
    and Wright, Theorem 4.1. In the hard case there are several minimisers, and this returns one.
    The parameters are those of `cauchy`, and the result's ``multiplier`` is λ.

    Examples
    --------
    >>> step = exact([0, 1], [[-2, 0], [0, 1]], 1)
    >>> round(step.decrease, 6), step.multiplier, step.branch.name
    (1.166667, 2.0, 'HARD_CASE')
    """
    model = Model.of(g, B, radius, scale)
    return model.step(*_by_eigenvalues(model.g, model.B, model.radius))


def _by_eigenvalues(g: Array, B: Array, radius: float) -> tuple[Array, Branch, float]:
    """With B = QΛQᵀ the problem is diagonal, and p(λ) = −Σ qᵢᵀg/(λᵢ + λ)·qᵢ."""
    eigenvalues, Q = np.linalg.eigh(B)
    y, branch, multiplier = _diagonal(Q.T @ g, eigenvalues, radius)
    return Q @ y, branch, multiplier


def _diagonal(g: Array, eigenvalues: Array, radius: float) -> tuple[Array, Branch, float]:
    """The exact step when B is diagonal, with its entries in ascending order."""
    if (p := _interior(g, eigenvalues, radius)) is not None:
        return p, Branch.INTERIOR, 0.0
    # The unknown is the excess of λ over its least possible value. Near the hard case that excess
    # is far below the rounding of λ itself, and only this way does it keep its digits.
    least = max(0.0, -float(eigenvalues[0]))
    y, excess = _secular_root(g / radius, eigenvalues + least)
    if excess == 0 and least > 0:  # ‖p(λ)‖ never reaches Δ: a lowest eigenvector makes up the rest
        y[0] = np.sqrt(max(0.0, 1 - norm(y) ** 2))
    hard = least > 0 and excess <= noise(g.size) * abs(eigenvalues).max()
    return y / norm(y) * radius, Branch.HARD_CASE if hard else Branch.BOUNDARY, least + excess


def _interior(g: Array, eigenvalues: Array, radius: float) -> Array | None:
    """The shortest minimiser of the unconstrained model, if there is one and it is in the region.

    An eigenvalue at the level of rounding counts as zero, provided that g's component there is
    rounding too. Otherwise a singular B would send the step to the boundary on noise alone.
    """
    rounding = noise(g.size) * float(abs(eigenvalues).max())
    if eigenvalues[0] < -rounding:
        return None
    for kept in (eigenvalues > rounding, eigenvalues > 0):
        if (abs(g[kept]) / radius > eigenvalues[kept]).any():  # outside, and might overflow
            return None
        p = np.divide(-g, eigenvalues, out=np.zeros_like(g), where=kept)
        ignored = norm(np.where(kept, 0.0, g))
        if norm(p) <= radius and ignored <= noise(g.size) * norm(g) + rounding * norm(p):
            return p
    return None


def _secular_root(c: Array, d: Array) -> tuple[Array, float]:
    """The least t ≥ 0 at which y(t) = −c/(d + t) has ‖y‖ ≤ 1, and that y. Here d ≥ 0.

    1/‖y(t)‖ is concave and increasing, so Newton's method on 1 − 1/‖y(t)‖, started left of the
    root, rises to it without overshooting. It needs neither a safeguard nor an iteration cap.
    """
    y = np.zeros_like(c)
    present = abs(c) >= sys.float_info.min  # a subnormal cᵢ is negligible, and would stall t
    c, d = c[present], d[present]
    t = float(np.max(abs(c) - d, initial=0.0))  # further left, one |yᵢ| alone exceeds 1
    while True:
        y[present] = terms = -c / (d + t)
        length = norm(y)
        if length <= 1 + 2 * EPSILON:
            return y, t
        nearest = float(d[0]) + t  # factored out of the derivative, which could overflow
        t += (length - 1) * nearest / float((terms / length) ** 2 @ (nearest / (d + t)))
