"""Building g and B from random choices.

Only integer draws and correctly rounded operations are used, so a seed gives the same doubles on
every machine. The `Random` may be Hypothesis's, which then shrinks the draws.
"""

import math
from random import Random
from typing import TypeAlias

import numpy as np

from trustprops.problem import Array

Data: TypeAlias = tuple[Array, Array]


def sign(rng: Random) -> int:
    """±1."""
    return rng.choice((1, -1))


def magnitude(rng: Random, low: int, high: int) -> float:
    """A number between 2^low and 2^high, about uniform in its logarithm."""
    return math.ldexp(1 + rng.randrange(1000) / 1000, rng.randrange(low, high))


def magnitudes(rng: Random, n: int, low: int, high: int) -> list[float]:
    """n of them, in ascending order."""
    return sorted(magnitude(rng, low, high) for _ in range(n))


def weights(rng: Random, n: int) -> list[float]:
    """Components of either sign, none of them small."""
    return [sign(rng) * magnitude(rng, 0, 3) for _ in range(n)]


def whole_numbers(rng: Random, n: int, largest: int = 5) -> list[float]:
    """Small integers other than 0."""
    return [float(sign(rng) * rng.randint(1, largest)) for _ in range(n)]


def positive_integers(rng: Random, n: int) -> list[float]:
    """From 1 to 9."""
    return [abs(x) for x in whole_numbers(rng, n, 9)]


def symmetric_integers(rng: Random, n: int) -> Data:
    """Small integers, none of them 0."""
    upper = np.triu([whole_numbers(rng, n, 4) for _ in range(n)])
    return np.array(whole_numbers(rng, n)), upper + np.triu(upper, 1).T


def sparse_couplings(rng: Random, n: int) -> Array:
    """A symmetric matrix with a zero diagonal: one band, an arrow, or a few scattered entries."""
    i, j = np.indices((n, n))
    k = rng.randint(1, n - 1)
    scattered = np.array([[rng.randrange(2) for _ in range(n)] for _ in range(n)]) > 0
    upper = np.triu(rng.choice((j - i == k, (i == k) | (j == k), scattered | (j - i == k))), 1)
    return np.where(upper | upper.T, symmetric_integers(rng, n)[1], 0.0)


def dominant(rng: Random, couplings: Array) -> Array:
    """The matrix with a diagonal heavy enough to make it positive definite."""
    B = couplings - np.diag(np.diag(couplings))
    return np.asarray(B + np.diag(abs(B).sum(axis=1) + positive_integers(rng, len(B))))


def _orthogonal_integers(rng: Random, n: int) -> tuple[Array, int]:
    """An integer H and s with HᵀH = s²I: a Householder reflection, its columns shifted round."""
    v = np.array(whole_numbers(rng, n, 7))
    s = int(v @ v)
    return np.roll(s * np.eye(n) - 2 * np.outer(v, v), rng.randrange(n), axis=1), s


def _product(left: Array, right: Array) -> Array:
    return np.array([[math.fsum(row * column) for column in right.T] for row in left])


def rotation(rng: Random, n: int) -> Array:
    """A dense matrix, orthogonal to rounding."""
    (first, s), (second, t) = _orthogonal_integers(rng, n), _orthogonal_integers(rng, n)
    return first @ second / (s * t)


def in_basis(Q: Array, w: list[float], eigenvalues: list[float]) -> Data:
    """g = Qw and B = QΛQᵀ."""
    B = _product(Q * eigenvalues, Q.T)
    return _product(Q, np.array([w]).T).ravel(), np.triu(B) + np.triu(B, 1).T


def rotated(rng: Random, w: list[float], eigenvalues: list[float]) -> Data:
    """Dense data with about this structure. Rounding blurs any zero or tie in it."""
    return in_basis(rotation(rng, len(w)), w, eigenvalues)


def exactly_rotated(rng: Random, w: list[float], eigenvalues: list[float]) -> Data:
    """Data, diagonal or dense, with exactly this structure, given small integers."""
    n = len(w)
    if rng.randrange(3) == 0:
        return in_basis(np.roll(np.eye(n), rng.randrange(n), axis=1), w, eigenvalues)
    H, s = _orthogonal_integers(rng, n)
    return in_basis(H / 2 ** (s.bit_length() - 1), w, eigenvalues)
