"""Delimited text as people save it: from a program, a terminal or a spreadsheet."""

import csv
import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

from trustprops.files.digits import Number, parse

Cells = Sequence[str]

# A comma may be a decimal mark, so it comes after the marks that cannot be. Two spaces stand for
# aligned columns whose names hold single spaces.
_SEPARATORS = ["\t", ";", "|", ",", "  ", " "]
# These limits refuse the wrong file quickly. The first two count characters.
_LONGEST_PREAMBLE = 50_000
LONGEST_LINE = 100_000
_MOST_LINES = 500_000

# A spreadsheet's errors, such as #N/A, are values; and "#" alone may name a column.
_COMMENT = re.compile(r"\s*(#(?!N/A|NUM!|DIV/0!|VALUE!|REF!|[,;|\t])|%|//|!|```)+")
_END_COMMENT = re.compile(r'\s#\s[^",;|\t]*$')
_RULE = re.compile(r'[-=_+*:|,;"\s─━═│┼]*')
_DECLARED = re.compile(r'"?sep=(.)"?[,;\s]*', re.IGNORECASE)
_MISSING = {"", "-", "--", "---", "–", "—", "na", "n/a", "#n/a", "null", "none", "missing"}
_EITHER_MARK = re.compile(r"[+\-−]?[1-9]\d{0,2}[.,]\d{3}")
_GROUPED = re.compile(r"[+\-−]?[1-9]\d{0,2}([.,'’\s])\d{3}(?:\1\d{3})*(?:(?!\1)[.,]\d+)?")


@dataclass(frozen=True, slots=True)
class Row:
    """The cells of a row, and where a person would find it, such as "line 7"."""

    where: str
    cells: Cells


@dataclass(frozen=True)
class Table:
    """Rows of equal length, from the file called `name`. The header may be empty."""

    name: str
    header: Cells
    rows: Sequence[Row]

    def numbers(self, columns: Sequence[int]) -> list[list[Number | None]]:
        """These columns as numbers, with None for an entry that is blank or marked as missing."""
        marks = {_decimal_mark(row.cells[column]) for row in self.rows for column in columns}
        marks.discard("")
        return [[self._number(row, column, marks) for row in self.rows] for column in columns]

    def fault(self, row: Row, column: int, problem: str) -> ValueError:
        """An error that points at one cell."""
        label = f"{self.header[column]:.40}" if self.header else f"column {column + 1}"
        cell = row.cells[column][:40]
        return ValueError(f"{self.name}, {row.where}: {label} is {cell!r}, {problem}")

    def _number(self, row: Row, column: int, marks: set[str]) -> Number | None:
        text = row.cells[column]
        if is_missing(text):
            return None
        if _EITHER_MARK.fullmatch(text):
            if "," in text and marks == {"."}:
                text = text.replace(",", "")
            elif (marks == {","}) != ("," in text):
                advice = "which may be a decimal or thousands; write decimal points throughout"
                raise self.fault(row, column, advice)
        if (number := parse(_with_point(text))) is None:
            raise self.fault(row, column, "which is not a number")
        return number


def is_missing(cell: str) -> bool:
    """Whether a cell is blank, or says that it has no value."""
    return cell.lower() in _MISSING


def parse_table(text: str, name: str, is_header: Callable[[Cells], bool] | None = None) -> Table:
    """The table in a text, without its title, comments, blank rows, rules and closing remarks.

    It starts at the line that `is_header` accepts, or else at the first line of numbers. If there
    is no such line, the table has neither header nor rows.
    """
    if text.count("\n") > _MOST_LINES:
        raise ValueError(f"{name} has more than the limit of {_MOST_LINES:,} lines")
    lines = text.replace("\ufeff", "").split("\n")
    for number, line in enumerate(lines, 1):
        if len(line) > LONGEST_LINE:
            raise ValueError(f"{name}, line {number}: over {LONGEST_LINE:,} characters long")
    declared = _DECLARED.fullmatch(lines[0])
    separators = [declared[1]] if declared else _SEPARATORS
    if (found := _start(lines, separators, is_header)) is None:
        return Table(name, [], [])
    start, separator, first = found
    header = first if is_header else []
    body = [line if has_content(line) else "" for line in lines]
    if is_header:
        start += 1
        separator = _body_separator(body[start:], len(header), [separator, *separators])
    rows = _data(list(_rows(body, start, separator, name)), header, separator.isspace())
    if header and separator == " " and _indexed(rows, len(header)):
        header = ["", *header]
    return Table(name, header, [_fitted(row, len(header or first), name) for row in rows])


def _start(
    lines: Sequence[str], separators: Sequence[str], is_header: Callable[[Cells], bool] | None
) -> tuple[int, str, Cells] | None:
    """The first line's index, separator and cells. Of several headers in a row, the last counts."""
    found, read = None, 0
    for index, line in enumerate(lines):
        if read > _LONGEST_PREAMBLE:
            break
        read += len(line)
        if _RULE.fullmatch(line):
            continue
        comment = _COMMENT.match(line)
        if comment and (not is_header or (found and has_content(lines[found[0]]))):
            continue
        splits = [(s, split(line[comment.end() :] if comment else line, s)) for s in separators]
        fits = [(s, cells) for s, cells in splits if (is_header or _all_numbers)(cells)]
        if fits:
            found = index, *next((fit for fit in fits if len(fit[1]) > 1), fits[0])
        if found and (not is_header or not (fits or comment)):
            break
    return found


