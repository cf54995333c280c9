"""`minimize` against SciPy's trust-region methods, on the small unconstrained CUTEst problems.

Needs the ``benchmark`` extra. Rewrites the tables of docs/benchmarks.md, the results by problem
and the performance profile.
"""

import argparse
import csv
import math
import pickle
import re
import sys
import time
import warnings
from collections import Counter
from collections.abc import Callable
from dataclasses import asdict, dataclass, field
from functools import partial
from pathlib import Path
from statistics import geometric_mean

import numpy as np
from matplotlib.figure import Figure
from optiprofiler import Problem
from optiprofiler.problem_libs.s2mpj.s2mpj_tools import s2mpj_load, s2mpj_select
from scipy import optimize

import trustref

DOCS = Path(__file__).parents[2] / "docs"
LARGEST_N, GTOL, MAX_ITER = 50, 1e-6, 1000
# The dearest Hessian that is kept, in function calls. Unlike a time, this repeats from run to run.
MOST_CALLS = 30_000

Values = dict[tuple[str, bytes], np.ndarray]


@dataclass
class Counted:
    """A problem as one solver sees it. Every call counts, though solvers share the values."""

    problem: Problem
    values: Values
    calls: Counter[str] = field(default_factory=Counter)

    def evaluate(self, name: str, x: np.ndarray) -> np.ndarray:
        self.calls[name] += 1
        if (key := (name, x.tobytes())) not in self.values:
            self.values[key] = np.asarray(getattr(self.problem, name)(x), float)
        return self.values[key].copy()

    def functions(self) -> list[Callable[[np.ndarray], np.ndarray]]:
        return [partial(self.evaluate, name) for name in ("fun", "grad", "hess")]


@dataclass(frozen=True)
class Run:
    """One solver's outcome on one problem."""

    problem: str
    n: int
    solver: str
    solved: bool
    nfev: int
    njev: int
    nhev: int
    fun: str
    gradient_norm: str
    stop: str


def ours(counted: Counted) -> tuple[np.ndarray, str]:
    fun, grad, hess = counted.functions()
    result = trustref.minimize(fun, counted.problem.x0, grad, hess, gtol=GTOL, max_iter=MAX_ITER)
    return result.x, result.status.name


def scipys(method: str, counted: Counted, **options: float) -> tuple[np.ndarray, str]:
    fun, grad, hess = counted.functions()
    options |= {"gtol": GTOL, "maxiter": MAX_ITER}
    x0 = counted.problem.x0
    result = optimize.minimize(fun, x0, jac=grad, hess=hess, method=method, options=options)
    return result.x, f"status {result.status}"


SOLVERS = {
    "trustref": ours,
    **{m: partial(scipys, m) for m in ("trust-exact", "trust-krylov", "trust-ncg", "dogleg")},
    # SciPy caps the radius at 1000 by default, and we do not. This shows what that is worth.
    "trust-exact uncapped": partial(scipys, "trust-exact", max_trust_radius=math.inf),
}


class TooSlow(BaseException):
    """Not an Exception, which S2MPJ's loader would turn into NaN."""


def is_cheap(problem: Problem) -> bool:
    """Whether the Hessian at the start takes at most MOST_CALLS function calls."""
    calls = 0

    def count(_frame: object, event: str, _argument: object) -> None:
        nonlocal calls
        calls += event in ("call", "c_call")
        if calls > MOST_CALLS:
            raise TooSlow

    sys.setprofile(count)
    try:
        problem.hess(problem.x0)
    except TooSlow:
        return False
    finally:
        sys.setprofile(None)
    return True


def attempt(name: str, problem: Problem, solver: str, values: Values) -> Run:
    """Success is judged here, alike for all, whatever the solver says of itself."""
    counted = Counted(problem, values)
    try:
        x, stop = SOLVERS[solver](counted)
        f, slope = problem.fun(x), float(np.linalg.norm(problem.grad(x)))
    except Exception as error:
        f, slope, stop = math.nan, math.nan, type(error).__name__
    counts = (counted.calls[kind] for kind in ("fun", "grad", "hess"))
    return Run(name, problem.n, solver, slope <= GTOL, *counts, f"{f:.9g}", f"{slope:.2e}", stop)


