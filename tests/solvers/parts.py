"""Correct pieces that several examples share."""

import math

import numpy as np
from numpy.linalg import norm


def model(g, B, p):
    """Return m(p) - m(0)."""
    return g @ p + 0.5 * (p @ B @ p)


def crossings(z, d, radius):
    """Return the roots t of |z + t d| = radius, lower first, for z inside the region."""
    a, b, c = d @ d, z @ d, min(z @ z - radius**2, 0.0)
    q = -(b + math.copysign(math.sqrt(b * b - a * c), b))
    return sorted((q / a, c / q)) if q else [0.0, 0.0]


def leave(z, d, radius):
    """Return the point where the ray from z along d leaves the region."""
    return z + crossings(z, d, radius)[1] * d


def corners(g, B):
    """Return the minimiser along -g and the Newton step."""
    return -(g @ g) / (g @ B @ g) * g, -np.linalg.solve(B, g)


def is_definite(B):
    """Say whether B is positive definite by a margin that rounding cannot explain."""
    w = np.linalg.eigvalsh(B)
    return w[0] > 1e-14 * w[-1]


def bisect(too_low, low, high):
    """Return the least float above low, up to high, at which too_low is false."""
    while low < (middle := 0.5 * (low + high)) < high:
        if too_low(middle):
            low = middle
        else:
            high = middle
    return high


def rescaled(solver, g, B, radius, *rest):
    """Solve with the radius and the model's largest coefficient scaled to about 1, exactly."""
    x = math.frexp(radius)[1]
    sizes = [math.frexp(abs(a).max())[1] + k * x for a, k in ((g, 1), (B, 2)) if a.any()]
    f = max(sizes, default=0)
    p = solver(np.ldexp(g, x - f), np.ldexp(B, 2 * x - f), math.ldexp(radius, -x), *rest)
    return np.ldexp(p, x)


def spectrum(g, B):
    """Return the eigenvalues of B shifted up to be non-negative, the shift, Q and Q'g."""
    w, Q = np.linalg.eigh(B)
    shift = max(-w[0], 0.0)
    return w + shift, shift, Q, Q.T @ g


def shifted_step(c, d, mu):
    """Return -c / (d + mu), with 0 / 0 read as 0."""
    with np.errstate(divide="ignore", over="ignore"):
        return np.divide(-c, d + mu, out=np.zeros(len(c)), where=c != 0)


def secular_step(c, d, radius):
    """Return -c / (d + mu) for the least mu >= 0 at which it lies in the region."""
    y = shifted_step(c, d, 0.0)
    if math.hypot(*y) <= radius:
        return y
    mu = bisect(lambda mu: norm(c / (d + mu)) > radius, 0.0, math.hypot(*c) / radius)
    return -c / (d + mu)
