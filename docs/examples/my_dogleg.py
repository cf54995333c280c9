"""A dogleg with one mistake in it, for `trustref check` to find."""

import numpy as np


def dogleg(g, B, radius):
    newton = -np.linalg.solve(B, g)
    if np.linalg.norm(newton) <= radius:
        return newton
    steepest = -(g @ g) / (g @ B @ g) * g
    if np.linalg.norm(steepest) >= radius:
        return radius * steepest / np.linalg.norm(steepest)
    d = newton - steepest
    a, b, c = d @ d, 2 * steepest @ d, steepest @ steepest - radius**2
    return steepest + (-b - np.sqrt(b * b - 4 * a * c)) / (2 * a) * d
