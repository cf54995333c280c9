"""Regenerate docs/scoreboard.md: python tests/benchmarks/scoreboard.py"""

import inspect
import json
import platform
import re
import subprocess
import sys
import textwrap
import tomllib
from dataclasses import dataclass
from importlib.metadata import version
from pathlib import Path

import trustprops
from trustprops.candidates.peers import PEERS, Peer, adapters
from trustprops.candidates.targets import open_candidate
from trustprops.checking.attempt import attempt, cases_up_to
from trustprops.kinds import Kind, Level
from trustprops.problem import Problem

PAGE = Path(__file__).parents[2] / "docs" / "scoreboard.md"
OURS = "cauchy", "dogleg", "double_dogleg", "subspace", "steihaug", "exact"
CALL_SECONDS, SCRIPT_SECONDS = 3, 15
# Run before each script, so that one which needs trustref cannot work.
WITHOUT_US = "import sys; sys.modules.update(trustref=None, trustprops=None)\n"

INTRODUCTION = """\
# Scoreboard

Real solvers on the corpus of `trustref check`, each held to the kind and accuracy that its own
documentation or source claims. To regenerate this page, which takes a minute or two:

```sh
pip install -e '.[peers]' && python tests/benchmarks/scoreboard.py
```

To check one of them, with the search and shrinking as well: `trustref check fides --kind exact`.
Its `rtol` from the table applies unless you give a positive one.

| solver | version | entry point | kind | rtol | textbook | edge | extreme |
| --- | --- | --- | --- | --- | --- | --- | --- |
{rows}

Each cell counts that level's own cases, at seed 0. No answer in {seconds} s is a failure.
Measured with Python {python} and NumPy {numpy} on {system}.

## How to read it

- The corpus hunts for faults, so a count is not a failure rate in practice. It includes the cases
  that fail for a limit. trustref's own steps were developed against this corpus.
- This judges single steps, not minimisers: an outer loop can reject a bad step and recover.
  A private entry point promises nothing to outside callers.
- A **fault** breaks the solver's own claim. A **documented limit** is one that it admits.
  A **limit of the method** binds any such solver. A **limit of range** is an unstated one that
  needs data far from 1, which none of these libraries promises to handle.
- Every script below was run, without trustref, as this page was written, and showed what is stated.
  They are examples, and do not account for every failed case.
"""


@dataclass(frozen=True)
class Suspicion:
    """An input on which a peer is thought to go wrong, and the `symptom` that would confirm it."""

    verdict: str
    title: str
    why: str
    symptom: str
    problem: Problem


def suspicions(name: str) -> list[Suspicion]:
    """A peer's entries in scoreboard.toml."""
    entries = tomllib.loads(Path(__file__).with_suffix(".toml").read_text(encoding="utf-8"))
    return [
        Suspicion(**entry | {"problem": Problem.of(**entry["problem"])})
        for entry in entries.get(name, [])
    ]


def script(peer: Peer, problem: Problem) -> str:
    """The adapter's own body, between the data and a line that prints the step."""
    source = inspect.getsource(getattr(adapters, peer.function))
    body = re.sub(r"  # type: .*", "", textwrap.dedent(source.rpartition('"""\n')[2]))
    call, _, step = body.replace("\n\n", "\n").rpartition("return ")
    data = f"np.array({problem.g.tolist()}), np.array({problem.B.tolist()}), {problem.radius:g}"
    return f"import numpy as np\ng, B, radius = {data}\n{call}print({step.strip()}.tolist())"


def reproduce(peer: Peer, suspicion: Suspicion) -> str | None:
    """What the script does, in words, or None if it does not show the symptom."""
    command = [sys.executable, "-I", "-c", WITHOUT_US + script(peer, suspicion.problem)]
    try:
        run = subprocess.run(command, capture_output=True, text=True, timeout=SCRIPT_SECONDS)
    except subprocess.TimeoutExpired:
        hangs = suspicion.symptom == "hangs"
        return f"It is still running after {SCRIPT_SECONDS} s." if hangs else None
    lines = (run.stderr if run.returncode else run.stdout).strip().splitlines()
    last = " ".join(lines[-1].split()) if lines else ""
    if last.startswith("["):
        p = json.loads(last.replace("nan", "NaN").replace("inf", "Infinity"))
        return wrong_step(peer, suspicion, p)
    return f"It ends with `{last}`." if suspicion.symptom in last else None


