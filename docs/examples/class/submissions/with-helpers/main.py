"""The Cauchy point has lost its radius, and the dogleg is missing."""

from lengths import length


def cauchy(g, B, radius):
    tau = 1 if g @ B @ g <= 0 else min(length(g) ** 3 / (g @ B @ g), 1)
    return -tau * radius * g / length(g)
