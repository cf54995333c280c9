"""The secular function ‖p(λ)‖, where p(λ) = −(B + λI)⁻¹g, and the hard case."""

from itertools import pairwise

from mpmath import mp

from trustprops.claims.claim import (
    Measure,
    at_least,
    at_most,
    claim,
    equal,
    holds,
    precision,
    worst,
)
from trustprops.oracle.model import Model, shifted_step, slope, spectrum
from trustprops.oracle.real import Real, Vector, noise, norm, vector
from trustprops.oracle.stationary import stationary_points


def components(model: Model) -> tuple[Vector, Vector]:
    """Qᵀg, and the eigenvalues."""
    eigenvalues, Q = spectrum(model)
    return Q.T @ model.g, eigenvalues


def length_by_elimination(model: Model, shift: Real) -> Real:
    """‖p(λ)‖ for λ > −λ_min, with no use of eigenvalues."""
    p = shifted_step(model, shift)
    return mp.inf if p is None else norm(p)


def hard_case_criterion(model: Model) -> bool:
    """λ_min ≤ 0, g is orthogonal to its whole eigenspace, and ‖p(−λ_min)‖ ≤ Δ."""
    w, eigenvalues = components(model)
    tiny, terms = noise() * model.size, list(zip(w, eigenvalues - eigenvalues[0], strict=True))
    orthogonal = all(abs(c) <= noise() * slope(model) for c, gap in terms if gap <= tiny)
    rest = norm(vector(c / gap if gap > tiny else 0 for c, gap in terms))
    return bool(eigenvalues[0] <= tiny and orthogonal and rest <= model.radius * (1 + noise()))


@claim
def secular_formula(model: Model, shift: Real, length: Real) -> Measure:
    """‖p(λ)‖² = Σ (qᵢᵀg)²/(λᵢ + λ)²."""
    expected = length_by_elimination(model, shift)
    return equal("‖p(λ)‖", length, expected, precision(model.n, expected))


@claim
def secular_decreases(model: Model, shifts: list[Real], lengths: list[Real]) -> Measure | None:
    """Right of −λ_min, ‖p(λ)‖ falls strictly, and tends to 0 as ‖g‖/λ does."""
    if not slope(model):
        return None
    eigenvalues, _ = spectrum(model)
    measures = [
        holds(later < earlier, "‖p(λ)‖ did not fall") for earlier, later in pairwise(lengths)
    ]
    for shift, length in zip(shifts, lengths, strict=True):
        high, low = (slope(model) / (shift + eigenvalues[i]) for i in (0, -1))
        allowance = precision(model.n, length)
        measures += [
            at_most("‖p(λ)‖", length, high, allowance),
            at_least("‖p(λ)‖", length, low, allowance),
        ]
    return worst(*measures)


@claim
def newton_rises_to_root(model: Model, iterates: list[Real]) -> Measure | None:
    """From the left, Newton's method on 1/Δ − 1/‖p(λ)‖ rises to the root and never passes it."""
    if len(iterates) < 2:
        return None
    root = stationary_points(model)[0].multiplier
    allowance = precision(model.n, model.size + root)
    return worst(
        *(
            at_least("an iterate", later, earlier, allowance)
            for earlier, later in pairwise(iterates)
        ),
        at_most("an iterate", max(iterates), root, allowance),
        equal("the last iterate", iterates[-1], root, allowance),
    )


@claim
def hard_case(model: Model, hard: bool) -> Measure:
    """λ* = −λ_min iff λ_min ≤ 0, g ⊥ its eigenspace, and ‖p(−λ_min)‖ ≤ Δ."""
    excess = stationary_points(model)[0].multiplier + spectrum(model)[0][0]
    singular = bool(abs(excess) <= precision(model.n, model.size))
    return holds(singular == hard, f"λ* + λ_min is {mp.nstr(excess)}, but 'hard' is {hard}")
