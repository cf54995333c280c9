"""The Kantorovich inequality. Proof: proofs_notes/kantorovich.md."""

from hypothesis import given

from trustprops._pytest.ledger import hold, reject
from trustprops._pytest.trials import example
from trustprops.cases.strategies import problems
from trustprops.claims import kantorovich as claims
from trustprops.kinds import Kind
from trustprops.oracle.model import Model, spectrum
from trustprops.oracle.real import vector

definite_models = problems(Kind.CAUCHY, definite=True, largest=5).map(Model.of)


@given(definite_models)
def test_ratio_lies_between_the_bounds(model):
    hold(claims.kantorovich_bounds(model, claims.ratio(model, model.g)))


@given(definite_models)
def test_both_bounds_are_attained(model):
    q = spectrum(model)[1].T
    hold(claims.kantorovich_attained(model, q[model.n // 2], q[0] + q[-1]))


def test_wrong_answers_are_rejected():
    model = example([1, 1], [[1, 0], [0, 4]])  # the upper bound is 25/16
    reject(claims.kantorovich_bounds(model, 0.999999))
    reject(claims.kantorovich_bounds(model, 25 / 16 + 1e-9))
    reject(claims.kantorovich_attained(model, vector([1, 0]), vector([2, 1])))
    reject(claims.kantorovich_attained(model, vector([1, 1]), vector([1, 1])))
