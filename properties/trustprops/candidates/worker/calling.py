"""Call a Python candidate on copies of its inputs, and find the step in what it returns."""

import os
import traceback
import warnings
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .arguments import Binding

Array = NDArray[np.float64]

_LIBRARIES = os.path.dirname(os.__file__), os.path.dirname(np.__path__[0])


@dataclass(frozen=True)
class Reply:
    """A candidate's answer, or else the `error` that says why there is none.

    `raised` marks an error that the candidate raised itself, and `lost` a hang, crash or flood.
    `changed` names the inputs that it overwrote.
    """

    answer: list[float] | None = None
    error: str = ""
    raised: bool = False
    lost: bool = False
    changed: tuple[str, ...] = ()


class Interrupted(BaseException):
    """Raised inside a candidate to stop it. Its own ``except Exception`` does not catch this."""


def call(
    function: Callable[..., object], binding: Binding, values: Mapping[str, object], n: int
) -> Reply:
    """Whatever the function does, short of ending the process, this returns a reply."""
    given = {k: v.copy() if isinstance(v, np.ndarray) else v for k, v in values.items()}
    try:
        with warnings.catch_warnings(), np.errstate(all="ignore"):
            warnings.simplefilter("ignore")
            keywords = {own: given[name] for own, name in binding.keywords.items()}
            returned = function(*(given[name] for name in binding.positional), **keywords)
    except Interrupted as stop:
        return Reply(error=str(stop), lost=True)
    except KeyboardInterrupt:
        raise
    except BaseException as error:
        return Reply(error=f"it raised {describe(error)}", raised=True)
    arrays = {k: v for k, v in values.items() if isinstance(v, np.ndarray)}
    changed = tuple(k for k, v in arrays.items() if not np.array_equal(v, np.asarray(given[k])))
    try:
        return Reply(_step_in(returned, n), changed=changed)
    except Exception as error:  # the returned object is the candidate's code too
        return Reply(error=str(error), changed=changed)


def step_values(
    g: Array, B: Array, radius: float, tol: float, binding: Binding
) -> dict[str, object]:
    """Everything that a step solver may be given, by name."""
    values = {"g": g, "B": B, "radius": radius, "tol": tol, "max_iter": 1000 * len(g)}
    return values | {"Binv": np.linalg.pinv(B, 0)} if binding.passes("Binv") else values


def loop_values(
    x0: Array, parameters: Mapping[str, float], evaluate: Callable[[str, Array], Array]
) -> dict[str, object]:
    """Everything that an outer loop may be given, by name."""

    def at(name: str, x: ArrayLike) -> Array:
        point = np.array(x, dtype=float).ravel()
        if point.size != x0.size:
            raise ValueError(f"{name} needs a point with {x0.size} entries, not {point.size}")
        return evaluate(name, point)

    return {
        "fun": lambda x: np.float64(at("fun", x)[0]),
        "grad": lambda x: at("grad", x),
        "hess": lambda x: at("hess", x).reshape(x0.size, x0.size),
        "x0": x0,
        **parameters,
        "max_iter": int(parameters["max_iter"]),
    }


def describe(error: BaseException) -> str:
    """An exception, with the last line of the candidate's own code that it passed through."""
    frames = [
        frame
        for frame in traceback.extract_tb(error.__traceback__)
        if Path(frame.filename).parent != Path(__file__).parent
        and "importlib" not in frame.filename
    ]
    own = [frame for frame in frames if not frame.filename.startswith(_LIBRARIES)] or frames
    place = f" ({Path(own[-1].filename).name}, line {own[-1].lineno})" if own else ""
    return f"{type(error).__name__}: {str(error)[:300]}{place}"


def _step_in(returned: object, n: int) -> list[float]:
    """A flat array, list, column or matrix; a tuple that starts with one; or a field p or x."""
    for name in "p", "x":
        if isinstance(returned, Mapping) and name in returned:
            return _step_in(returned[name], n)
        if hasattr(returned, name) and not isinstance(returned, tuple):
            return _step_in(getattr(returned, name), n)
    if isinstance(returned, tuple | list) and returned and np.size(returned[0]) == n:
        returned = returned[0]
    if returned is None:
        raise ValueError("it returned None")
    try:
        step = np.asarray(returned).astype(complex)
    except (TypeError, ValueError):
        raise ValueError(f"it returned {returned!r:.80}; expected a vector of length {n}") from None
    if step.size != n or step.ndim > 2 or max(step.shape, default=1) != n:
        raise ValueError(f"it returned shape {step.shape}; expected a vector of length {n}")
    # Polynomial roots and general eigensolvers leave an imaginary part that is only rounding.
    if abs(step.imag).max() > n * np.finfo(float).eps * abs(step.real).max():
        raise ValueError(f"it returned complex numbers: {step.ravel()[:4].tolist()}")
    return [float(x) for x in step.real.ravel()]
