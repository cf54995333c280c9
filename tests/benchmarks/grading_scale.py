"""The cost of a class, beside an import: python tests/benchmarks/grading_scale.py"""

import os
import random
import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parents[1]))

from solvers.catalogue import MAY_NOT_RETURN, RIGHT, WRONG

TRUSTREF = Path(sys.executable).with_name("trustref")
KINDS = "cauchy", "dogleg", "steihaug", "exact"
SHARE_WRONG = 0.25  # of the functions, so two submissions in three have a mistake somewhere


def busy_seconds():
    """Of the whole machine, since a PID namespace that ends takes its processes' times with it."""
    user, nice, system = map(int, Path("/proc/stat").read_text().split()[1:4])
    return (user + nice + system) / os.sysconf("SC_CLK_TCK")


def cost(*command):
    """CPU seconds, seconds on the clock, and the largest process's MB. Keep the machine idle."""
    start, before = time.perf_counter(), busy_seconds()
    _, status, used = os.wait4(subprocess.Popen(command, stdout=subprocess.DEVNULL).pid, 0)
    assert status == 0
    return busy_seconds() - before, time.perf_counter() - start, used.ru_maxrss / 1024


def make_class(folder, size):
    """Each student takes each function from the example solvers, at random."""
    rng, solvers = random.Random(size), Path(__file__).parents[1] / "solvers"
    for k in range(size):
        lines = [f"# student {k}"]
        for kind in KINDS:
            pool = WRONG if rng.random() < SHARE_WRONG else RIGHT
            choices = [
                e.function for e in pool if e.kind == kind and e.function not in MAY_NOT_RETURN
            ]
            function = rng.choice(choices)
            lines.append(f"from {function.__module__} import {function.__name__} as {kind}")
        (folder / f"s{k}" / "solvers").mkdir(parents=True)
        (folder / f"s{k}" / "main.py").write_text("\n".join(lines))
        for module in solvers.glob("*.py"):
            shutil.copy(module, folder / f"s{k}" / "solvers")


if __name__ == "__main__":
    print(
        "| students | CPU s each | imports each | wall s | largest process, MB |\n|" + " --- |" * 5
    )
    for size in map(int, sys.argv[1:] or (20, 200)):
        with tempfile.TemporaryDirectory() as name:
            folder = Path(name)
            tasks = (
                f'[[task]]\nfunction = "{kind}"\nkind = "{kind}"\npoints = 1\n' for kind in KINDS
            )
            (folder / "hw.toml").write_text('title = "t"\nseed = 1\n' + "".join(tasks))
            make_class(folder / "in", size)
            cpu, wall, memory = cost(
                TRUSTREF, "grade", folder / "hw.toml", folder / "in", "--out", folder / "out"
            )
        unit = sorted(cost(sys.executable, "-c", "import scipy.optimize")[0] for _ in range(5))[2]
        print(
            f"| {size} | {cpu / size:.2f} | {cpu / size / unit:.1f} | {wall:.0f} | {memory:.0f} |"
        )
