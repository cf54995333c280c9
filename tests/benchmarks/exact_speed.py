"""`exact`, `certify` and `judge` beside their baselines: python tests/benchmarks/exact_speed.py"""

import os

os.environ |= dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")

import time
from statistics import geometric_mean

import numpy as np
from scipy.optimize._trustregion_exact import IterativeSubproblem

import trustref


def problems(n):
    """An indefinite problem, a definite one on the boundary, and an interior one."""
    rng = np.random.default_rng(n)
    A, g = rng.standard_normal((n, n)), rng.standard_normal(n)
    indefinite = (A + A.T) / np.sqrt(2 * n)
    indefinite -= np.eye(n) * max(0, np.linalg.eigvalsh(indefinite)[0] + 0.5)
    definite = A @ A.T / n + 0.01 * np.eye(n)
    newton = np.linalg.norm(np.linalg.solve(definite, g))
    return [
        (g, indefinite, np.linalg.norm(g)),
        (g, definite, newton / 4),
        (g, definite, newton * 2),
    ]


def baseline(g, B, radius):
    at = lambda value: lambda x: value  # noqa: E731
    model = IterativeSubproblem(
        0 * g, at(0.0), at(g), at(B), k_easy=1e-10, k_hard=1e-10, maxiter=1000
    )
    return model.solve(radius)[0]


def seconds(functions, *arguments):
    """The least CPU time of each function, over five interleaved rounds."""
    best = [np.inf] * len(functions)
    for _ in range(5):
        for k, function in enumerate(functions):
            calls, start = 0, time.process_time()
            while (elapsed := time.process_time() - start) < 0.03 or not calls:
                function(*arguments)
                calls += 1
            best[k] = min(best[k], elapsed / calls)
    return best


if __name__ == "__main__":
    for n in 2, 10, 20, 40, 100, 300, 1000:
        t = np.array([seconds([baseline, trustref.exact], *p) for p in problems(n)])
        print(n, (t * 1e3).round(3).T.tolist(), geometric_mean(t[:, 0] / t[:, 1]))
