"""What known mistakes would answer. Each is named only if a solver's answers match it."""

from collections.abc import Iterator

import numpy as np
from mpmath import mp

from trustprops.cases.corpus import Case
from trustprops.kinds import Kind
from trustprops.oracle import answer
from trustprops.oracle.real import WORKING_DIGITS, to_doubles
from trustprops.oracle.stationary import stationary_points
from trustprops.oracle.steihaug import cg_path
from trustprops.problem import Array, Problem

Guess = tuple[str, Array]

_METHODS = {
    Kind.CAUCHY: "the Cauchy point",
    Kind.DOGLEG: "the single dogleg step",
    Kind.DOUBLE_DOGLEG: "the double dogleg step",
    Kind.STEIHAUG: "Steihaug's step",
    Kind.SUBSPACE: "the two-dimensional subspace step",
    Kind.EXACT: "the global minimiser",
}


def right_answer(case: Case, kind: Kind | None = None, tol: float | None = None) -> Array:
    """The oracle's step, in doubles."""
    with mp.workdps(WORKING_DIGITS):
        return to_doubles(answer(case.model, kind or case.kind, tol or case.problem.tol or 0.5).p)


def guesses(case: Case) -> Iterator[Guess]:
    """Mistakes and their answers, the plainest first. A mistake may offer several answers."""
    problem = case.problem
    g, B, radius = problem.g, problem.B, problem.radius
    yield "The step is 0", 0 * g
    yield "The step has the wrong sign", -right_answer(case)
    yield "This is −g, whatever B and the radius are", -g
    if case.kind is Kind.STEIHAUG:
        yield from _conjugate_gradients(case)
    yield from _along_gradient(problem, case.kind is Kind.CAUCHY)
    newton = -np.linalg.pinv(B) @ g
    yield "This is the stationary point −B⁻¹g, taken without the tests that it needs", newton
    for kind, name in _METHODS.items():
        if kind is not case.kind and (case.model.definite or "dogleg" not in kind):
            yield f"This is {name}, which is a different method", right_answer(case, kind, 1e-12)
    if case.kind in (Kind.DOGLEG, Kind.DOUBLE_DOGLEG):
        yield from _doglegs(problem, newton, case.kind is Kind.DOUBLE_DOGLEG)
    if case.kind in (Kind.EXACT, Kind.SUBSPACE):
        yield from _exact(case)
    yield "This is −B⁻¹g rescaled to the boundary", newton * radius / np.linalg.norm(newton)
    yield "B multiplies g where Bp = −g should be solved", -B @ g


def _along_gradient(problem: Problem, by_tau: bool) -> Iterator[Guess]:
    g, radius = problem.g, problem.radius
    slope, gBg = np.linalg.norm(g), g @ problem.B @ g
    edge = -radius * g / slope
    if gBg * radius > slope**3:
        yield "The step goes to the boundary along −g, even past the model's minimum", edge
    elif gBg > 0:
        yield "The minimiser along −g is not cut back to the boundary", -(slope**2) / gBg * g
    if by_tau and gBg > 0:
        yield "Δ is missing from the denominator of τ", min(slope**3 / gBg, 1) * edge
        yield "τ has ‖g‖² where ‖g‖³ belongs", min(slope**2 / (radius * gBg), 1) * edge
    elif by_tau:
        yield "The case gᵀBg ≤ 0 is not treated apart", min(slope**3 / (radius * gBg), 1) * edge


