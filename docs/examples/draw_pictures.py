"""Draw the pictures that the README, the manual and the proof notes show, in docs/pictures/."""

from pathlib import Path

from matplotlib.figure import Figure
from scipy.optimize import rosen, rosen_der, rosen_hess

import trustref
from trustprops import pictures


def figures() -> dict[str, Figure]:
    result = trustref.minimize(rosen, [-0.3, 0.6], rosen_der, rosen_hess, radius=0.25)
    return {
        "subproblem": pictures.subproblem([3, 3], [[1, 0], [0, 5]], radius=2),
        "secular": pictures.secular([1, 1, 1], [[-2, 0, 0], [0, 1, 0], [0, 0, 4]], radius=1),
        "hard-case": pictures.secular([0, 1, 1], [[-2, 0, 0], [0, 1, 0], [0, 0, 4]], radius=1),
        "run": pictures.run(rosen, result),
    }


if __name__ == "__main__":
    for name, figure in figures().items():
        figure.savefig(Path(__file__).parents[1] / "pictures" / f"{name}.png", dpi=110)
