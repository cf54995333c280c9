"""The global minimum, to any number of digits, with weak duality as the proof."""

from dataclasses import dataclass
from fractions import Fraction

import numpy as np
from mpmath import mp

from trustprops.oracle.model import Model, newton, remembered, slope, spectrum
from trustprops.oracle.rational import Dyadic, exactly, solve_semidefinite
from trustprops.oracle.real import Real, Vector, noise, norm, real, to_doubles, unit, vector
from trustprops.problem import EPSILON

_GUARD_DIGITS = 15


@dataclass(frozen=True, eq=False)
class Optimum:
    """A global minimiser `p`, its `value` and its `multiplier`, as mpmath numbers.

    It is proved, in exact arithmetic, that p is feasible, and that lower ≤ the true minimum ≤ upper
    = m(p). Only the value's digits are proved: p itself need not even be unique.
    """

    value: Real
    p: Vector
    multiplier: Real
    lower: Fraction
    upper: Fraction
    branch: str


def minimum(model: Model, digits: int) -> Optimum:
    """Double the precision until the duality gap is below 10^−digits of the value."""
    precision = max(digits + _GUARD_DIGITS, 4 * digits // 3 + 5)
    while True:
        with mp.workdps(precision):
            p, multiplier, branch = _candidate(model)
            p = p * (1 - mp.eps * 8 * model.n) if _outside(model, p) else p
            # The dual function is finite only where B + λI is semidefinite, so round λ up.
            lower = dual(model, multiplier and multiplier + noise() * (multiplier + model.size))
            upper = model.exact_value(p)
            proved = lower is not None and (upper - lower) * 10**digits <= -upper
            if proved and lower is not None and not _outside(model, p):
                return Optimum(real(upper), p, multiplier, lower, upper, branch)
        precision *= 2


@remembered
def rough_minimum(model: Model) -> Optimum:
    """The minimum to enough digits to judge any answer in double precision."""
    return minimum(model, 20)


def exact_branch(model: Model) -> str:
    """Where the minimiser lies, as far as doubles can tell. This label decides no verdict."""
    B, scale = model.rounded
    eigenvalues, Q = np.linalg.eigh(B)
    w = Q.T @ to_doubles(unit(model.g))
    rounding = 16 * model.n * EPSILON

    def inside(shift: float) -> bool:
        """Whether ‖p(shift)‖ ≤ Δ, once the rounding in w is set aside."""
        terms = np.where(abs(w) > rounding, w, 0) / np.maximum(eigenvalues + shift, EPSILON**2)
        return bool(float(np.linalg.norm(terms)) * slope(model) <= model.radius * scale)

    if model.definite:
        return "interior" if norm(newton(model)) <= model.radius else "boundary"
    if eigenvalues[0] >= -rounding:
        return "interior" if inside(0) else "boundary"
    return "hard case" if inside(rounding - eigenvalues[0]) else "boundary, indefinite"


@remembered
def damped_steps(model: Model) -> list[Vector]:
    """Feasible steps near p(λ), for λ ever nearer to its least value. Doubles propose them."""
    if not (slope(model) and model.size):
        return []
    B, scale = model.rounded
    eigenvalues, Q = np.linalg.eigh(B)
    w, gaps = to_doubles(unit(model.g)) @ Q, eigenvalues - min(eigenvalues[0], 0)
    steps = [vector(Q @ (-w / (gaps + 16.0**-k))) * (slope(model) / scale) for k in range(12)]
    return [q * min(1, model.radius / norm(q)) for q in steps]


def dual(model: Model, multiplier: Real) -> Fraction | None:
    """d(λ) = −½gᵀ(B + λI)⁺g − ½λΔ², exactly, or None where it is −∞. No feasible p is lower."""
    solution = solve_semidefinite(model.B.shifted(multiplier), Dyadic.of_reals(model.g))
    if solution is None or multiplier < 0:
        return None
    curved = sum((exactly(g) * x for g, x in zip(model.g, solution.x, strict=True)), Fraction())
    return -(curved + exactly(multiplier) * exactly(model.radius) ** 2) / 2


def _outside(model: Model, p: Vector) -> bool:
    q = Dyadic.of_reals(p)
    return q.dot(q) > exactly(model.radius) ** 2


def _candidate(model: Model) -> tuple[Vector, Real, str]:
    """A guess, from the eigenvalues. Nothing here is trusted."""
    eigenvalues, Q = spectrum(model)
    w, tiny = Q.T @ model.g, noise() * model.size
    if eigenvalues[0] >= -tiny:
        terms = list(zip(w, eigenvalues, strict=True))
        y = vector(-c / d if d > tiny else 0 for c, d in terms)
        stray = max((abs(c) for c, d in terms if d <= tiny), default=0)
        if norm(y) <= model.radius and stray <= noise() * slope(model) + tiny * norm(y):
            return Q @ y, mp.zero, "interior"
    least = max(mp.zero, -eigenvalues[0])
    gaps = eigenvalues + least
    excess = secular_iterates(w, gaps, model.radius)[-1]
    y = vector(-c / (d + excess) if c else 0 for c, d in zip(w, gaps, strict=True))
    if not excess and least:
        y[0] = mp.sqrt(max(0, model.radius**2 - norm(y) ** 2))
    if least and excess <= tiny:
        branch = "hard case"
    else:
        branch = "boundary, indefinite" if eigenvalues[0] < -tiny else "boundary"
    return Q @ y * (model.radius / norm(y)), least + excess, branch


def secular_iterates(w: Vector, gaps: Vector, radius: Real) -> list[Real]:
    """Newton's iterates for 1/Δ − 1/‖p‖ = 0, where ‖p‖² = Σ wᵢ²/(gapᵢ + t)², from the left."""
    terms = [(c, d) for c, d in zip(w, gaps, strict=True) if c]
    iterates = [max([mp.zero, *(abs(c) / radius - d for c, d in terms)])]
    while True:
        t = iterates[-1]
        squares = [(c / (d + t)) ** 2 for c, d in terms]
        square = mp.fsum(squares)
        overshoot = mp.sqrt(square) / radius - 1
        if overshoot <= 16 * mp.eps:
            return iterates
        fall = mp.fsum(s / (d + t) for s, (_, d) in zip(squares, terms, strict=True))
        iterates.append(t + overshoot * square / fall)