def _crossings(start: Array, d: Array, radius: float) -> Iterator[Guess]:
    """Slips in solving ‖start + t·d‖² = Δ²."""
    inner, length = float(start @ start), float(np.linalg.norm(start))
    a, b, c = float(d @ d), float(2 * start @ d), inner - radius**2
    root = np.sqrt(b * b - 4 * a * c)
    yield "This is the other root of the boundary quadratic", start + (-b - root) / (2 * a) * d
    yield (
        "The boundary quadratic's middle term has the wrong sign",
        start + (b + root) / (2 * a) * d,
    )
    yield "The quadratic formula lacks the 2 in its denominator", start + (root - b) / a * d
    unsquared = "A length in the boundary quadratic is not squared"
    slips = [
        ("The boundary quadratic has lost its cross term", a, 0, c),
        ("The boundary quadratic's cross term lacks its factor 2", a, b / 2, c),
        ("Two coefficients of the boundary quadratic are swapped", c, b, a),
        ("Two coefficients of the boundary quadratic are swapped", b, a, c),
        (unsquared, a, b, inner - radius),
        (unsquared, a**0.5, b, c),
        (unsquared, a, b, length - radius**2),
        (unsquared, a, b, length - radius),
        (unsquared, a**0.5, b, length - radius**2),
    ]
    for slip, a, b, c in slips:
        for sign in 1, -1:
            yield slip, start + (sign * np.sqrt(b * b - 4 * a * c) - b) / (2 * a) * d


def _on_boundary(start: Array, end: Array, radius: float) -> Array:
    d = end - start
    room = radius**2 - start @ start
    return np.asarray(start + (np.sqrt((start @ d) ** 2 + d @ d * room) - start @ d) / (d @ d) * d)


def _doglegs(problem: Problem, newton: Array, double: bool) -> Iterator[Guess]:
    g, B, radius = problem.g, problem.B, problem.radius
    steepest = -(g @ g) / (g @ B @ g) * g
    gamma = (g @ g) ** 2 / ((g @ B @ g) * -(g @ newton))
    end = newton * (0.8 * gamma + 0.2) if double else newton
    yield from _crossings(steepest, end - steepest, radius)
    yield "The Newton step is not taken when it lies inside", _on_boundary(steepest, end, radius)
    yield "B multiplies g where Bp = −g should be solved", _on_boundary(steepest, -B @ g, radius)
    yield "B multiplies g where Bp = −g should be solved", -B @ g
    for eta in (gamma, 0.2 * gamma + 0.8, 0.8 * gamma, 0.8) if double else ():
        short = eta * np.linalg.norm(newton) <= radius
        bent = (
            _on_boundary(0 * g, newton, radius)
            if short
            else _on_boundary(steepest, eta * newton, radius)
        )
        yield "η is not 0.8γ + 0.2", bent


def _conjugate_gradients(case: Case) -> Iterator[Guess]:
    radius = case.problem.radius
    with mp.workdps(WORKING_DIGITS):
        path = cg_path(case.model)
    for leg in path:
        start, direction = to_doubles(leg.start), to_doubles(leg.direction)
        if np.linalg.norm(start) > radius:
            yield "The iterate that leaves the region is not cut back to the boundary", start
            return
        yield "CG stops at an iterate that is neither converged nor on the boundary", start
        if leg.length and leg.length > leg.crossing(radius):
            residual = case.problem.g + case.problem.B @ start
            yield from _crossings(
                start, direction * (residual @ residual) / -(residual @ direction), radius
            )


def _exact(case: Case) -> Iterator[Guess]:
    eigenvalues, Q = np.linalg.eigh(case.problem.B)
    gaps = eigenvalues - eigenvalues[0]
    apart = gaps > 1e-10 * abs(eigenvalues).max()
    if eigenvalues[0] <= 0 and case.branch == "hard case":
        rest = -Q[:, apart] @ (Q[:, apart].T @ case.problem.g / gaps[apart])
        missed = "The hard case is missed: the step has no part along a lowest eigenvector"
        yield missed, rest
        yield missed, rest * case.problem.radius / np.linalg.norm(rest)
    with mp.workdps(WORKING_DIGITS):
        for point in stationary_points(case.model)[1:]:
            yield (
                "This is a stationary point, but B + λI is not semidefinite or λ < 0",
                to_doubles(point.p),
            )
