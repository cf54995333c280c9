"""Families that only conjugate gradients can tell from the others."""

from random import Random

from trustprops.cases.families import textbook
from trustprops.cases.families.family import family
from trustprops.cases.matrices import Data, magnitude, magnitudes, rotated, weights
from trustprops.kinds import Level


@family(Level.TEXTBOOK, definite=False)
def late_negative(rng: Random, n: int) -> Data:
    """Mishandling negative curvature that takes several iterations to appear."""
    faint, *rest = weights(rng, n)
    return rotated(rng, [faint / 8, *rest], [-magnitude(rng, -1, 0), *magnitudes(rng, n - 1, 1, 5)])


@family(Level.EDGE, definite=True)
def small_gradient(rng: Random, n: int) -> Data:
    """A tolerance that is not relative to ‖g‖."""
    g, B = textbook.definite.draw(rng, n)
    return g / 2**10, B


@family(Level.EDGE, definite=True)
def long_run(rng: Random, n: int) -> Data:
    """A fixed cap on the iterations."""
    return rotated(rng, weights(rng, n), [1 + 24 * k / n for k in range(n)])
