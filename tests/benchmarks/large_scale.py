"""`minimize` with Hessian products against SciPy's trust-ncg, on extended Rosenbrock.

Prints a table for docs/benchmarks.md. Run it with one BLAS thread, since it measures CPU time.
"""

import statistics
import time
import tracemalloc

import numpy as np
from scipy import optimize

import trustref

GTOL, MAX_ITER, REPEATS = 1e-6, 1000, 7


def fun(x: np.ndarray) -> float:
    """The sum of n/2 Rosenbrock functions, each of its own pair (a, b)."""
    a, b = x[::2], x[1::2]
    return float(np.sum(100 * (b - a * a) ** 2 + (1 - a) ** 2))


def grad(x: np.ndarray) -> np.ndarray:
    a, b = x[::2], x[1::2]
    g = np.empty_like(x)
    g[1::2] = 200 * (b - a * a)
    g[::2] = -2 * (a * g[1::2] + 1 - a)
    return g


def hessp(x: np.ndarray, v: np.ndarray) -> np.ndarray:
    a, b = x[::2], x[1::2]
    product = np.empty_like(x)
    product[::2] = (1200 * a * a - 400 * b + 2) * v[::2] - 400 * a * v[1::2]
    product[1::2] = 200 * v[1::2] - 400 * a * v[::2]
    return product


def ours(x0: np.ndarray) -> trustref.Result:
    return trustref.minimize(fun, x0, grad, hessp=hessp, gtol=GTOL, max_iter=MAX_ITER)


def scipys(x0: np.ndarray) -> optimize.OptimizeResult:
    options = {"gtol": GTOL, "maxiter": MAX_ITER}
    return optimize.minimize(fun, x0, jac=grad, hessp=hessp, method="trust-ncg", options=options)


SOLVERS = {"trustref": ours, "trust-ncg": scipys}


def median_seconds(x0: np.ndarray) -> dict[str, float]:
    """The solvers take turns, so that a change in the machine's load falls on both."""
    seconds: dict[str, list[float]] = {name: [] for name in SOLVERS}
    for _ in range(REPEATS):
        for name, solve in SOLVERS.items():
            start = time.process_time()
            solve(x0)
            seconds[name].append(time.process_time() - start)
    return {name: statistics.median(times) for name, times in seconds.items()}


def report(start: str, x0: np.ndarray) -> None:
    seconds = median_seconds(x0)
    for name, solve in SOLVERS.items():
        tracemalloc.start()
        result = solve(x0)
        vectors = tracemalloc.get_traced_memory()[1] / x0.nbytes
        tracemalloc.stop()
        assert np.linalg.norm(grad(result.x)) <= GTOL, f"{name} did not converge"
        times = f"{seconds[name]:.3f} | {seconds[name] / seconds['trust-ncg']:.2f}"
        counts = f"{result.nit} | {result.nhev}"
        print(f"| {x0.size:,} | {start} | `{name}` | {counts} | {times} | {vectors:.1f} |")


def main() -> None:
    print("| n | start | solver | steps | products | CPU s | time ratio | peak memory / 8n bytes |")
    print("| ---: | --- | --- |" + " ---: |" * 5)
    for n in 10_000, 100_000, 1_000_000:
        report("standard", np.tile([-1.2, 1], n // 2))
    # From the standard start all pairs move alike, so CG ends in two iterations. Not so from this.
    noise = np.random.default_rng(0).uniform(-0.1, 0.1, 100_000)
    report("perturbed", np.tile([-1.2, 1], 50_000) + noise)


if __name__ == "__main__":
    main()
