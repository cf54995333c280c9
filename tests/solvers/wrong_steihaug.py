"""Wrong solvers of the kind steihaug."""

import numpy as np
from numpy.linalg import norm

from solvers.parts import crossings, leave
from solvers.right_exact import exact_bisection
from solvers.right_steihaug import steihaug_best_root, steihaug_rescaled
from solvers.wrong_cauchy import turned


def _fletcher_reeves(r, old):
    return (r @ r) / (old @ old)


def _cg(g, B, radius, tol, negative=leave, outside=None, beta=_fletcher_reeves, steps=None):
    """Run truncated CG, which is right until one of the defaults is replaced."""
    z, r, d = np.zeros(len(g)), g, -g
    for _ in range(steps or 20 * len(g)):
        if norm(r) <= tol * norm(g):
            break
        curvature = d @ B @ d
        if curvature <= 0:
            return negative(z, d, radius)
        alpha = (r @ r) / curvature
        if norm(z + alpha * d) >= radius:
            return (outside or leave)(z, alpha * d, radius)
        z, old, r = z + alpha * d, r, r + alpha * (B @ d)
        d = -r + beta(r, old) * d
    return z


def steihaug_root_by_norm(g, B, radius, tol):
    """Chooses between the negative-curvature roots by norm, though both are on the boundary."""

    def negative(z, d, r):
        return min((z + t * d for t in crossings(z, d, r)), key=norm)

    return _cg(g, B, radius, tol, negative=negative)


def steihaug_no_cap(g, B, radius):
    """Has no cap on CG and restarts until g + Bz is exactly zero, so may never return."""
    z, r, d = np.zeros(len(g)), g, -g
    while np.any(g + B @ z):
        if r @ r <= 1e-40 * (g @ g):
            r = g + B @ z
            d = -r
        curvature = d @ B @ d
        if curvature <= 0 or norm(z + (r @ r) / curvature * d) >= radius:
            return leave(z, d, radius)
        alpha = (r @ r) / curvature
        z, old, r = z + alpha * d, r, r + alpha * (B @ d)
        d = -r + _fletcher_reeves(r, old) * d
    return z


def steihaug_changes_gradient(g, B, radius, tol):
    """Returns the right step but leaves the residual in the caller's g."""
    p = steihaug_best_root(g, B, radius, tol)
    g += B @ p
    return p


def steihaug_stops_on_negative_curvature(g, B, radius, tol):
    """Stays at the current iterate on negative curvature after the first step."""
    return _cg(g, B, radius, tol, negative=lambda z, d, r: z if z.any() else leave(z, d, r))


def steihaug_projects(g, B, radius, tol):
    """Scales an outside iterate back to the boundary in place of cutting its segment."""
    return _cg(g, B, radius, tol, outside=lambda z, d, r: (z + d) * (r / norm(z + d)))


def steihaug_backward_exit(g, B, radius, tol):
    """Takes the negative root when a step after the first leaves the region."""

    def outside(z, d, r):
        return z + crossings(z, d, r)[0 if z.any() else 1] * d

    return _cg(g, B, radius, tol, outside=outside)


def steihaug_steepest_descent(g, B, radius, tol):
    """Has beta = 0, so is steepest descent."""
    return _cg(g, B, radius, tol, beta=lambda r, old: 0.0, steps=500)


def steihaug_unsquared_beta(g, B, radius, tol):
    """Forgets the squares in beta."""
    return _cg(g, B, radius, tol, beta=lambda r, old: norm(r) / norm(old))


def steihaug_ignores_tol(g, B, radius, tol):
    """Stops at half the gradient's norm whatever tol says."""
    return _cg(g, B, radius, 0.5)


def steihaug_squared_residual(g, B, radius, tol):
    """Compares |r|^2 with tol |g|^2."""
    return _cg(g, B, radius, np.sqrt(tol))


def steihaug_absolute_tol(g, B, radius, tol):
    """Reads tol as a bound on |r| itself."""
    return _cg(g, B, radius, tol / (norm(g) or 1.0))


def steihaug_loose_default(g, B, radius):
    """Stops inside with a residual of up to 0.9 |g|."""
    return _cg(g, B, radius, 0.9)


def steihaug_five_steps(g, B, radius, tol):
    """Caps CG at five steps, which is too few for n >= 6."""
    return _cg(g, B, radius, tol, steps=5 if len(g) > 5 else None)


def steihaug_sixth_digit_length(g, B, radius, tol):
    """Stops one part in a million short of the boundary."""
    return _cg(g, B, radius * (1 - 1e-6), tol)


def steihaug_sixth_digit_direction(g, B, radius, tol):
    """Turns a boundary step by a millionth of a radian."""
    return _cg(g, B, radius, tol, outside=lambda z, d, r: turned(leave(z, d, r), 1e-6))


def steihaug_absolute_threshold(g, B, radius, tol):
    """Treats a gradient with no entry above 1e-30 as zero."""
    return np.zeros(len(g)) if max(abs(g)) < 1e-30 else steihaug_rescaled(g, B, radius, tol)


def steihaug_is_exact(g, B, radius):
    """Passes off the exact step as truncated CG."""
    return exact_bisection(g, B, radius)
