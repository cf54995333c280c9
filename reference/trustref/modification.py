"""Two ways to replace a symmetric matrix by a positive definite one that is near it."""

import math
import sys

import numpy as np
from scipy.linalg import lapack

from trustref import _inputs
from trustref._inputs import Matrix
from trustref._linear import Array, noise

__all__ = ["eigenvalue_floor", "modified_cholesky"]


def eigenvalue_floor(B: Matrix, delta: float = 0.01) -> Array:
    """Raise every eigenvalue below δ to δ: from B = QΛQᵀ, form Q·max(Λ, δ)·Qᵀ.

    No matrix with eigenvalues of at least δ is nearer to B. The result is positive definite as it
    stands in floats, however small δ is.

    Parameters
    ----------
    B
        A symmetric matrix. If its eigenvalues are at least δ, and rounding leaves no doubt that it
        is positive definite, the result equals it.
    delta
        δ > 0, in the units of B.

    Examples
    --------
    >>> eigenvalue_floor([[-2, 0], [0, 3]]).tolist()
    [[0.01, 0.0], [0.0, 3.0]]
    """
    B, delta = _validated(B, delta)
    eigenvalues, Q = np.linalg.eigh(B)
    with np.errstate(over="ignore", invalid="ignore"):
        # Eigenvalues settle a tie with δ; Cholesky sees the small ones of a badly scaled B.
        high_enough = eigenvalues[0] >= delta or _factorises(B - delta * np.eye(len(B)))
        if high_enough and _surely_definite(B):
            return B
        M = np.tril(Q * np.maximum(eigenvalues, delta) @ Q.T)
        return _secured(M + np.tril(M, -1).T)


def modified_cholesky(B: Matrix, delta: float = 0.01) -> Array:
    """Factorise B + E = LLᵀ, choosing the diagonal E ≥ 0 on the way, and return B + E.

    Each pivot is raised until it is at least δ and no entry of L below it exceeds a bound β: the
    method of Gill, Murray and Wright, here without pivoting. Flooring the pivots at δ alone would
    let L, and E with it, grow without bound. The parameters, and the promises about rounding and
    about a B that needs no change, are those of `eigenvalue_floor`.

    Examples
    --------
    >>> modified_cholesky([[-2, 0], [0, 3]]).tolist()
    [[2.0, 0.0], [0.0, 3.0]]
    """
    B, delta = _validated(B, delta)
    n = len(B)
    # β² ≥ max|Bᵢᵢ| leaves a positive definite B alone; the second term minimises the bound on E.
    off_diagonal = abs(np.tril(B, -1)).max() / math.sqrt(max(n * n - 1, 1))
    beta = math.sqrt(max(abs(B.diagonal()).max(), off_diagonal, delta))
    L, M = np.zeros_like(B), B.copy()
    with np.errstate(over="ignore", invalid="ignore"):
        for j in range(n):
            column = B[j:, j] - L[j:, :j] @ L[j, :j]
            pivot = max(abs(column[0]), (abs(column[1:]).max(initial=0) / beta) ** 2, delta)
            L[j + 1 :, j] = column[1:] / math.sqrt(pivot)
            if pivot != column[0]:  # a sum of positive terms, where Bⱼⱼ + Eⱼⱼ could cancel
                M[j, j] = max(pivot + L[j, :j] @ L[j, :j], B[j, j])
        return _secured(M)


def _validated(B: Matrix, delta: float) -> tuple[Array, float]:
    shape = getattr(B, "shape", None) or _inputs.real_array("B", B).shape or (1, 1)
    if not shape[0] or shape not in ((1,), (shape[0], shape[0])):
        raise ValueError(f"B must be a non-empty square matrix, but its shape is {shape}")
    # Below the least normal float, rounding is no longer relative and no margin would be safe.
    delta = max(_inputs.positive("delta", delta), sys.float_info.min)
    return _inputs.symmetric("B", B, shape[0]), delta


def _margin(M: Array) -> Array:
    """A diagonal matrix that outweighs the rounding in forming M as a product, or factorising it.

    Entry (i, j) errs by about nε√(MᵢᵢMⱼⱼ), so the whole error lies below n²ε·diag(M).
    """
    return np.diag(len(M) * noise(len(M)) * M.diagonal())


def _factorises(M: Array) -> bool:
    factor, failed = lapack.dpotrf(M)
    return not failed and bool(np.isfinite(factor).all())


def _surely_definite(M: Array) -> bool:
    return _factorises(M - _margin(M))


def _secured(M: Array) -> Array:
    """M, a rounded product LLᵀ, with the margin added if rounding may have cost it definiteness."""
    if not _surely_definite(M):
        M = M + _margin(M)
    if not np.isfinite(M).all():
        raise ValueError("B is so large that its modification overflows; rescale it")
    return M
