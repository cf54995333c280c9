"""The members of a JSON object, as arrays."""

import json
import re
from dataclasses import dataclass
from functools import partial

import numpy as np

from trustprops.files.digits import parse
from trustprops.files.variables import Variable, require_small
from trustprops.problem import Array

_REMARK = re.compile(r"^[ \t]*(//|#|```).*", re.MULTILINE)


@dataclass(frozen=True)
class _Object:
    """Unlike a dict, this keeps a repeated key, so that it can be refused."""

    members: list[tuple[str, object]]


def is_object(text: str) -> bool:
    """Whether the text opens a JSON object, after any lines of comment."""
    return _REMARK.sub("", text[:10_000]).lstrip("\ufeff \t\n").startswith("{")


def json_variables(text: str, name: str) -> list[Variable]:
    """The object's members; or, if it only wraps another object, that one's."""
    try:
        bare = _REMARK.sub("", text.lstrip("\ufeff"))
        found = json.loads(bare, parse_int=float, object_pairs_hook=_Object)
    except json.JSONDecodeError as error:
        place = f"{name}, line {error.lineno}, column {error.colno}"
        raise ValueError(f"{place}: not valid JSON ({error.msg})") from None
    except RecursionError:
        raise ValueError(f"{name} is nested too deeply") from None
    while len(found.members) == 1 and isinstance(found.members[0][1], _Object):
        found = found.members[0][1]
    return [Variable(k, partial(_array, v, f"{name}, {k:.40}")) for k, v in found.members]


def _array(value: object, place: str) -> Array:
    if not (isinstance(value, list) and value and isinstance(value[0], list)):
        return np.array(_row(value, place) if isinstance(value, list) else _number(value, place))
    require_small((len(value), len(value[0])), place)
    for i, row in enumerate(value):
        if not isinstance(row, list) or len(row) != len(value[0]):
            raise ValueError(f"{place}[{i}]: expected {len(value[0])} entries, as in the first row")
    return np.array([_row(row, f"{place}[{i}]") for i, row in enumerate(value)])


def _row(row: list[object], place: str) -> list[float]:
    require_small((len(row),), place)
    return [x if isinstance(x, float) else _number(x, f"{place}[{j}]") for j, x in enumerate(row)]


def _number(value: object, place: str) -> float:
    if isinstance(value, float):
        return value
    if isinstance(value, str) and (number := parse(value.strip())):
        return number.value
    kinds = {list: "a list", _Object: "an object"}
    found = kinds.get(type(value)) or json.dumps(value, ensure_ascii=False)[:40]
    raise ValueError(f"{place}: expected a number, but found {found}")
