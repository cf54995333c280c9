"""Wrong solvers of the kinds exact and subspace."""

import numpy as np
from numpy.linalg import norm

from solvers.parts import is_definite, secular_step, shifted_step, spectrum
from solvers.right_exact import exact_bisection, exact_rescaled, subspace_qr
from solvers.right_loops import dogleg_or_cauchy
from solvers.right_steihaug import steihaug_best_root
from solvers.wrong_cauchy import turned


def exact_no_hard_case(g, B, radius):
    """Never adds the eigenvector in the hard case."""
    d, _, Q, c = spectrum(g, B)
    return Q @ secular_step(c, d, radius)


def exact_hard_case_plus(g, B, radius):
    """Has radius^2 + |p|^2 for radius^2 - |p|^2 in the hard case."""
    d, shift, Q, c = spectrum(g, B)
    y = secular_step(c, d, radius)
    if shift > 0 and norm(shifted_step(c, d, 0.0)) < radius:
        y[0] = np.sqrt(radius**2 + y @ y)
    return Q @ y


def exact_near_hard_uphill(g, B, radius):
    """Gives the lowest eigenvector the uphill sign when g is nearly orthogonal to it."""
    _, shift, Q, c = spectrum(g, B)
    p = exact_bisection(g, B, radius)
    if shift > 0 and abs(c[0]) < 1e-5 * norm(g):
        p = p - 2 * (Q[:, 0] @ p) * Q[:, 0]
    return p


def exact_zero_at_saddle(g, B, radius):
    """Returns zero for g = 0 even when B has negative curvature."""
    return exact_bisection(g, B, radius) if np.any(g) else np.zeros(len(g))


def exact_local_minimiser(g, B, radius):
    """Returns the local minimiser that is not global, whenever it finds one."""
    w, Q = np.linalg.eigh(B)
    c = Q.T @ g
    room = min(0.0, *w[1:2]) - w[0]
    if room > 0 and c[0] != 0:
        # |p| is convex between the last two poles, so Newton's method moves steadily to the root.
        d, mu = w - w[0], abs(c[0]) / radius
        for _ in range(60):
            if not 0 < mu < room:
                break
            y = -c / (d - mu)
            if abs(norm(y) - radius) <= 1e-15 * radius:
                return Q @ y
            slope = y @ (y / (d - mu)) / norm(y)
            if slope >= 0:
                break
            mu -= (norm(y) - radius) / slope
    return exact_bisection(g, B, radius)


def exact_accepts_saddle(g, B, radius):
    """Takes a short Newton step without checking that B is definite."""
    p = -np.linalg.lstsq(B, g, rcond=None)[0]
    return p if norm(p) <= radius else exact_bisection(g, B, radius)


def exact_always_boundary(g, B, radius):
    """Minimises over the sphere, even when the Newton step is inside."""
    return exact_bisection(g, B - (2 * norm(B)) * np.eye(len(g)), radius)


def exact_absolute_eigenvalues(g, B, radius):
    """Replaces the eigenvalues by their absolute values."""
    w, Q = np.linalg.eigh(B)
    return Q @ secular_step(Q.T @ g, abs(w), radius)


def exact_transposed_basis(g, B, radius):
    """Reads the eigenvectors from the rows of Q."""
    w, Q = np.linalg.eigh(B)
    return Q.T @ exact_bisection(Q @ g, np.diag(w), radius)


def exact_two_iterations(g, B, radius):
    """Stops after two Newton iterations on the multiplier and scales to the boundary."""
    d, _, Q, c = spectrum(g, B)
    if norm(shifted_step(c, d, 0.0)) <= radius:
        return exact_bisection(g, B, radius)
    mu = max(0.0, *(abs(c) / radius - d))
    for _ in range(2):
        y = shifted_step(c, d, mu)
        mu += (y @ y) / -(y @ shifted_step(y, d, mu)) * (norm(y) / radius - 1)
    y = shifted_step(c, d, mu)
    return Q @ y * (radius / norm(y))


