"""`exact`, `certify` and `judge` beside their baselines: python tests/benchmarks/exact_speed.py"""

import os

os.environ |= dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")

import time
import tracemalloc
from functools import partial
from statistics import geometric_mean

import numpy as np
from mpmath import mp
from scipy.optimize._trustregion_exact import IterativeSubproblem

import trustprops
import trustref
from trustprops.candidates.peers import adapters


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


def seconds(functions, *arguments, rounds=3):
    """The least CPU time of each function, over interleaved rounds."""
    best = [np.inf] * len(functions)
    for _ in range(rounds):
        for k, function in enumerate(functions):
            calls, start = 0, time.process_time()
            while (elapsed := time.process_time() - start) < 0.03 or not calls:
                function(*arguments)
                calls += 1
            best[k] = min(best[k], elapsed / calls)
    return best


def worst_error(solver, cases):
    """The proven distance from optimal or from feasible, over its natural scale."""
    errors = []
    for g, B, radius in cases:
        answer = solver(g, B, radius)
        p = np.ravel(getattr(answer, "p", answer))
        proof, length = trustprops.certify(g, B, radius, p), np.linalg.norm(p)
        scale = np.linalg.norm(g) * length + np.linalg.norm(B, 2) * length**2
        errors += [float(proof.suboptimality) / scale, float(proof.infeasibility) / radius]
    return max(errors)


def peak(function, *arguments):
    tracemalloc.start()
    function(*arguments)
    size = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return size


def row(*cells):
    print(
        "|",
        " | ".join(f"{c:.3g}" if isinstance(c, float) else str(c) for c in cells),
        "|",
        flush=True,
    )


def solvers():
    others = {"`exact`": trustref.exact, "GALAHAD": adapters.galahad_trs, "fides": adapters.fides}
    row("n", "baseline, ms", *(f"{name}, speed-up" for name in others), "baseline's error", "ours")
    for n in 2, 10, 100, 1000:
        cases = problems(n)
        times = np.array([seconds([baseline, *others.values()], *case) for case in cases])
        means = [geometric_mean(column) for column in times.T]
        errors = (f"{worst_error(solver, cases):.0e}" for solver in (baseline, trustref.exact))
        row(n, 1e3 * means[0], *(means[0] / mean for mean in means[1:]), *errors)


def certificates():
    row(
        "n",
        "problem",
        "`exact`, ms",
        "`certify`, ms",
        "in baseline solves",
        "memory / B's: `exact`",
        "`certify`",
    )
    for n in 200, 1000, 2000:
        for name, case in zip(("indefinite", "boundary", "interior"), problems(n), strict=True):
            certify = partial(trustprops.certify, p=trustref.exact(*case).p)
            base, exact, proof = seconds([baseline, trustref.exact, certify], *case, rounds=2)
            memory = (
                peak(function, *case) / case[1].nbytes for function in (trustref.exact, certify)
            )
            row(n, name, round(1e3 * exact, 1), round(1e3 * proof), proof / base, *memory)


def verdicts():
    cases = problems(50)
    with mp.workdps(50):
        (eigsy,) = seconds([mp.eigsy], mp.matrix(cases[0][1].tolist()), rounds=1)
    slowest = max(seconds([trustprops.judge], *case, trustref.exact(*case).p)[0] for case in cases)
    print(f"n = 50: judge {1e3 * slowest:.1f} ms, eigsy {eigsy:.1f} s, ratio {eigsy / slowest:.0f}")


if __name__ == "__main__":
    for table in solvers, certificates, verdicts:
        table()
        print()