def wrong_step(peer: Peer, suspicion: Suspicion, p: list[float]) -> str | None:
    """The step beside a right one, or None if it meets the claim that it was thought to break."""
    data = suspicion.problem.g, suspicion.problem.B, suspicion.problem.radius
    failures = trustprops.judge(*data, p, peer.kind, rtol=peer.rtol).failures
    broken = next((f for f in failures if f.claim == suspicion.symptom), None)
    if broken is None:
        return None
    if broken.claim == "answers":
        return f"It gives p = {vector(p)}."
    right = vector([float(x) for x in trustprops.optimum(*data).p])
    if peer.kind is Kind.EXACT and broken.claim != "feasible":
        return f"It gives p = {vector(p)}, where a minimiser is {right}."
    return f"It gives p = {vector(p)}: {broken.detail}."


def vector(p: list[float]) -> str:
    """To six digits."""
    return f"({', '.join(f'{x + 0.0:.6g}' for x in p)})"


def cells(target: str, kind: Kind) -> list[str]:
    """The tally at each level. Unlike `check`, this goes on however often the solver hangs."""
    with open_candidate(target, kind, timeout=CALL_SECONDS) as candidate:
        tried = [attempt(candidate, case, 0.0) for case in cases_up_to(kind, Level.EXTREME, 0)]
    tallies = []
    for level in Level:
        judged = [found for found in tried if found.case.level is level and found.findings]
        failed = sum(bool(found.failures) for found in judged)
        tallies.append(f"**fails {failed}** of {len(judged)}" if failed else f"pass {len(judged)}")
    return tallies


def peer_row(name: str, peer: Peer) -> list[str]:
    """A peer's line of the table."""
    access = "private" if peer.private else "public"
    head = [f"[{name}](#{name})", version(peer.distribution), access, peer.kind, f"{peer.rtol:g}"]
    return head + cells(name, peer.kind)


def own_row(function: str) -> list[str]:
    """The line of one of trustref's steps."""
    kind = Kind(function.replace("_", "-"))
    head = [f"trustref.{function}", version("trustref"), "public", kind, "0"]
    return head + cells(f"trustref:{function}", kind)


def section(name: str, peer: Peer) -> str:
    """What a peer claims, and each suspicion that its script has just confirmed."""
    entry = f"`{peer.entry}`{', which is private' if peer.private else ''}"
    sizes = f" Only the cases with n = {peer.size} are put to it." if peer.size else ""
    what = inspect.getdoc(getattr(adapters, peer.function)) or ""
    parts = [f"## {name}", f"{what.replace('``', '`')}\nThis calls {entry}.\n{peer.basis}{sizes}"]
    for suspicion in suspicions(name):
        if (seen := reproduce(peer, suspicion)) is None:
            print(f"{name}: not reproduced, so left out: {suspicion.title}", file=sys.stderr)
            continue
        parts += [f"### {suspicion.verdict}: {suspicion.title}", f"{seen}\n{suspicion.why}"]
        parts += [f"```python\n{script(peer, suspicion.problem)}\n```"]
    return "\n\n".join(parts) + "\n"


def main() -> None:
    """Measure everything, and only then replace the page."""
    for peer in PEERS.values():
        peer.require_installed()
    rows = [*(peer_row(name, peer) for name, peer in PEERS.items()), *map(own_row, OURS)]
    introduction = INTRODUCTION.format(
        rows="\n".join(f"| {' | '.join(row)} |" for row in rows),
        seconds=CALL_SECONDS,
        python=platform.python_version(),
        numpy=version("numpy"),
        system=f"{platform.system()} {platform.machine()}",
    )
    sections = [section(name, peer) for name, peer in PEERS.items()]
    PAGE.write_text("\n".join([introduction, *sections]), encoding="utf-8")


if __name__ == "__main__":
    main()
