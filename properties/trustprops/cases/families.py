"""Named families of (g, B). Each one's docstring names the fault that it hunts."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from random import Random

import numpy as np

from trustprops.cases.matrices import (
    Data,
    exactly_rotated,
    magnitude,
    magnitudes,
    rotated,
    sign,
    weights,
    whole_numbers,
)
from trustprops.kinds import Level


@dataclass(frozen=True)
class Family:
    """A source of problems. `definite` says that B is meant to be positive definite."""

    name: str
    hunts: str
    level: Level
    definite: bool
    draw: Callable[[Random, int], Data]


FAMILIES: list[Family] = []


def _family(level: Level, *, definite: bool) -> Callable[[Callable[[Random, int], Data]], Family]:
    def register(draw: Callable[[Random, int], Data]) -> Family:
        name = draw.__name__.replace("_", "-")
        FAMILIES.append(Family(name, draw.__doc__ or "", level, definite, draw))
        return FAMILIES[-1]

    return register


def _positive_integers(rng: Random, n: int) -> list[float]:
    return [abs(x) for x in whole_numbers(rng, n, 9)]


def _symmetric_integers(rng: Random, n: int) -> Data:
    upper = np.triu([whole_numbers(rng, n, 4) for _ in range(n)])
    return np.array(whole_numbers(rng, n)), upper + np.triu(upper, 1).T


@_family(Level.TEXTBOOK, definite=True)
def integer_definite(rng: Random, n: int) -> Data:
    """A slip in a formula, on data small enough to work by hand."""
    g, B = _symmetric_integers(rng, n)
    np.fill_diagonal(B, 0)
    return g, B + np.diag(abs(B).sum(axis=1) + _positive_integers(rng, n))


@_family(Level.TEXTBOOK, definite=False)
def integer_symmetric(rng: Random, n: int) -> Data:
    """Assuming that B is positive definite, on data small enough to work by hand."""
    return _symmetric_integers(rng, n)


@_family(Level.TEXTBOOK, definite=True)
def definite(rng: Random, n: int) -> Data:
    """A slip in any branch for positive definite B."""
    low = rng.randint(-5, 1)
    return rotated(rng, weights(rng, n), magnitudes(rng, n, low, low + 6))


@_family(Level.TEXTBOOK, definite=True)
def narrow_valley(rng: Random, n: int) -> Data:
    """A slip that shows only when −g and the Newton step are far apart."""
    eigenvalues = [magnitude(rng, -1, 0), *magnitudes(rng, n - 1, 3, 5)]
    return rotated(rng, weights(rng, n), eigenvalues)


@_family(Level.TEXTBOOK, definite=False)
def indefinite(rng: Random, n: int) -> Data:
    """Taking a saddle or a local minimiser for the answer."""
    eigenvalues = [sign(rng) * x for x in magnitudes(rng, n, -2, 4)]
    return rotated(rng, weights(rng, n), [-abs(eigenvalues[0]), *eigenvalues[1:]])


@_family(Level.TEXTBOOK, definite=False)
def concave(rng: Random, n: int) -> Data:
    """Stepping to the maximum, or uphill, when gᵀBg < 0."""
    return rotated(rng, weights(rng, n), [-x for x in magnitudes(rng, n, -2, 4)])


@_family(Level.TEXTBOOK, definite=False)
def hidden_negative(rng: Random, n: int) -> Data:
    """Testing only gᵀBg or the diagonal; mishandling negative curvature that CG meets late."""
    return rotated(rng, weights(rng, n), [-magnitude(rng, -2, 0), *magnitudes(rng, n - 1, 1, 4)])


@_family(Level.TEXTBOOK, definite=False)
def nearly_flat(rng: Random, n: int) -> Data:
    """A misplaced test of the sign of gᵀBg."""
    w, eigenvalues = weights(rng, n), magnitudes(rng, n - 1, -1, 2)
    upward = math.fsum(c * c * d for c, d in zip(w[1:], eigenvalues, strict=True))
    balance = 1 + sign(rng) * magnitude(rng, -13, -3)
    return rotated(rng, w, [-upward / (w[0] * w[0]) * balance, *eigenvalues])


@_family(Level.EDGE, definite=True)
def scalar_convex(rng: Random, n: int) -> Data:
    """Code that needs two dimensions."""
    return np.array(weights(rng, 1)), np.array([[magnitude(rng, -2, 3)]])


@_family(Level.EDGE, definite=False)
def scalar_concave(rng: Random, n: int) -> Data:
    """The uphill end of the interval, in one dimension."""
    return np.array(whole_numbers(rng, 1)), np.array([[float(-rng.randint(0, 4))]])


@_family(Level.EDGE, definite=True)
def at_minimum(rng: Random, n: int) -> Data:
    """Dividing by ‖g‖ = 0."""
    return exactly_rotated(rng, [0.0] * n, _positive_integers(rng, n))


@_family(Level.EDGE, definite=False)
def at_saddle(rng: Random, n: int) -> Data:
    """Dividing by ‖g‖ = 0, or staying at a stationary point that is no minimiser."""
    lowest = float(-rng.randint(0, 3))
    rest = [lowest + rng.choice((0, 0, 1, 2, 5)) for _ in range(n - 1)]
    return exactly_rotated(rng, [0.0] * n, [lowest, *rest])


@_family(Level.EDGE, definite=False)
def linear(rng: Random, n: int) -> Data:
    """Dividing by B = 0, with or without a gradient."""
    return np.array(whole_numbers(rng, n)) * min(rng.randrange(3), 1) + 0.0, np.zeros((n, n))


@_family(Level.EDGE, definite=False)
def singular(rng: Random, n: int) -> Data:
    """Inverting a singular B, with g in its range or outside it."""
    null = rng.randint(1, n - 1)
    w = [c * rng.randrange(2) for c in whole_numbers(rng, null)] + whole_numbers(rng, n - null)
    return exactly_rotated(rng, w, [0.0] * null + _positive_integers(rng, n - null))


@_family(Level.EDGE, definite=True)
def eigenvector(rng: Random, n: int) -> Data:
    """Dividing by ‖pᴮ − pᵁ‖ = 0, or by the width of a span that is only a line."""
    return exactly_rotated(rng, whole_numbers(rng, 1) + [0.0] * (n - 1), _positive_integers(rng, n))


@_family(Level.EDGE, definite=False)
def eigenvector_indefinite(rng: Random, n: int) -> Data:
    """A span that is only a line, or a Krylov space that ends early, when B is indefinite."""
    eigenvalues = [*whole_numbers(rng, n - 1), float(-rng.randint(1, 5))]
    return exactly_rotated(rng, whole_numbers(rng, 1) + [0.0] * (n - 1), eigenvalues)


@_family(Level.EDGE, definite=True)
def nearly_eigenvector(rng: Random, n: int) -> Data:
    """A basis that loses its orthogonality, or a second leg that is all rounding."""
    small = magnitude(rng, -50, -6)
    w = [*weights(rng, 1), *(small * c for c in weights(rng, n - 1))]
    return rotated(rng, w, [magnitude(rng, -1, 4) for _ in range(n)])


@_family(Level.EDGE, definite=True)
def axis_aligned(rng: Random, n: int) -> Data:
    """A parametrisation that misses a pole, or a formula that divides by a zero entry."""
    g = np.array([c * rng.randrange(2) for c in whole_numbers(rng, n)]) + 0.0
    g[rng.randrange(n)] = whole_numbers(rng, 1)[0]
    diagonal = rng.choice((_positive_integers(rng, n), [2.0 ** rng.randint(-1, 1)] * n))
    return g, np.diag(diagonal)


@_family(Level.EDGE, definite=False)
def flat(rng: Random, n: int) -> Data:
    """Testing gᵀBg < 0 where gᵀBg ≤ 0 is meant."""
    (c,), (d,) = whole_numbers(rng, 1), _positive_integers(rng, 1)
    return exactly_rotated(rng, [c, c] + [0.0] * (n - 2), [-d, d, *whole_numbers(rng, n - 2)])


def _lowest_repeated(rng: Random, n: int, times: int) -> list[float]:
    lowest = float(-rng.randint(1, 6))
    return [lowest] * times + [lowest + gap for gap in _positive_integers(rng, n - times)]


@_family(Level.EDGE, definite=False)
def hard(rng: Random, n: int) -> Data:
    """The hard case: g is orthogonal to the lowest eigenspace, of one dimension or more."""
    times = rng.choice((1, rng.randint(1, n - 1)))
    w = [0.0] * times + whole_numbers(rng, n - times)
    return exactly_rotated(rng, w, _lowest_repeated(rng, n, times))


@_family(Level.EDGE, definite=False)
def nearly_hard(rng: Random, n: int) -> Data:
    """A multiplier within rounding of −λ_min, or the wrong sign along the lowest eigenvector."""
    w = [sign(rng) * magnitude(rng, -55, -5), *whole_numbers(rng, n - 1)]
    return exactly_rotated(rng, w, _lowest_repeated(rng, n, 1))


@_family(Level.EDGE, definite=False)
def repeated_lowest(rng: Random, n: int) -> Data:
    """Declaring the hard case from one lowest eigenvector, when g has weight on another."""
    w = [0.0, *whole_numbers(rng, n - 1)]
    return exactly_rotated(rng, w, _lowest_repeated(rng, n, rng.randint(2, n)))


@_family(Level.EDGE, definite=True)
def stiff(rng: Random, n: int) -> Data:
    """A tolerance that is not relative to ‖g‖, and condition numbers in the thousands."""
    size = magnitude(rng, -7, 3)
    return rotated(rng, [size * c for c in weights(rng, n)], magnitudes(rng, n, -4, 8))


def _wide_spectrum(rng: Random, n: int) -> list[float]:
    bits = rng.randint(14, 50)
    return [2.0**-bits, *magnitudes(rng, n - 2, -bits, 0), 1.0]


@_family(Level.EXTREME, definite=True)
def ill_conditioned(rng: Random, n: int) -> Data:
    """Cancellation, and silent iteration caps, at condition numbers up to 1e15."""
    eigenvalues = _wide_spectrum(rng, n)
    w = weights(rng, n)
    return rotated(rng, rng.choice((w, list(np.multiply(w, np.sqrt(eigenvalues))))), eigenvalues)


@_family(Level.EXTREME, definite=False)
def ill_conditioned_indefinite(rng: Random, n: int) -> Data:
    """Rounding a small negative eigenvalue to zero."""
    eigenvalues = _wide_spectrum(rng, n)
    eigenvalues[rng.randrange(n)] *= -1
    return rotated(rng, weights(rng, n), eigenvalues)


@_family(Level.EXTREME, definite=True)
def graded(rng: Random, n: int) -> Data:
    """Variables in very different units."""
    g, B = integer_definite.draw(rng, n)
    units = np.ldexp(1.0, [rng.randint(-11, 11) for _ in range(n)])
    return g * units, B * np.outer(units, units)
