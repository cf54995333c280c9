"""Families with a zero, a tie or a near miss in their structure."""

from random import Random

import numpy as np

from trustprops.cases.families.family import family
from trustprops.cases.matrices import (
    Data,
    dominant,
    exactly_rotated,
    magnitude,
    magnitudes,
    positive_integers,
    rotated,
    sign,
    sparse_couplings,
    symmetric_integers,
    weights,
    whole_numbers,
)
from trustprops.kinds import Level
from trustprops.problem import Array


@family(Level.EDGE, definite=True)
def scalar_convex(rng: Random, n: int) -> Data:
    """Code that needs two dimensions."""
    return np.array(weights(rng, 1)), np.array([[magnitude(rng, -2, 3)]])


@family(Level.EDGE, definite=False)
def scalar_concave(rng: Random, n: int) -> Data:
    """The uphill end of the interval, in one dimension."""
    return np.array(whole_numbers(rng, 1)), np.array([[float(-rng.randint(0, 4))]])


@family(Level.EDGE, definite=True)
def at_minimum(rng: Random, n: int) -> Data:
    """Dividing by ‖g‖ = 0."""
    return exactly_rotated(rng, [0.0] * n, positive_integers(rng, n))


@family(Level.EDGE, definite=False)
def at_saddle(rng: Random, n: int) -> Data:
    """Dividing by ‖g‖ = 0, or staying at a stationary point that is no minimiser."""
    lowest = float(-rng.randint(0, 3))
    rest = [lowest + rng.choice((0, 0, 1, 2, 5)) for _ in range(n - 1)]
    return exactly_rotated(rng, [0.0] * n, [lowest, *rest])


@family(Level.EDGE, definite=False)
def linear(rng: Random, n: int) -> Data:
    """Dividing by B = 0, with or without a gradient."""
    return np.array(whole_numbers(rng, n)) * min(rng.randrange(3), 1) + 0.0, np.zeros((n, n))


@family(Level.EDGE, definite=False)
def singular(rng: Random, n: int) -> Data:
    """Inverting a singular B, with g in its range or outside it."""
    null = rng.randint(1, n - 1)
    w = [c * rng.randrange(2) for c in whole_numbers(rng, null)] + whole_numbers(rng, n - null)
    return exactly_rotated(rng, w, [0.0] * null + positive_integers(rng, n - null))


@family(Level.EDGE, definite=True)
def eigenvector(rng: Random, n: int) -> Data:
    """Dividing by ‖pᴮ − pᵁ‖ = 0, or by the width of a span that is only a line."""
    return exactly_rotated(rng, whole_numbers(rng, 1) + [0.0] * (n - 1), positive_integers(rng, n))


@family(Level.EDGE, definite=False)
def eigenvector_indefinite(rng: Random, n: int) -> Data:
    """A span that is only a line, or a Krylov space that ends early, when B is indefinite."""
    eigenvalues = [*whole_numbers(rng, n - 1), float(-rng.randint(1, 5))]
    return exactly_rotated(rng, whole_numbers(rng, 1) + [0.0] * (n - 1), eigenvalues)


@family(Level.EDGE, definite=True)
def nearly_eigenvector(rng: Random, n: int) -> Data:
    """A basis that loses its orthogonality, or a second leg that is all rounding."""
    small = magnitude(rng, -50, -6)
    w = [*weights(rng, 1), *(small * c for c in weights(rng, n - 1))]
    return rotated(rng, w, [magnitude(rng, -1, 4) for _ in range(n)])


@family(Level.EDGE, definite=True)
def axis_aligned(rng: Random, n: int) -> Data:
    """A parametrisation that misses a pole, or a formula that divides by a zero entry."""
    g = np.array([c * rng.randrange(2) for c in whole_numbers(rng, n)]) + 0.0
    g[rng.randrange(n)] = whole_numbers(rng, 1)[0]
    diagonal = rng.choice((positive_integers(rng, n), [2.0 ** rng.randint(-1, 1)] * n))
    return g, np.diag(diagonal)


