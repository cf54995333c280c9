"""Measure the two promises on the example solvers: python tests/benchmarks/promises.py [SEEDS]"""

import sys
from collections import Counter
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parents[1]))

from solvers.catalogue import RIGHT, WRONG
from solvers.verdicts import first_failure


def main(seeds):
    broken = Counter()
    for seed in range(seeds):
        for entry in sorted(RIGHT + WRONG, key=lambda entry: entry.kind):
            right = entry in RIGHT
            found = first_failure(entry, "textbook" if right else entry.level, seed)
            if right == (found is not None):
                broken[right] += 1
                why = (found.case.problem, found.failures[0]) if found else "was not caught"
                print(f"seed {seed}: {entry.function.__name__}: {why}", flush=True)
    print(f"{len(RIGHT)} right solvers on {seeds} seeds: {broken[True]} failed at textbook")
    print(f"{len(WRONG)} wrong solvers on {seeds} seeds: {broken[False]} not caught")
    return broken.total()


if __name__ == "__main__":
    sys.exit(bool(main(int(sys.argv[1]) if sys.argv[1:] else 20)))
