"""The ellipse ‖Dp‖ ≤ Δ, and the change of variables q = Dp that makes it a ball."""

import sys
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from trustref import _inputs
from trustref._linear import EPSILON, Array


@dataclass(frozen=True, eq=False)
class Scaling:
    """D: None for the identity, a vector for a diagonal, or else a nonsingular matrix."""

    D: Array | None

    @classmethod
    def of(cls, scale: ArrayLike | None, n: int) -> "Scaling":
        """Validate the ``scale`` argument."""
        if scale is None:
            return cls(None)
        D = _inputs.finite_array("scale", scale)
        if D.shape == (n, n):
            if (np.diag(np.diag(D)) != D).any():
                if np.linalg.cond(D) * EPSILON >= 1:
                    raise ValueError("scale must be nonsingular, or the region is unbounded")
                return cls(D)
            D = abs(np.diag(D))  # the signs of D's rows do not change the region
        diagonal = np.full(n, D) if D.ndim == 0 else _inputs.vector("scale", D, n)
        if diagonal.min() <= 0:
            raise ValueError(f"scale must be positive, but it holds {diagonal.min():g}")
        return cls(diagonal)

    def to_ball(self, p: Array) -> Array:
        """Dp."""
        if self.D is None:
            return p
        return self.D * p if self.D.ndim == 1 else self.D @ p

    def from_ball(self, q: Array) -> Array:
        """D⁻¹q."""
        if self.D is None:
            return q
        return q / self.D if self.D.ndim == 1 else np.asarray(np.linalg.solve(self.D, q), float)

    def gradient(self, g: Array) -> Array:
        """D⁻ᵀg, for a vector or for each column of a matrix."""
        if self.D is None:
            return g
        with np.errstate(over="ignore"):
            scaled = (g.T / self.D).T if self.D.ndim == 1 else np.linalg.solve(self.D.T, g)
        if not np.isfinite(scaled).all():
            raise ValueError("scale is so small that the scaled g or B overflows")
        if abs(scaled).max() < sys.float_info.min <= abs(g).max():
            raise ValueError("scale is so large that the scaled g or B underflows")
        return np.asarray(scaled, float)

    def hessian(self, B: Array) -> Array:
        """D⁻ᵀBD⁻¹."""
        if self.D is None:
            return B
        scaled = self.gradient(self.gradient(B).T)
        return scaled / 2 + scaled.T / 2

    def sparse_hessian(self, B: _inputs.Sparse) -> _inputs.Sparse:
        """D⁻ᵀBD⁻¹, which stays sparse if D is diagonal."""
        if self.D is None or self.D.ndim == 2:
            return self.hessian(B.toarray())
        return B.multiply(1 / self.D).multiply(1 / self.D[:, None]).tocsr()
