"""Rates of convergence. Proofs: proofs_notes/rates.md."""

from dataclasses import replace
from itertools import islice

import numpy as np
from hypothesis import given
from hypothesis import strategies as st
from mpmath import mp

import trustref
from trustprops._pytest.ledger import hold, reject
from trustprops._pytest.runs import Start, run, starts
from trustprops.cases.functions import Quadratic, Waves, displacements
from trustprops.cases.matrices import in_basis, rotation
from trustprops.claims import rates as claims
from trustprops.oracle.cauchy import cauchy
from trustprops.oracle.minimize import exact_step, moves
from trustprops.oracle.real import norm, vector

# Enough for any run that converges quadratically, and an end for those that do not.
MOST_STEPS = 60
VALLEY = Start(Waves((1, 2), 4, ((1, 1, (1, 1)),)), (1.125, 2), radius=2.0**-5)


def oracle_moves(start, solver=exact_step):
    return moves(start.function, vector(start.x0), solver, start.radius, start.eta, claims.GTOL)


def long_run(start, solver=exact_step):
    with mp.workdps(claims.DIGITS):
        return list(islice(oracle_moves(start, solver), MOST_STEPS))


def descent(bowl, x0, step=trustref.cauchy):
    """The iterates in a region too large to matter, where a Cauchy step is an exact line search."""
    options = {"step": step, "radius": 1e6, "gtol": 0, "max_iter": 6}
    result = trustref.minimize(bowl.fun, x0, bowl.grad, bowl.hess, **options)
    return [*(record.x for record in result.trace), result.x]


@st.composite
def spectra(draw):
    """A quadratic with 1 ≤ κ ≤ 64, its ascending eigenvalues, and its eigenvectors."""
    eigenvalues = sorted(draw(st.lists(st.floats(1, 64), min_size=2, max_size=4)))
    Q = rotation(draw(st.randoms(use_true_random=False)), len(eigenvalues))
    return Quadratic(in_basis(Q, eigenvalues, eigenvalues)[1]), eigenvalues, Q


@given(starts(convex=True))
def test_the_region_goes_inactive_and_convergence_is_quadratic(start):
    """Theorem 4.9, at 400 digits."""
    trace = long_run(start)
    assert len(trace) < MOST_STEPS
    hold(claims.region_goes_inactive(start.function, trace))
    hold(claims.converges_quadratically(start.function, trace))


@given(starts(convex=True))
def test_the_run_in_doubles_follows_the_oracles(start):
    trace = run(start, trustref.exact, "exact", max_iter=6)
    hold(claims.doubles_follow_the_oracle(trace, oracle_moves(start)))


@given(spectra(), st.data())
def test_cauchy_steps_converge_linearly_and_no_faster(spectrum, data):
    bowl = spectrum[0]
    points = descent(bowl, data.draw(displacements(len(bowl.B))))
    hold([claims.kantorovich_rate(bowl, points), claims.cauchy_is_only_linear(bowl, points)])


@given(spectra())
def test_the_worst_start_attains_kantorovichs_rate(spectrum):
    bowl, eigenvalues, Q = spectrum
    points = descent(bowl, Q[:, 0] / eigenvalues[0] + Q[:, -1] / eigenvalues[-1])
    hold(claims.worst_start_attains_rate(bowl, points))


def test_wrong_answers_are_rejected():
    function = VALLEY.function
    reject(claims.converges_quadratically(function, long_run(VALLEY, lambda m: cauchy(m).p)))
    almost = long_run(VALLEY, lambda model: exact_step(model) * (1 - mp.mpf(10) ** -30))
    reject(claims.converges_quadratically(function, almost))  # doubles could never tell
    true = long_run(VALLEY)
    reject(claims.region_goes_inactive(function, [replace(move, rho=0.7) for move in true]))
    reject(claims.region_goes_inactive(function, [replace(m, on_boundary=True) for m in true]))
    to_boundary = long_run(VALLEY, lambda m: exact_step(m) * (m.radius / norm(exact_step(m))))
    reject(claims.region_goes_inactive(function, to_boundary))
    by_dogleg = run(VALLEY, trustref.dogleg, "exact")
    reject(claims.doubles_follow_the_oracle(by_dogleg, oracle_moves(VALLEY)))
    capped = run(replace(VALLEY, max_radius=VALLEY.radius), trustref.exact, "exact")
    reject(claims.doubles_follow_the_oracle(capped, oracle_moves(VALLEY)))

    bowl, worst = Quadratic(np.diag([1.0, 4.0])), [4, 1]
    short = descent(bowl, worst, lambda g, B, radius: 0.999 * trustref.cauchy(g, B, radius).p)
    reject(claims.kantorovich_rate(bowl, short))
    reject(claims.worst_start_attains_rate(bowl, descent(bowl, [4, 1.001])))
    reject(claims.cauchy_is_only_linear(bowl, [np.array([x, 0]) for x in (0.5, 0.25, 0.0625)]))
