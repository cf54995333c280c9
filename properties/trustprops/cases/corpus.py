"""The fixed, seeded corpus: every branch of a method, and both sides of each threshold."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import cached_property, lru_cache, partial
from itertools import cycle, product
from random import Random
from typing import TypeAlias

from mpmath import mp

from trustprops.cases import radii
from trustprops.cases.draw import any_units, in_units
from trustprops.cases.families import FAMILIES, Family, definite, hard, nearly_hard, repeated_lowest
from trustprops.cases.levels import level_of
from trustprops.cases.matrices import Data, magnitude
from trustprops.kinds import Kind, Level
from trustprops.oracle import branch
from trustprops.oracle.model import Model, slope
from trustprops.oracle.real import WORKING_DIGITS, norm
from trustprops.oracle.steihaug import cg_path
from trustprops.problem import EPSILON, Array, Problem

# From a random source and the thresholds, to a radius.
_Aim: TypeAlias = Callable[[Random, list[float]], float]

_SIZES = 2, 3, 2, 4, 3, 5, 2, 6, 3, 4, 2, 7, 3, 8, 4, 3, 2
_LARGER_SIZES = 9, 10, 12, 13, 16, 21, 33
# A fault in a band of radii a factor of 8 wide, at any distance from a threshold, meets a rung.
_RUNGS = 2, 4, 6, 8, 10, 12, 14, 16, 18, 21, 24
_TIES = 0.0, 0.0, 2.0**-52, -(2.0**-52), 2.0**-40, -(2.0**-40), 2.0**-31, -(2.0**-31)
_TRIES = 40
# Moving a step by this many n·ε·‖p‖ changes no error by more than a quarter of its allowance.
_INDISTINGUISHABLE = 32


@dataclass(frozen=True, eq=False)
class Case:
    """A problem with a stable id, and its exact model."""

    id: str
    kind: Kind
    level: Level
    hunts: str
    problem: Problem
    model: Model
    # Steps that have passed every claim with half of each allowance to spare.
    known_right: list[Array] = field(default_factory=list)

    def settles(self, p: list[float]) -> bool:
        """Whether p is so near a step known to be right that no claim could tell them apart."""
        reach = _INDISTINGUISHABLE * len(p) * EPSILON
        return any(math.dist(p, q) <= reach * math.hypot(*q) for q in self.known_right)

    @cached_property
    def branch(self) -> str:
        """The branch that the right answer takes."""
        with mp.workdps(WORKING_DIGITS):
            return branch(self.model, self.kind, self.problem.tol or 0.5)


def applies(kind: Kind, model: Model) -> bool:
    """Whether the contract says anything about this model."""
    return kind not in (Kind.DOGLEG, Kind.DOUBLE_DOGLEG) or model.definite


@lru_cache(maxsize=8)
def corpus(kind: Kind, level: Level, seed: int) -> tuple[Case, ...]:
    """The cases of exactly this level. Their ids do not depend on the seed."""
    plans = enumerate(_PLANS[level](kind))
    drawn = (
        _draw(f"{level}/{i:03}-{f.name}", kind, level, seed, f, n, aim) for i, (f, n, aim) in plans
    )
    return tuple(case for case in drawn if case is not None)


def _draw(
    name: str, kind: Kind, level: Level, seed: int, family: Family, n: int, aim: _Aim
) -> Case | None:
    """Redraw until the problem is no harder than its level allows."""
    rng = Random(f"{seed}/{kind}/{name}")
    for _ in range(_TRIES):
        g, B = family.draw(rng, n)
        model = Model.of(Problem(g, B, 1.0))
        if not applies(kind, model):
            continue
        radius = aim(rng, radii.thresholds(model, kind))
        problem = Problem(g, B, radius, _tolerance(rng, model) if kind is Kind.STEIHAUG else None)
        model = model.within(radius)
        if level is Level.EXTREME and (family.level is not level or rng.randrange(2)):
            problem = in_units(problem, *any_units(rng))
            model = Model.of(problem)
        if level is Level.EXTREME or level_of(problem, model, kind).rank <= level.rank:
            return Case(f"{kind}/{name}", kind, level, family.hunts, problem, model)
    return None


def _tolerance(rng: Random, model: Model) -> float:
    """A usual tolerance, or one just below the residual at some iterate, which must not stop."""
    usual = rng.choice((0.5, 0.1, 0.01, 1e-3, 1e-4, 1e-6, 1e-6, 1e-9))
    with mp.workdps(WORKING_DIGITS):
        iterates = cg_path(model.within(mp.inf))[1:]
        if not iterates or rng.randrange(4):
            return usual
        residual = norm(model.g + model.times(rng.choice(iterates).start)) / slope(model)
    return float(residual) * (1 - magnitude(rng, -10, -2)) if 1e-6 < residual < 0.5 else usual


def _families(kind: Kind, *levels: Level) -> list[Family]:
    suitable = [family for family in FAMILIES if family.level in levels]
    if kind in (Kind.DOGLEG, Kind.DOUBLE_DOGLEG):
        return [family for family in suitable if family.definite]
    return suitable


def _offset(mark: int, offset: float, rng: Random, marks: list[float]) -> float:
    return marks[mark % len(marks)] * (1 + offset * (1 + rng.randrange(8) / 8))


def _marks(kind: Kind) -> tuple[int, ...]:
    """Which thresholds to aim at, counted from the first or from the last."""
    three = kind in (Kind.DOUBLE_DOGLEG, Kind.STEIHAUG)
    return (0,) if kind is Kind.CAUCHY else (0, 1, -1) if three else (0, -1)


def _spread(families: list[Family], count: int) -> Iterator[tuple[Family, int, _Aim]]:
    for i, family, n in zip(range(count), cycle(families), cycle(_SIZES), strict=False):
        yield family, n, partial(radii.within_a_branch, turn=i // len(families) + i % len(families))


def _textbook(kind: Kind) -> Iterator[tuple[Family, int, _Aim]]:
    families = _families(kind, Level.TEXTBOOK)
    convex = [family for family in families if family.definite]
    yield from _spread(families + convex, 176 if kind is not Kind.CAUCHY else 198)
    ladder = product(_marks(kind), (-1, 1), _RUNGS)
    for (mark, side, rung), family, n in zip(ladder, cycle(convex), cycle(_SIZES), strict=False):
        yield family, n, partial(_offset, mark, math.ldexp(side, -rung))


def _small_gradient(rng: Random, n: int) -> Data:
    g, B = definite.draw(rng, n)
    return g / 2**10, B


_SMALL_GRADIENT = Family(
    "small-gradient", "A tolerance that is not relative to ‖g‖.", Level.EDGE, True, _small_gradient
)


def _edge(kind: Kind) -> Iterator[tuple[Family, int, _Aim]]:
    families, plain = _families(kind, Level.EDGE), _families(kind, Level.TEXTBOOK)
    yield from _spread(families, 90)
    delicate = [hard, nearly_hard, repeated_lowest, nearly_hard] * 8 if kind is Kind.EXACT else []
    for family, n in zip(delicate, cycle(_SIZES), strict=False):
        yield family, n, partial(radii.within_a_branch, turn=-1)
    for n in _SIZES * (kind is Kind.STEIHAUG):
        yield _SMALL_GRADIENT, n, partial(radii.within_a_branch, turn=-1)
    ties = product(_marks(kind), _TIES)
    for (mark, offset), family, n in zip(ties, cycle(plain), cycle(_SIZES), strict=False):
        yield family, n, partial(_offset, mark, offset)
    for mark, family in product(_marks(kind), families):
        yield family, 2 + len(family.name) % 2, partial(_offset, mark, 0.0)
    for turn, (n, family) in enumerate(zip(_LARGER_SIZES * 2, cycle(plain[1:]), strict=False)):
        yield family, n, partial(radii.within_a_branch, turn=-1 - turn % 2)


def _extreme(kind: Kind) -> Iterator[tuple[Family, int, _Aim]]:
    yield from _spread(_families(kind, Level.EXTREME), 48)
    yield from _spread(_families(kind, Level.TEXTBOOK), 48)
    anywhere = partial(radii.any_radius, level=Level.EXTREME)
    for _, family, n in zip(range(56), cycle(_families(kind, *Level)), cycle(_SIZES), strict=False):
        yield family, n, anywhere


_PLANS = {Level.TEXTBOOK: _textbook, Level.EDGE: _edge, Level.EXTREME: _extreme}
