"""A passing check from a cold start, beside an import: python tests/benchmarks/check_speed.py"""

import json
import subprocess
import sys
import time
from pathlib import Path
from statistics import median

TRUSTREF = Path(sys.executable).with_name("trustref")
SOLVERS = Path(__file__).parents[1] / "solvers"
TARGETS = {
    "cauchy": "right_cauchy.py:cauchy_unit_direction",
    "dogleg": "right_paths.py:dogleg_cholesky",
    "subspace": "right_exact.py:subspace_qr",
    "steihaug": "right_steihaug.py:steihaug_best_root",
    "exact": "right_exact.py:exact_newton",
}


def timed(*command):
    start = time.perf_counter()
    output = subprocess.run(command, check=True, capture_output=True).stdout
    return time.perf_counter() - start, output


if __name__ == "__main__":
    print("| kind | cases | check, s | import, s | ratio |\n| --- | --- | --- | --- | --- |")
    for kind, target in TARGETS.items():
        check = TRUSTREF, "check", SOLVERS / target, "--kind", kind, "--json"
        rounds = [
            (timed(*check), timed(sys.executable, "-c", "import scipy.optimize")) for _ in range(3)
        ]
        ours, theirs = (median(pair[k][0] for pair in rounds) for k in (0, 1))
        cases = json.loads(rounds[0][0][1])["cases"]
        print(f"| {kind} | {cases} | {ours:.1f} | {theirs:.2f} | {ours / theirs:.1f} |")
