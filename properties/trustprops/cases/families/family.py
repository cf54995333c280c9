"""What a family is, and the variations that any family allows."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from random import Random

import numpy as np

from trustprops.cases.matrices import Data, sign
from trustprops.kinds import Level


@dataclass(frozen=True)
class Family:
    """A source of problems. `definite` says that B is meant to be positive definite."""

    name: str
    hunts: str
    level: Level
    definite: bool
    draw: Callable[[Random, int], Data]


def family(level: Level, *, definite: bool) -> Callable[[Callable[[Random, int], Data]], Family]:
    """Make a family of a function. Its docstring says what it hunts."""
    return lambda draw: Family(
        draw.__name__.replace("_", "-"), draw.__doc__ or "", level, definite, draw
    )


def varied(plain: Family) -> Family:
    """The same problems, but at times with g all of one sign, or shorter or longer."""

    def draw(rng: Random, n: int) -> Data:
        g, B = plain.draw(rng, n)
        if rng.randrange(3) == 0:
            flips = np.where(g < 0, -1.0, 1.0) * sign(rng)
            g, B = g * flips + 0.0, B * np.outer(flips, flips) + 0.0
        return np.ldexp(g, rng.choice((0, 0, 0, 0, 2, -2, -3, -4))), B

    return replace(plain, draw=draw)
