"""The allowances admit rounding and no more. Derivations: proofs_notes/rounding.md."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from trustprops._pytest.ledger import hold, reject
from trustprops._pytest.trials import SOLVERS, example
from trustprops.cases.strategies import problems
from trustprops.claims.rounding import Trial, feasible
from trustprops.oracle import answer
from trustprops.oracle.model import Model
from trustprops.oracle.real import to_doubles
from trustprops.verdict import judge, verdict


@pytest.mark.parametrize("kind", SOLVERS)
@given(data=st.data())
def test_the_oracles_answer_passes_when_rounded(kind, data):
    model = Model.of(data.draw(problems(kind, largest=4)))
    hold(verdict(Trial.of(model, to_doubles(answer(model, kind, 0.5).p)), kind).findings)


def test_wrong_answers_are_rejected():
    model = example([3, 4], np.eye(2))
    reject(feasible(Trial.of(model, [-0.6, -0.8 - 1e-12])))
    reject(feasible(Trial.of(model, [-0.66, -0.89], rtol=0.1)))
    for p in [np.nan, 0], [1, 2, 3], [1j, 0]:
        reject(judge([3, 4], np.eye(2), 1, p).findings[0])
