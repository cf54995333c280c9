"""Wrong outer loops. Each departs from Algorithm 4.1 in one way."""

import itertools

import numpy as np
from numpy.linalg import norm

from solvers.parts import model
from solvers.right_loops import dogleg_or_cauchy


def _loop(
    fun,
    x0,
    grad,
    hess,
    radius,
    eta,
    gtol,
    max_iter,
    max_radius,
    step=dogleg_or_cauchy,
    ratio=lambda gained, g, B, p: gained / -model(g, B, p),
    on_boundary=lambda p, radius: norm(p) >= (1 - 1e-12) * radius,
    poor=0.25,
    good=0.75,
    shrink=0.25,
    grow=2.0,
    after_accepting=lambda old, new: new,
    after_rejecting=lambda old, trial: old,
):
    """Run Algorithm 4.1, which is right until one of the defaults is replaced.

    The two `after` hooks choose the next (f, g, B). A max_iter of None means no cap.
    """
    x = np.array(x0, dtype=float)
    f, g, B = fun(x), grad(x), hess(x)
    for _ in itertools.count() if max_iter is None else range(max_iter):
        if norm(g) <= gtol:
            break
        p = step(g, B, radius)
        trial = x + p
        f_new = fun(trial)
        rho = ratio(f - f_new, g, B, p)
        if rho < poor:
            radius *= shrink
        elif rho > good and on_boundary(p, radius):
            radius = min(grow * radius, max_radius)
        if rho > eta:
            x = trial
            f, g, B = after_accepting((f, g, B), (f_new, grad(x), hess(x)))
        else:
            f, g, B = after_rejecting((f, g, B), trial)
    return x


def loop_exact_equality(fun, x0, grad, hess, radius, eta, gtol, max_iter, max_radius):
    """Tests the boundary with norm(p) == radius, which rounding often defeats."""
    given = fun, x0, grad, hess, radius, eta, gtol, max_iter, max_radius
    return _loop(*given, on_boundary=lambda p, radius: norm(p) == radius)


def loop_absolute_ratio(fun, x0, grad, hess, radius, eta, gtol, max_iter, max_radius):
    """Uses |rho|, so accepts steps that raise f."""
    given = fun, x0, grad, hess, radius, eta, gtol, max_iter, max_radius
    return _loop(*given, ratio=lambda gained, g, B, p: abs(gained / model(g, B, p)))


def loop_half_missing(fun, x0, grad, hess, radius, eta, gtol, max_iter, max_radius):
    """Leaves the 1/2 out of the predicted reduction."""
    given = fun, x0, grad, hess, radius, eta, gtol, max_iter, max_radius
    return _loop(*given, ratio=lambda gained, g, B, p: gained / -model(g, 2 * B, p))


def loop_half_doubled(fun, x0, grad, hess, radius, eta, gtol, max_iter, max_radius):
    """Applies the 1/2 twice in the predicted reduction."""
    given = fun, x0, grad, hess, radius, eta, gtol, max_iter, max_radius
    return _loop(*given, ratio=lambda gained, g, B, p: gained / -model(g, B / 2, p))


def loop_misplaced_decimal(fun, x0, grad, hess, radius, eta, gtol, max_iter, max_radius):
    """Has 0.075 for 0.75."""
    given = fun, x0, grad, hess, radius, eta, gtol, max_iter, max_radius
    return _loop(*given, good=0.075)


def loop_stale_value(fun, x0, grad, hess, radius, eta, gtol, max_iter, max_radius):
    """Never updates f after accepting a step."""
    given = fun, x0, grad, hess, radius, eta, gtol, max_iter, max_radius
    return _loop(*given, after_accepting=lambda old, new: (old[0], new[1], new[2]))


def loop_stale_gradient(fun, x0, grad, hess, radius, eta, gtol, max_iter, max_radius):
    """Never updates the gradient after accepting a step."""
    given = fun, x0, grad, hess, radius, eta, gtol, max_iter, max_radius
    return _loop(*given, after_accepting=lambda old, new: (new[0], old[1], new[2]))


def loop_stale_hessian(fun, x0, grad, hess, radius, eta, gtol, max_iter, max_radius):
    """Never updates the Hessian after accepting a step."""
    given = fun, x0, grad, hess, radius, eta, gtol, max_iter, max_radius
    return _loop(*given, after_accepting=lambda old, new: (new[0], new[1], old[2]))


def loop_gradient_after_rejection(fun, x0, grad, hess, radius, eta, gtol, max_iter, max_radius):
    """Takes the gradient from the trial point after a rejection."""
    given = fun, x0, grad, hess, radius, eta, gtol, max_iter, max_radius
    return _loop(*given, after_rejecting=lambda old, trial: (old[0], grad(trial), old[2]))


