"""The dogleg paths, for positive definite B."""

from mpmath import mp

from trustprops.oracle.cauchy import gBg
from trustprops.oracle.model import Model, newton, remembered, remembered_for_all_radii, slope
from trustprops.oracle.path import Answer, Leg, last_point_inside, through
from trustprops.oracle.real import Real, Vector, dot


def steepest(model: Model) -> Vector:
    """pᵁ = −(gᵀg/gᵀBg)g."""
    return model.g * (-(slope(model) ** 2) / gBg(model)) if slope(model) else model.g


def gamma(model: Model) -> Real:
    """γ = ‖g‖⁴/((gᵀBg)(gᵀB⁻¹g)), and 1 for g = 0."""
    if not slope(model):
        return mp.one
    return slope(model) ** 4 / (gBg(model) * -dot(model.g, newton(model)))


@remembered_for_all_radii
def single_path(model: Model) -> list[Leg]:
    """0 → pᵁ → pᴮ."""
    end = newton(model)
    return through([end * 0, steepest(model), end], ["first leg", "second leg", "Newton step"])


@remembered_for_all_radii
def double_path(model: Model) -> list[Leg]:
    """0 → pᵁ → ηpᴮ → pᴮ, with η = 0.8γ + 0.2."""
    end = newton(model)
    corners = [end * 0, steepest(model), end * ((4 * gamma(model) + 1) / 5), end]
    return through(corners, ["first leg", "second leg", "third leg", "Newton step"])


def point(path: list[Leg], tau: float) -> Vector:
    """p̃(τ), which is the k-th corner at τ = k."""
    leg = path[int(tau)]
    return leg.start + leg.direction * (leg.length * (tau - int(tau)))


@remembered
def dogleg(model: Model) -> Answer:
    """The dogleg step."""
    return last_point_inside(single_path(model), model.radius)


@remembered
def double_dogleg(model: Model) -> Answer:
    """The double dogleg step."""
    return last_point_inside(double_path(model), model.radius)
