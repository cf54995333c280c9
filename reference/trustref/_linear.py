"""The linear algebra that the methods share. Nothing here squares a length, so none overflows."""

import math
import sys
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray
from scipy.linalg import blas, lapack

Array: TypeAlias = NDArray[np.float64]

EPSILON = sys.float_info.epsilon


def norm(v: Array) -> float:
    """‖v‖₂, by BLAS, which unlike √(vᵀv) is safe over the whole range of floats."""
    return float(blas.dnrm2(v))


def noise(n: int) -> float:
    """The relative size below which a computed quantity of dimension n is only rounding."""
    return 4 * n * EPSILON


def eigen(B: Array) -> tuple[Array, Array]:
    """The eigenvalues in ascending order, and the eigenvectors as columns."""
    eigenvalues, Q, failed = lapack.dsyevd(B.T)
    if failed:
        raise np.linalg.LinAlgError("LAPACK could not compute the eigenvalues of B")
    return eigenvalues, Q


def newton_step(g: Array, B: Array) -> Array | None:
    """−B⁻¹g, or None unless B is positive definite to working precision."""
    _, p, failed = lapack.dposv(B.T, -g, lower=True)  # B.T is B, in the order that LAPACK stores
    return None if failed or not math.isfinite(norm(p)) else np.asarray(p)


def distance_to_boundary(p: Array, direction: Array, radius: float) -> float:
    """The t ≥ 0 with ‖p + t·direction‖ = radius, for p inside and a unit direction.

    In units of the radius, t² + 2bt − room = 0. Of the two forms of the root, each is used for
    the sign of b at which it adds rather than cancels.
    """
    b = float(p @ direction) / radius
    inside = min(norm(p) / radius, 1.0)
    room = (1 - inside) * (1 + inside)
    root = math.sqrt(b * b + room)
    return radius * (room / (root + b) if b > 0 else root - b)


def reaches_boundary(p: Array, radius: float) -> bool:
    """Whether ‖p‖ = radius, to rounding."""
    return norm(p) >= radius * (1 - 2 * noise(p.size))
