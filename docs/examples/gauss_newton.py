"""Gauss–Newton in a trust region, where the Jacobian never has full rank.

In the fit y ≈ a·exp(b + ct), the data determine only c and the product a·exp(b). So JᵀJ is
singular, and the plain Gauss–Newton step −(JᵀJ)⁻¹Jᵀr does not exist. `exact` needs no inverse:
inside the region it takes the shortest minimiser, and on the boundary Levenberg and Marquardt's.
"""

import numpy as np

import trustref

TIMES = np.linspace(0, 4, 9)
OBSERVED = 5 * np.exp(-0.7 * TIMES)


def residual(x: np.ndarray) -> np.ndarray:
    a, b, c = x
    return a * np.exp(b + c * TIMES) - OBSERVED


def jacobian(x: np.ndarray) -> np.ndarray:
    a, b, c = x
    curve = np.exp(b + c * TIMES)
    return np.column_stack([curve, a * curve, a * TIMES * curve])


result = trustref.minimize(
    lambda x: residual(x) @ residual(x) / 2,
    [1, 0, 0],
    grad=lambda x: jacobian(x).T @ residual(x),
    hess=lambda x: jacobian(x).T @ jacobian(x),
)
a, b, c = result.x
print(f"{result.status.name}, with J of rank {np.linalg.matrix_rank(jacobian(result.x))} of 3")
print(f"y = {a * np.exp(b):.4f} exp({c:.4f} t)")
