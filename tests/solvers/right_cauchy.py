"""Right solvers of the kinds cauchy and sufficient."""

import math
from fractions import Fraction

import numpy as np
from numpy.linalg import norm

from solvers.parts import model


def cauchy_textbook(g, B, radius):
    """Transcribes the formula for tau, with no guard for g = 0."""
    curvature = g @ B @ g
    tau = 1.0 if curvature <= 0 else min(norm(g) ** 3 / (radius * curvature), 1.0)
    return -tau * radius / norm(g) * g


def cauchy_unit_direction(g, B, radius):
    """Works along the unit gradient and never squares |g|."""
    slope = math.hypot(*g)
    if slope == 0:
        return np.zeros(len(g))
    u = g / slope
    curvature = u @ B @ u
    return -(radius if curvature * radius <= slope else slope / curvature) * u


def cauchy_lists(g, B, radius):
    """Uses pure-Python sums and returns a list."""
    n = len(g)
    gg = sum(v * v for v in g)
    if gg == 0:
        return [0.0] * n
    gBg = sum(g[i] * B[i][j] * g[j] for i in range(n) for j in range(n))
    t = radius / math.sqrt(gg)
    if gBg > 0:
        t = min(t, gg / gBg)
    return [float(-t * v) for v in g]


def cauchy_branchless(g, B, radius):
    """Looks odd: divides by the larger of two curvatures, and returns a column."""
    column = np.reshape(g, (-1, 1))
    if not column.any():
        return 0.0 * column
    return column / -max(np.trace(B @ column @ column.T) / norm(g) ** 2, norm(g) / radius)


def cauchy_fractions(g, B, radius):
    """Forms g'g and g'Bg in rationals and returns the step with a boundary flag."""
    if not np.any(g):
        return np.zeros(len(g)), False
    v = [Fraction(x) for x in g]
    gg = sum(x * x for x in v)
    gBg = sum(
        x * Fraction(b) * y
        for x, row in zip(v, B, strict=True)
        for b, y in zip(row, v, strict=True)
    )
    if gBg > 0 and gg**3 < (Fraction(radius) * gBg) ** 2:
        return np.array([float(-gg / gBg * x) for x in v]), False
    return -radius * (g / math.hypot(*g)), True


def sufficient_lipschitz(g, B, radius):
    """Takes the gradient step of length min(radius, |g| / |B|); the bound can be tight."""
    slope, bend = math.hypot(*g), norm(B, 2)
    if slope == 0:
        return np.zeros(len(g))
    return -(radius if bend * radius <= slope else slope / bend) * (g / slope)


def sufficient_best_of_three(g, B, radius):
    """Picks the best of the Cauchy point and both ends of the lowest eigenvector."""
    v = radius * np.linalg.eigh(B)[1][:, 0]
    return min((cauchy_unit_direction(g, B, radius), v, -v), key=lambda p: model(g, B, p))


def sufficient_projected_gradient(g, B, radius):
    """Improves the Cauchy point with five projected gradient steps."""
    p = cauchy_unit_direction(g, B, radius)
    for _ in range(5 if np.any(B) else 0):
        p = p - (g + B @ p) / norm(B)
        p = p * (radius / max(radius, norm(p)))
    return p


def sufficient_clipped_newton(g, B, radius):
    """Clips a least-squares Newton step and keeps it only if it beats the Cauchy point."""
    p = -np.linalg.lstsq(B, g, rcond=1e-8)[0]
    p *= radius / max(radius, norm(p))
    return min((cauchy_unit_direction(g, B, radius), p), key=lambda p: model(g, B, p))
