"""Which arguments a candidate gets, and in what order."""

import inspect
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from difflib import get_close_matches

STEP_ORDER = "g", "B", "radius"
LOOP_ORDER = "fun", "x0", "grad", "hess", "radius", "eta", "gtol", "max_iter", "max_radius"

# Each name, with its other spellings in lower case and without underscores.
_STEP_NAMES = {
    "g": "g grad gradient",
    "B": "b hess hessian",
    "Binv": "binv",
    "radius": "radius delta δ",
    "tol": "tol",
    "max_iter": "maxiter",
}
_LOOP_NAMES = {
    "fun": "fun f func objective",
    "x0": "x0 x",
    "grad": "grad gradient jac g df gradf",
    "hess": "hess hessian h d2f hessf",
    "radius": "radius delta δ radius0 delta0 initialradius",
    "eta": "eta",
    "gtol": "gtol tol",
    "max_iter": "maxiter maxit maxiters maxiterations",
    "max_radius": "maxradius deltamax maxdelta deltahat radiusmax",
}


@dataclass(frozen=True)
class Binding:
    """The names passed by position, and those passed by keyword under the function's own names."""

    positional: Sequence[str]
    keywords: dict[str, str] = field(default_factory=dict)

    def passes(self, name: str) -> bool:
        """Whether the function is given this."""
        return name in self.positional or name in self.keywords.values()

    def __str__(self) -> str:
        return ", ".join([*self.positional, *(f"{k}={v}" for k, v in self.keywords.items())])


@dataclass(frozen=True)
class Parameter:
    """One of a function's own parameters."""

    name: str
    required: bool = True
    by_position: bool = True
    by_keyword: bool = False


def _meaning(spelling: str, loop: bool) -> str | None:
    plain = spelling.lower().replace("_", "")
    names = _LOOP_NAMES if loop else _STEP_NAMES
    return next((name for name, others in names.items() if plain in others.split()), None)


def parse(args: str | Sequence[str], loop: bool) -> tuple[str, ...]:
    """An order such as "B,g,radius", checked, and in the standard spelling."""
    known, order = list(_LOOP_NAMES if loop else _STEP_NAMES), list[str]()
    for word in args.replace(",", " ").split() if isinstance(args, str) else args:
        if (name := _meaning(word, loop)) is None:
            nearest = (
                ["B' or, for its inverse, 'Binv"] if word == "H" else get_close_matches(word, known)
            )
            hint = f"did you mean '{nearest[0]}'? " if nearest else ""
            raise ValueError(f"unknown argument {word!r}: {hint}choose from {', '.join(known)}")
        order.append(name)
    if missing := [name for name in (LOOP_ORDER[:4] if loop else STEP_ORDER) if name not in order]:
        raise ValueError(f"the arguments must include {' and '.join(missing)}")
    return tuple(order)


def parameters_of(function: Callable[..., object]) -> list[Parameter] | None:
    """A Python function's parameters, or None if it does not say."""
    try:
        found = inspect.signature(function).parameters.values()
    except ValueError:
        return None
    if any(p.kind is p.VAR_POSITIONAL for p in found):
        return None
    parameters = [
        Parameter(p.name, p.default is p.empty, p.kind < p.KEYWORD_ONLY, p.kind > p.POSITIONAL_ONLY)
        for p in found
        if p.kind is not p.VAR_KEYWORD
    ]
    if any(p.kind is p.VAR_KEYWORD for p in found):  # it takes any of a loop's parameters
        taken = {_meaning(p.name, loop=True) for p in parameters}
        parameters += [Parameter(n, False, False, True) for n in LOOP_ORDER if n not in taken]
    return parameters


def bind(parameters: list[Parameter] | None, loop: bool, order: Sequence[str] | None) -> Binding:
    """Follow the stated order, or else the documented default."""
    if parameters is None:
        return Binding(order or (LOOP_ORDER if loop else STEP_ORDER))
    named = {p.name: meaning for p in parameters if (meaning := _meaning(p.name, loop))}
    places = sum(p.by_position for p in parameters)
    if order is None and loop:
        recognised = all(p.name in named for p in parameters if p.required)
        if recognised and set(named.values()) >= set(LOOP_ORDER[:4]):
            if all(p.by_keyword for p in parameters):
                return Binding((), named)
            return Binding([named[p.name] for p in parameters if p.name in named])
        order = LOOP_ORDER[: max(places, 4)]
    order = order or STEP_ORDER
    keywords = {
        p.name: named[p.name] for p in parameters[places:] if named.get(p.name) in order[places:]
    }
    return Binding([name for name in order if name not in keywords.values()], keywords)


def with_tol(binding: Binding, parameters: list[Parameter] | None) -> Binding:
    """Also pass `tol`, if the function has a parameter of that name after the others."""
    rest = (parameters or [])[len(binding.positional) :]
    if any(p.name == "tol" and p.by_keyword for p in rest):
        return Binding(binding.positional, binding.keywords | {"tol": "tol"})
    if rest and rest[0].name == "tol":
        return Binding([*binding.positional, "tol"], binding.keywords)
    return binding


def choose(parameters: list[Parameter] | None, kind: str, order: Sequence[str] | None) -> Binding:
    """How to call a function with these parameters as a solver of this kind."""
    binding = bind(parameters, kind == "minimizer", order)
    return with_tol(binding, parameters) if kind == "steihaug" and order is None else binding
