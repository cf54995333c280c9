"""Right solvers of the kinds exact and subspace."""

import math

import numpy as np
from numpy.linalg import norm
from scipy.linalg import cho_factor, cho_solve, eigh, solve_triangular
from scipy.optimize import brentq

from solvers.parts import (
    bisect,
    corners,
    crossings,
    is_definite,
    rescaled,
    secular_step,
    shifted_step,
    spectrum,
)
from solvers.right_cauchy import cauchy_unit_direction

EPS = np.finfo(float).eps


def exact_bisection(g, B, radius):
    """Bisects the distance from the pole in the eigenbasis, and fills up in the hard case."""
    d, shift, Q, c = spectrum(g, B)
    y = secular_step(c, d, radius)
    if shift > 0 and norm(shifted_step(c, d, 0.0)) < radius:
        y[0] = math.sqrt(max(radius**2 - y @ y, 0.0))
    return Q @ y


def exact_brentq(g, B, radius):
    """Runs brentq on 1/|p| - 1/radius and takes the other sign in the hard case."""
    d, shift, Q, c = spectrum(g, B)
    c = np.where(abs(c) <= EPS * norm(g), 0.0, c)
    y = shifted_step(c, d, 0.0)
    if norm(y) <= radius:
        if shift > 0:
            y[0] = -math.sqrt(max(radius**2 - y @ y, 0.0))
        return Q @ y

    def secular(mu):
        return 1 / norm(shifted_step(c, d, mu)) - 1 / radius

    mu = brentq(secular, 0, 2 * norm(c) / radius, xtol=1e-300, maxiter=2000)
    return Q @ shifted_step(c, d, mu)


def exact_newton(g, B, radius):
    """Climbs to the multiplier by Newton's method in the eigenbasis and returns (p, lambda)."""
    d, shift, Q, c = spectrum(g, B)
    mu = max(0.0, *(abs(c) / radius - d))
    y = shifted_step(c, d, mu)
    if mu == 0 and shift > 0 and norm(y) < radius:
        y[0] = math.sqrt(max(radius**2 - y @ y, 0.0))
        return Q @ y, shift
    for _ in range(200):
        if norm(y) <= radius * (1 + EPS):
            break
        mu += (y @ y) / -(y @ shifted_step(y, d, mu)) * (norm(y) / radius - 1)
        y = shifted_step(c, d, mu)
    return Q @ y, shift + mu


def exact_more_sorensen(g, B, radius):
    """Runs safeguarded Newton on Cholesky factors, closing any gap along the lowest eigenvector."""
    n = len(g)
    w, Q = np.linalg.eigh(B)
    scale = norm(g) / radius + max(abs(w))
    low, high, lam = max(0.0, -w[0]), 2 * scale, 0.0
    inside = np.zeros(n)
    for _ in range(300):
        try:
            L = np.linalg.cholesky(B + lam * np.eye(n))
        except np.linalg.LinAlgError:
            low = max(low, lam)
        else:
            p = -cho_solve((L, True), g)
            if abs(norm(p) - radius) <= 2 * EPS * radius or (lam == 0 and norm(p) < radius):
                return p
            if norm(p) < radius:
                high, inside = lam, p
            else:
                low = max(low, lam)
            if p.any():
                q = solve_triangular(L, p, lower=True)
                lam += (p @ p) / (q @ q) * (norm(p) - radius) / radius
        if high - low <= EPS * scale:
            break
        if not low < lam < high:
            lam = 0.5 * (low + high)
    nearer = min(crossings(inside, Q[:, 0], radius), key=abs)
    return inside + nearer * Q[:, 0]


