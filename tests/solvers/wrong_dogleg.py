"""Wrong solvers of the kinds dogleg and double-dogleg."""

import numpy as np
from numpy.linalg import norm

from solvers.parts import corners, crossings, leave
from solvers.right_exact import exact_bisection
from solvers.right_paths import dogleg_cholesky, dogleg_rescaled, double_dogleg_branches
from solvers.wrong_cauchy import turned


def _dogleg(g, B, radius, second_leg=leave, newton=None):
    """Take the dogleg step, with the second leg's exit or the Newton step replaced."""
    if not np.any(g):
        return np.zeros(len(g))
    pU, pB = corners(g, B)
    pB = pB if newton is None else newton
    if norm(pB) <= radius:
        return pB
    if norm(pU) >= radius:
        return radius / norm(pU) * pU
    return second_leg(pU, pB - pU, radius)


def _root(a, b, c):
    return (-b + np.sqrt(b * b - 4 * a * c)) / (2 * a)


def dogleg_unsquared_norm(g, B, radius):
    """Has |pU| for |pU|^2 in the boundary quadratic."""
    return _dogleg(g, B, radius, lambda u, d, r: u + _root(d @ d, 2 * u @ d, norm(u) - r * r) * d)


def dogleg_lost_cross_term(g, B, radius):
    """Loses the cross term of the boundary quadratic."""
    return _dogleg(g, B, radius, lambda u, d, r: u + _root(d @ d, 0.0, u @ u - r * r) * d)


def dogleg_swapped_coefficients(g, B, radius):
    """Swaps the first and last coefficients of the boundary quadratic."""
    return _dogleg(g, B, radius, lambda u, d, r: u + _root(u @ u - r * r, 2 * u @ d, d @ d) * d)


def dogleg_wrong_root(g, B, radius):
    """Takes the negative root, which has exactly the right norm."""
    return _dogleg(g, B, radius, lambda u, d, r: u + crossings(u, d, r)[0] * d)


def dogleg_fixed_parameter(g, B, radius):
    """Always stops halfway along the second leg."""
    return _dogleg(g, B, radius, lambda u, d, r: u + 0.5 * d)


def dogleg_interpolated_norm(g, B, radius):
    """Takes the norm to be linear along the second leg."""
    return _dogleg(g, B, radius, lambda u, d, r: u + (r - norm(u)) / (norm(u + d) - norm(u)) * d)


def dogleg_inverted_branch(g, B, radius):
    """Takes the Newton step when it lies outside the region."""
    pU, pB = corners(g, B)
    return pB if norm(pB) >= radius else pU


def dogleg_never_newton(g, B, radius):
    """Never takes the Newton step: extends the second leg to the boundary instead."""
    pU, pB = corners(g, B)
    return radius / norm(pU) * pU if norm(pU) >= radius else leave(pU, pB - pU, radius)


def dogleg_multiplies(g, B, radius):
    """Multiplies by B in place of solving."""
    return _dogleg(g, B, radius, newton=-B @ g)


def dogleg_shortened(g, B, radius):
    """Shortens the step by 0.99 to stay inside."""
    return 0.99 * dogleg_cholesky(g, B, radius)


def dogleg_changes_hessian(g, B, radius):
    """Returns the right step but leaves the Cholesky factor in the caller's B."""
    p = dogleg_cholesky(g, B, radius)
    B[:] = np.linalg.cholesky(B)
    return p


def dogleg_newton_band(g, B, radius):
    """Accepts a Newton step up to 1% outside the region."""
    pB = -np.linalg.solve(B, g)
    return pB if norm(pB) <= 1.01 * radius else dogleg_cholesky(g, B, radius)


def dogleg_corner_band(g, B, radius):
    """Skips the second leg when pU is within 1% of the boundary."""

    def second_leg(u, d, r):
        return r / norm(u) * u if norm(u) > 0.99 * r else leave(u, d, r)

    return _dogleg(g, B, radius, second_leg)


def dogleg_banded_solve(g, B, radius):
    """Solves with only four diagonals each side of the main one, which shows for n >= 6."""
    return _dogleg(g, B, radius, newton=-np.linalg.solve(np.triu(np.tril(B, 4), -4), g))


def dogleg_coarse_bisection(g, B, radius):
    """Bisects the second leg only twenty times, so the length is off near the sixth digit."""

    def second_leg(u, d, r):
        for k in range(1, 21):
            if norm(u + d / 2**k) <= r:
                u = u + d / 2**k
        return u

    return _dogleg(g, B, radius, second_leg)


def dogleg_sixth_digit_direction(g, B, radius):
    """Turns the second leg's point by a millionth of a radian, keeping its length."""
    return _dogleg(g, B, radius, lambda u, d, r: turned(leave(u, d, r), 1e-6))


def dogleg_tie_falls_through(g, B, radius):
    """Uses strict tests on both sides, so returns zero when |pB| equals the radius."""
    if norm(np.linalg.solve(B, g)) == radius:
        return np.zeros(len(g))
    return dogleg_cholesky(g, B, radius)


def dogleg_absolute_ridge(g, B, radius):
    """Adds 1e-30 to the diagonal whatever the scale of B."""
    return dogleg_rescaled(g, B + 1e-30 * np.eye(len(g)), radius)


def dogleg_is_exact(g, B, radius):
    """Passes off the exact step as the dogleg."""
    return exact_bisection(g, B, radius)


def dogleg_is_double(g, B, radius):
    """Passes off the double dogleg as the dogleg."""
    return double_dogleg_branches(g, B, radius)


def _double(g, B, radius, eta_of, last_leg=lambda pB, eta, r: r / norm(pB) * pB):
    """Take the double dogleg step with eta given as a function of gamma."""
    if not np.any(g):
        return np.zeros(len(g))
    pU, pB = corners(g, B)
    eta = eta_of((g @ pU) / (g @ pB))
    if norm(pB) <= radius:
        return pB
    if norm(pU) >= radius:
        return radius / norm(pU) * pU
    if eta * norm(pB) <= radius:
        return last_leg(pB, eta, radius)
    return leave(pU, eta * pB - pU, radius)


def double_dogleg_swapped_weights(g, B, radius):
    """Has eta = 0.2 gamma + 0.8."""
    return _double(g, B, radius, lambda gamma: 0.2 * gamma + 0.8)


def double_dogleg_eta_is_gamma(g, B, radius):
    """Has eta = gamma."""
    return _double(g, B, radius, lambda gamma: gamma)


def double_dogleg_root_of_gamma(g, B, radius):
    """Uses the square root of gamma."""
    return _double(g, B, radius, lambda gamma: 0.8 * np.sqrt(gamma) + 0.2)


def double_dogleg_sixth_digit_eta(g, B, radius):
    """Has eta too small by one part in a million."""
    return _double(g, B, radius, lambda gamma: (0.8 * gamma + 0.2) * (1 - 1e-6))


def double_dogleg_no_last_leg(g, B, radius):
    """Stops at eta pB in place of going on to the boundary."""
    return _double(g, B, radius, lambda gamma: 0.8 * gamma + 0.2, lambda pB, eta, r: eta * pB)


def double_dogleg_is_single(g, B, radius):
    """Passes off the dogleg as the double dogleg."""
    return dogleg_cholesky(g, B, radius)
