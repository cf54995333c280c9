"""Exact products at the speed of the BLAS, and rounding in a chosen direction."""

import math
from collections.abc import Iterator
from fractions import Fraction

import numpy as np

from trustprops.oracle.rational import Dyadic
from trustprops.problem import Array

# A stated bound keeps this many bits, so that its rounding is far below that of any double.
_BITS = 128
# The bits in a slice of a matrix. What is left of a double's 53 goes to the vector and the sum.
_SLICE = 28
# This many entries of a matrix are sliced at a time, so that they stay in the cache.
_BLOCK = 2**15


def power(exponent: int) -> Fraction:
    """2^exponent."""
    return Fraction(2) ** exponent


def magnitude(x: Fraction) -> int:
    """An integer within 1 of log₂|x|."""
    return x.numerator.bit_length() - x.denominator.bit_length()


def round_up(x: Fraction) -> Fraction:
    """A short dyadic number, at or just above x."""
    unit = power(magnitude(x) - _BITS)
    return math.ceil(x / unit) * unit


def root_below(x: Fraction) -> Fraction:
    """A short dyadic number, at or just below √x."""
    unit = power(magnitude(x) // 2 - _BITS)
    return math.isqrt(math.floor(x / unit**2)) * unit


def largest(array: Array) -> float:
    """The largest absolute value, found without a copy."""
    return float(max(array.max(), -array.min()))


def plus(u: Dyadic, v: Dyadic) -> Dyadic:
    """u + v."""
    least = min(u.exponent, v.exponent)
    return Dyadic((u.integers << u.exponent - least) + (v.integers << v.exponent - least), least)


def multiple(factor: Fraction, v: Dyadic) -> Dyadic:
    """factor·v, for a dyadic factor."""
    return Dyadic(v.integers * factor.numerator, v.exponent + 1 - factor.denominator.bit_length())


@np.errstate(under="ignore")
def product(B: Array, v: Dyadic) -> Dyadic:
    """Bv, with no rounding.

    Both are cut into integers so short that every partial sum of their products is below 2⁵³.
    """
    n = len(B)
    width = 53 - _SLICE - n.bit_length()
    sizes, signs = abs(v.integers), np.where(v.integers < 0, -1.0, 1.0)
    shifts = range(0, max(int(sizes.max()).bit_length(), 1), width)
    limbs = np.array([(sizes >> k) & (2**width - 1) for k in shifts], dtype=float).T
    limbs *= signs[:, None]
    weights = np.array([1 << k for k in shifts], dtype=object)
    total, least = np.zeros(n, dtype=object), -1074 - _SLICE
    height = max(_BLOCK // n, 1)
    for first in range(0, n, height):
        rows = slice(first, first + height)
        for integers, exponent in _slices(B[rows]):
            sums = (integers @ limbs).astype(np.int64).astype(object) @ weights
            total[rows] += sums << exponent - least
    bits = int(np.bitwise_or.reduce(total))
    zeros = (bits & -bits).bit_length() - 1 if bits else -least
    return Dyadic(total >> zeros, least + zeros + v.exponent)


def _slices(block: Array) -> Iterator[tuple[Array, int]]:
    """Integers below 2^_SLICE and their exponents, which sum to the block. Leading bits first."""
    while top := largest(block):
        exponent = math.frexp(top)[1] - _SLICE
        integers = np.trunc(scaled(block, -exponent))
        yield integers, exponent
        block = block - scaled(integers, exponent)


def scaled(array: Array, exponent: int) -> Array:
    """array·2^exponent, which is exact but for underflow."""
    # Multiplying is the quicker, where the factor is itself a double.
    return array * 2.0**exponent if abs(exponent) < 1000 else np.ldexp(array, exponent)
