"""Whole problems: a family's g and B, a radius, and a choice of units."""

import math
from random import Random

import numpy as np

from trustprops.cases import radii
from trustprops.cases.families.family import Family
from trustprops.kinds import Kind, Level
from trustprops.oracle.model import Model
from trustprops.problem import Problem

# 2^265 is about 1e80.
WIDEST_UNITS = 265


def in_units(problem: Problem, f_bits: int, x_bits: int) -> Problem:
    """The same problem exactly, with f multiplied by 2^f_bits and x by 2^x_bits."""
    g, B = np.ldexp(problem.g, f_bits - x_bits), np.ldexp(problem.B, f_bits - 2 * x_bits)
    return Problem(g, B, math.ldexp(problem.radius, x_bits), problem.tol)


def any_units(rng: Random) -> tuple[int, int]:
    """Exponents for `in_units`, often at the ends of their range."""
    choices = (-WIDEST_UNITS, WIDEST_UNITS, -40, 40, rng.randint(-WIDEST_UNITS, WIDEST_UNITS))
    return rng.choice(choices), rng.choice((0, *choices))


def draw(rng: Random, family: Family, n: int, kind: Kind, level: Level) -> Problem:
    """A problem from the family, its radius aimed at the branches of this kind."""
    g, B = family.draw(rng, n)
    marks = radii.thresholds(Model.of(Problem(g, B, 1.0)), kind)
    problem = Problem(g, B, radii.any_radius(rng, marks, level))
    rescale = level is Level.EXTREME and rng.randrange(3) > 0
    return in_units(problem, *any_units(rng)) if rescale else problem
