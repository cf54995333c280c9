"""Wrong solvers of the kinds cauchy and sufficient."""

import numpy as np
from numpy.linalg import norm

from solvers.right_cauchy import cauchy_unit_direction as cauchy
from solvers.right_loops import dogleg_or_cauchy


def turned(p, angle):
    """Return p rotated in its first two coordinates, which keeps its length."""
    p = np.array(p, dtype=float)
    if len(p) > 1:
        cos, sin = np.cos(angle), np.sin(angle)
        p[:2] = cos * p[0] - sin * p[1], sin * p[0] + cos * p[1]
    return p


def cauchy_radius_dropped(g, B, radius):
    """Drops the radius from the denominator of tau."""
    curvature = g @ B @ g
    tau = 1.0 if curvature <= 0 else min(norm(g) ** 3 / curvature, 1.0)
    return -tau * radius / norm(g) * g


def cauchy_norm_squared(g, B, radius):
    """Has |g|^2 for |g|^3 in tau."""
    curvature = g @ B @ g
    tau = 1.0 if curvature <= 0 else min(g @ g / (radius * curvature), 1.0)
    return -tau * radius / norm(g) * g


def cauchy_inverted_branch(g, B, radius):
    """Inverts the test on the sign of the curvature."""
    curvature = g @ B @ g
    tau = 1.0 if curvature >= 0 else min(norm(g) ** 3 / (radius * curvature), 1.0)
    return -tau * radius / norm(g) * g


def cauchy_unclipped(g, B, radius):
    """Forgets to cap tau at 1, so gets a lower model value outside the region."""
    curvature = g @ B @ g
    return -(radius / norm(g) if curvature <= 0 else g @ g / curvature) * g


def cauchy_absolute_curvature(g, B, radius):
    """Uses |g'Bg|, so stops short on negative curvature."""
    return cauchy(g, B if g @ B @ g >= 0 else -B, radius)


def cauchy_changes_gradient(g, B, radius):
    """Returns the right step but normalises the caller's g in place."""
    p = cauchy(g, B, radius)
    g /= norm(g) or 1.0
    return p


def cauchy_sixth_digit_length(g, B, radius):
    """Is short by one part in a million."""
    return (1 - 1e-6) * cauchy(g, B, radius)


def cauchy_sixth_digit_direction(g, B, radius):
    """Has the right length but is turned by a millionth of a radian."""
    return turned(cauchy(g, B, radius), 1e-6)


def cauchy_snaps_to_boundary(g, B, radius):
    """Rounds tau up to 1 when it exceeds 0.98."""
    p = cauchy(g, B, radius)
    return p * (radius / norm(p)) if norm(p) > 0.98 * radius else p


def cauchy_zero_curvature(g, B, radius):
    """Does not move when g'Bg is exactly zero."""
    return np.zeros(len(g)) if g @ B @ g == 0 else cauchy(g, B, radius)


def cauchy_absolute_threshold(g, B, radius):
    """Treats a gradient with no entry above 1e-30 as zero."""
    return np.zeros(len(g)) if max(abs(g)) < 1e-30 else cauchy(g, B, radius)


def cauchy_is_dogleg(g, B, radius):
    """Passes off the dogleg step, which is better, as the Cauchy point."""
    return dogleg_or_cauchy(g, B, radius)


def sufficient_always_boundary(g, B, radius):
    """Goes to the boundary along -g whatever the curvature."""
    return -radius / norm(g) * g


def sufficient_quarter_step(g, B, radius):
    """Takes a quarter of the Cauchy step."""
    return cauchy(g, B, radius) / 4


def sufficient_newton_unguarded(g, B, radius):
    """Clips the Newton step without comparing it with the Cauchy point."""
    p = -np.linalg.lstsq(B, g, rcond=None)[0]
    return p * (radius / max(radius, norm(p)))


def sufficient_frobenius(g, B, radius):
    """Sizes the gradient step by the Frobenius norm of B in place of the 2-norm."""
    return -g / max(norm(g) / radius, norm(B))


def sufficient_box(g, B, radius):
    """Measures the region in the maximum norm."""
    return cauchy(g, B, radius * norm(g) / max(abs(g)))


def sufficient_slightly_outside(g, B, radius):
    """Leaves the region by one part in a million."""
    return cauchy(g, B, radius * (1 + 1e-6))


def sufficient_nan_at_zero(g, B, radius):
    """Divides by |g| with no guard, so returns NaN for g = 0."""
    u = g / norm(g)
    return -u * norm(g) / max(u @ B @ u, norm(g) / radius)
