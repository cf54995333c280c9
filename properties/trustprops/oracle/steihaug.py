"""The path of conjugate gradients, as exact arithmetic would follow it."""

from mpmath import mp

from trustprops.oracle.model import Model, remembered, slope
from trustprops.oracle.path import Answer, Leg, last_point_inside
from trustprops.oracle.real import dot, noise, norm


@remembered
def cg_path(model: Model) -> list[Leg]:
    """The legs until CG converges, meets dᵀBd ≤ 0, or is well outside the region.

    The leg along non-positive curvature is infinitely long.
    """
    p, r, d = model.g * 0, model.g, -model.g
    rr, legs = dot(r, r), list[Leg]()
    while len(legs) < model.n and rr > (noise() * slope(model)) ** 2:
        Bd, length, first = model.times(d), norm(d), not legs
        if (curvature := dot(d, Bd)) <= noise() * model.size * length**2:
            name = "negative curvature at once" if first else "negative curvature later"
            return [*legs, Leg(p, d / length, mp.inf, name)]
        alpha = rr / curvature
        legs.append(Leg(p, d / length, alpha * length, "first leg" if first else "later leg"))
        if norm(p) > 2 * model.radius:
            return legs
        p, r = p + d * alpha, r + Bd * alpha
        rr, previous = dot(r, r), rr
        d = d * (rr / previous) - r
    return [*legs, Leg(p, p * 0, mp.zero, "interior")]


def steihaug(model: Model, tol: float) -> Answer:
    """The first iterate with ‖g + Bp‖ ≤ tol·‖g‖, or the point where the path leaves the region."""
    path = cg_path(model)
    for leg in path:
        if norm(leg.start) > model.radius:
            break
        if norm(model.g + model.times(leg.start)) <= tol * slope(model):
            return Answer(leg.start, "interior")
    return last_point_inside(path, model.radius)
