"""Exact linear algebra. Doubles and mpmath numbers alike are integers times a power of two."""

from dataclasses import dataclass
from fractions import Fraction

import numpy as np
from mpmath import mp

from trustprops.oracle.real import Real, Vector
from trustprops.problem import Array


@dataclass(frozen=True, eq=False)
class Dyadic:
    """The array integers·2^exponent."""

    integers: Vector
    exponent: int

    @classmethod
    def of_doubles(cls, array: Array) -> "Dyadic":
        """Exactly these doubles."""
        mantissas, exponents = np.frexp(array)
        least = int(exponents[array != 0].min()) if array.any() else 0
        shifts = np.where(array != 0, exponents - least, 0).astype(object)
        return cls(np.ldexp(mantissas, 53).astype(np.int64).astype(object) << shifts, least - 53)

    @classmethod
    def of_reals(cls, array: Vector) -> "Dyadic":
        """Exactly these mpmath numbers."""
        parts = [mp.convert(x)._mpf_[:3] for x in array.flat]
        least = min((exponent for _, digits, exponent in parts if digits), default=0)
        integers = [(-1) ** sign * int(m) << (e - least) if m else 0 for sign, m, e in parts]
        return cls(np.array(integers, dtype=object).reshape(array.shape), int(least))

    def __matmul__(self, other: "Dyadic") -> "Dyadic":
        return Dyadic(self.integers @ other.integers, self.exponent + other.exponent)

    def dot(self, other: "Dyadic") -> Fraction:
        """The inner product of two vectors."""
        return int(self.integers @ other.integers) * Fraction(2) ** (self.exponent + other.exponent)

    def shifted(self, shift: Real) -> "Dyadic":
        """This matrix plus shift·I."""
        diagonal = Dyadic.of_reals(np.full(len(self.integers), shift, dtype=object))
        least = min(self.exponent, diagonal.exponent) if shift else self.exponent
        integers = self.integers << (self.exponent - least)
        if shift:
            integers[np.diag_indices(len(integers))] += (
                diagonal.integers << diagonal.exponent - least
            )
        return Dyadic(integers, least)

    def reals(self) -> Vector:
        """The entries, rounded to the present precision."""
        entries = [mp.mpf((x, self.exponent)) for x in self.integers.flat]
        return np.array(entries, dtype=object).reshape(self.integers.shape)


def exactly(x: Real) -> Fraction:
    """The rational that an mpmath number stands for."""
    sign, digits, exponent, _ = mp.convert(x)._mpf_
    return Fraction(-int(digits) if sign else int(digits)) * Fraction(2) ** int(exponent)


@dataclass(frozen=True)
class Solution:
    """An x with Mx = b, and whether it is the only one."""

    x: list[Fraction]
    unique: bool


def solve_semidefinite(M: Dyadic, b: Dyadic) -> Solution | None:
    """Solve Mx = b exactly, or return None unless M is semidefinite with b in its range.

    This is symmetric elimination in Bareiss's fraction-free form. M is semidefinite exactly when
    no pivot is negative, and each zero pivot heads a zero row.
    """
    rows = [[*row, entry] for row, entry in zip(M.integers.tolist(), b.integers, strict=True)]
    n, previous = len(rows), 1
    for k, top in enumerate(rows):
        pivot = top[k]
        if pivot < 0 or (pivot == 0 and any(top[k:])):
            return None
        if pivot:
            for i in range(k + 1, n):
                pairs = zip(rows[i][i:], top[i:], strict=True)
                rows[i][i:] = [(pivot * own - top[i] * above) // previous for own, above in pairs]
            previous = pivot
    x = [0] * n  # times the last pivot, which by Cramer's rule makes each an integer
    for k in reversed(range(n)):
        if pivot := rows[k][k]:
            x[k] = (rows[k][n] * previous - sum(rows[k][j] * x[j] for j in range(k, n))) // pivot
    scale = Fraction(2) ** (b.exponent - M.exponent) / previous
    return Solution([entry * scale for entry in x], all(rows[k][k] for k in range(n)))


def rank(M: Dyadic) -> int:
    """The exact rank."""
    rows, found, previous = M.integers.tolist(), 0, 1
    while rows := [row for row in rows if any(row)]:
        top, found = rows.pop(), found + 1
        k = next(j for j, entry in enumerate(top) if entry)
        rows = [
            [
                (top[k] * own - row[k] * above) // previous
                for own, above in zip(row, top, strict=True)
            ]
            for row in rows
        ]
        previous = top[k]
    return found