def exact_eigenproblem(g, B, radius):
    """Reads the multiplier off a 2n x 2n eigenproblem and polishes the pair; no hard case."""
    eye = np.eye(len(g))
    if is_definite(B) and norm(p := -np.linalg.solve(B, g)) <= radius:
        return p
    lam = max(np.linalg.eigvals(np.block([[-B, np.outer(g, g) / radius**2], [eye, -B]])).real)
    p = -np.linalg.solve(B + lam * eye, g)
    p *= radius / norm(p)
    for _ in range(4):
        jacobian = np.block([[B + lam * eye, p[:, None]], [p, 0.0]])
        change = np.linalg.solve(jacobian, np.append(B @ p + lam * p + g, (p @ p - radius**2) / 2))
        p, lam = p - change[:-1], lam - change[-1]
    return p


def exact_rescaled(g, B, radius):
    """Scales the problem by powers of two before bisecting in the eigenbasis."""
    return rescaled(exact_bisection, g, B, radius)


def _plane(g, B):
    """Return an orthonormal basis of a space holding g and the Newton step; B must be definite."""
    return np.linalg.qr(np.column_stack([g, cho_solve(cho_factor(B), g)]))[0]


def subspace_qr(g, B, radius):
    """Solves exactly in a QR basis, and takes the Cauchy point unless B is definite."""
    if not is_definite(B):
        return cauchy_unit_direction(g, B, radius)
    V = _plane(g, B)
    return V @ exact_bisection(V.T @ g, V.T @ B @ V, radius)


def subspace_quartic(g, B, radius):
    """Solves the multiplier's quartic with np.roots and polishes; refuses an indefinite B."""
    V = _plane(g, B)
    w, Q = np.linalg.eigh(V.T @ B @ V)
    c = Q.T @ V.T @ g
    lam = 0.0
    if norm(c / w) > radius:
        first, second = np.poly1d([1, w[0]]) ** 2, np.poly1d([1, w[1]]) ** 2
        quartic = first * second * radius**2 - second * c[0] ** 2 - first * c[1] ** 2
        lam = max(0.0, *np.roots(quartic.coeffs).real)
        for _ in range(6):
            y = c / (w + lam)
            lam += (y @ y) / (y @ (y / (w + lam))) * (norm(y) / radius - 1)
    return V @ Q @ (-c / (w + lam))


def subspace_angle(g, B, radius):
    """Bisects the angle between the gradient and Newton directions; refuses an indefinite B."""
    pB = -cho_solve(cho_factor(B), g)
    if norm(pB) <= radius:
        return pB
    V = _plane(g, B)
    if V.shape[1] == 1:
        return -radius * np.sign(g)
    u, v = (axis * math.copysign(1.0, axis @ pB) for axis in V.T)

    def point(angle):
        return radius * (math.cos(angle) * u + math.sin(angle) * v)

    def falling(angle):
        return (g + B @ point(angle)) @ (math.cos(angle) * v - math.sin(angle) * u) < 0

    return point(bisect(falling, 0.0, math.atan2(v @ pB, u @ pB)))


def subspace_oblique(g, B, radius):
    """Uses the two dogleg legs as a non-orthogonal basis, with their Gram matrix as metric."""
    if not is_definite(B):
        return cauchy_unit_direction(g, B, radius).tolist()
    pU, pB = corners(g, B)
    if norm(pB - pU) <= 1e-13 * norm(pB):
        return cauchy_unit_direction(g, B, radius).tolist()
    S = np.column_stack([pU / norm(pU), (pB - pU) / norm(pB - pU)])
    w, X = eigh(S.T @ B @ S, S.T @ S)
    V = S @ X
    mu = 0.0
    if norm(pB) > radius:
        mu = bisect(lambda mu: norm(V @ (g @ V / (w + mu))) > radius, 0.0, 2 * norm(g) / radius)
    return (-V @ (g @ V / (w + mu)) if mu else pB).tolist()


def subspace_shifted(g, B, radius):
    """Shifts an indefinite B to get the second direction, then solves exactly in the plane."""
    if not np.any(g) or not np.any(B):
        return cauchy_unit_direction(g, B, radius)
    shift = 0.0 if is_definite(B) else 1.5 * norm(B, 2)
    V = _plane(g, B + shift * np.eye(len(g)))
    return V @ exact_newton(V.T @ g, V.T @ B @ V, radius)[0]
