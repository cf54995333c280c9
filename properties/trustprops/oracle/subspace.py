"""The best step in span{g, B⁻¹g}, for positive definite B, found in two independent ways."""

import numpy as np
from mpmath import mp

from trustprops.oracle.exact import minimum
from trustprops.oracle.model import Model, newton, remembered, slope
from trustprops.oracle.path import Answer
from trustprops.oracle.rational import Dyadic
from trustprops.oracle.real import Vector, dot, noise, norm, unit, vector


@remembered
def basis(model: Model) -> list[Vector]:
    """An orthonormal basis: two vectors, or g's direction alone if that is an eigenvector."""
    u, full = unit(model.g), newton(model)
    across = full - u * dot(u, full)
    return [u, unit(across)] if norm(across) > noise() * norm(full) else [u]


def _reduced(model: Model, plane: list[Vector]) -> Model:
    V = np.array(plane)
    B = V @ np.array([model.times(v) for v in V]).T
    return Model(V @ model.g, Dyadic.of_reals((B + B.T) / 2), model.radius)


def minimum_over(model: Model, plane: list[Vector]) -> Vector:
    """The best feasible step in the span of these orthonormal vectors."""
    return minimum(_reduced(model, plane), mp.dps // 2).p @ np.array(plane)


@remembered
def subspace(model: Model) -> Answer:
    """Solve the reduced problem, by duality."""
    if norm(newton(model)) <= model.radius:
        return Answer(newton(model), "Newton step")
    return Answer(minimum_over(model, basis(model)), "boundary")


def best_quartic_root(model: Model) -> Vector:
    """Try every root of Δ²·det(M)² = ‖adj(M)g‖², where M = B + λI in the plane."""
    if norm(newton(model)) <= model.radius:
        return newton(model)
    if len(basis(model)) == 1:
        return unit(model.g) * -model.radius
    # In the basis, g = (‖g‖, 0). Measuring B and λ in units of ‖g‖/Δ makes both g and Δ one.
    (a, b), (_, c) = _reduced(model, basis(model)).B.reals() / (slope(model) / model.radius)
    determinant = vector([1, a + c, a * c - b * b])
    quartic = np.convolve(determinant, determinant) - vector([0, 0, 1, 2 * c, c * c + b * b])
    companion = mp.matrix([list(-quartic[1:]), [1, 0, 0, 0], [0, 1, 0, 0], [0, 0, 1, 0]])
    roots = mp.eig(companion, left=False, right=False)
    lines = [unit(vector([c + root.real, -b])) @ np.array(basis(model)) for root in roots]
    return min((v * (s * model.radius) for v in lines for s in (1, -1)), key=model.value)
