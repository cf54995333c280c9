"""Paths of straight legs that move outward from 0, as the doglegs and CG do."""

from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

from mpmath import mp

from trustprops.oracle.real import Real, Vector, dot, norm, unit


@dataclass(frozen=True, eq=False)
class Answer:
    """A method's step `p` in high precision, and the name of the branch that it took."""

    p: Vector
    branch: str


@dataclass(frozen=True, eq=False)
class Leg:
    """The points start + t·direction for 0 ≤ t ≤ length. A path's end is a leg of length 0."""

    start: Vector
    direction: Vector
    length: Real
    name: str

    @cached_property
    def distance(self) -> Real:
        """‖start‖."""
        return norm(self.start)

    def crossing(self, radius: Real) -> Real:
        """The t ≥ 0 at which this leg's line meets the boundary."""
        b = dot(self.start, self.direction)
        room = max(radius**2 - dot(self.start, self.start), mp.zero)
        root = mp.sqrt(b**2 + room)
        return room / (root + b) if b > 0 else root - b


def through(corners: list[Vector], names: list[str]) -> list[Leg]:
    """The path from corner to corner, with a name for each leg and for the end."""
    steps = [end - start for start, end in pairwise([*corners, corners[-1]])]
    legs = zip(corners, steps, names, strict=True)
    return [Leg(start, unit(step), norm(step), name) for start, step, name in legs]


def last_point_inside(path: list[Leg], radius: Real) -> Answer:
    """Where the path leaves the region, or else its end."""
    for leg in path:
        if leg.length and (t := leg.crossing(radius)) < leg.length:
            return Answer(leg.start + leg.direction * t, leg.name)
    return Answer(path[-1].start, path[-1].name)