def _body_separator(body: Sequence[str], width: int, separators: Sequence[str]) -> str:
    """The header's separator, unless only another fits, as under a header typed into a comment."""
    line = next(filter(None, body), "")
    spaced = [" " if separator == "  " else separator for separator in separators]
    if len(split(line, spaced[0])) > 1 and spaced[0] not in ("\t", " "):
        return spaced[0]
    return next((s for s in spaced if len(split(line, s)) == width), spaced[0])


def has_content(line: str) -> bool:
    """Whether a line is more than a blank, a rule or a comment."""
    return not (_RULE.fullmatch(line) or _COMMENT.match(line))


def _prepared(line: str, separator: str) -> str:
    line = _END_COMMENT.sub("", line)
    return " ".join(line.split()) if separator == " " else line


def split(line: str, separator: str) -> Cells:
    """The cells of one line, without its closing comment and trailing blanks."""
    if separator == "  ":
        return re.split(r"\s{2,}", line.strip())
    reader = csv.reader([_prepared(line, separator)], delimiter=separator, skipinitialspace=True)
    return _trimmed([cell.strip() for cell in next(reader)], 0)


def _trimmed(cells: Cells, width: int) -> Cells:
    end = len(cells)
    while end > width and not cells[end - 1]:
        end -= 1
    return cells[:end]


def _rows(lines: Sequence[str], start: int, separator: str, name: str) -> Iterator[Row]:
    prepared = (_prepared(line, separator) + "\n" for line in lines[start:])
    reader = csv.reader(prepared, delimiter=separator, skipinitialspace=True)
    line = start + 1
    try:
        for cells in reader:
            if start + reader.line_num > line and _unclosed(lines[line - 1], cells, separator):
                raise csv.Error
            if any(cells):
                yield Row(f"line {line}", [cell.strip() for cell in cells])
            line = start + reader.line_num + 1
    except csv.Error:
        raise ValueError(f"{name}, line {line}: a quotation mark is never closed") from None


def _unclosed(first: str, cells: Cells, separator: str) -> bool:
    """Whether a cell of several lines has swallowed rows, and is not merely a long remark."""
    later = [line for cell in cells for line in cell.split("\n")[1:]]
    return any(line.count(separator) >= first.count(separator) > 0 for line in later)


def _data(rows: Sequence[Row], header: Cells, spaced: bool) -> list[Row]:
    """The rows without repeated headers, or the prose before such a header or the file's end."""
    heading, closing = _squeezed(header), True
    kept = []
    for row in reversed(rows):
        if header and _squeezed(row.cells) == heading:
            closing = True
        elif not (closing and _is_prose(row.cells, spaced and len(row.cells) != len(header))):
            closing = False
            kept.append(row)
    return kept[::-1]


def _squeezed(cells: Cells) -> str:
    return "".join(cells).replace(" ", "").lower()


def _is_prose(cells: Cells, split_into_words: bool) -> bool:
    written = [cell for cell in cells if cell]
    numbers = sum(map(is_number, written))
    opens_with_word = bool(written) and written[0][0].isalpha() and not is_number(written[0])
    return opens_with_word and (numbers <= 1 or (split_into_words and 2 * numbers < len(written)))


def _indexed(rows: Sequence[Row], width: int) -> bool:
    """Whether each row begins with a count that has no heading, as pandas and R print them."""
    labels = [row.cells[0] for row in rows if len(row.cells) == width + 1]
    return any(labels == [str(first + k) for k in range(len(rows))] for first in (0, 1))


def _fitted(row: Row, width: int, name: str) -> Row:
    cells = _trimmed(row.cells, width)
    if len(cells) == width:
        return Row(row.where, cells)
    problem = f"{name}, {row.where}: expected {width} cells, but found {len(cells)}"
    if len(cells) > width:
        problem += "; if commas are both separators and decimal marks, separate with semicolons"
    raise ValueError(problem)


def _all_numbers(cells: Cells) -> bool:
    return bool(cells) and all(parse(cell.replace(",", ".")) for cell in cells)


def is_number(cell: str) -> bool:
    """Whether a cell spells a number, with either decimal mark."""
    return parse(_with_point(cell)) is not None


def _ungrouped(text: str) -> str:
    grouped = _GROUPED.fullmatch(text)
    return text.replace(grouped[1], "") if grouped and not _EITHER_MARK.fullmatch(text) else text


def _with_point(text: str) -> str:
    return _ungrouped(text).replace(",", ".")


def _decimal_mark(text: str) -> str:
    """The decimal mark that this cell proves its table to use, if any."""
    if _EITHER_MARK.fullmatch(text):
        return ""
    return next((mark for mark in ".," if mark in _ungrouped(text)), "")