def compare(name: str, problem: Problem, cache: Path | None) -> list[Run]:
    saved = cache and cache / f"{name}.pickle"
    values = pickle.loads(saved.read_bytes()) if saved and saved.exists() else {}
    runs = [attempt(name, problem, solver, values) for solver in SOLVERS]
    if saved:
        saved.parent.mkdir(parents=True, exist_ok=True)
        saved.write_bytes(pickle.dumps(values))
    return runs


def solved_by(solver: str, runs: list[Run]) -> dict[str, Run]:
    return {run.problem: run for run in runs if run.solver == solver and run.solved}


def table(runs: list[Run], offered: int) -> str:
    lines = [
        f"Of {offered} problems, {len(runs) // len(SOLVERS)} are kept.",
        "",
        "| solver | solved | only it | only `trustref` | f ratio | ∇f ratio | ∇²f ratio |",
        "| --- |" + " ---: |" * 6,
    ]
    mine = solved_by("trustref", runs)
    for solver in SOLVERS:
        theirs = solved_by(solver, runs)
        pairs = [(asdict(mine[name]), asdict(theirs[name])) for name in mine if name in theirs]
        ratios = [
            geometric_mean(max(a[count], 1) / max(b[count], 1) for a, b in pairs)
            for count in ("nfev", "njev", "nhev")
        ]
        cells = [len(theirs) - len(pairs), len(mine) - len(pairs), *(f"{r:.3f}" for r in ratios)]
        row = [f"`{solver}`", len(theirs), *([""] * 5 if solver == "trustref" else cells)]
        lines.append(f"| {' | '.join(map(str, row))} |")
    return "\n".join(lines)


def profile(runs: list[Run]) -> Figure:
    """For each τ, the share of problems solved within τ times the fewest evaluations of f."""
    solved = {solver: solved_by(solver, runs) for solver in SOLVERS if "uncapped" not in solver}
    names = {run.problem for run in runs}
    costs = np.array(
        [[won[name].nfev if name in won else np.inf for name in names] for won in solved.values()]
    )
    ratios = costs / np.nan_to_num(costs.min(axis=0), posinf=1)
    factors = np.unique([*ratios[np.isfinite(ratios)], 2 * ratios[np.isfinite(ratios)].max()])
    figure = Figure(figsize=(6.4, 4), layout="constrained")
    axes = figure.subplots()
    for solver, row, style in zip(solved, ratios, ["-", "--", "-.", ":", "-"], strict=True):
        axes.step(factors, (row <= factors[:, None]).mean(1), style, where="post", label=solver)
    axes.set_xscale("log", base=2)
    axes.xaxis.set_major_formatter("{x:g}")
    axes.set(xlim=(1, factors[-1]), ylim=(0, 1), ylabel=f"share of the {len(names)} problems")
    axes.set_xlabel("solved within this multiple of the fewest evaluations of f")
    axes.legend(loc="lower right", ncols=2)
    axes.grid(alpha=0.3)
    return figure


def publish(runs: list[Run], summary: str) -> None:
    with (DOCS / "cutest.csv").open("w", encoding="utf-8") as file:
        writer = csv.DictWriter(file, list(asdict(runs[0])), lineterminator="\n")
        writer.writeheader()
        writer.writerows(map(asdict, runs))
    profile(runs).savefig(DOCS / "pictures" / "profile.png", dpi=120)
    page = DOCS / "benchmarks.md"
    between_marks = r"(?s)(?<=<!-- cutest -->\n).*(?=<!-- end -->)"
    text = re.sub(between_marks, f"{summary}\n", page.read_text(encoding="utf-8"))
    page.write_text(text, encoding="utf-8")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--cache", type=Path, help="a folder that keeps evaluations between runs")
    cache = parser.parse_args().cache
    warnings.simplefilter("ignore")  # overflow at a wild trial point is part of the test
    names, runs = sorted(s2mpj_select({"ptype": "u", "maxdim": LARGEST_N})), []
    for name in names:
        if is_cheap(problem := s2mpj_load(name)):
            runs += (latest := compare(name, problem, cache))
            counts = (f"{run.nfev:5}{' ' if run.solved else '!'}" for run in latest)
            print(f"{name:12}", *counts, f"{time.process_time():6.0f} CPU s", flush=True)
    print(summary := table(runs, len(names)))
    publish(runs, summary)


if __name__ == "__main__":
    main()
