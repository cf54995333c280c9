"""Bounds on the minimum: doubles propose a witness, and exact arithmetic says what it proves."""

import math
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from trustprops.certificates import arithmetic, verify
from trustprops.certificates.arithmetic import largest, magnitude, power, round_up, scaled
from trustprops.certificates.definite import nearly_semidefinite
from trustprops.certificates.proposal import CAUTION, Guess, guesses
from trustprops.oracle.rational import Dyadic
from trustprops.problem import EPSILON, Array, Problem

# In units of ‖g‖/‖B‖, a radius of 2^this is as good as any larger one, and its square is a double.
_FAR = 200
# The most that n³·(bits + 400)² may be in a factorisation in long integers: about ten seconds.
_WORK = 5 * 10**13


@dataclass(frozen=True, eq=False)
class Witness:
    """A feasible x, and a multiplier λ ≥ 0 for which B + λI ⪰ margin·I has been proved."""

    x: Dyadic
    multiplier: Fraction
    margin: Fraction


@dataclass(frozen=True, eq=False)
class Bounds:
    """lower ≤ the minimum ≤ upper, and no minimiser is longer than `reach`."""

    witness: Witness
    lower: Fraction
    upper: Fraction
    reach: Fraction


@np.errstate(under="ignore")
def bounds(problem: Problem) -> Bounds:
    """Bounds whose gap is of the order of rounding. They owe nothing to any solver's step."""
    g, B, n = problem.g, problem.B, problem.n
    if not g.any() and np.count_nonzero(B) == np.count_nonzero(B.diagonal() > 0):
        zero = Fraction()  # B is diagonal and semidefinite, so x = 0 needs no margin
        return Bounds(
            Witness(Dyadic.of_doubles(g), zero, zero), zero, zero, Fraction(problem.radius)
        )
    symmetric = bool((B == B.T).all())
    found = _proved_by(_in_doubles(problem, symmetric), problem, symmetric)
    # Doubles cannot tell a tiny λ from 0, and a huge radius multiplies the difference.
    rounding = Fraction(4 * CAUTION * (n + 4) * EPSILON)
    loose = found.upper - found.lower > rounding * -found.upper
    tiny = 0 < found.witness.multiplier <= rounding * n * Fraction(largest(B))
    if loose and tiny and (witness := _in_integers(problem)):
        return max(found, _proved_by(witness, problem, symmetric), key=lambda b: b.lower - b.upper)
    return found


def value(problem: Problem, p: Dyadic) -> Fraction:
    """m(p), with no rounding."""
    return Dyadic.of_doubles(problem.g).dot(p) + arithmetic.product(problem.B, p).dot(p) / 2


def _proved_by(witness: Witness, problem: Problem, symmetric: bool) -> Bounds:
    """Weak duality, in exact arithmetic."""
    x, multiplier, margin = witness.x, witness.multiplier, witness.margin
    g, radius = Dyadic.of_doubles(problem.g), Fraction(problem.radius)
    Bx = arithmetic.product(problem.B, x)
    if not symmetric:
        both = arithmetic.plus(Bx, arithmetic.product(problem.B.T, x))
        Bx = arithmetic.multiple(Fraction(1, 2), both)
    r = arithmetic.plus(arithmetic.plus(Bx, g), arithmetic.multiple(multiplier, x))
    at_x = g.dot(x) + Bx.dot(x) / 2
    gap = (multiplier * (radius**2 - x.dot(x)) + r.dot(r) / margin) / 2
    # Strong convexity keeps every minimiser within 2√(2·gap/margin) < 3√(gap/margin) of x.
    reach = _root_above(x.dot(x)) + 3 * _root_above(gap / margin)
    return Bounds(
        witness, -round_up(gap - at_x), round_up(min(at_x, Fraction())), min(reach, radius)
    )


def _root_above(square: Fraction) -> Fraction:
    return square and square / arithmetic.root_below(square)


def _in_doubles(problem: Problem, symmetric: bool) -> Witness:
    """Guess in units that bring the data near 1, more cautiously until the margin is proved."""
    of_g, of_B = (math.frexp(largest(array))[1] for array in (problem.g, problem.B))
    mantissa, of_radius = math.frexp(problem.radius)
    if not problem.g.any():
        of_g = of_B + of_radius
    curvature = max(of_B, of_g - of_radius) if problem.B.any() else of_g - of_radius
    length = of_g - curvature
    spare = min(of_radius - length, _FAR)
    g, B = scaled(problem.g, -of_g), scaled(problem.B, -curvature)
    if not symmetric:
        B = scaled(B + B.T, -1)
    proposals = guesses(g, B, math.ldexp(mantissa, spare))
    found, margin = next((each, margin) for each in proposals if (margin := _margin(B, each)))
    x = _inside(found.x, of_radius - spare if found.on_boundary else length, problem.radius)
    return Witness(x, Fraction(found.multiplier) * power(curvature), margin * power(curvature))


def _margin(B: Array, guess: Guess) -> Fraction | None:
    """A μ > 0 for which B + λI ⪰ 1.5μI is proved. The extra half is slack for the checker."""
    shift = guess.multiplier - 0.75 * guess.lowest
    room = Fraction(guess.multiplier) - Fraction(shift)
    return room / 2 if nearly_semidefinite(B, shift, float(room) / 4) else None


def _inside(x: Array, exponent: int, radius: float) -> Dyadic:
    """x·2^exponent, shortened until it is feasible in exact arithmetic."""
    shrink = EPSILON
    while True:
        point = arithmetic.multiple(power(exponent), Dyadic.of_doubles(x))
        if point.dot(point) <= Fraction(radius) ** 2:
            return point
        x, shrink = x * (1 - shrink), 2 * shrink


def _in_integers(problem: Problem) -> Witness | None:
    """A witness for an interior solution where B is singular or nearly so, if there is one."""
    n, radius = problem.n, Fraction(problem.radius)
    slope, size = Fraction(largest(problem.g)), Fraction(largest(problem.B))
    # With this margin, λΔ² is about ε‖g‖²/‖B‖ at most. For g = 0 any margin closes the gap.
    aim = slope**2 / (n * size * radius**2) or Fraction(EPSILON) * Fraction(
        problem.B.diagonal().min()
    )
    margin = power(magnitude(aim * Fraction(EPSILON)))
    if aim <= 0 or n**3 * (magnitude(size / margin) + 400) ** 2 > _WORK:
        return None
    multiplier = 2 * margin if slope else Fraction()
    B = [[Fraction(entry) for entry in row] for row in problem.B.tolist()]
    A = [[(B[i][j] + B[j][i]) / 2 + multiplier * (i == j) for j in range(n)] for i in range(n)]
    if (factor := verify.cholesky(A, margin)) is None:
        return None
    L, scale = factor
    exponent = magnitude(Fraction(EPSILON) * margin * slope / (n * size) ** 2)
    b = [math.floor(-scale * Fraction(entry) / power(exponent)) for entry in problem.g.tolist()]
    x = Dyadic(np.array(_substitute(L, b), dtype=object), exponent)
    return Witness(x, multiplier, margin) if x.dot(x) <= radius**2 else None


def _substitute(L: list[list[int]], b: list[int]) -> list[int]:
    """Solve LLᵀx = b, rounding down."""
    x = list(b)
    for i, row in enumerate(L):
        x[i] = (x[i] - sum(row[j] * x[j] for j in range(i))) // row[i]
    for i in reversed(range(len(L))):
        x[i] = (x[i] - sum(L[j][i] * x[j] for j in range(i + 1, len(L)))) // L[i][i]
    return x
