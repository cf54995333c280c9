"""From what the user typed to a candidate."""

import shlex
from collections.abc import Callable, Sequence
from pathlib import Path

from trustprops.candidates.candidate import Candidate, InProcess
from trustprops.candidates.octave import Octave
from trustprops.candidates.peers import ADAPTERS, PEERS
from trustprops.candidates.process import Setting
from trustprops.candidates.python import PythonWorker, cells_of
from trustprops.candidates.remote import Program
from trustprops.candidates.worker import arguments
from trustprops.kinds import Kind

Target = Callable[..., object] | str | Path

_FORMS = "file.py:function, package.module:function, file.ipynb:function or file.m"


def open_candidate(
    target: Target | None,
    kind: Kind,
    args: str | Sequence[str] | None = None,
    command: str | Sequence[str] | None = None,
    timeout: float = 5.0,
) -> Candidate:
    """A candidate that is ready to be called. Raises ValueError if it cannot be found or loaded."""
    if not 0 < timeout < float("inf"):
        raise ValueError(f"timeout must be a positive number of seconds, but it is {timeout}")
    order = None if args is None else arguments.parse(args, kind is Kind.MINIMIZER)
    setting = Setting(timeout)
    if command is not None:
        words = shlex.split(command) if isinstance(command, str) else list(command)
        if not words or order or target is not None:
            raise ValueError("command must name a program, and takes neither a target nor args")
        program = Program(words, kind, setting)
        program.start()
        return program
    if callable(target):
        return InProcess(target, kind, order, timeout)
    if not isinstance(target, str | Path):
        raise ValueError(f"the solver must be a function or one of {_FORMS}, not {target!r:.60}")
    return _named(str(target), kind, order, setting)


def _named(target: str, kind: Kind, order: Sequence[str] | None, setting: Setting) -> Candidate:
    if target in PEERS:
        peer = PEERS[target]
        peer.require_installed()
        worker = PythonWorker(ADAPTERS, peer.function, kind, order, setting)
        worker.notes, worker.rtol, worker.size = peer.notes, peer.rtol, peer.size
        return worker
    source, _, function = target.rpartition(":")
    if target.lower().endswith(".m"):
        return Octave(Path(target), None, kind, order, setting)
    if not source or not all(part.isidentifier() for part in function.split(".")):
        raise ValueError(
            f"{target!r} names no function: write {_FORMS}, or one of {', '.join(PEERS)}"
        )
    path = Path(source)
    if path.suffix.lower() == ".m":
        return Octave(path, function, kind, order, setting)
    if path.suffix.lower() == ".ipynb":
        return PythonWorker(path, function, kind, order, setting, cells_of(path))
    if path.suffix.lower() != ".py" and not path.is_file():
        return PythonWorker(source, function, kind, order, setting)
    cells = cells_of(path)
    try:
        return PythonWorker(path, function, kind, order, setting)
    except ValueError as error:
        worker = PythonWorker(path, function, kind, order, setting, cells)
        worker.notes = [f"Only the statements that {function} needs were run ({error})."]
        return worker
