"""The subproblem in the 1-norm and the max-norm, solved in rational arithmetic."""

import itertools
from collections.abc import Sequence
from fractions import Fraction
from typing import TypeAlias

from mpmath import mp

from trustprops.oracle.model import Model
from trustprops.oracle.rational import exactly
from trustprops.oracle.real import Real, Vector, vector

Rows: TypeAlias = list[list[Fraction]]
Edges: TypeAlias = Sequence[tuple[int, int]]


def length(v: Vector, norm: float) -> Real:
    """‖v‖ in the 1-norm or the max-norm."""
    return mp.fsum(abs(v)) if norm == 1 else max(abs(v))


def dual_length(v: Vector, norm: float) -> Real:
    """The greatest vᵀd with ‖d‖ ≤ 1, which is the length of v in the other norm."""
    return length(v, mp.inf if norm == 1 else 1)


def minimiser(model: Model, norm: float) -> Vector:
    """A global minimiser: the lowest feasible point that alone solves a face's Lagrange equations.

    Nothing is asked of the curvature, and nothing is rounded but the answer.
    """
    unit = Fraction(2) ** model.B.exponent
    B = [[entry * unit for entry in row] for row in model.B.integers.tolist()]
    g, radius = [exactly(entry) for entry in model.g], exactly(model.radius)
    equations = _cross_polytope if norm == 1 else _box
    feasible = []
    for signs in itertools.product((0, -1, 1), repeat=model.n):
        solution = _solve((equations if any(signs) else _box)(g, B, radius, signs))
        if solution is not None:
            p = solution[: model.n]
            if (sum(map(abs, p)) if norm == 1 else max(map(abs, p))) <= radius:
                feasible.append(p)
    return vector(min(feasible, key=lambda p: (_value(g, B, p), max(map(abs, p)))))


def _value(g: list[Fraction], B: Rows, p: list[Fraction]) -> Fraction:
    return _dot(g, p) + _dot(p, [_dot(row, p) for row in B]) / 2


def _dot(u: list[Fraction], v: list[Fraction]) -> Fraction:
    return sum((x * y for x, y in zip(u, v, strict=True)), Fraction())


def _axis(i: int, n: int) -> list[Fraction]:
    return [Fraction(i == j) for j in range(n)]


def _box(g: list[Fraction], B: Rows, radius: Fraction, signs: Sequence[int]) -> Rows:
    """pᵢ = sᵢΔ where sᵢ ≠ 0, and (Bp)ᵢ = −gᵢ elsewhere."""
    return [[*_axis(i, len(g)), s * radius] if s else [*B[i], -g[i]] for i, s in enumerate(signs)]


def _cross_polytope(g: list[Fraction], B: Rows, radius: Fraction, signs: Sequence[int]) -> Rows:
    """(Bp)ᵢ + λsᵢ = −gᵢ where sᵢ ≠ 0, pᵢ = 0 elsewhere, and sᵀp = Δ. The last unknown is λ."""
    rows = [[*B[i], Fraction(s), -g[i]] if s else _axis(i, len(g) + 2) for i, s in enumerate(signs)]
    return [*rows, [*map(Fraction, signs), Fraction(), radius]]


def _solve(rows: Rows) -> list[Fraction] | None:
    """Gaussian elimination on an augmented matrix; None if it is singular."""
    if not rows:
        return []
    top = next((row for row in rows if row[0]), None)
    if top is None:
        return None
    ratios = [entry / top[0] for entry in top[1:]]
    rest = _solve(
        [
            [x - row[0] * y for x, y in zip(row[1:], ratios, strict=True)] if row[0] else row[1:]
            for row in rows
            if row is not top
        ]
    )
    return None if rest is None else [ratios[-1] - _dot(ratios[:-1], rest), *rest]


def cut(edges: Edges, sides: Sequence[bool]) -> int:
    """The number of edges between the two sides."""
    return sum(sides[i] != sides[j] for i, j in edges)


def largest_cut(n: int, edges: Edges) -> int:
    """MAX-CUT, by brute force."""
    return max(cut(edges, sides) for sides in itertools.product((False, True), repeat=n))


def largest_clique(n: int, edges: Edges) -> int:
    """The clique number, by brute force. Each edge (i, j) has i < j."""
    return max(
        size
        for size in range(1, n + 1)
        for group in itertools.combinations(range(n), size)
        if set(itertools.combinations(group, 2)) <= set(edges)
    )
