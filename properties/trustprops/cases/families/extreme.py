"""Families that are very badly conditioned."""

from random import Random

import numpy as np

from trustprops.cases.families.family import family
from trustprops.cases.matrices import (
    Data,
    dominant,
    magnitudes,
    rotated,
    symmetric_integers,
    weights,
)
from trustprops.kinds import Level


def _wide_spectrum(rng: Random, n: int) -> list[float]:
    bits = rng.randint(14, 50)
    return [2.0**-bits, *magnitudes(rng, n - 2, -bits, 0), 1.0]


@family(Level.EXTREME, definite=True)
def ill_conditioned(rng: Random, n: int) -> Data:
    """Cancellation, and silent iteration caps, at condition numbers up to 1e15."""
    eigenvalues = _wide_spectrum(rng, n)
    w = weights(rng, n)
    return rotated(rng, rng.choice((w, list(np.multiply(w, np.sqrt(eigenvalues))))), eigenvalues)


@family(Level.EXTREME, definite=False)
def ill_conditioned_indefinite(rng: Random, n: int) -> Data:
    """Rounding a small negative eigenvalue to zero."""
    eigenvalues = _wide_spectrum(rng, n)
    eigenvalues[rng.randrange(n)] *= -1
    return rotated(rng, weights(rng, n), eigenvalues)


@family(Level.EXTREME, definite=True)
def graded(rng: Random, n: int) -> Data:
    """Variables in very different units."""
    g, couplings = symmetric_integers(rng, n)
    B = dominant(rng, couplings)
    units = np.ldexp(1.0, [rng.randint(-11, 11) for _ in range(n)])
    return g * units, B * np.outer(units, units)
