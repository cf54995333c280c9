"""Steps in the 1-norm and the max-norm, and why their subproblems are hard."""

from mpmath import mp

from trustprops.claims.claim import Measure, at_least, at_most, claim, equal, rounding, worst
from trustprops.claims.rounding import Trial, gains, value_scale
from trustprops.oracle import norms as oracle
from trustprops.oracle import real
from trustprops.oracle.norms import Edges, dual_length, length
from trustprops.oracle.real import Vector, dot

# The rivals p*/4ᵏ reach down to ε·p*, since a long p* alone would excuse a short, poor p.
_SHORTENINGS = 27


def _beats(trial: Trial, rival: Vector) -> Measure:
    return gains(trial, -trial.model.value(rival), real.norm(rival))


@claim
def inside_polytope(trial: Trial, norm: float) -> Measure:
    """The step stays in the box or the cross-polytope."""
    radius = trial.model.radius
    return at_most("‖p‖", length(trial.p, norm), radius, rounding(trial.model.n, radius))


@claim
def reported_in_norm(trial: Trial, norm: float, decrease: float, on_boundary: bool) -> Measure:
    """The step's account of its decrease, and of reaching this norm's boundary, is true."""
    model, reach = trial.model, length(trial.p, norm)
    allowance = rounding(model.n, value_scale(model, trial.length))
    return worst(
        equal("the reported decrease", mp.mpf(decrease), trial.decrease, allowance),
        at_least("‖p‖", reach, model.radius, rounding(model.n, model.radius))
        if on_boundary
        else at_most("‖p‖", reach, model.radius * (1 - mp.eps), 0),
    )


@claim
def steepest_in_norm(trial: Trial, norm: float) -> Measure | None:
    """The Cauchy step is the best along a direction of steepest descent in this norm."""
    model, reach = trial.model, length(trial.p, norm)
    if not reach:
        return None
    d, slope = trial.p / reach, dual_length(model.g, norm)
    curvature = dot(d, model.times(d))
    best = min(model.radius, slope / curvature) if curvature > 0 else model.radius
    return worst(
        equal("the slope −gᵀp/‖p‖", -dot(model.g, d), slope, rounding(model.n, slope)),
        _beats(trial, d * best),
    )


@claim
def decrease_in_norm(trial: Trial, norm: float) -> Measure:
    """The model falls by ½s·min(Δ, s/(c‖B‖)), with s the dual norm of g, and c = 1 or n."""
    model = trial.model
    slope, c = dual_length(model.g, norm), 1 if norm == 1 else model.n
    reach = min(model.radius, slope / (c * model.size)) if model.size else model.radius
    return gains(trial, slope * reach / 2, reach * mp.sqrt(c))


@claim
def polytope_minimum(trial: Trial, norm: float) -> Measure:
    """The step is as low as the best stationary point of any face, found exactly."""
    best = oracle.minimiser(trial.model, norm)
    return worst(*(_beats(trial, best / 4**k) for k in range(_SHORTENINGS)))


@claim
def no_lower_point(trial: Trial, norm: float, move: Vector) -> Measure:
    """No feasible point is lower, which tests the enumeration of faces without assuming it."""
    radius = trial.model.radius
    rivals = [move * radius, *(trial.p + move * (trial.length / 16**k) for k in range(4))]
    return worst(*(_beats(trial, q / max(length(q, norm) / radius, 1)) for q in rivals))


@claim
def max_cut(trial: Trial, edges: Edges) -> Measure:
    """For g = 0 and an adjacency matrix B, the least value on the unit box is |E| − 2·MAX-CUT."""
    model = trial.model
    expected = mp.mpf(len(edges) - 2 * oracle.largest_cut(model.n, edges))
    allowance = rounding(model.n, value_scale(model, mp.sqrt(model.n)))
    return equal("m(p)", -trial.decrease, expected, allowance)


@claim
def max_clique(trial: Trial, edges: Edges) -> Measure:
    """With −B for B, the least value for ‖p‖₁ ≤ 1 is −½(1 − 1/ω), where ω is the clique number."""
    model = trial.model
    expected = (mp.one / oracle.largest_clique(model.n, edges) - 1) / 2
    return equal("m(p)", -trial.decrease, expected, rounding(model.n, value_scale(model, mp.one)))
