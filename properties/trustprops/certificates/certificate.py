"""What can be proved about one step, in a form that anyone can check."""

import json
import os
from dataclasses import dataclass
from decimal import ROUND_CEILING, ROUND_FLOOR, Context
from fractions import Fraction
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike

from trustprops.certificates.arithmetic import power, root_below, round_up
from trustprops.certificates.bounds import bounds, value
from trustprops.certificates.verify import SCALARS
from trustprops.files import output
from trustprops.oracle.rational import Dyadic
from trustprops.problem import Array, Problem, doubles, is_vector

FORMAT = 1


@dataclass(frozen=True, eq=False, repr=False)
class Certificate:
    """Proven bounds, as exact fractions, which may lie beyond the range of a double.

    Attributes
    ----------
    problem, p
        What the bounds are about.
    lower, upper
        lower ≤ the minimum ≤ upper.
    suboptimality
        At least m(p) − the minimum, and never negative.
    infeasibility
        At least ‖p‖ − radius. It is 0 exactly when p is feasible.
    x, multiplier, margin
        The witnesses: a feasible point, and a λ ≥ 0 for which B + λI ⪰ margin·I.
    """

    problem: Problem
    p: Array
    lower: Fraction
    upper: Fraction
    suboptimality: Fraction
    infeasibility: Fraction
    x: tuple[Fraction, ...]
    multiplier: Fraction
    margin: Fraction

    @property
    def gap(self) -> Fraction:
        """upper − lower."""
        return self.upper - self.lower

    def to_json(self) -> str:
        """The problem, the step, the witnesses and the bounds, all exact: a field to a line."""
        fields = {
            "format": FORMAT,
            **self.problem.as_json(),
            "p": self.p.tolist(),
            "x": [str(entry) for entry in self.x],
            **{name: str(getattr(self, name)) for name in SCALARS},
        }
        lines = (f' "{name}": {json.dumps(field)}' for name, field in fields.items())
        return "{\n" + ",\n".join(lines) + "\n}\n"

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write `to_json`, whole or not at all. Raises ValueError if that cannot be done."""
        output.write(Path(path), self.to_json())

    def __repr__(self) -> str:
        return (
            f"<Certificate: {outward(self.lower, 17, up=False)} ≤ minimum ≤ "
            f"{outward(self.upper, 17)}, suboptimality ≤ {outward(self.suboptimality)}, "
            f"infeasibility ≤ {outward(self.infeasibility)}>"
        )


def outward(bound: Fraction, digits: int = 2, *, up: bool = True) -> str:
    """A bound of any size in decimal, rounded so that it is still a bound."""
    context = Context(prec=digits, rounding=ROUND_CEILING if up else ROUND_FLOOR)
    return f"{context.divide(bound.numerator, bound.denominator):g}"


def certify(g: ArrayLike, B: ArrayLike, radius: float, p: ArrayLike) -> Certificate:
    """Prove bounds on the minimum, and on how far p is from optimal and from feasible.

    Parameters
    ----------
    g, B, radius
        The subproblem, taken as the exact rationals that its doubles stand for.
    p
        Any finite step. The bounds on the minimum are tight however poor it is.

    Examples
    --------
    >>> proof = certify([0, 2], [[1, 0], [0, 1]], 1, [0, -0.5])
    >>> proof.lower <= -1.5 <= proof.upper, proof.gap < 1e-15, float(proof.suboptimality)
    (True, True, 0.625)
    """
    problem = Problem.of(g, B, radius)
    step = _step(getattr(p, "p", p), problem.n)
    found = bounds(problem)
    point, limit, witness = Dyadic.of_doubles(step), Fraction(problem.radius), found.witness
    at_p, square = value(problem, point), point.dot(point)
    overshoot = max(square - limit**2, Fraction()) / (root_below(square) + limit)
    unit = power(witness.x.exponent)
    return Certificate(
        problem,
        step,
        lower=found.lower,
        upper=found.upper if overshoot else min(found.upper, at_p),
        suboptimality=round_up(max(at_p - found.lower, Fraction())),
        infeasibility=round_up(overshoot),
        x=tuple(entry * unit for entry in witness.x.integers),
        multiplier=witness.multiplier,
        margin=witness.margin,
    )


def _step(p: object, n: int) -> Array:
    step = doubles("p", p)
    if not is_vector(step) or step.size != n:
        raise ValueError(f"p must be a vector of length {n}, but its shape is {step.shape}")
    if not np.isfinite(step).all():
        raise ValueError(f"p must be finite, but it holds {step[~np.isfinite(step)][0]}")
    return step.ravel()
