"""A printed number, and the range of values that print that way."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass

# A writer that shows this many significant digits is printing doubles in full.
FULL_PRECISION = 15
# The largest double takes 309 digits before the point.
_LONGEST = 400

# Fortran writes D for E, and drops the letter from an exponent of three digits.
_DECIMAL = re.compile(
    r"([+-]?)(?=\.?\d)(\d*)(?:\.(\d*))?(?:[ed]([+-]?\d{1,4})|([+-]\d{3}))?", re.ASCII
)
_NAN = re.compile(r"[+-]?([qs]?nan(\(\w*\))?|1\.#(ind|[qs]nan)0*)|#num!|#div/0!")
_INFINITY = re.compile(r"[+-]?(inf|infinity|∞|1\.#inf0*)")
_TO_ASCII = str.maketrans("−–‑－＋．０１２３４５６７８９", "----+.0123456789")


@dataclass(frozen=True, slots=True)
class Number:
    """A value that shows `digits` significant digits, the last of them worth 10**`place`.

    It is `padded` if it ends in zeros that only a fixed format would print.
    """

    value: float
    digits: int = 0
    place: int = 0
    scientific: bool = False
    padded: bool = False


@dataclass(frozen=True, slots=True)
class Reading:
    """A value as printed, and bounds on what it was before."""

    value: float
    low: float
    high: float

    @classmethod
    def exactly(cls, value: float) -> "Reading":
        """A value that was not rounded."""
        return cls(value, value, value)

    def times(self, factor: float) -> "Reading":
        """The product with a positive factor."""
        return Reading(self.value * factor, self.low * factor, self.high * factor)

    def meets(self, other: "Reading", rtol: float) -> bool:
        """Whether both could be one value, to within a relative `rtol`."""
        low, high = max(self.low, other.low), min(self.high, other.high)
        return low <= high + rtol * abs(high)


def parse(text: str) -> Number | None:
    """The number that a text with a decimal point spells, if any.

    >>> parse("−1.50D-3")
    Number(value=-0.0015, digits=3, place=-5, scientific=True, padded=True)
    """
    if len(text) > _LONGEST:
        return None
    text = text.lower() if text.isascii() else text.translate(_TO_ASCII).lower()
    if not (match := _DECIMAL.fullmatch(text)):
        if _INFINITY.fullmatch(text):
            return Number(-math.inf if text.startswith("-") else math.inf)
        return Number(math.nan) if _NAN.fullmatch(text) else None
    sign, whole, fraction, exponent, bare_exponent = match.groups("")
    exponent = exponent or bare_exponent
    # The zeros in 1200 and 1200.0 may be all that is left of rounded digits, so they do not count.
    padded = fraction.endswith("0") and (fraction != "0" or bool(exponent))
    shown = (whole + fraction).lstrip("0") if padded else (whole + fraction).strip("0")
    value = float(f"{sign}{whole}.{fraction}e{exponent or 0}")
    return Number(value, len(shown), int(exponent or 0) - len(fraction), bool(exponent), padded)


def most_digits(column: Sequence[Number | None]) -> int:
    """The most significant digits that any entry shows."""
    return max((number.digits for number in column if number), default=0)


def readings(column: Sequence[Number | None], digits: int = 0) -> list[Reading | None]:
    """Bound each entry of a column, which is known to have at least `digits` significant digits.

    Formats such as %g strip zeros, so 0.5 is as precise as the longest entry beside it. The column
    may have been rounded to decimal places or to significant digits: the bounds allow for both.
    """
    most, formats = most_digits(column), {}
    for scientific in False, True:  # MATLAB and spreadsheets give the notations different lengths
        alike = [n for n in column if n and n.scientific == scientific and math.isfinite(n.value)]
        if most >= FULL_PRECISION or most_digits(alike) <= 1:
            alike = [n for n in column if n and math.isfinite(n.value)]
        # Nobody rounds measurements to whole numbers.
        place = min([-1, *(number.place for number in alike)])
        shown = max(most_digits(alike), digits, 1)
        formats[scientific] = shown, min(place, 1 - digits) if digits else place
    return [_bounded(n, *formats[n.scientific]) if n else None for n in column]


def _bounded(number: Number, digits: int, place: int) -> Reading:
    value = number.value
    if not math.isfinite(value):
        return Reading.exactly(value)
    if number.padded or value == 0:
        inward = outward = number.place if number.padded else place
        if value == 0 and number.scientific:
            return Reading.exactly(0.0)
    else:
        mantissa, _, exponent = f"{abs(value):.14e}".partition("e")
        last = int(exponent) + 1 - digits
        # Just below a power of ten, significant digits are ten times as fine.
        inward, outward = max(place, last - (float(mantissa) == 1)), max(place, last)
    below, above = (outward, inward) if value < 0 else (inward, outward)
    return Reading(value, value - float(f"0.5e{below}"), value + float(f"0.5e{above}"))
