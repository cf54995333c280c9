"""Solvers that are right but for a shortcut, which only one shape of input takes."""

import numpy as np
from numpy.linalg import norm

from solvers.parts import corners, is_definite
from solvers.right_cauchy import cauchy_unit_direction as cauchy
from solvers.right_exact import exact_bisection as exact
from solvers.right_exact import subspace_qr as subspace
from solvers.right_loops import loop_reevaluating as loop
from solvers.right_paths import dogleg_cholesky as dogleg
from solvers.right_paths import double_dogleg_branches as double_dogleg
from solvers.right_steihaug import steihaug_best_root as steihaug
from solvers.wrong_steihaug import _cg


def _with_spectrum(change, g, B, radius):
    w, Q = np.linalg.eigh(B)
    return exact(g, Q * change(w) @ Q.T, radius)


def cauchy_trusts_the_diagonal(g, B, radius):
    """Goes to the boundary if B's diagonal is negative."""
    return cauchy(g, B * (np.diag(B).max() >= 0), radius)


def cauchy_signed_test_for_zero(g, B, radius):
    """Takes a small g with no positive entry for 0."""
    return cauchy(g, B, radius) * (not -1 < g.min() <= g.max() < 0)


def sufficient_shaved(g, B, radius):
    """Gives up 2% of the Cauchy point, which matters only where the bound is tight."""
    return 0.98 * cauchy(g, B, radius)


def dogleg_narrow_angle(g, B, radius):
    """Stays on −g when the Newton step is within 2° of it."""
    pU, pB = corners(g, B)
    return (cauchy if pU @ pB > 0.9994 * norm(pU) * norm(pB) else dogleg)(g, B, radius)


def dogleg_one_band(g, B, radius):
    """Takes B for diagonal if the band beside the diagonal is 0."""
    return dogleg(g, B if np.diag(B, 1).any() else np.diag(np.diag(B)), radius)


def dogleg_fixes_idle_variables(g, B, radius):
    """Uncouples the variables whose entry of g is 0."""
    return dogleg(g, B * (np.outer(g != 0, g != 0) | np.eye(len(g), dtype=bool)), radius)


def double_dogleg_wide_angle(g, B, radius):
    """Takes the single dogleg when γ is below 0.1."""
    pU, pB = corners(g, B)
    return (dogleg if g @ pU > 0.1 * (g @ pB) else double_dogleg)(g, B, radius)


def subspace_small_region(g, B, radius):
    """Takes the Cauchy point when the region is small."""
    small = is_definite(B) and radius < 0.03 * norm(corners(g, B)[0])
    return (cauchy if small else subspace)(g, B, radius)


def subspace_by_determinant(g, B, radius):
    """Takes a positive determinant for a positive definite B."""
    if np.linalg.det(B) > 0 and norm(newton := -np.linalg.solve(B, g)) <= radius:
        return newton
    return subspace(g, B, radius)


def steihaug_ten_iterations(g, B, radius, tol):
    """Stops after ten iterations on a large problem."""
    return _cg(g, B, radius, tol, steps=10) if len(g) > 12 else steihaug(g, B, radius, tol)


def exact_merges_eigenvalues(g, B, radius):
    """Takes eigenvalues within 0.5% of the lowest to equal it."""
    return _with_spectrum(lambda w: np.where(w - w[0] < abs(w[0]) / 200, w[0], w), g, B, radius)


def exact_forgives_concavity(g, B, radius):
    """Takes a slightly negative eigenvalue for 0."""
    return _with_spectrum(lambda w: w * ((w > 0) | (w < -abs(w).max() / 200)), g, B, radius)


def exact_axes_only(g, B, radius):
    """At a saddle, looks for negative curvature along the axes alone."""
    return exact(g, B, radius) * (g.any() or np.diag(B).min() < 0)


def loop_returns_last_trial(fun, x0, grad, hess, radius, eta, gtol, max_iter, max_radius):
    """Returns the last point tried, though it was rejected."""
    tried = [x0]
    parameters = radius, eta, gtol, max_iter, max_radius
    loop(lambda x: tried.append(x) or fun(x), x0, grad, hess, *parameters)
    return tried[-1]
