"""The Cauchy point, from the textbook's formula."""

from trustprops.oracle.model import Model, remembered, remembered_for_all_radii, slope
from trustprops.oracle.path import Answer
from trustprops.oracle.real import Real, dot


@remembered_for_all_radii
def gBg(model: Model) -> Real:
    """gᵀBg."""
    return dot(model.g, model.times(model.g))


@remembered
def cauchy(model: Model) -> Answer:
    """pᶜ = −τΔg/‖g‖, where τ = 1 if gᵀBg ≤ 0, and min(‖g‖³/(ΔgᵀBg), 1) otherwise."""
    if not slope(model):
        return Answer(model.g, "zero gradient")
    if gBg(model) <= 0:
        tau, branch = 1, "negative curvature"
    else:
        tau = min(slope(model) ** 3 / (model.radius * gBg(model)), 1)
        branch = "interior" if tau < 1 else "boundary"
    return Answer(model.g * (-tau * model.radius / slope(model)), branch)
