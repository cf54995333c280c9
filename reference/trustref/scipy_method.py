"""`minimize`, in the form that `scipy.optimize.minimize` takes as its ``method``."""

import inspect
import warnings
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

from trustref._linear import Array
from trustref._result import Record, Status
from trustref.minimize import minimize

if TYPE_CHECKING:
    from scipy.optimize import OptimizeResult

__all__ = ["scipy_method"]

_RENAMED = {
    "initial_trust_radius": "radius",
    "max_trust_radius": "max_radius",
    "maxiter": "max_iter",
}
_OPTIONS = {"step", "eta", "gtol", "scale", *_RENAMED.values()}
# SciPy's own codes for its trust-region methods, and then one more.
_CODES = {
    Status.CONVERGED: 0,
    Status.ITERATION_LIMIT: 1,
    Status.STALLED: 2,
    Status.NOT_FINITE: 3,
    Status.UNBOUNDED: 4,
    Status.CALLBACK: 99,
}


# SciPy passes its caller's arguments through untyped, hence each Any. `minimize` validates them.
def scipy_method(
    fun: Callable[..., object],
    x0: Array,
    args: tuple[object, ...] = (),
    jac: Any = None,
    hess: Any = None,
    hessp: Any = None,
    bounds: object = None,
    constraints: object = (),
    callback: Callable[..., object] | None = None,
    **options: Any,
) -> "OptimizeResult":
    """Use as ``scipy.optimize.minimize(fun, x0, jac=..., hess=..., method=scipy_method)``.

    ``options`` takes `minimize`'s keywords, and SciPy's ``initial_trust_radius``,
    ``max_trust_radius``, ``maxiter``, ``disp`` and ``return_all``. ``tol`` sets ``gtol``. ``hess``
    may be SciPy's ``SR1()`` or ``BFGS()``, which selects our update of that name.
    """
    from scipy import optimize  # slow to import, and needed nowhere else

    if bounds is not None or constraints:
        raise ValueError(
            "scipy_method is unconstrained: for bounds or constraints use trust-constr"
        )
    if not callable(jac):
        raise ValueError("scipy_method needs the gradient: pass jac as a function, or jac=True")
    if isinstance(hess, optimize.SR1 | optimize.BFGS):
        hess = "sr1" if isinstance(hess, optimize.SR1) else "bfgs"
    given = {
        _RENAMED.get(name, name): value for name, value in options.items() if value is not None
    }
    if "tol" in given:
        given.setdefault("gtol", given["tol"])
    if unknown := given.keys() - _OPTIONS - {"tol", "disp", "return_all"}:
        message = f"Unknown solver options: {', '.join(sorted(unknown))}"
        warnings.warn(message, optimize.OptimizeWarning, stacklevel=3)
    visited = [x0] if given.get("return_all") else None

    def with_args(function: Any) -> Any:
        return (lambda *point: function(*point, *args)) if callable(function) else function

    result = minimize(
        with_args(fun),
        x0,
        with_args(jac),
        with_args(hess),
        hessp=with_args(hessp) if hess is None else None,
        callback=_reporter(callback, visited) if callback or visited else None,
        **{name: given[name] for name in given.keys() & _OPTIONS},
    )
    if given.get("disp"):
        print(f"{result.trace}\n{result.message}")
    shared = "x", "fun", "success", "message", "nit", "nfev", "njev", "nhev", "trace"
    fields = {name: getattr(result, name) for name in shared}
    fields |= {"jac": result.grad, "status": _CODES[result.status]}
    return optimize.OptimizeResult(**fields, **({"allvecs": visited} if visited else {}))


def _reporter(
    callback: Callable[..., object] | None, visited: list[Array] | None
) -> Callable[[Record], None]:
    """SciPy chooses what a callback receives by the name of its one parameter."""
    from scipy.optimize import OptimizeResult

    try:
        names = list(inspect.signature(callback).parameters) if callback else []
    except ValueError:  # a builtin with no signature
        names = []

    def report(record: Record) -> None:
        assert record.x is not None and record.p is not None  # a callback's record is whole
        x = record.x + record.p if record.accepted else record.x
        if visited:
            visited.append(x.copy())
        if callback and names == ["intermediate_result"]:
            state = {"x": x.copy(), "fun": record.trial_fun if record.accepted else record.fun}
            callback(intermediate_result=OptimizeResult(**state))
        elif callback:
            callback(x.copy())

    return report
