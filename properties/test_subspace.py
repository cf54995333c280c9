"""The two-dimensional subspace step. Proofs: proofs_notes/subspace.md."""

import numpy as np
from hypothesis import given

import trustref
from trustprops._pytest.ledger import hold, reject
from trustprops._pytest.trials import example, solved
from trustprops.cases.strategies import problems
from trustprops.claims import subspace as claims
from trustprops.claims.rounding import Trial
from trustprops.kinds import Kind
from trustprops.oracle.cauchy import cauchy
from trustprops.oracle.dogleg import dogleg
from trustprops.oracle.exact import rough_minimum
from trustprops.verdict import verdict

definite_problems = problems(Kind.SUBSPACE, definite=True)


@given(definite_problems)
def test_subspace_minimises_over_the_plane(problem):
    hold(verdict(solved(trustref.subspace, problem), Kind.SUBSPACE).findings)


@given(definite_problems)
def test_subspace_agrees_with_the_quartic(problem):
    hold(claims.quartic_agrees(solved(trustref.subspace, problem)))


@given(problems(Kind.SUBSPACE, largest=5))
def test_indefinite_step_minimises_over_the_shifted_plane(problem):
    hold(claims.shifted_subspace(solved(trustref.subspace, problem), 1.5))


@given(definite_problems)
def test_larger_search_sets_give_lower_values(problem):
    solvers = trustref.exact, trustref.subspace, trustref.dogleg, trustref.cauchy
    hold(claims.methods_in_order(*(solved(solver, problem) for solver in solvers)))


def test_wrong_answers_are_rejected():
    model = example([1, 1, 1], np.diag([1, 3, 10]), 0.6)
    lowest, bent = Trial(model, rough_minimum(model).p), Trial(model, dogleg(model).p)
    reject(claims.in_subspace(lowest))
    reject(claims.subspace_minimum(bent))
    reject(claims.quartic_agrees(bent))
    reject(claims.quartic_agrees(lowest))
    reject(claims.methods_in_order(bent, lowest))
    saddle = example([1, 1, 1], np.diag([-1, 3, 10]))
    reject(claims.shifted_subspace(Trial(saddle, cauchy(saddle).p), 1.5))
    reject(claims.shifted_subspace(Trial(saddle, rough_minimum(saddle).p), 1.5))
