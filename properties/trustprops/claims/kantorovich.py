"""The Kantorovich inequality, for positive definite B."""

from trustprops.claims.claim import Measure, at_least, at_most, claim, equal, precision, worst
from trustprops.oracle.dogleg import gamma
from trustprops.oracle.model import Model, spectrum
from trustprops.oracle.real import Real, Vector


def ratio(model: Model, x: Vector) -> Real:
    """(xᵀBx)(xᵀB⁻¹x)/(xᵀx)²."""
    return 1 / gamma(Model(x, model.B, model.radius))


def _upper_bound(model: Model) -> Real:
    eigenvalues, _ = spectrum(model)
    return (eigenvalues[0] + eigenvalues[-1]) ** 2 / (4 * eigenvalues[0] * eigenvalues[-1])


@claim
def kantorovich_bounds(model: Model, value: Real) -> Measure:
    """1 ≤ (xᵀBx)(xᵀB⁻¹x)/(xᵀx)² ≤ (λ₁ + λₙ)²/(4λ₁λₙ)."""
    allowance = precision(model.n, value)
    return worst(
        at_least("the ratio", value, 1, allowance),
        at_most("the ratio", value, _upper_bound(model), allowance),
    )


@claim
def kantorovich_attained(model: Model, lowest: Vector, highest: Vector) -> Measure:
    """An eigenvector attains the lower bound, and q₁ + qₙ the upper."""
    upper = _upper_bound(model)
    return worst(
        equal("the least ratio", ratio(model, lowest), 1, precision(model.n, 1)),
        equal("the greatest ratio", ratio(model, highest), upper, precision(model.n, upper)),
    )
