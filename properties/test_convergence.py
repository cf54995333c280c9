"""Global convergence, to first and second order. Proofs: proofs_notes/convergence.md."""

from dataclasses import replace

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

import trustref
from trustprops._pytest.ledger import hold, reject
from trustprops._pytest.runs import Start, falsified, run, starts
from trustprops._pytest.trials import SOLVERS
from trustprops.cases.functions import Waves, displacements, powers_of_two, waves
from trustprops.claims import convergence as claims
from trustprops.claims import minimize as invariants
from trustprops.claims.convergence import Promise

GTOL = 1e-6
STRETCHES, SHORTENINGS = st.sampled_from([1, 1.5, 4, 16]), st.sampled_from([1, 0.75, 0.5])
# At the centre, the first has f″ = β₁ = 2 and the second has f‴ = L = 1.
STIFF, SKEW = Waves((1,), 1, ((1, 0, (1,)),)), Waves((1,), 1, ((0, 1, (1,)),))


def inexact(solver, stretch, shortening):
    """A user's solver, which shortens the step for a larger region; and what it can promise."""

    def step(g, B, radius):
        return shortening * solver(g, B, stretch * radius).p

    return step, Promise(gamma=max(shortening * stretch, 1), share=shortening**2)


def ridge(depth, height):
    """A start on the line x₀ = 1, across which f is even, and which leads to a saddle."""
    return Start(Waves((1, 1), 1, ((-depth, 0, (1, 0)), (0.5, 0.5, (0, 1)))), (1, 1 + height))


@given(waves(), st.data(), powers_of_two(-30, 2))
def test_the_model_errs_by_the_square_or_the_cube_of_the_step(function, data, length):
    x, p, u, v = (data.draw(displacements(function.n)) for _ in range(4))
    x, p, B = x + function.centre, length * p, np.outer(u, u) - np.outer(v, v)
    hold(claims.model_error_is_second_order(function, x, p, B, np.linalg.norm(B, 2)))
    hold(claims.model_error_is_third_order(function, x, p, function.hessian_lipschitz))


@given(
    starts(),
    st.sampled_from(list(SOLVERS.values())),
    st.sampled_from(["exact", "sr1", "bfgs", "zero"]),
    STRETCHES,
    SHORTENINGS,
)
def test_the_gradient_cannot_stay_large(start, solver, hessian, stretch, shortening):
    """Theorems 4.5 (η = 0) and 4.6 (η > 0), with steps up to γΔ long."""
    step, promise = inexact(solver, stretch, shortening)
    trace = run(start, step, hessian, gtol=GTOL, max_iter=30)
    hold([invariants.radius_rule(trace), invariants.acceptance_rule(trace)])
    hold(claims.radius_is_bounded_below(trace, promise))
    hold(claims.steps_are_bounded(trace, promise))
    hold(claims.halving_the_gradient_costs(trace, promise))
    hold(claims.first_order_at_return(trace))


@st.composite
def starts_at_saddles(draw):
    """The centre, or a point beside it, of a function whose waves all curve down there."""
    start = draw(starts())
    crests = tuple((-abs(a), b, u) for a, b, u in start.function.waves)
    function = replace(start.function, waves=crests, bowl=start.function.bowl / 8)
    away = draw(st.sampled_from([0, 2.0**-30, 2.0**-6])) * np.subtract(start.x0, function.centre)
    return replace(start, function=function, x0=tuple(away + function.centre))


@given(starts() | starts_at_saddles(), STRETCHES, SHORTENINGS)
def test_nearly_exact_steps_use_negative_curvature(start, stretch, shortening):
    """The inequalities behind Theorem 4.8."""
    step, promise = inexact(trustref.exact, stretch, shortening)
    trace = run(start, step, "exact", max_iter=10)
    hold(claims.negative_curvature_is_used(trace, promise))


@given(starts() | starts_at_saddles())
def test_exact_steps_return_a_second_order_point(start):
    trace = run(start, trustref.exact, "exact", gtol=GTOL)
    hold([claims.first_order_at_return(trace), claims.second_order_at_return(trace)])


@given(st.floats(2, 16), st.floats(-4, 4))
def test_cauchy_steps_stop_at_a_saddle_that_exact_steps_leave(depth, height):
    start = ridge(depth, height)
    hold(claims.cauchy_can_stop_at_saddle(run(start, trustref.cauchy, "exact", gtol=GTOL)))
    hold(claims.second_order_at_return(run(start, trustref.exact, "exact", gtol=GTOL)))


def test_wrong_answers_are_rejected():
    x, p = np.ones(1), np.array([2.0**-10])
    reject(claims.model_error_is_second_order(STIFF, x, p, -np.eye(1), 0.999))
    reject(claims.model_error_is_third_order(SKEW, x, p, 0.999))

    start = Start(STIFF, (4,), radius=0.25, eta=0.2)
    true = run(start, trustref.cauchy, "zero", gtol=GTOL)
    long, _ = inexact(trustref.cauchy, 256, 1)
    reject(claims.radius_is_bounded_below(run(start, long, "zero", max_iter=9), Promise(gamma=1)))
    crawl = run(start, lambda g, B, radius: -g / 1024, "zero", max_iter=30)
    reject(claims.steps_are_bounded(crawl, Promise()))
    stuck = falsified(true, 0, fun=min(record.fun for record in true.records))
    reject(claims.halving_the_gradient_costs(stuck, Promise()))
    reject(claims.first_order_at_return(replace(true, x=np.array([1 + 0.500001 * GTOL]))))

    by_cauchy = run(ridge(2, 1), trustref.cauchy, "exact", gtol=GTOL)
    by_exact = run(ridge(2, 1), trustref.exact, "exact", gtol=GTOL)
    reject(claims.negative_curvature_is_used(by_cauchy, Promise()))
    short = run(replace(ridge(2, 0), radius=0.125), trustref.exact, "exact", max_iter=1)
    reject(claims.negative_curvature_is_used(falsified(short, 0, rho=0.75), Promise()))
    reject(claims.second_order_at_return(by_cauchy))
    reject(claims.cauchy_can_stop_at_saddle(by_exact))
