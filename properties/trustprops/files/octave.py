"""The text that Octave's `save` writes by default, often under the name .mat."""

import re
from collections.abc import Iterator
from functools import partial

import numpy as np

from trustprops.files.market import coordinates, entries, spaced_rows
from trustprops.files.variables import Variable, require_small
from trustprops.problem import Array

HEADING = re.compile(r"^[#%] name: (\S+)\n[#%] type: (?:global )?(.+)", re.MULTILINE)
_SIZE = re.compile(r"^[#%] (rows|columns|nnz): (\d{1,19})$", re.MULTILINE)
_TYPES = "scalar", "matrix", "diagonal matrix", "sparse matrix"


def octave_variables(text: str, name: str) -> Iterator[Variable]:
    """Each variable, and each field of a struct."""
    headings, line, position = list(HEADING.finditer(text)), 1, 0
    for heading, end in zip(headings, [*(h.start() for h in headings[1:]), len(text)], strict=True):
        line, position = line + text.count("\n", position, heading.start()), heading.start()
        yield Variable(heading[1], partial(_array, text[position:end], heading[2], name, line))


def _array(block: str, declared: str, name: str, line: int) -> Array:
    kind, place = declared.strip().removeprefix("float "), f"{name}, line {line}"
    rows = spaced_rows(block, name, line)
    if kind == "scalar":
        return entries(rows, 1, place)
    size = {key: int(value) for key, value in _SIZE.findall(block)}
    if kind not in _TYPES or not {"rows", "columns"} <= size.keys():
        raise ValueError(f"{place}: expected a real matrix with its size, not {declared[:40]!r}")
    shape = size["rows"], size["columns"]
    require_small(shape, place)
    if kind == "sparse matrix":
        return coordinates(rows, shape, size.get("nnz", 0), place)
    if kind == "matrix":
        return entries(rows, shape[0] * shape[1], place).reshape(shape)
    matrix = np.zeros(shape)
    np.fill_diagonal(matrix, entries(rows, min(shape), place))
    return matrix
