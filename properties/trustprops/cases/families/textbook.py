"""Families of moderate scale and conditioning, from one end of that range to the other."""

import math
from random import Random

import numpy as np

from trustprops.cases.families.family import family
from trustprops.cases.matrices import (
    Data,
    dominant,
    magnitude,
    magnitudes,
    rotated,
    sign,
    sparse_couplings,
    symmetric_integers,
    weights,
    whole_numbers,
)
from trustprops.kinds import Level


@family(Level.TEXTBOOK, definite=True)
def integer_definite(rng: Random, n: int) -> Data:
    """A slip in a formula, on data small enough to work by hand."""
    g, B = symmetric_integers(rng, n)
    return g, dominant(rng, B)


@family(Level.TEXTBOOK, definite=False)
def integer_symmetric(rng: Random, n: int) -> Data:
    """Assuming that B is positive definite, on data small enough to work by hand."""
    return symmetric_integers(rng, n)


@family(Level.TEXTBOOK, definite=True)
def definite(rng: Random, n: int) -> Data:
    """A slip in any branch for positive definite B."""
    low = rng.randint(-5, 1)
    return rotated(rng, weights(rng, n), magnitudes(rng, n, low, low + 6))


@family(Level.TEXTBOOK, definite=True)
def narrow_valley(rng: Random, n: int) -> Data:
    """A slip that shows only when −g and the Newton step are far apart."""
    eigenvalues = [magnitude(rng, -1, 0), *magnitudes(rng, n - 1, 3, 5)]
    return rotated(rng, weights(rng, n), eigenvalues)


@family(Level.TEXTBOOK, definite=False)
def indefinite(rng: Random, n: int) -> Data:
    """Taking a saddle or a local minimiser for the answer."""
    eigenvalues = [sign(rng) * x for x in magnitudes(rng, n, -2, 4)]
    return rotated(rng, weights(rng, n), [-abs(eigenvalues[0]), *eigenvalues[1:]])


@family(Level.TEXTBOOK, definite=False)
def concave(rng: Random, n: int) -> Data:
    """Stepping to the maximum, or uphill, when gᵀBg < 0."""
    return rotated(rng, weights(rng, n), [-x for x in magnitudes(rng, n, -2, 4)])


@family(Level.TEXTBOOK, definite=False)
def hidden_negative(rng: Random, n: int) -> Data:
    """Testing only gᵀBg or the diagonal; mishandling negative curvature that CG meets late."""
    return rotated(rng, weights(rng, n), [-magnitude(rng, -2, 0), *magnitudes(rng, n - 1, 1, 4)])


@family(Level.TEXTBOOK, definite=False)
def nearly_flat(rng: Random, n: int) -> Data:
    """A misplaced test of the sign of gᵀBg."""
    w, eigenvalues = weights(rng, n), magnitudes(rng, n - 1, -1, 2)
    upward = math.fsum(c * c * d for c, d in zip(w[1:], eigenvalues, strict=True))
    balance = 1 + sign(rng) * magnitude(rng, -13, -3)
    return rotated(rng, w, [-upward / (w[0] * w[0]) * balance, *eigenvalues])


@family(Level.TEXTBOOK, definite=True)
def round_bowl(rng: Random, n: int) -> Data:
    """A shortcut when −g and the Newton step nearly agree, or when the Cauchy bound is tight."""
    size, spread = magnitude(rng, -2, 4), magnitude(rng, -6, -1)
    eigenvalues = [size * (1 - spread * k / (n - 1)) for k in range(n)]
    top, *rest = weights(rng, n)
    return rotated(rng, [top * rng.choice((1, 4)), *rest], eigenvalues)


@family(Level.TEXTBOOK, definite=True)
def widest_angle(rng: Random, n: int) -> Data:
    """A clamp that acts only near Kantorovich's bound, where γ is least."""
    low, (c,) = magnitude(rng, -3, 0), weights(rng, 1)
    eigenvalues = [low, low * rng.randint(45, 95), *(low * x for x in magnitudes(rng, n - 2, 0, 5))]
    return rotated(rng, [c, c, *(x / 32 for x in weights(rng, n - 2))], eigenvalues)


@family(Level.TEXTBOOK, definite=True)
def lopsided(rng: Random, n: int) -> Data:
    """Neglecting small components of g; expecting CG's residual to fall at every step."""
    eigenvalues = [math.ldexp(1 + rng.randrange(40) / 100, 6 * k // (n - 1) - 2) for k in range(n)]
    large = rng.choice((0, rng.randrange(n)))
    w = [c if k == large else c / magnitude(rng, 0, 8) for k, c in enumerate(weights(rng, n))]
    return rotated(rng, w, eigenvalues)


@family(Level.TEXTBOOK, definite=True)
def sparse_definite(rng: Random, n: int) -> Data:
    """Judging B's structure from a few of its entries."""
    return np.array(whole_numbers(rng, n)), dominant(rng, sparse_couplings(rng, n))


@family(Level.TEXTBOOK, definite=False)
def clustered(rng: Random, n: int) -> Data:
    """Merging eigenvalues that are close but not equal."""
    lowest, gap = sign(rng) * magnitude(rng, -1, 2), magnitude(rng, -12, -5)
    rest = [lowest + x for x in magnitudes(rng, n - 2, 0, 4)]
    return rotated(rng, weights(rng, n), [lowest, lowest + abs(lowest) * gap, *rest])


@family(Level.TEXTBOOK, definite=False)
def misleading_diagonal(rng: Random, n: int) -> Data:
    """Reading the sign of the curvature off B's diagonal, its trace or its determinant."""
    g, couplings = symmetric_integers(rng, n)
    B = -np.outer(np.sign(g), np.sign(g)) * (abs(couplings) + 2)
    np.fill_diagonal(B, [rng.randint(1, 2) for _ in range(n)])
    return g, B * sign(rng)


@family(Level.TEXTBOOK, definite=False)
def twice_negative(rng: Random, n: int) -> Data:
    """Taking a positive determinant for a positive definite B, or expecting one way down."""
    eigenvalues = [*(-x for x in magnitudes(rng, 2, -1, 1)), *magnitudes(rng, n - 2, 2, 4)]
    return rotated(rng, weights(rng, n), eigenvalues)