def exact_five_eigenpairs(g, B, radius):
    """Keeps only the five lowest eigenpairs, which shows for n >= 6."""
    V = np.linalg.eigh(B)[1][:, :5]
    return V @ exact_bisection(V.T @ g, V.T @ B @ V, radius)


def exact_newton_band(g, B, radius):
    """Scales back a Newton step that is at most 5% too long."""
    if is_definite(B) and radius < norm(p := -np.linalg.solve(B, g)) <= 1.05 * radius:
        return p * (radius / norm(p))
    return exact_bisection(g, B, radius)


def exact_sixth_digit_length(g, B, radius):
    """Solves for a radius one part in a million too small."""
    return exact_bisection(g, B, radius * (1 - 1e-6))


def exact_sixth_digit_direction(g, B, radius):
    """Turns the step by five millionths of a radian, which costs only in the eleventh digit."""
    return turned(exact_bisection(g, B, radius), 5e-6)


def exact_absolute_threshold(g, B, radius):
    """Flushes entries of B below 1e-30 to zero."""
    return exact_rescaled(g, np.where(abs(B) < 1e-30, 0.0, B), radius)


def exact_is_steihaug(g, B, radius):
    """Passes off tightly converged truncated CG as the exact step."""
    return steihaug_best_root(g, B, radius, 1e-14)


def exact_is_subspace(g, B, radius):
    """Uses the two-dimensional subspace step when B is definite."""
    return (subspace_qr if is_definite(B) else exact_bisection)(g, B, radius)


def _in_basis(g, B, radius, basis):
    """Solve in basis(g, Newton direction) as though it were orthonormal."""
    if not np.any(g) or not is_definite(B):
        return dogleg_or_cauchy(g, B, radius)
    V = basis(g, np.linalg.solve(B, g))
    return V @ exact_bisection(V.T @ g, V.T @ B @ V, radius)


def _orthonormal(*columns):
    return np.linalg.qr(np.column_stack(columns))[0]


def subspace_krylov(g, B, radius):
    """Multiplies by B in place of solving, so searches span{g, Bg}."""
    return _in_basis(g, B, radius, lambda g, h: _orthonormal(g, B @ g))


def subspace_no_gram_matrix(g, B, radius):
    """Normalises the two directions but treats them as orthogonal."""
    return _in_basis(g, B, radius, lambda g, h: np.column_stack([g / norm(g), h / norm(h)]))


def subspace_collapses_early(g, B, radius):
    """Drops the Newton direction when it is within about eight degrees of the gradient."""

    def basis(g, h):
        return _orthonormal(g) if g @ h > 0.99 * norm(g) * norm(h) else _orthonormal(g, h)

    return _in_basis(g, B, radius, basis)


def subspace_angle_grid(g, B, radius):
    """Searches the boundary on a grid of 3600 angles."""
    if len(g) == 1 or not is_definite(B) or norm(h := np.linalg.solve(B, g)) <= radius:
        return subspace_qr(g, B, radius)
    angles = np.linspace(0, 2 * np.pi, 3600, endpoint=False)
    P = radius * _orthonormal(g, h) @ np.array([np.cos(angles), np.sin(angles)])
    return P[:, np.argmin(g @ P + 0.5 * np.sum(P * (B @ P), axis=0))]


def subspace_sixth_digit_length(g, B, radius):
    """Solves for a radius one part in a million too small."""
    return subspace_qr(g, B, radius * (1 - 1e-6))


def subspace_newton_on_indefinite(g, B, radius):
    """Accepts an indefinite B and returns the clipped Newton step, which may go uphill."""
    if is_definite(B):
        return subspace_qr(g, B, radius)
    p = -np.linalg.lstsq(B, g, rcond=None)[0]
    return p * (radius / max(radius, norm(p)))


def subspace_is_dogleg(g, B, radius):
    """Passes off the dogleg step, which lies in the right plane, as its minimiser."""
    return dogleg_or_cauchy(g, B, radius)


def subspace_is_exact(g, B, radius):
    """Passes off the exact step, which is better but leaves the plane for n >= 3."""
    return exact_bisection(g, B, radius)
