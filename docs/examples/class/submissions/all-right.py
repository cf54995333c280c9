"""Right functions, among the things that scripts hold."""

import matplotlib.pyplot as plt
import numpy as np


def cauchy(g, B, radius):
    gBg, size = g @ B @ g, np.linalg.norm(g)
    tau = 1 if gBg <= 0 else min(size**3 / (radius * gBg), 1)
    return -tau * radius * g / size


def dogleg(g, B, radius):
    newton, start = -np.linalg.solve(B, g), cauchy(g, B, radius)
    if np.linalg.norm(newton) <= radius:
        return newton
    if (g @ g) ** 1.5 >= radius * (g @ B @ g):
        return start
    d = newton - start
    return start + max(np.roots([d @ d, 2 * start @ d, start @ start - radius**2])) * d


plt.plot(dogleg(np.ones(2), np.diag([1, 10]), float(input("radius? "))))
plt.show()
