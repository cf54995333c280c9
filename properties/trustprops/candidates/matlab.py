"""Split MATLAB source into its functions, and keep of a script only the globals that it sets."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

# Strings and comments, words, and brackets. A quote straight after a value is a transpose.
_TOKEN = re.compile(
    r"""^[ \t]*[%#]\{[ \t]*$.*?^[ \t]*[%#]\}[ \t]*$
      | [%#][^\n]* | \.\.\.[^\n]*\n
      | "(?:[^"\\\n]|\\.)*" | (?<![\w)\]}.'])'(?:[^'\n]|'')*'
      | \.?\w+ | [()\[\]{};,\n]""",
    re.VERBOSE | re.MULTILINE | re.DOTALL,
)
_HEADER = re.compile(r"function\s*(?:(?:\[[^\]]*\]|\w+)\s*=\s*|\s)(\w+)[ \t]*(?:\(([^)]*)\))?")
# What Octave rejects and no answer depends on: checks of arguments, and printing of "strings".
_FOR_MATLAB_ONLY = re.compile(
    r"""^[ \t]*arguments[ \t]*\n.*?^[ \t]*end\b
      | ^[ \t]*(?:disp|fprintf)\([^;\n]*"[^;\n]*\)[ \t]*;?[ \t]*$""",
    re.VERBOSE | re.MULTILINE | re.DOTALL,
)
_GLOBAL = re.compile(r"global\s+([\w ]+?)\s*(=.*)?", re.DOTALL)
_ASSIGNMENT = re.compile(r"((\w+)(?:\.\w+|\([\d, ]+\))*)\s*=(?!=)(.*)", re.DOTALL)
_OPENERS = {"function", "if", "for", "parfor", "while", "switch", "try", "do", "unwind_protect"}
_CLOSERS = {"end", "until", "end_try_catch", "end_unwind_protect", *(f"end{w}" for w in _OPENERS)}


@dataclass(frozen=True)
class Function:
    """A function's name, its parameters, its text, and the number of lines before it."""

    name: str
    parameters: list[str]
    text: str
    line: int


def functions(source: str) -> list[Function]:
    """The top-level functions, in order."""
    found = (_function(source, start, end) for start, end in _spans(source))
    return [function for function in found if function is not None]


def _spans(source: str) -> list[tuple[int, int]]:
    starts, spans, depth, brackets = [], [], 0, 0
    for token in _TOKEN.finditer(source):
        word = token.group()
        if word in "([{":
            brackets += 1
        elif word in ")]}":
            brackets = max(brackets - 1, 0)
        elif word == "function" or (not brackets and _opens(token, source)):
            if word == "function":
                starts.append((token.start(), depth))
                brackets = 0
            depth += bool(starts and (depth or word == "function"))
        elif word in _CLOSERS and not brackets and depth and not (depth := depth - 1):
            spans.append((next(s for s, d in reversed(starts) if d == 0), token.end()))
    if depth:  # no function is closed by `end`, or one is broken: each runs up to the next
        places = [start for start, _ in starts if not spans or start > spans[-1][1]]
        spans += zip(places, [*places[1:], len(source)], strict=True)
    return spans


def _opens(token: re.Match[str], source: str) -> bool:
    if token.group() == "arguments":  # a block of MATLAB's, unless it is a variable
        return source[token.end() :].partition("\n")[0].strip() == ""
    return token.group() in _OPENERS


def _function(source: str, start: int, end: int) -> Function | None:
    header = _HEADER.match(re.sub(r"\.\.\.[^\n]*\n", " ", source[start:end]))
    if header is None:
        return None
    parameters = [p.partition("=")[0].strip() for p in (header[2] or "").split(",") if p.strip()]
    text = _FOR_MATLAB_ONLY.sub(lambda match: "\n" * match.group().count("\n"), source[start:end])
    return Function(header[1], parameters, text, source.count("\n", 0, start))


def function_file(first: Function, neighbours: list[Function]) -> str:
    """A file that holds the function, with those of its own file that it uses as local ones."""
    used = [first]
    for function in used:
        words = set(re.findall(r"\w+", function.text))
        used += [other for other in neighbours if other.name in words and other not in used]
    text = ""
    for function in first, *sorted(used[1:], key=lambda function: function.line):
        text += "\n" * (function.line - text.count("\n")) + function.text + "\n"
    return text


def global_settings(sources: Sequence[str], files: Mapping[str, str], solver: str) -> list[str]:
    """The scripts' statements that give first values to the globals that the solver may use."""
    used = _reached({solver}, list(files.items()))
    script = [statement for source in sources for statement in _script(source)]
    names, first = list[str](), dict[str, re.Match[str]]()
    for statement in script:
        if declared := _GLOBAL.fullmatch(statement):
            names += declared[1].split()
            statement = names[-1] + (declared[2] or "")
        assigned = _ASSIGNMENT.fullmatch(statement)
        if assigned and solver not in _TOKEN.findall(assigned[3]):
            first.setdefault(assigned[1], assigned)
    names = [name for name in names if name in used]
    wanted = _reached(set(names), [(a[2], a[3]) for a in first.values()])
    return [f"global {name}" for name in names] + [a[0] for a in first.values() if a[2] in wanted]


def _reached(names: set[str], definitions: Sequence[tuple[str, str]]) -> set[str]:
    """These names, the words of their definitions, and so on."""
    fresh = names
    while (
        fresh := {w for n, text in definitions if n in fresh for w in _TOKEN.findall(text)} - names
    ):
        names = names | fresh
    return names


def _script(source: str) -> Iterator[str]:
    """The statements outside the functions, each on one line and without comments."""
    for start, end in reversed(_spans(source)):
        source = f"{source[:start]}\n{source[end:]}"
    statement, brackets, done = "", 0, 0
    for token in _TOKEN.finditer(source := source + "\n"):
        word = token.group()
        statement, done = statement + source[done : token.start()], token.end()
        brackets = max(brackets + (word in "([{") - (word in ")]}"), 0)
        if word in ";,\n" and not brackets:
            yield statement.strip()
            statement = ""
        else:
            remark = word.lstrip().startswith(("%", "#", "..."))
            statement += " " if remark else word.replace("\n", ";")
