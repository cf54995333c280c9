"""Each peer's step, as a function of g, B and the radius.

An adapter imports its library when called, so this module loads where one is missing. Its body
needs only NumPy and that library and ends in its one `return`, so that the scoreboard can print it
as a script.
"""

import numpy as np

from trustprops.problem import Array


def scipy_exact(g: Array, B: Array, radius: float) -> object:
    """The step of ``minimize(method="trust-exact")``."""
    from scipy.optimize._trustregion_exact import IterativeSubproblem

    model = IterativeSubproblem(np.zeros_like(g), lambda x: 0.0, lambda x: g, lambda x: B)
    return model.solve(radius)[0]


def scipy_krylov(g: Array, B: Array, radius: float) -> object:
    """The step of ``minimize(method="trust-krylov", options={"inexact": False})``."""
    from scipy.optimize._trlib import get_trlib_quadratic_subproblem

    subproblem = get_trlib_quadratic_subproblem(tol_rel_i=1e-8, tol_rel_b=1e-6)
    model = subproblem(np.zeros_like(g), lambda x: 0.0, lambda x: g, lambda x: B, None)
    return model.solve(radius)[0]


def scipy_dogleg(g: Array, B: Array, radius: float) -> object:
    """The step of ``minimize(method="dogleg")``."""
    from scipy.optimize._trustregion_dogleg import DoglegSubproblem

    model = DoglegSubproblem(np.zeros_like(g), lambda x: 0.0, lambda x: g, lambda x: B)
    return model.solve(radius)[0]


def scipy_cg(g: Array, B: Array, radius: float) -> object:
    """The step of ``minimize(method="trust-ncg")``."""
    from scipy.optimize._trustregion_ncg import CGSteihaugSubproblem

    model = CGSteihaugSubproblem(np.zeros_like(g), lambda x: 0.0, lambda x: g, lambda x: B)
    return model.solve(radius)[0]


def scipy_2d(g: Array, B: Array, radius: float) -> object:
    """The planar step inside ``least_squares(method="trf", tr_solver="lsmr")``."""
    from scipy.optimize._lsq.common import solve_trust_region_2d

    return solve_trust_region_2d(B, g, radius)[0]


def fides(g: Array, B: Array, radius: float) -> object:
    """The step of fides, before it is reflected at any bounds."""
    from fides import subproblem  # type: ignore[import-untyped]  # it ships no types

    return subproblem.solve_nd_trust_region_subproblem(B, g, radius)[0]


def galahad_trs(g: Array, B: Array, radius: float) -> object:
    """The step of TRS, with its default options. The adapter raises if its status is not 0."""
    import os

    # OpenMP reads these once, as GALAHAD loads.
    os.environ.update(OMP_CANCELLATION="TRUE", OMP_PROC_BIND="TRUE")
    from galahad import trs  # type: ignore[import-untyped]  # it ships no types

    lower = B[np.tril_indices_from(B)]
    trs.load(g.size, "dense", lower.size, None, None, None, trs.initialize())
    try:
        p = trs.solve_problem(g.size, radius, 0.0, g, lower.size, lower).copy()
        if status := trs.information()["status"]:
            raise RuntimeError(f"TRS ended with status {status}")
    finally:
        trs.terminate()
    return p