def loop_value_after_rejection(fun, x0, grad, hess, radius, eta, gtol, max_iter, max_radius):
    """Takes f from the trial point after a rejection."""
    given = fun, x0, grad, hess, radius, eta, gtol, max_iter, max_radius
    return _loop(*given, after_rejecting=lambda old, trial: (fun(trial), old[1], old[2]))


def loop_no_cap(fun, x0, grad, hess, radius, eta, gtol, max_iter, max_radius):
    """Ignores max_iter, so may never return."""
    return _loop(fun, x0, grad, hess, radius, eta, gtol, None, max_radius)


def loop_one_step_too_many(fun, x0, grad, hess, radius, eta, gtol, max_iter, max_radius):
    """Takes max_iter + 1 trial steps."""
    return _loop(fun, x0, grad, hess, radius, eta, gtol, max_iter + 1, max_radius)


def loop_halves(fun, x0, grad, hess, radius, eta, gtol, max_iter, max_radius):
    """Shrinks the radius by 2 in place of 4."""
    given = fun, x0, grad, hess, radius, eta, gtol, max_iter, max_radius
    return _loop(*given, shrink=0.5)


def loop_triples(fun, x0, grad, hess, radius, eta, gtol, max_iter, max_radius):
    """Grows the radius by 3 in place of 2."""
    given = fun, x0, grad, hess, radius, eta, gtol, max_iter, max_radius
    return _loop(*given, grow=3.0)


def loop_never_grows(fun, x0, grad, hess, radius, eta, gtol, max_iter, max_radius):
    """Never grows the radius."""
    given = fun, x0, grad, hess, radius, eta, gtol, max_iter, max_radius
    return _loop(*given, grow=1.0)


def loop_grows_inside(fun, x0, grad, hess, radius, eta, gtol, max_iter, max_radius):
    """Grows the radius after a good step even if it was inside the region."""
    given = fun, x0, grad, hess, radius, eta, gtol, max_iter, max_radius
    return _loop(*given, on_boundary=lambda p, radius: True)


def loop_loose_boundary(fun, x0, grad, hess, radius, eta, gtol, max_iter, max_radius):
    """Counts a step as on the boundary from nine tenths of the radius."""
    given = fun, x0, grad, hess, radius, eta, gtol, max_iter, max_radius
    return _loop(*given, on_boundary=lambda p, radius: norm(p) >= 0.9 * radius)


def loop_shrink_band(fun, x0, grad, hess, radius, eta, gtol, max_iter, max_radius):
    """Shrinks for rho below 0.3 in place of 0.25."""
    given = fun, x0, grad, hess, radius, eta, gtol, max_iter, max_radius
    return _loop(*given, poor=0.3)


def loop_growth_band(fun, x0, grad, hess, radius, eta, gtol, max_iter, max_radius):
    """Grows for rho above 0.8 in place of 0.75."""
    given = fun, x0, grad, hess, radius, eta, gtol, max_iter, max_radius
    return _loop(*given, good=0.8)


def loop_ignores_eta(fun, x0, grad, hess, radius, eta, gtol, max_iter, max_radius):
    """Accepts any decrease, whatever eta is."""
    return _loop(fun, x0, grad, hess, radius, 0.0, gtol, max_iter, max_radius)


def loop_accepts_everything(fun, x0, grad, hess, radius, eta, gtol, max_iter, max_radius):
    """Accepts every step."""
    return _loop(fun, x0, grad, hess, radius, -np.inf, gtol, max_iter, max_radius)


def loop_ignores_max_radius(fun, x0, grad, hess, radius, eta, gtol, max_iter, max_radius):
    """Lets the radius grow without limit."""
    return _loop(fun, x0, grad, hess, radius, eta, gtol, max_iter, np.inf)


def loop_ignores_radius(fun, x0, grad, hess, radius, eta, gtol, max_iter, max_radius):
    """Starts from a radius of 1, or max_radius if less, whatever it is given."""
    return _loop(fun, x0, grad, hess, min(1.0, max_radius), eta, gtol, max_iter, max_radius)


def loop_squared_gtol(fun, x0, grad, hess, radius, eta, gtol, max_iter, max_radius):
    """Compares |g|^2 with gtol, so stops early."""
    return _loop(fun, x0, grad, hess, radius, eta, np.sqrt(gtol), max_iter, max_radius)


def loop_timid_step(fun, x0, grad, hess, radius, eta, gtol, max_iter, max_radius):
    """Takes a tenth of each step, too little for sufficient decrease."""
    given = fun, x0, grad, hess, radius, eta, gtol, max_iter, max_radius
    return _loop(*given, step=lambda g, B, radius: 0.1 * dogleg_or_cauchy(g, B, radius))
