"""The path of conjugate gradients, as exact arithmetic would follow it."""

from collections.abc import Iterator

from mpmath import mp

from trustprops.oracle.model import Model, remembered, remembered_for_all_radii, slope
from trustprops.oracle.path import Answer, Leg, last_point_inside
from trustprops.oracle.real import Real, dot, noise, norm

# Up to this size the whole path is cheap, and then serves every radius.
_SMALL = 40


def _legs(model: Model) -> Iterator[Leg]:
    p, r, d = model.g * 0, model.g, -model.g
    rr = dot(r, r)
    for k in range(model.n):
        if rr <= (noise() * slope(model)) ** 2:
            break
        Bd, length = model.times(d), norm(d)
        if (curvature := dot(d, Bd)) <= noise() * model.size * length**2:
            name = "negative curvature later" if k else "negative curvature at once"
            yield Leg(p, d / length, mp.inf, name)
            return
        alpha = rr / curvature
        yield Leg(p, d / length, alpha * length, "later leg" if k else "first leg")
        p, r = p + d * alpha, r + Bd * alpha
        rr, previous = dot(r, r), rr
        d = d * (rr / previous) - r
    yield Leg(p, p * 0, mp.zero, "interior")


@remembered_for_all_radii
def _whole_path(model: Model) -> list[Leg]:
    return list(_legs(model))


@remembered
def cg_path(model: Model) -> list[Leg]:
    """The legs until CG converges, meets dᵀBd ≤ 0, or is well outside the region.

    The leg along non-positive curvature is infinitely long.
    """
    path = []
    for leg in _whole_path(model) if model.n <= _SMALL else _legs(model):
        path.append(leg)
        if leg.distance > 2 * model.radius:
            break
    return path


@remembered
def _residuals(model: Model) -> list[Real]:
    """‖g + Bp‖ at each iterate in the region."""
    inside = (leg for leg in cg_path(model) if leg.distance <= model.radius)
    return [norm(model.g + model.times(leg.start)) for leg in inside]


def steihaug(model: Model, tol: float) -> Answer:
    """The first iterate with ‖g + Bp‖ ≤ tol·‖g‖, or the point where the path leaves the region."""
    path = cg_path(model)
    for leg, residual in zip(path, _residuals(model), strict=False):
        if residual <= tol * slope(model):
            return Answer(leg.start, "interior")
    return last_point_inside(path, model.radius)
