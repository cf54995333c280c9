"""Hypothesis strategies over the families."""

from hypothesis import assume, event
from hypothesis import strategies as st

from trustprops.cases import draw as drawing
from trustprops.cases.families import FAMILIES
from trustprops.kinds import Kind, Level
from trustprops.oracle.model import Model
from trustprops.problem import Problem


@st.composite
def problems(
    draw: st.DrawFn,
    kind: Kind = Kind.EXACT,
    *,
    definite: bool = False,
    largest: int = 8,
    level: Level = Level.EXTREME,
) -> Problem:
    """Problems from every family up to `level`, with radii aimed at this kind's branches."""
    suitable = [f for f in FAMILIES if f.level.rank <= level.rank and (f.definite or not definite)]
    family = draw(st.sampled_from(suitable))
    event("family", family.name)
    n = draw(st.integers(2, largest))
    reach = draw(st.sampled_from(level.and_below()))
    problem = drawing.draw(draw(st.randoms(use_true_random=False)), family, n, kind, reach)
    assume(not definite or Model.of(problem).definite)
    return problem


def increasing_pairs(low: int, high: int) -> st.SearchStrategy[list[float]]:
    """Two numbers in [low, high], the smaller first; often whole numbers."""
    point = st.integers(64 * low, 64 * high).map(lambda k: k / 64) | st.floats(low, high)
    return st.lists(point, min_size=2, max_size=2).map(sorted)
