"""Steihaug's truncated conjugate gradients."""

from itertools import pairwise

from mpmath import mp

from trustprops.claims.claim import (
    Measure,
    at_least,
    at_most,
    best,
    claim,
    equal,
    precision,
    rounding,
    worst,
)
from trustprops.claims.path import Blurred, near, reachable
from trustprops.claims.rounding import Trial, gains, reaches_boundary, value_scale
from trustprops.oracle.cauchy import cauchy
from trustprops.oracle.exact import rough_minimum
from trustprops.oracle.model import Model, remembered, slope
from trustprops.oracle.path import Leg
from trustprops.oracle.real import Vector, dot, norm
from trustprops.oracle.sensitivity import cg_spread
from trustprops.oracle.steihaug import cg_path, steihaug


@remembered
def _blurred(model: Model) -> list[Blurred]:
    path = []
    for leg, (shift, turn) in zip(cg_path(model), cg_spread(model), strict=True):
        curvature = dot(leg.direction, model.times(leg.direction))
        doubt = rounding(model.n, model.size * min(1 + turn, 2**53))
        path.append(Blurred(leg, shift, turn, either_way=bool(leg.length) and curvature <= doubt))
        # Rounding may find a little positive curvature here, stop inside, and go on from there.
        if leg.length == mp.inf and (curvature + doubt) * model.radius > abs(
            dot(model.g + model.times(leg.start), leg.direction)
        ):
            path.append(Blurred(Leg(leg.start, leg.start * 0, mp.zero, "unknown"), mp.inf, 0))
    return path


@claim
def on_cg_path(trial: Trial) -> Measure | None:
    """The step lies on the path of conjugate gradients from 0."""
    expected = steihaug(trial.model, trial.tol).p
    return near(trial, reachable(trial, _blurred(trial.model)), expected)


@claim
def boundary_or_converged(trial: Trial) -> Measure:
    """The step reaches the boundary, unless ‖g + Bp‖ ≤ tol·‖g‖."""
    model = trial.model
    residual = at_most(
        "p stops inside the region, yet ‖g + Bp‖",
        norm(model.g + model.times(trial.p)),
        slope(model) * (trial.tol + trial.rtol),
        rounding(model.n, slope(model) + model.size * trial.length),
    )
    boundary = reaches_boundary(trial)
    closest = best(residual, boundary)
    if closest.share <= 1 or steihaug(model, trial.tol).branch != "interior":
        return closest if closest.share <= 1 else boundary
    return residual


@claim
def first_iterate_is_cauchy(model: Model, first: Vector) -> Measure:
    """CG's first iterate, cut at the boundary, is the Cauchy point."""
    expected = cauchy(model).p
    return equal("the first iterate", first, expected, precision(model.n, norm(expected)))


@claim
def iterates_move_outward(model: Model, iterates: list[Vector]) -> Measure | None:
    """No CG iterate is shorter than the one before."""
    pairs = list(pairwise(map(norm, iterates)))
    steps = [
        at_least("a length", later, earlier, precision(model.n, later)) for earlier, later in pairs
    ]
    return worst(*steps) if steps else None


@claim
def iterates_move_downhill(model: Model, iterates: list[Vector]) -> Measure | None:
    """No CG iterate is higher than the one before."""
    allowance = precision(model.n, value_scale(model, max(map(norm, iterates))))
    pairs = list(pairwise(map(model.value, iterates)))
    steps = [at_most("a value", later, earlier, allowance) for earlier, later in pairs]
    return worst(*steps) if steps else None


@claim
def half_the_optimum(trial: Trial) -> Measure | None:
    """For positive definite B, CG run to the end gains at least half the optimal decrease."""
    if not trial.model.definite:
        return None
    optimum = rough_minimum(trial.model)
    return gains(trial, -optimum.value / 2, norm(optimum.p))
