"""The oracle and `judge`, by example."""

from fractions import Fraction

import numpy as np
import pytest
from mpmath import mp

import trustref
from solvers.right_steihaug import steihaug_best_root
from trustprops import Outcome, judge, optimum, oracle
from trustprops._pytest.trials import SOLVERS

G, B = [1, 2, -1], [[4, 1, 0], [1, 3, 1], [0, 1, 2]]


@pytest.mark.parametrize("digits", [5, 50, 300])
@pytest.mark.parametrize(
    ("g", "B", "radius"),
    [
        (G, B, 0.5),
        (G, B, 1e200),
        ([1e-200, 1], [[-2, 0], [0, 1]], 1),
        ([0, 0], [[1, 0], [0, -1e-300]], 1),
        ([1, 1e-200], [[1, 0], [0, 0]], 1e250),
        ([1e160, 1e160], [[1e240, 1e240], [1e240, 1e240]], 1e-60),
    ],
)
def test_the_duality_gap_proves_the_digits(g, B, radius, digits):
    best = optimum(g, B, radius, digits)
    assert best.upper < 0
    assert 0 <= (best.upper - best.lower) * 10**digits <= -best.upper


def test_closed_form():
    best = optimum([1, 1], np.eye(2), 1, digits=80)
    with mp.workdps(100):
        assert abs(best.value - (0.5 - mp.sqrt(2))) < 1e-80
        assert abs(best.multiplier - (mp.sqrt(2) - 1)) < 1e-80
        assert abs(best.p[0] + mp.sqrt(0.5)) < 1e-80


def test_doubles_are_taken_exactly_and_the_precision_is_left_alone():
    with mp.workdps(5):
        best = optimum([0.1], [[0]], 1)
        assert mp.dps == 5
    assert best.lower <= -Fraction(0.1) <= best.upper < -Fraction(1, 10)


@pytest.mark.parametrize("kind", SOLVERS)
@pytest.mark.parametrize("radius", [0.1, 1.2, 9])
def test_each_method_has_a_counterpart(kind, radius):
    precise = [float(x) for x in oracle.step(G, B, radius, kind).p]
    assert SOLVERS[kind](G, B, radius).p == pytest.approx(precise, rel=1e-13, abs=1e-15)


def test_both_hard_case_minimisers_pass():
    for sign in 1, -1:
        assert judge([0, 1], [[-2, 0], [0, 1]], 1, [sign * 8**0.5 / 3, -1 / 3]).ok
    assert not judge([0, 1], [[-2, 0], [0, 1]], 1, [8**0.5 / 3, 1 / 3]).ok


def test_a_huge_radius_excuses_nothing():
    assert not judge(G, B, 1e100, trustref.exact(G, B, 1e100).p * 0.9999).ok


@pytest.mark.parametrize("kind", SOLVERS)
def test_a_declared_accuracy_is_honoured(kind):
    p = SOLVERS[kind](G, B, 0.525).p
    assert not judge(G, B, 0.5, p, kind).ok
    assert judge(G, B, 0.5, p, kind, rtol=0.1).ok
    assert not judge(G, B, 0.5, p, kind, rtol=0.01).ok


def test_outside_the_contract_is_neither_pass_nor_fail():
    assert judge([1, 1], np.diag([1, -1]), 1, [0, 0], "dogleg").outcome is Outcome.NOT_APPLICABLE


def test_either_root_on_negative_curvature():
    g, B = [1, 0.1], np.diag([1, -1])
    first = trustref.cauchy(g, B, 9).p
    d = trustref.steihaug(g, B, 9).p - first
    for t in np.roots([d @ d, 2 * first @ d, first @ first - 81]):
        assert judge(g, B, 9, first + t * d, "steihaug", tol=0.01).ok


def test_an_unknown_kind_suggests_the_nearest():
    with pytest.raises(ValueError, match="did you mean 'double-dogleg'"):
        judge(G, B, 1, [0, 0, 0], "double_dogleg")


@pytest.mark.parametrize(
    ("kind", "g", "diagonal", "radius"),
    [
        ("subspace", [1, 1], [1e7, 1], 0.5),
        ("subspace", [1, 1, 1], [1e10, 2, 1], 0.5),
        ("exact", [0, 1, 1], [-1e-15, 1, 100], 1e7),
        ("exact", [1e-7, 1, 1], [0, 1, 100], 1e7),
        ("exact", np.ones(100), np.arange(100), 1e10),
    ],
)
def test_ill_conditioning_does_not_excuse_the_cauchy_point(kind, g, diagonal, radius):
    B = np.diag(diagonal)
    assert not judge(g, B, radius, trustref.cauchy(g, B, radius).p, kind).ok
    assert judge(g, B, radius, SOLVERS[kind](g, B, radius).p, kind).ok


@pytest.mark.parametrize(
    ("n", "condition", "outcome"), [(50, 100, Outcome.FAIL), (20, 1e4, Outcome.NOT_APPLICABLE)]
)
def test_legs_that_doubles_do_not_determine_pass_nothing(n, condition, outcome):
    g, d = np.ones(n), np.geomspace(1, condition, n)
    for p in -0.7 / d, -(1 + 0.3 * (-1) ** np.arange(n)) / d:
        assert judge(g, np.diag(d), 3, p, "steihaug").outcome is outcome
    assert judge(g, np.diag(d), 3, trustref.steihaug(g, np.diag(d), 3).p, "steihaug").ok


@pytest.mark.parametrize(
    ("g", "B", "radius"),
    [
        (
            [7, 3, 1, -3],
            [[-50, 60, 56, -58], [60, -50, -58, 56], [56, -58, -50, 60], [-58, 56, 60, -50]],
            3,
        ),
        ([2.000000001, 3], [[0.4, 0.6], [0.6, 0.9]], 1e10),
        ([1, 0], [[0.1, 0.3], [0.3, 0.9]], 1e20),
    ],
)
def test_cg_may_go_where_exact_arithmetic_would_not(g, B, radius):
    g, B = np.array(g, float), np.array(B, float)
    for p in trustref.steihaug(g, B, radius).p, steihaug_best_root(g, B, radius, 1e-12):
        assert judge(g, B, radius, p, "steihaug", tol=1e-12).ok
