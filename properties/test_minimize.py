"""The invariants of Algorithm 4.1. Proofs: proofs_notes/minimize.md."""

from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st

import trustref
from trustprops._pytest.ledger import hold, reject
from trustprops._pytest.runs import Start, falsified, run, starts
from trustprops._pytest.trials import SOLVERS
from trustprops.cases.functions import Waves
from trustprops.claims import minimize as claims
from trustprops.kinds import Kind

# Only Steihaug's method can work from products.
METHODS = [
    *((kind, hessian) for kind in SOLVERS for hessian in ("exact", "sr1", "bfgs", "zero")),
    (Kind.STEIHAUG, "product"),
]
HILLS = Start(Waves((1, -2), 0.5, ((-2, 1, (1, 2)), (1, 0, (-2, 1)))), (5, 1), radius=0.5)


def raised(start, offset):
    return replace(start, function=replace(start.function, offset=offset))


def test_every_method_keeps_the_invariants():
    for kind, hessian in METHODS:
        trace = run(HILLS, SOLVERS[kind], hessian, max_iter=12)
        hold([claims.ratio_is_true(trace), claims.every_step_is_sufficient(trace)])
        hold([claims.radius_rule(trace), claims.acceptance_rule(trace)])
        hold(claims.value_never_rises(trace))


@given(
    starts(),
    st.sampled_from(METHODS),
    st.sampled_from([0, 2.0**30, -(2.0**48), 2.0**52]),
    st.sampled_from([1, 3, float("inf")]),
)
def test_every_trace_keeps_the_invariants(start, method, offset, headroom):
    """With no gtol and a large constant in f, many reductions sink below f's rounding."""
    kind, hessian = method
    start = replace(raised(start, offset), max_radius=headroom * start.radius)
    trace = run(start, SOLVERS[kind], hessian, max_iter=16)
    hold([claims.ratio_is_true(trace), claims.every_step_is_sufficient(trace)])
    hold([claims.radius_rule(trace), claims.acceptance_rule(trace)])
    hold(claims.value_never_rises(trace))


@pytest.mark.parametrize("offset", [0, 2.0**60], ids=["plain", "below rounding"])
def test_wrong_answers_are_rejected(offset):
    true = run(raised(HILLS, offset), trustref.exact, "exact", max_iter=3)
    first, second = true.records[:2]
    reject(claims.ratio_is_true(falsified(true, 0, rho=first.rho * 1.000001)))
    reject(claims.ratio_is_true(falsified(true, 0, predicted=first.predicted * 1.000001)))
    reject(claims.ratio_is_true(falsified(true, 0, fun=2 * first.fun)))
    reject(claims.radius_rule(falsified(true, 1, radius=second.radius / 2)))
    reject(claims.radius_rule(falsified(true, 0, rho=0.75)))
    reject(claims.radius_rule(replace(true, max_radius=first.radius)))
    reject(claims.acceptance_rule(falsified(true, 0, rho=true.eta)))
    reject(claims.acceptance_rule(replace(true, x=true.attempts[0].x)))
    reject(claims.value_never_rises(falsified(true, 0, trial_fun=first.fun * (1 + 2.0**-48))))
    reject(claims.every_step_is_sufficient(falsified(true, 0, radius=first.radius * 0.999999)))
    timid = run(HILLS, lambda g, B, radius: trustref.cauchy(g, B, radius).p / 4, "zero", max_iter=1)
    reject(claims.every_step_is_sufficient(timid))
