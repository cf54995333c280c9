"""Right solvers of the kinds dogleg and double-dogleg."""

import math

import numpy as np
from numpy.linalg import norm
from scipy.linalg import cho_factor, cho_solve
from scipy.optimize import brentq
from scipy.optimize._trustregion_dogleg import DoglegSubproblem

from solvers.parts import bisect, corners, leave, rescaled


def dogleg_inverse(g, B, radius):
    """Uses inv and the naive quadratic formula."""
    pB = -np.linalg.inv(B) @ g
    if norm(pB) <= radius:
        return pB
    pU = -(g @ g) / (g @ B @ g) * g
    if norm(pU) >= radius:
        return radius * pU / norm(pU)
    d = pB - pU
    a, b, c = d @ d, 2 * pU @ d, pU @ pU - radius**2
    return pU + (-b + math.sqrt(b * b - 4 * a * c)) / (2 * a) * d


def dogleg_cholesky(g, B, radius):
    """Uses Cholesky and the stable quadratic formula."""
    pB = -cho_solve(cho_factor(B), g)
    if norm(pB) <= radius:
        return pB
    pU = -(g @ g) / (g @ B @ g) * g
    if norm(pU) >= radius:
        return -radius / norm(g) * g
    return leave(pU, pB - pU, radius)


def dogleg_roots(g, B, radius):
    """Finds tau in [1, 2] with np.roots and returns a list."""
    pU, pB = corners(g, B)
    if norm(pB) <= radius:
        return pB.tolist()
    if norm(pU) >= radius:
        return (radius / norm(pU) * pU).tolist()
    d = pB - pU
    tau = 1 + max(np.roots([d @ d, 2 * pU @ d, pU @ pU - radius**2]).real)
    return (pU + (tau - 1) * d).tolist()


def dogleg_bisection(g, B, radius):
    """Tries the first leg first and bisects the second to the last bit."""
    if not np.any(g):
        return np.zeros(len(g))
    pU, pB = corners(g, B)
    if norm(pU) >= radius:
        return -radius * g / norm(g)
    if norm(pB) <= radius:
        return pB
    return pU + bisect(lambda t: norm(pU + t * (pB - pU)) < radius, 0.0, 1.0) * (pB - pU)


def dogleg_matrix(g, B, radius):
    """Computes with np.matrix, completes the square and returns a matrix column."""
    g, B = np.matrix(g).T, np.matrix(B)
    pB = -B.I * g
    if norm(pB) <= radius:
        return pB
    pU = -g * (g.T * g) / (g.T * B * g)
    if norm(pU) >= radius:
        return pU * (radius / norm(pU))
    u = (pB - pU) / norm(pB - pU)
    along = (pU.T * u).item()
    return pU + u * (math.sqrt(along**2 + radius**2 - norm(pU) ** 2) - along)


def dogleg_scipy(g, B, radius):
    """Calls SciPy's dogleg, which returns the step with a boundary flag."""
    problem = DoglegSubproblem(np.zeros(len(g)), lambda x: 0.0, lambda x: g, lambda x: B)
    return problem.solve(radius)


def dogleg_rescaled(g, B, radius):
    """Scales the problem by powers of two before the Cholesky dogleg."""
    return rescaled(dogleg_cholesky, g, B, radius)


def double_dogleg_branches(g, B, radius):
    """Uses solve, four branches and the stable quadratic formula."""
    if not np.any(g):
        return np.zeros(len(g))
    pU, pB = corners(g, B)
    if norm(pB) <= radius:
        return pB
    eta = 0.8 * (g @ g) ** 2 / ((g @ B @ g) * -(g @ pB)) + 0.2
    if eta * norm(pB) <= radius:
        return radius / norm(pB) * pB
    if norm(pU) >= radius:
        return radius / norm(pU) * pU
    return leave(pU, eta * pB - pU, radius)


def double_dogleg_polyline(g, B, radius):
    """Walks the corners, with gamma as a ratio of slopes, and finds the exit with brentq."""
    pU, pB = corners(g, B)
    eta = 1 - 0.8 * (1 - (g @ pU) / (g @ pB))
    here = np.zeros(len(g))
    for there in (pU, eta * pB, pB):
        if norm(there) > radius:

            def point(t, a=here, b=there):
                return (1 - t) * a + t * b

            t = brentq(lambda t: norm(point(t)) - radius, 0, 1, xtol=1e-300, maxiter=2000)
            return point(t)
        here = there
    return here


def double_dogleg_eigenbasis(g, B, radius):
    """Works in the eigenbasis with the naive quadratic formula and returns (step, leg)."""
    w, Q = np.linalg.eigh(B)
    c = Q.T @ g
    newton = -c / w
    if norm(newton) <= radius:
        return Q @ newton, "newton"
    steepest = -c * sum(c * c) / sum(c * c * w)
    if norm(steepest) >= radius:
        return -radius * g / norm(g), "gradient"
    bend = (0.2 + 0.8 * sum(c * c) ** 2 / (sum(c * c * w) * sum(c * c / w))) * newton
    if norm(bend) <= radius:
        return Q @ newton * radius / norm(newton), "short newton"
    d = bend - steepest
    b = steepest @ d
    t = (math.sqrt(b * b + (d @ d) * (radius**2 - norm(steepest) ** 2)) - b) / (d @ d)
    return Q @ (steepest + t * d), "middle"


def dogleg_quadratic_in_tau(g, B, radius):
    """Expands the book's equation in powers of its own τ, which lies between 1 and 2."""
    pU, pB = -(g @ g) / (g @ B @ g) * g, -np.linalg.inv(B) @ g
    if norm(pB) <= radius:
        return pB
    if norm(pU) >= radius:
        return radius / norm(pU) * pU
    d, start = pB - pU, 2 * pU - pB
    a, b, c = d @ d, 2 * start @ d, start @ start - radius**2
    return start + (-b + np.sqrt(b * b - 4 * a * c)) / (2 * a) * d
