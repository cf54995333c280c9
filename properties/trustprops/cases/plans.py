"""What the corpus draws at each level: which family, how many unknowns, and where the radius."""

import math
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from itertools import cycle, product
from random import Random
from typing import TypeAlias

from trustprops.cases import radii
from trustprops.cases.families import FAMILIES
from trustprops.cases.families.edge import hard, nearly_hard, repeated_lowest
from trustprops.cases.families.family import Family, varied
from trustprops.cases.families.steihaug import late_negative, long_run, small_gradient
from trustprops.cases.families.textbook import (
    clustered,
    definite,
    hidden_negative,
    lopsided,
    misleading_diagonal,
    widest_angle,
)
from trustprops.kinds import Kind, Level

# From a random source and the thresholds, to a radius.
Aim: TypeAlias = Callable[[Random, list[float]], float]
_Plan: TypeAlias = Iterator[tuple[Family, int, Aim]]

_SIZES = 2, 3, 2, 4, 3, 5, 2, 6, 3, 4, 2, 7, 3, 8, 4, 3, 2
_LARGER_SIZES = 9, 10, 12, 13, 16, 21, 33
# A fault in a band of radii a factor of 8 wide, at any distance from a threshold, meets a rung.
_RUNGS = 2, 4, 6, 8, 10, 12, 14, 16, 18, 21, 24
# Radii far below the first threshold, and far above the last.
_FAR = 2**-5, 2**-6, 2**-5, 2**-7, 2**-6, 2**-8, 2**-5, 2**6, 2**9, 2**11
_TIES = 0.0, 0.0, 2.0**-52, -(2.0**-52), 2.0**-40, -(2.0**-40), 2.0**-31, -(2.0**-31)


def _families(kind: Kind, *levels: Level) -> list[Family]:
    suitable = [varied(family) for family in FAMILIES if family.level in levels]
    if kind in (Kind.DOGLEG, Kind.DOUBLE_DOGLEG):
        return [family for family in suitable if family.definite]
    return suitable


def _offset(mark: int, offset: float, rng: Random, marks: list[float]) -> float:
    return marks[mark % len(marks)] * (1 + offset * (1 + rng.randrange(8) / 8))


def _far(factor: float, rng: Random, marks: list[float]) -> float:
    return _offset(0 if factor < 1 else -1, 1 / 2, rng, marks) * factor / 2


def _marks(kind: Kind) -> tuple[int, ...]:
    """Which thresholds to aim at, counted from the first or from the last."""
    three = kind in (Kind.DOUBLE_DOGLEG, Kind.STEIHAUG)
    return (0,) if kind is Kind.CAUCHY else (0, 1, -1) if three else (0, -1)


def _spread(families: list[Family], count: int) -> _Plan:
    for i, family, n in zip(range(count), cycle(families), cycle(_SIZES), strict=False):
        yield family, n, partial(radii.within_a_branch, turn=i // len(families) + i % len(families))


def _far_out(family: Family, sizes: Iterable[int]) -> _Plan:
    """With the radius past every threshold."""
    return ((family, n, partial(radii.within_a_branch, turn=-1)) for n in sizes)


def _textbook(kind: Kind) -> _Plan:
    families = _families(kind, Level.TEXTBOOK)
    convex = [family for family in families if family.definite]
    yield from _spread(families + convex, 176 if kind is not Kind.CAUCHY else 198)
    milder = [family for family in convex if family.name != widest_angle.name]
    ladder = product(_marks(kind), (-1, 1), _RUNGS)
    for (mark, side, rung), family, n in zip(ladder, cycle(milder), cycle(_SIZES), strict=False):
        yield family, n, partial(_offset, mark, math.ldexp(side, -rung))
    for factor, family, n in zip(_FAR, cycle(families[2:]), cycle(_SIZES), strict=False):
        yield family, n, partial(_far, factor)
    if kind in (Kind.CAUCHY, Kind.SUFFICIENT):
        yield from _far_out(misleading_diagonal, _SIZES[:8])
    if kind is Kind.EXACT:
        yield from _far_out(clustered, (3, 4, 3, 5))
    if kind is Kind.STEIHAUG:
        for family in lopsided, late_negative:
            yield from _far_out(family, (5, 6, 7, 8, 5, 6, 4, 8))


def _edge(kind: Kind) -> _Plan:
    families, plain = _families(kind, Level.EDGE), _families(kind, Level.TEXTBOOK)
    yield from _spread(families, max(6 * len(families), 90))
    ties = product(_marks(kind), _TIES)
    for (mark, offset), family, n in zip(ties, cycle(plain), cycle(_SIZES), strict=False):
        yield family, n, partial(_offset, mark, offset)
    for mark, family in product(_marks(kind), families):
        yield family, 2 + len(family.name) % 2, partial(_offset, mark, 0.0)
    for n, family in zip(_LARGER_SIZES, cycle(plain[1:]), strict=False):
        yield family, n, partial(radii.within_a_branch, turn=-2)
    yield from _far_out(definite, _LARGER_SIZES)
    if kind is Kind.EXACT:
        for family in hard, nearly_hard, repeated_lowest, nearly_hard:
            yield from _far_out(family, _SIZES[:8])
    if kind is Kind.STEIHAUG:
        yield from _far_out(small_gradient, _SIZES)
        yield from _far_out(long_run, (13, 21))
    if kind in (Kind.EXACT, Kind.STEIHAUG):
        yield from _far_out(hidden_negative, (12, 17))


def _extreme(kind: Kind) -> _Plan:
    yield from _spread(_families(kind, Level.EXTREME), 48)
    yield from _spread(_families(kind, Level.TEXTBOOK), 48)
    anywhere = partial(radii.any_radius, level=Level.EXTREME)
    for _, family, n in zip(range(56), cycle(_families(kind, *Level)), cycle(_SIZES), strict=False):
        yield family, n, anywhere


PLANS = {Level.TEXTBOOK: _textbook, Level.EDGE: _edge, Level.EXTREME: _extreme}
