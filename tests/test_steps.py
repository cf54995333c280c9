"""The six step solvers, by example."""

import tracemalloc
from fractions import Fraction

import numpy as np
import pytest
from scipy import sparse
from scipy.sparse.linalg import aslinearoperator

import trustprops
import trustref
from trustprops._pytest.trials import SOLVERS
from trustref import Branch

VALLEY = [1, 1], [[1, 0], [0, 10]]

# Inputs of the kinds that have broken other solvers: g, B, Δ and the optimal value.
KNOWN = {
    "hard case in 3-D": ([1, 0, -1], np.diag([0, -20, 0]), 1, "-10.05"),
    "hard case in 2-D": ([0, 1], np.diag([-2, 1]), 1, "-1.16666666666666666666666666667"),
    "all zero": ([0, 0, 0], np.zeros((3, 3)), 1, "0"),
    "at a maximum": ([0, 0], -np.eye(2), 1, "-0.5"),
    "singular, g in range": ([1, 1], np.ones((2, 2)), 1, "-0.5"),
    "several factorisations": ([20, -10], np.diag([15, 5]), 1, "-16.3164891427729738966403586946"),
    "concave in 1-D": ([0.1], [[-1]], 0.5, "-0.175000000000000002775557561563"),
    "optimum at a pole": ([0, 2], np.eye(2), 1, "-1.5"),
    "second leg": (*VALLEY, 0.5, "-0.420385518996470952800909127089"),
}


@pytest.mark.parametrize(("g", "B", "radius", "value"), KNOWN.values(), ids=KNOWN)
def test_known_optima(g, B, radius, value):
    assert -trustref.exact(g, B, radius).decrease == pytest.approx(float(value), rel=1e-14, abs=0)
    best = trustprops.optimum(g, B, radius)
    assert abs(best.upper - Fraction(value)) * 10**28 <= -best.upper
    for kind, solver in SOLVERS.items():
        assert trustprops.judge(g, B, radius, solver(g, B, radius).p, kind).ok


@pytest.mark.parametrize("weight", [1e-300, 1e-308, 1e-310, 1e-315, 1e-320, 5e-324])
def test_a_subnormal_weight_on_the_lowest_eigenvector(weight):
    assert trustref.exact([weight, 1], np.diag([-2, 1]), 1).decrease == pytest.approx(
        7 / 6, rel=1e-15
    )


def test_known_dogleg_step():
    expected = [-0.476215072143212243069419518899, -0.15237849278567877569305804811]
    assert trustref.dogleg(*VALLEY, 0.5).p == pytest.approx(expected, rel=1e-15, abs=0)


@pytest.mark.parametrize(
    ("solver", "g", "B", "radius", "branch", "on_boundary"),
    [
        (trustref.cauchy, *VALLEY, 1, Branch.INTERIOR, False),
        (trustref.cauchy, *VALLEY, 0.1, Branch.BOUNDARY, True),
        (trustref.cauchy, [1], [[0]], 1, Branch.NEGATIVE_CURVATURE, True),
        (trustref.cauchy, [0], [[-1]], 1, Branch.ZERO_GRADIENT, False),
        (trustref.dogleg, *VALLEY, 0.1, Branch.FIRST_LEG, True),
        (trustref.dogleg, *VALLEY, 2, Branch.INTERIOR, False),
        (trustref.dogleg, [3, 4], np.eye(2), 5, Branch.INTERIOR, True),
        (trustref.dogleg, [1, 1], np.diag([-1, 5]), 9, Branch.NOT_POSITIVE_DEFINITE, False),
        (trustref.double_dogleg, *VALLEY, 0.3, Branch.SECOND_LEG, True),
        (trustref.double_dogleg, *VALLEY, 0.9, Branch.THIRD_LEG, True),
        (trustref.subspace, [1, 1], np.diag([-1, 5]), 1, Branch.SHIFTED, True),
        (trustref.subspace, [0, 1], np.diag([-1, 5]), 1, Branch.SHIFTED, False),
        (trustref.subspace, [1, 1], np.diag([0, 5]), 9, Branch.NOT_POSITIVE_DEFINITE, False),
        (trustref.steihaug, [1, 1], np.diag([-1, 5]), 9, Branch.NEGATIVE_CURVATURE, True),
        (trustref.steihaug, *VALLEY, 0.5, Branch.BOUNDARY, True),
        (trustref.exact, [0, 0, 1], np.diag([-1, -1, 1]), 1, Branch.HARD_CASE, True),
        (trustref.exact, [0, 3], np.diag([-1, 1]), 1, Branch.BOUNDARY, True),
        (trustref.exact, [1, 1], np.ones((2, 2)), 1e9, Branch.INTERIOR, False),
    ],
)
def test_the_result_names_its_branch(solver, g, B, radius, branch, on_boundary):
    step = solver(g, B, radius)
    assert (step.branch, step.on_boundary) == (branch, on_boundary)


@pytest.mark.parametrize("kind", SOLVERS)
@pytest.mark.parametrize(
    ("g_size", "B_size", "radius"),
    [
        (1e-3, 1, 1.7e308),
        (1, 1, 1e-300),
        (1e300, 1e300, 0.5),
        (1e-300, 1e-300, 0.5),
        (1e-150, 1e-9, 1e150),
    ],
)
@pytest.mark.parametrize("corner", [3, -3])
def test_the_ends_of_the_float_range(kind, g_size, B_size, radius, corner):
    g, B = np.array([1, 2]) * g_size, np.array([[corner, 1], [1, 2]]) * B_size
    assert trustprops.judge(g, B, radius, SOLVERS[kind](g, B, radius).p, kind).ok


@pytest.mark.parametrize(
    "form", [sparse.csr_array, sparse.lil_matrix, aslinearoperator, lambda B: B.dot]
)
def test_steihaug_takes_any_form_of_B(form):
    B = np.array([[4.0, 1, 0], [1, 3, 1], [0, 1, 2]])
    dense, other = (trustref.steihaug([1, 2, 3], M, 2, scale=[1, 2, 3]) for M in (B, form(B)))
    assert other.p == pytest.approx(dense.p, rel=1e-14)


def test_steihaug_needs_only_a_few_vectors():
    n = 100_000
    diagonal = np.linspace(1, 100, n)
    tracemalloc.start()
    step = trustref.steihaug(diagonal, lambda v: diagonal * v, 1e9, tol=1e-6)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert step.p == pytest.approx(-1, rel=1e-2)
    assert peak < 15 * 8 * n


def test_steihaug_reports_its_iteration_limit():
    assert trustref.steihaug(*VALLEY, 5, max_iter=1).branch is Branch.ITERATION_LIMIT


def test_the_multiplier_is_for_the_scaled_region():
    g, B, D = np.array([1.0, 2]), np.array([[1.0, 2], [2, -1]]), np.array([[2.0, 1], [0, 3]])
    step = trustref.exact(g, B, 0.5, scale=D)
    assert (B + step.multiplier * D.T @ D) @ step.p == pytest.approx(-g)
    assert np.linalg.norm(D @ step.p) == pytest.approx(0.5)


def test_paths_need_a_definite_B_and_a_tau_in_range():
    with pytest.raises(ValueError, match="B must be positive definite"):
        trustref.dogleg_path([1, 1], np.diag([1, -1]), 1)
    with pytest.raises(ValueError, match=r"tau must lie in \[0, 3\]"):
        trustref.double_dogleg_path(*VALLEY, 3.5)