@family(Level.EDGE, definite=False)
def flat(rng: Random, n: int) -> Data:
    """Testing gᵀBg < 0 where gᵀBg ≤ 0 is meant."""
    (c,), (d,) = whole_numbers(rng, 1), positive_integers(rng, 1)
    return exactly_rotated(rng, [c, c] + [0.0] * (n - 2), [-d, d, *whole_numbers(rng, n - 2)])


def _lowest_repeated(rng: Random, n: int, times: int) -> list[float]:
    lowest = float(-rng.randint(1, 6))
    return [lowest] * times + [lowest + gap for gap in positive_integers(rng, n - times)]


@family(Level.EDGE, definite=False)
def hard(rng: Random, n: int) -> Data:
    """The hard case: g is orthogonal to the lowest eigenspace, of one dimension or more."""
    times = rng.choice((1, rng.randint(1, n - 1)))
    w = [0.0] * times + whole_numbers(rng, n - times)
    return exactly_rotated(rng, w, _lowest_repeated(rng, n, times))


@family(Level.EDGE, definite=False)
def nearly_hard(rng: Random, n: int) -> Data:
    """A multiplier within rounding of −λ_min, or the wrong sign along the lowest eigenvector."""
    w = [sign(rng) * magnitude(rng, -55, -5), *whole_numbers(rng, n - 1)]
    return exactly_rotated(rng, w, _lowest_repeated(rng, n, 1))


@family(Level.EDGE, definite=False)
def repeated_lowest(rng: Random, n: int) -> Data:
    """Declaring the hard case from one lowest eigenvector, when g has weight on another."""
    w = [0.0, *whole_numbers(rng, n - 1)]
    return exactly_rotated(rng, w, _lowest_repeated(rng, n, rng.randint(2, n)))


@family(Level.EDGE, definite=True)
def stiff(rng: Random, n: int) -> Data:
    """A tolerance that is not relative to ‖g‖, and condition numbers in the thousands."""
    size = magnitude(rng, -7, 3)
    return rotated(rng, [size * c for c in weights(rng, n)], magnitudes(rng, n, -4, 8))


@family(Level.EDGE, definite=True)
def steepest_eigenvector(rng: Random, n: int) -> Data:
    """Giving up any decrease at all where the Cauchy bound is attained."""
    eigenvalues = sorted(positive_integers(rng, n), reverse=True)
    return exactly_rotated(rng, whole_numbers(rng, 1) + [0.0] * (n - 1), eigenvalues)


def _with_zeros(rng: Random, n: int, zeros: int) -> Array:
    return np.array(rng.sample([0.0] * zeros + whole_numbers(rng, n - zeros), n))


@family(Level.EDGE, definite=True)
def sparse_gradient(rng: Random, n: int) -> Data:
    """Leaving out a variable whose entry of g is 0, though B couples it to others."""
    couplings = rng.choice((sparse_couplings(rng, n), symmetric_integers(rng, n)[1]))
    return _with_zeros(rng, n, rng.randint(1, n - 1)), dominant(rng, couplings)


@family(Level.EDGE, definite=False)
def hollow(rng: Random, n: int) -> Data:
    """A zero pivot; looking for negative curvature only along the axes, with or without a g."""
    B = sparse_couplings(rng, n) + np.eye(n) * rng.choice((0, 0.5))
    return _with_zeros(rng, n, rng.choice((n, rng.randrange(n)))), B


@family(Level.EDGE, definite=False)
def slightly_negative(rng: Random, n: int) -> Data:
    """Taking a small negative eigenvalue for rounding."""
    eigenvalues = [-magnitude(rng, -10, -5), *magnitudes(rng, n - 1, 0, 3)]
    return rotated(rng, weights(rng, n), eigenvalues)


@family(Level.EDGE, definite=False)
def faintly_hard(rng: Random, n: int) -> Data:
    """Declaring the hard case too early, with g's lowest component small but plain to see."""
    w = [sign(rng) * magnitude(rng, -9, -4), *whole_numbers(rng, n - 1)]
    return exactly_rotated(rng, w, _lowest_repeated(rng, n, 1))
