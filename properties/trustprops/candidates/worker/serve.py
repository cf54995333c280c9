"""Speak the line protocol for a Python function. The first line says which function."""

import importlib
import json
import os
import sys
from collections.abc import Callable
from dataclasses import asdict
from pathlib import Path
from typing import Any

import numpy as np

from . import arguments, calling, loading
from .calling import Array, Reply


class _Channel:
    """The protocol's two pipes, moved to where the candidate's own input and output miss them."""

    def __init__(self) -> None:
        self.requests, self.replies = os.fdopen(os.dup(0)), os.fdopen(os.dup(1), "w")
        os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
        os.dup2(2, 1)

    def say(self, word: str, text: str) -> None:
        print(word, " ".join(text.split()), file=self.replies, flush=True)

    def evaluate(self, name: str, x: Array) -> Array:
        self.say(name, " ".join(map(repr, x.tolist())))
        return np.array(self.requests.readline().split(), dtype=float)

    def send(self, reply: Reply, faults: list[str]) -> None:
        sys.stdout.flush()
        if reply.changed:
            self.say("changed", " ".join(reply.changed))
        if reply.answer is not None:
            self.say("answer", " ".join(map(repr, reply.answer)))
        else:
            earlier = faults and "NameError" in reply.error
            cause = f"; earlier, loading met {'; '.join(faults[:2])}" if earlier else ""
            self.say("error" if reply.raised else "malformed", reply.error + cause)


def _load(setup: Any, faults: list[str]) -> Callable[..., object]:  # Any: it is parsed JSON
    if setup["path"] is None:
        sys.path.insert(0, os.getcwd())
        module = importlib.import_module(setup["source"])
    elif setup["cells"] is None:
        module = loading.whole_file(Path(setup["path"]))
    else:
        module = loading.needed_parts(
            Path(setup["path"]), setup["cells"], setup["function"], faults, setup["everything"]
        )
    try:
        return loading.find(module, setup["function"], setup["source"])
    except ValueError as error:
        raise _MissingError("; ".join([str(error), *faults[:2]])) from None


class _MissingError(Exception):
    """The code loaded, and the function is not in it."""


def main() -> None:
    """Serve until the input ends."""
    channel, faults = _Channel(), list[str]()
    setup = json.loads(channel.requests.readline())
    loading.forbid(setup["forbidden"])
    try:
        function = _load(setup, faults)
    except BaseException as error:
        missing = isinstance(error, _MissingError)
        channel.say(*(("missing", str(error)) if missing else ("error", calling.describe(error))))
        return
    parameters = arguments.parameters_of(function)
    channel.say("ready", json.dumps(parameters and [asdict(p) for p in parameters]))
    binding = arguments.Binding(())
    for line in channel.requests:
        word, _, rest = line.partition(" ")
        if word == "call":
            binding = arguments.Binding(**json.loads(rest))
            continue
        numbers = np.array(rest.split(), dtype=float)
        n = int(numbers[0])
        if word == "step":
            g, B = numbers[3 : 3 + n], numbers[3 + n :].reshape(n, n)
            values = calling.step_values(g, B, float(numbers[1]), float(numbers[2]), binding)
        else:
            names = "radius", "max_radius", "eta", "gtol", "max_iter"
            settings = dict(zip(names, numbers[1:6].tolist(), strict=True))
            values = calling.loop_values(numbers[6:], settings, channel.evaluate)
        channel.send(calling.call(function, binding, values, n), faults)
