"""A MATLAB or Octave function, in one long-lived GNU Octave process."""

import contextlib
import shutil
import struct
import tempfile
import time
from collections.abc import Iterable, Sequence
from pathlib import Path

from trustprops.candidates import matlab, snippets
from trustprops.candidates.process import LostError, Process, Setting
from trustprops.candidates.python import LARGEST_SOURCE, MissingError
from trustprops.candidates.remote import Remote
from trustprops.candidates.worker import arguments
from trustprops.candidates.worker.arguments import Binding, Parameter
from trustprops.cases.loops import Run
from trustprops.files.text import read_text
from trustprops.kinds import Kind
from trustprops.problem import Problem

_SERVER = Path(__file__).with_name("trustref_serve.m")
_SECONDS_TO_START = 60


class NoOctaveError(ValueError):
    """Octave is not installed."""


class Octave(Remote):
    """The named function of a file; by default its first.

    Each function is copied to a file of its own name. So the file's name does not matter, and no
    script around the function runs.
    """

    def __init__(
        self,
        path: Path,
        function: str | None,
        kind: Kind,
        order: Sequence[str] | None,
        setting: Setting,
    ) -> None:
        own = matlab.functions(read_text(path, LARGEST_SOURCE))
        chosen = next((f for f in own if function in (None, f.name)), None)
        if chosen is None:
            names = ", ".join(f.name for f in own) or "none"
            raise MissingError(f"{path.name} has no function {function or 'in it'}; it has {names}")
        if (program := shutil.which("octave-cli") or shutil.which("octave")) is None:
            raise NoOctaveError(
                f"{path.name} needs GNU Octave, which is not on the PATH; "
                "install it (on Debian or Ubuntu: apt-get install octave)"
            )
        self.folder = Path(tempfile.mkdtemp(prefix="octave-", dir=setting.folder))
        for f in _siblings(path) + own:
            (self.folder / f"{f.name}.m").write_text(f.text, encoding="utf-8")
        shutil.copy(_SERVER, self.folder)
        options = [
            "--no-gui",
            "--quiet",
            "--no-init-file",
            "--no-history",
            "--path",
            str(self.folder),
        ]
        super().__init__(
            [program, *options, "--eval", f"trustref_serve(@{chosen.name})"], kind, setting
        )
        if "varargin" not in chosen.parameters:
            self.parameters = [Parameter(name) for name in chosen.parameters]
        self.name, self.binding = chosen.name, arguments.choose(self.parameters, kind, order)

    def greet(self, process: Process) -> None:
        deadline = min(time.monotonic() + _SECONDS_TO_START, self.setting.deadline)
        if process.receive(deadline) != "ready":
            raise LostError("Octave did not start")
        self.reorder(self.binding)

    def reorder(self, binding: Binding) -> bool:
        self.binding = binding
        if self.process is not None:
            self.process.send(f"call {' '.join(binding.positional)}\n")
        return True

    def encode(self, numbers: Iterable[float]) -> str:
        # Bits, not digits. Octave looks one character past a line, so an empty line follows each.
        return "".join(struct.pack(">d", x).hex() for x in numbers) + "\n"

    def decode(self, text: str) -> list[float]:
        try:
            return [x for (x,) in struct.iter_unpack(">d", bytes.fromhex(text))]
        except (ValueError, struct.error):
            raise LostError("Octave's answer was garbled") from None

    def snippet(self, problem: Problem | Run) -> str:
        return snippets.matlab(self.name, self.binding, problem)

    def close(self) -> None:
        self.stop()
        shutil.rmtree(self.folder, ignore_errors=True)


def _siblings(path: Path) -> list[matlab.Function]:
    """The functions of the files beside this one. Each file's first also goes by its name."""
    found = []
    for sibling in sorted([*path.parent.glob("*.m"), *path.parent.glob("*/*.m")], reverse=True):
        with contextlib.suppress(ValueError):
            if own := matlab.functions(read_text(sibling, LARGEST_SOURCE)):
                alias = [
                    matlab.Function(sibling.stem, [], own[0].text)
                ] * sibling.stem.isidentifier()
                found.append((own[1:], [own[0], *alias]))
    return [f for local, _ in found for f in local] + [f for _, public in found for f in public]
