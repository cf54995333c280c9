"""Right outer loops: Algorithm 4.1 of Nocedal and Wright."""

import math
from functools import cache

import numpy as np
from numpy.linalg import norm

from solvers.parts import is_definite, model
from solvers.right_cauchy import cauchy_fractions, cauchy_unit_direction
from solvers.right_exact import exact_bisection, exact_newton
from solvers.right_paths import dogleg_cholesky
from solvers.right_steihaug import steihaug_forward_root


def dogleg_or_cauchy(g, B, radius):
    """Takes the dogleg step if B is definite and the Cauchy point otherwise."""
    return (dogleg_cholesky if is_definite(B) else cauchy_unit_direction)(g, B, radius)


def loop_reevaluating(fun, x0, grad, hess, radius, eta, gtol, max_iter, max_radius):
    """Re-evaluates f, g and B every iteration; dogleg steps, boundary by tolerance."""
    x = np.array(x0, dtype=float)
    for _ in range(max_iter):
        g, B = grad(x), hess(x)
        if norm(g) <= gtol:
            break
        p = dogleg_or_cauchy(g, B, radius)
        rho = (fun(x) - fun(x + p)) / -model(g, B, p)
        if rho < 0.25:
            radius = radius / 4
        elif rho > 0.75 and abs(norm(p) - radius) <= 1e-12 * radius:
            radius = min(2 * radius, max_radius)
        if rho > eta:
            x = x + p
    return x


def loop_memoising(fun, x0, grad, hess, radius, eta, gtol, max_iter, max_radius):
    """Checks each gradient by central differences, and never asks for a value of f twice."""
    value = cache(lambda x: fun(np.array(x)))

    def checked(x):
        slopes = [(fun(x + h) - fun(x - h)) / 2e-6 for h in 1e-6 * np.eye(len(x))]
        assert norm(slopes - grad(x)) <= 1e-3 * (1 + norm(slopes))
        return grad(x)

    parameters = radius, eta, gtol, max_iter, max_radius
    return loop_reevaluating(lambda x: value(tuple(x)), x0, checked, hess, *parameters)


def loop_caching(fun, x0, grad, hess, radius, eta, gtol, max_iter, max_radius):
    """Evaluates each point once; Steihaug steps, boundary by flag."""
    x = np.array(x0, dtype=float)
    f, g, B = fun(x), grad(x), hess(x)
    trials = 0
    while trials < max_iter and norm(g) > gtol:
        trials += 1
        p, reason = steihaug_forward_root(g, B, radius, 1e-3)
        f_new = fun(x + p)
        rho = (f_new - f) / model(g, B, p)
        if rho > eta:
            x, f = x + p, f_new
            g, B = grad(x), hess(x)
        if not rho >= 0.25:
            radius *= 0.25
        elif rho > 0.75 and reason == "boundary":
            radius = min(2 * radius, max_radius)
    return x


def loop_trial_first(fun, x0, grad, hess, radius, eta, gtol, max_iter, max_radius):
    """Evaluates the trial point before the current one; exact steps, boundary by multiplier."""
    x = np.array(x0, dtype=float)
    for _ in range(max_iter):
        if norm(grad(x)) <= gtol:
            return x
        p, multiplier = exact_newton(grad(x), hess(x), radius)
        rho = (fun(x + p) - fun(x)) / (grad(x) @ p + p @ hess(x) @ p / 2)
        if rho < 1 / 4:
            radius /= 4
        if rho > 3 / 4 and (multiplier > 0 or norm(p) >= radius):
            radius = min(radius + radius, max_radius)
        x = x + p if rho > eta else x
    return x


def loop_without_ratio(fun, x0, grad, hess, radius, eta, gtol, max_iter, max_radius):
    """Looks odd: compares reductions without dividing, moves x in place and returns a list."""
    x = np.array(x0, dtype=float)
    f = fun(x)
    for _ in range(max_iter):
        g = grad(x)
        if math.hypot(*g) <= gtol:
            break
        B = hess(x)
        p = exact_bisection(g, B, radius)
        f_new, promised = fun(x + p), -model(g, B, p)
        gained = f - f_new
        if 4 * gained < promised:
            radius = math.ldexp(radius, -2)
        elif 4 * gained > 3 * promised and math.isclose(norm(p), radius, rel_tol=1e-12):
            radius = 2 * min(radius, max_radius / 2)
        if gained > eta * promised:
            x += p
            f = f_new
    return x.tolist()


def loop_nested(fun, x0, grad, hess, radius, eta, gtol, max_iter, max_radius):
    """Retries in an inner loop until a step is accepted; dogleg steps, boundary by tolerance."""
    x, left = np.array(x0, dtype=float), max_iter
    while left and norm(g := grad(x)) > gtol:
        f, B = fun(x), hess(x)
        while left:
            left -= 1
            p = dogleg_or_cauchy(g, B, radius)
            rho = (f - fun(x + p)) / -model(g, B, p)
            if rho > 0.75 and norm(p) >= (1 - 1e-12) * radius:
                radius = min(2 * radius, max_radius)
            elif not rho >= 0.25:
                radius /= 4
            if rho > eta:
                x = x + p
                break
    return x


def loop_cauchy(fun, x0, grad, hess, radius, eta, gtol, max_iter, max_radius):
    """Takes Cauchy steps, so converges only linearly; caches values, boundary by flag."""
    x = np.array(x0, dtype=float)
    f, g, B = fun(x), grad(x), hess(x)
    for _ in range(max_iter):
        if norm(g) <= gtol:
            break
        p, on_boundary = cauchy_fractions(g, B, radius)
        f_new = fun(x + p)
        rho = (f - f_new) / -model(g, B, p)
        factor = 0.25 if rho < 0.25 else 2 if rho > 0.75 and on_boundary else 1
        radius = min(factor * radius, max_radius)
        if rho > eta:
            x = x + p
            f, g, B = f_new, grad(x), hess(x)
    return x
