"""Steihaug's truncated conjugate gradients. Proofs: proofs_notes/steihaug.md."""

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

import trustref
from trustprops._pytest.ledger import hold, reject
from trustprops._pytest.trials import example, solved
from trustprops.cases.strategies import problems
from trustprops.claims import steihaug as claims
from trustprops.claims.rounding import Trial
from trustprops.kinds import Kind
from trustprops.oracle.dogleg import dogleg
from trustprops.oracle.model import Model
from trustprops.oracle.path import last_point_inside
from trustprops.oracle.real import norm
from trustprops.oracle.steihaug import cg_path
from trustprops.verdict import verdict


def iterates(model):
    """0, the iterates inside the region, and the step at which the path is cut."""
    path = cg_path(model)
    inside = [leg.start for leg in path if leg.length and norm(leg.start) < model.radius]
    return [*inside, last_point_inside(path, model.radius).p]


@given(problems(Kind.STEIHAUG), st.sampled_from([0.5, 0.1, 1e-3, 1e-8, 1e-12, 0.0]))
def test_steihaug_follows_the_cg_path(problem, tol):
    hold(verdict(solved(trustref.steihaug, problem, tol=tol), Kind.STEIHAUG).findings)


@given(problems(Kind.STEIHAUG))
def test_first_iterate_is_the_cauchy_point(problem):
    model = Model.of(problem)
    hold(claims.first_iterate_is_cauchy(model, iterates(model)[:2][-1]))
    hold(verdict(solved(trustref.steihaug, problem, max_iter=1), Kind.CAUCHY).findings)


@given(problems(Kind.STEIHAUG).map(Model.of))
def test_iterates_move_outward_and_downhill(model):
    hold(claims.iterates_move_outward(model, iterates(model)))
    hold(claims.iterates_move_downhill(model, iterates(model)))


@given(problems(Kind.STEIHAUG, definite=True, largest=6))
def test_steihaug_gains_half_the_optimal_decrease(problem):
    hold(claims.half_the_optimum(solved(trustref.steihaug, problem)))


def test_wrong_answers_are_rejected():
    model = example([1, 1, 1], np.diag([1, 10, 100]), 0.9)
    origin, first, second, last = iterates(model)
    reject(claims.on_cg_path(Trial(model, dogleg(model).p)))
    reject(claims.on_cg_path(Trial(model, last * 0.999999)))
    reject(claims.boundary_or_converged(Trial(model, second, tol=0.1)))
    reject(claims.first_iterate_is_cauchy(model, second))
    reject(claims.iterates_move_outward(model, [origin, second, first]))
    reject(claims.iterates_move_downhill(model, [origin, second, first]))
    reject(claims.half_the_optimum(Trial(model, first)))
