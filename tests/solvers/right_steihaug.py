"""Right solvers of the kind steihaug."""

import math

import numpy as np
from numpy.linalg import norm

from solvers.parts import crossings, leave, model, rescaled


def steihaug_best_root(g, B, radius, tol):
    """Takes the root with the lower model value on negative curvature."""
    z, r, d = np.zeros(len(g)), g, -g
    for _ in range(20 * len(g)):
        if norm(r) <= tol * norm(g):
            break
        Bd = B @ d
        if d @ Bd <= 0:
            ends = [z + t * d for t in crossings(z, d, radius)]
            return min(ends, key=lambda p: model(g, B, p))
        alpha = (r @ r) / (d @ Bd)
        if norm(z + alpha * d) >= radius:
            return leave(z, d, radius)
        z, old, r = z + alpha * d, r, r + alpha * Bd
        d = -r + (r @ r) / (old @ old) * d
    return z


def steihaug_forward_root(g, B, radius, tol):
    """Keeps the negated residual, always goes forward and returns (step, reason)."""
    z, r, d = np.zeros(len(g)), -g, -g
    for _ in range(20 * len(g)):
        rr = r @ r
        if math.sqrt(rr) <= tol * norm(g):
            return z, "converged"
        curvature, reach = d @ B @ d, crossings(z, d, radius)[1]
        if rr >= reach * curvature:
            return z + reach * d, "boundary"
        z = z + rr / curvature * d
        r = r - rr / curvature * (B @ d)
        d = r + (r @ r) / rr * d
    return z, "cap"


def steihaug_n_steps(g, B, radius):
    """Runs at most n steps with the forcing term min(1/2, sqrt|g|) and the naive formula."""
    target = min(0.5, math.sqrt(norm(g))) * norm(g)
    z, r, d = np.zeros(len(g)), g.copy(), -g
    for _ in range(len(g)):
        curvature = d @ B @ d
        if curvature <= 0 or norm(z + (r @ r) / curvature * d) >= radius:
            a, b, c = d @ d, 2 * z @ d, z @ z - radius**2
            return z + (-b + np.sqrt(b * b - 4 * a * c)) / (2 * a) * d
        rr = r @ r
        z += rr / curvature * d
        r += rr / curvature * (B @ d)
        if norm(r) < target:
            break
        d = (r @ r) / rr * d - r
    return z


def steihaug_recomputed(g, B, radius, tol):
    """Recomputes the residual as g + Bz, makes d conjugate explicitly and returns a column."""
    z, r, d = np.zeros(len(g)), g, -g
    for _ in range(10 * len(g)):
        if norm(r) <= tol * norm(g) or not d.any():
            break
        Bd = B @ d
        if d @ Bd <= 0 or norm(z - (r @ d) / (d @ Bd) * d) >= radius:
            return leave(z, d, radius)[:, None]
        z = z - (r @ d) / (d @ Bd) * d
        r = g + B @ z
        d = -r + (r @ Bd) / (d @ Bd) * d
    return z[:, None]


def steihaug_lists(g, B, radius):
    """Uses pure-Python lists and a fixed relative tolerance of 1/10."""

    def dot(u, v):
        return math.fsum(a * b for a, b in zip(u, v, strict=True))

    def add(u, t, v):
        return [float(a + t * b) for a, b in zip(u, v, strict=True)]

    z, r, d = [0.0] * len(g), list(g), [-v for v in g]
    for _ in range(20 * len(g)):
        rr = dot(r, r)
        if rr <= 0.01 * dot(g, g):
            break
        Bd = [dot(row, d) for row in B]
        zd, dd, dBd = dot(z, d), dot(d, d), dot(d, Bd)
        reach = (math.sqrt(zd * zd + dd * max(radius**2 - dot(z, z), 0.0)) - zd) / dd
        if dBd <= 0 or rr / dBd >= reach:
            return add(z, reach, d)
        z, r = add(z, rr / dBd, d), add(r, rr / dBd, Bd)
        d = add([-v for v in r], dot(r, r) / rr, d)
    return z


def steihaug_rescaled(g, B, radius, tol):
    """Scales the problem by powers of two before running CG."""
    return rescaled(steihaug_best_root, g, B, radius, tol)
