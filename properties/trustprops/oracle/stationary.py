"""Every stationary point, from Lagrange's condition alone. This is what tests Theorem 4.1."""

from dataclasses import dataclass

from mpmath import mp

from trustprops.oracle.model import Model, remembered, slope, spectrum
from trustprops.oracle.real import Real, Vector, noise, norm, vector


@dataclass(frozen=True, eq=False)
class Stationary:
    """A feasible p with (B + λI)p = −g, and either λ = 0 or ‖p‖ = Δ. λ may have either sign."""

    p: Vector
    multiplier: Real
    value: Real


@remembered
def stationary_points(model: Model) -> list[Stationary]:
    """A point from each connected set of stationary points, lowest value first."""
    eigenvalues, Q = spectrum(model)
    tiny = noise() * model.size
    w = vector(c if abs(c) > noise() * slope(model) else 0 for c in Q.T @ model.g)
    found = []
    if (y := _shortest_solution(w, eigenvalues, tiny)) is not None and norm(y) <= model.radius:
        found.append((y, mp.zero))
    for i, eigenvalue in enumerate(eigenvalues):
        gaps = vector(d if abs(d) > tiny else 0 for d in eigenvalues - eigenvalue)
        if (y := _shortest_solution(w, gaps, tiny)) is None:  # a pole, with a root on either side
            for side in (1, -1):
                if (t := _root_beside_pole(w, gaps * side, model.radius)) is not None:
                    y = vector(c and -c / d for c, d in zip(w, gaps + side * t, strict=True))
                    found.append((y, side * t - eigenvalue))
        elif norm(y) <= model.radius:
            y[i] = mp.sqrt(model.radius**2 - norm(y) ** 2)
            found.append((y, -eigenvalue))
    points = [Stationary(Q @ y, multiplier, model.value(Q @ y)) for y, multiplier in found]
    return sorted(points, key=lambda point: point.value)


def _shortest_solution(w: Vector, diagonal: Vector, tiny: Real) -> Vector | None:
    terms = list(zip(w, diagonal, strict=True))
    if any(c and abs(d) <= tiny for c, d in terms):
        return None
    return vector(c and -c / d for c, d in terms)


def _root_beside_pole(w: Vector, gaps: Vector, radius: Real) -> Real | None:
    """The least t > 0 with Σ wᵢ²/(gapᵢ + t)² = Δ², if it comes before the next pole.

    The reciprocal square root of the sum is concave between poles, so Newton's method either
    climbs to the root, or passes the summit and shows that there is none.
    """
    terms = [(c, d) for c, d in zip(w, gaps, strict=True) if c]
    next_pole = min((-d for _, d in terms if d < 0), default=mp.inf)
    t = norm(vector(c for c, d in terms if not d)) / radius
    while t < next_pole:
        square = mp.fsum((c / (d + t)) ** 2 for c, d in terms)
        if (overshoot := mp.sqrt(square) / radius - 1) <= noise():
            return t
        if (fall := mp.fsum(c**2 / (d + t) ** 3 for c, d in terms)) <= 0:
            break
        t += overshoot * square / fall
    return None
