"""The two-dimensional subspace step."""

from itertools import pairwise

from trustprops.claims.claim import Measure, claim, rounding, worst
from trustprops.claims.dogleg import condition, safely_definite
from trustprops.claims.rounding import Trial, gains
from trustprops.oracle.model import Model, newton, slope, spectrum
from trustprops.oracle.real import Real, Vector, dot, norm
from trustprops.oracle.subspace import basis, best_quartic_root, minimum_over, subspace


def _drift(model: Model, p: Vector) -> Real:
    """How far p = a·g + b·pᴮ moves, in units of ε, when rounding moves pᴮ by ε·κ·‖pᴮ‖."""
    if len(plane := basis(model)) == 1:
        return 0
    b = dot(p, plane[1]) / dot(newton(model), plane[1])
    return abs(b) * condition(model) * norm(newton(model))


def _matches(trial: Trial, rival: Vector) -> Measure:
    model = trial.model
    # The Newton step is stationary, so there a change of place costs nothing at first order.
    drift = 0 if norm(newton(model)) <= model.radius else _drift(model, rival)
    return gains(trial, -model.value(rival), norm(rival), drift)


@claim
def in_subspace(trial: Trial) -> Measure | None:
    """The step lies in span{g, B⁻¹g}."""
    model = trial.model
    # Where g is an eigenvector the step is the global minimiser, and its value alone decides.
    if not safely_definite(model) or len(basis(model)) == 1:
        return None
    u, v = basis(model)
    expected = subspace(model).p
    drift = max(_drift(model, trial.p), _drift(model, expected))
    return Measure(
        norm(trial.p - u * dot(u, trial.p) - v * dot(v, trial.p)) - trial.rtol * trial.length,
        rounding(model.n, trial.length + drift),
        "p is {}; expected {}",
        (trial.p, expected),
    )


@claim
def subspace_minimum(trial: Trial) -> Measure | None:
    """No feasible point of span{g, B⁻¹g} is lower."""
    return _matches(trial, subspace(trial.model).p) if safely_definite(trial.model) else None


@claim
def quartic_agrees(trial: Trial) -> Measure | None:
    """The subspace step has the value of the quartic's best root."""
    model = trial.model
    if not safely_definite(model):
        return None
    root = best_quartic_root(model)
    return worst(
        _matches(trial, root),
        gains(Trial(model, root), trial.decrease, trial.length, _drift(model, trial.p)),
    )


@claim
def shifted_subspace(trial: Trial, shift: float) -> Measure | None:
    """For indefinite B the step minimises over span{g, (B + αI)⁻¹g}, with α = −shift·λ_min."""
    model = trial.model
    alpha = -shift * spectrum(model)[0][0]
    shifted = Model(model.g, model.B.shifted(alpha), model.radius)
    if alpha <= rounding(model.n, model.size) or not safely_definite(shifted) or not slope(model):
        return None
    rival = minimum_over(model, basis(shifted))
    drift = max(_drift(shifted, trial.p), _drift(shifted, rival))
    drift *= max(1, model.size / shifted.size)  # forming B + αI may cancel
    ours = gains(trial, -model.value(rival), norm(rival), drift)
    if len(basis(shifted)) == 1:  # rounding may open the line into a plane, and find a lower point
        return ours
    return worst(ours, gains(Trial(model, rival), trial.decrease, trial.length, drift))


@claim
def methods_in_order(*trials: Trial) -> Measure:
    """In model value, exact ≤ subspace ≤ dogleg ≤ Cauchy."""
    return worst(*(gains(good, poor.decrease, poor.length) for good, poor in pairwise(trials)))
