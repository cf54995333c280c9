"""Find the top-level statements that a function needs, so that nothing else has to run."""

import __future__

import ast
import copy
import dis
import re
from collections.abc import Iterator
from dataclasses import dataclass
from types import CodeType

_DEFINITIONS = ast.FunctionDef, ast.AsyncFunctionDef, ast.ClassDef
_LAZY_ANNOTATIONS = __future__.annotations.compiler_flag  # so a hint never needs its import
_STARTS_A_STATEMENT = re.compile(r"(?!(else|elif|except|finally)\b)[^\s#)\]}]")
# A statement has few lines at the left margin, unless they are inside a string or brackets.
_MOST_PIECES = 100


@dataclass(frozen=True, eq=False)
class Statement:
    """A top-level statement, with the global names that it sets, changes and reads."""

    node: ast.stmt
    code: CodeType
    sets: frozenset[str]
    changes: frozenset[str]
    reads: frozenset[str]
    under_main: bool

    @property
    def defines(self) -> bool:
        """Whether it is a definition or an import."""
        return isinstance(self.node, (*_DEFINITIONS, ast.Import, ast.ImportFrom))


def statements(source: str, filename: str, faults: list[str]) -> Iterator[Statement]:
    """The statements that compile. Why the others do not is added to `faults`."""
    for node in _parse(source, filename, faults):
        wholes = [(node, False)]
        if isinstance(node, ast.If) and "__name__ ==" in ast.unparse(node.test):
            wholes = [(n, True) for n in node.body] + [(n, False) for n in node.orelse]
        for part, main in [(one, main) for whole, main in wholes for one in _one_name_each(whole)]:
            try:
                code = compile(ast.Module([part], []), filename, "exec", _LAZY_ANNOTATIONS, True)
            except SyntaxError as error:
                faults.append(_explain(error, filename))
                continue
            sets = _names(code, "STORE_NAME", nested=False) | _names(
                code, "STORE_GLOBAL", nested=False
            )
            reads = _names(code, "LOAD_NAME") | _names(code, "LOAD_GLOBAL")
            yield Statement(part, code, sets, _changed(part), reads, main)


def needed(found: list[Statement], wanted: set[str]) -> list[Statement]:
    """The statements on which the wanted names depend, in their order."""
    imported = {n for s in found if isinstance(s.node, ast.Import | ast.ImportFrom) for n in s.sets}
    outside_main = {name for s in found if not s.under_main for name in s.sets}
    assigns = {name: _names(s.code, "STORE_GLOBAL") for s in found if s.defines for name in s.sets}

    def matters(s: Statement) -> bool:
        if s.under_main:  # it would not run on import, unless nothing else provides the name
            return bool(s.sets & wanted - outside_main)
        star = isinstance(s.node, ast.ImportFrom) and s.node.names[0].name == "*"
        path = not s.defines and re.match(r"sys\.path\b", ast.unparse(s.node))
        sets_up = not s.defines and any(assigns.get(name, set()) & wanted for name in s.reads)
        return bool(s.sets & wanted or s.changes & wanted - imported or star or path or sets_up)

    chosen: set[Statement] = set()
    while fresh := [s for s in found if s not in chosen and matters(s)]:
        chosen.update(fresh)
        wanted = wanted.union(*(s.reads for s in fresh))
    return [s for s in found if s in chosen]


def before_the_experiments(found: list[Statement], function: str) -> list[Statement]:
    """Once the script starts to use the function, it may add names, but not spoil the old ones."""
    last = max(
        (k for k, s in enumerate(found) if function in s.sets and s.defines), default=len(found)
    )
    users = {function}
    while more := {n for s in found if s.defines and s.reads & users for n in s.sets} - users:
        users |= more
    trials = (
        k for k, s in enumerate(found) if k > last and _runs(s, users) and function not in s.sets
    )
    first = next(trials, len(found))
    settled = {name for s in found[:first] for name in s.sets}
    return found[:first] + [
        s for s in found[first:] if s.defines or not (s.sets | s.changes) & settled
    ]


def _runs(statement: Statement, functions: set[str]) -> bool:
    calls = [node.func for node in ast.walk(statement.node) if isinstance(node, ast.Call)]
    return not statement.defines and any(getattr(call, "id", "") in functions for call in calls)


def _parse(source: str, filename: str, faults: list[str]) -> list[ast.stmt]:
    """The whole source, or else each stretch of it that parses by itself."""
    try:
        return ast.parse(source, filename).body
    except (SyntaxError, RecursionError, MemoryError):
        lines = source.split("\n")
    starts = [i for i, line in enumerate(lines) if i == 0 or _STARTS_A_STATEMENT.match(line)]
    starts.append(len(lines))
    nodes, k = list[ast.stmt](), 0
    while k < len(starts) - 1:
        reasons = []
        for j in range(k + 1, min(k + _MOST_PIECES, len(starts))):
            try:
                piece = "\n" * starts[k] + "\n".join(lines[starts[k] : starts[j]])
                nodes += ast.parse(piece, filename).body
                k = j
                break
            except (SyntaxError, RecursionError, MemoryError) as error:
                reasons.append(_explain(error, filename))
                if j > k + 1 and reasons[-1] == reasons[-2] and not _unfinished(error):
                    break
        if k != j:
            faults.append(reasons[0])
            k += 1
    return nodes


def _unfinished(error: Exception) -> bool:
    return "unterminated triple" in str(error) or "never closed" in str(error)


def _explain(error: Exception, filename: str) -> str:
    if not isinstance(error, SyntaxError):
        return f"{filename} is nested too deeply"
    return f"{type(error).__name__}: {error.msg} ({filename}, line {error.lineno})"


def _one_name_each(node: ast.stmt) -> Iterator[ast.stmt]:
    """Split ``import a, b``, so that a missing b does not cost a."""
    if isinstance(node, ast.Try) and all(
        isinstance(n, ast.Import | ast.ImportFrom) for n in node.body
    ):
        for single_import in (one for each in node.body for one in _one_name_each(each)):
            guarded = copy.copy(node)
            guarded.body = [single_import]
            yield guarded
        return
    if not isinstance(node, ast.Import | ast.ImportFrom):
        yield node
        return
    for name in node.names:
        single = copy.copy(node)
        single.names = [name]
        yield single


def _names(code: CodeType, operation: str, nested: bool = True) -> frozenset[str]:
    own = frozenset(i.argval for i in dis.get_instructions(code) if i.opname == operation)
    inner = [c for c in code.co_consts if isinstance(c, CodeType)] if nested else []
    return own.union(*(_names(c, operation) for c in inner))


def _changed(node: ast.AST) -> frozenset[str]:
    """The a in ``a.b = …``, ``a[i] = …``, ``a.method(…)`` and ``@a.register``."""
    targets: list[ast.expr] = []
    if isinstance(node, _DEFINITIONS):
        decorators = [d.func if isinstance(d, ast.Call) else d for d in node.decorator_list]
        targets = [d for d in decorators if isinstance(d, ast.Attribute)]
    else:
        for part in ast.walk(node):
            if isinstance(part, ast.Expr) and isinstance(part.value, ast.Call):
                targets += [part.value.func] if isinstance(part.value.func, ast.Attribute) else []
            elif isinstance(part, ast.Attribute | ast.Subscript) and isinstance(
                part.ctx, ast.Store
            ):
                targets.append(part)
    return frozenset(re.split(r"\W", ast.unparse(target))[0] for target in targets)
