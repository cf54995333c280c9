"""Steps in the 1-norm and the max-norm, on examples worked by hand."""

import math

import numpy as np
import pytest

from trustref import Branch, norm_cauchy, norm_exact

each_norm = pytest.mark.parametrize("norm", [1, math.inf])
each_solver = pytest.mark.parametrize("solver", [norm_cauchy, norm_exact])


@pytest.mark.parametrize(
    ("solver", "norm", "radius", "p", "branch"),
    [
        (norm_cauchy, 1, 1, [0, 1], Branch.BOUNDARY),
        (norm_cauchy, 1, 9, [0, 4], Branch.INTERIOR),
        (norm_cauchy, math.inf, 1, [-1, 1], Branch.BOUNDARY),
        (norm_cauchy, math.inf, 4, [-3.5, 3.5], Branch.INTERIOR),
        (norm_exact, 1, 3, [-1, 2], Branch.BOUNDARY),
        (norm_exact, 1, 8, [-3, 4], Branch.INTERIOR),
        (norm_exact, math.inf, 3.5, [-3, 3.5], Branch.BOUNDARY),
        (norm_exact, math.inf, 4.5, [-3, 4], Branch.INTERIOR),
    ],
)
def test_a_round_bowl(solver, norm, radius, p, branch):
    step = solver([3, -4], np.eye(2), radius, norm=norm)
    assert step.p == pytest.approx(p, rel=1e-15, abs=0)
    assert (step.branch, step.on_boundary) == (branch, branch is Branch.BOUNDARY)


@each_norm
def test_a_zero_gradient(norm):
    assert norm_cauchy([0, 0], -np.eye(2), 1, norm=norm).branch is Branch.ZERO_GRADIENT
    assert norm_exact([0, 0], np.diag([1, -1e-30]), 2, norm=norm).decrease == 2e-30
    for B in np.zeros((2, 2)), np.ones((2, 2)):
        assert not norm_exact([0, 0], B, 1, norm=norm).p.any()


@each_norm
@pytest.mark.parametrize("radius", [1, 1e8, 1e20, 1e300])
def test_a_valley_in_a_vast_region(norm, radius):
    v = np.array([1, 3, -7])
    assert norm_exact(v, np.outer(v, v), radius, norm=norm).decrease == pytest.approx(0.5)


@each_solver
@each_norm
@pytest.mark.parametrize(("f", "x"), [(900, 0), (-900, 0), (0, 500), (0, -500)])
def test_units_change_nothing(solver, norm, f, x):
    g, B = np.array([1.0, 2]), np.array([[-1.0, 1], [1, 9]])
    step = solver(np.ldexp(g, f - x), np.ldexp(B, f - 2 * x), 2.0**x, norm=norm)
    assert (np.ldexp(step.p, -x) == solver(g, B, 1, norm=norm).p).all()


@each_solver
@each_norm
@pytest.mark.parametrize("scale", [[2, 5], [[2, 1], [-1, 3]]])
def test_scale_changes_the_variables(solver, norm, scale):
    D = np.diag(scale) if np.ndim(scale) == 1 else np.array(scale)
    g, B = np.array([1, 2]), np.array([[-1, 1], [1, 9]])
    step = solver(D.T @ g, D.T @ B @ D, 1, norm=norm, scale=scale)
    assert D @ step.p == pytest.approx(solver(g, B, 1, norm=norm).p)


@each_norm
def test_only_the_cauchy_step_takes_a_large_problem(norm):
    assert norm_cauchy(np.ones(500), np.eye(500), 1, norm=norm).decrease > 0
    with pytest.raises(ValueError, match="at most 10: the problem is NP-hard"):
        norm_exact(np.ones(11), np.eye(11), 1, norm=norm)


@each_solver
@pytest.mark.parametrize("norm", [2, "inf", None, math.nan, np.ones(2)])
def test_other_norms_are_refused(solver, norm):
    with pytest.raises(ValueError, match=r"norm must be 1 or math\.inf"):
        solver([1], [[1]], 1, norm=norm)


@pytest.mark.parametrize("norm", [1, math.inf])
def test_a_valley_that_rounding_has_made_slightly_concave(norm):
    g, valley = np.array([1.4, 0.2]), np.array([0.8, -0.6])
    for k in range(200):
        B = np.outer([0.6, 0.8], [0.6, 0.8]) - k * 2.0**-54 * np.outer(valley, valley)
        assert norm_exact(g, B, 1e16, norm=norm).decrease > 1e10
