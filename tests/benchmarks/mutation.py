"""Mutate the step solvers, and let `pytest properties` judge: python tests/benchmarks/mutation.py

mutmut makes the mutants. Each is judged in a fork of one pytest process that has already collected
a temporary copy of the suite, so a mutant that fails at once costs a fraction of a second.
"""

import argparse
import ast
import difflib
import gc
import importlib
import json
import os
import shutil
import signal
import sys
import tempfile
import time
import tomllib
from collections import Counter
from dataclasses import dataclass
from pathlib import Path

import libcst
import pytest
from _pytest.runner import runtestprotocol
from hypothesis import Phase, settings
from mutmut.mutation.file_mutation import create_mutations

ROOT = Path(__file__).resolve().parents[2]
EXPLAINED = Path(__file__).with_suffix(".toml")
TARGET = 0.95

# Each module's own property file, which is tried first, after the worked cases.
OWN = {
    "cauchy": "test_cauchy.py",
    "dogleg": "test_dogleg.py",
    "subspace": "test_subspace.py",
    "steihaug": "test_steihaug.py",
    "exact": "test_exact.py",
    "_linear": "test_cauchy.py",
    "_model": "test_cauchy.py",
    "_shortcuts": "test_exact.py",
}
CASES = "test_step_cases.py", "test_step_refusals.py"
SOLVERS = [module for module in OWN if module != "_shortcuts"]
# A test hangs if it takes this many times its usual processor time, plus a second.
PATIENCE = 5
FATES = "killed", "hung", "equivalent", "harmless", "unexplained"


@dataclass(frozen=True)
class Mutant:
    """`function` is None for a module's constant. `name` ends with the changed line."""

    module: str
    function: str | None
    name: str
    source: str


def source_of(module):
    return Path("reference", "trustref", f"{module}.py").read_text(encoding="utf-8")


def mutants_of(module):
    """All that `mutmut run` makes, which are inside functions, and the module's numbers too."""
    source, seen = source_of(module), Counter()
    tree, mutations, *_ = create_mutations(f"{module}.py", source)
    for mutation in mutations:
        owner = mutation.contained_by_top_level_function
        function = owner.name.value if isinstance(owner, libcst.FunctionDef) else None
        if function is None and not isinstance(mutation.original_node, libcst.BaseNumber):
            continue
        mutated = tree.deep_replace(mutation.original_node, mutation.mutated_node).code
        diff = list(difflib.unified_diff(source.splitlines(), mutated.splitlines(), n=0))[2:]
        code = [(line[0], line[1:].partition("  # ")[0].strip()) for line in diff]
        new, old = ([text for mark, text in code if mark == sign] for sign in "+-")
        change = " ".join(new) or f"without {' '.join(old)}"
        name = f"{module}{f'.{function}' if function else ''}: {change}"
        seen[name] += 1
        yield Mutant(module, function, name + f" #{seen[name]}" * (seen[name] > 1), mutated)


def install(module, source):
    """Give the module's functions new code in place, since others hold them by name."""
    live = vars(importlib.import_module(f"trustref.{module}"))
    new = {"__name__": live["__name__"]}
    tree = ast.parse(source)
    exec(compile(tree, live["__file__"], "exec"), new)
    pairs = []
    for node in tree.body:
        if isinstance(node, ast.FunctionDef):
            pairs.append((live[node.name], new[node.name]))
        elif isinstance(node, ast.ClassDef):
            for method in (m.name for m in node.body if isinstance(m, ast.FunctionDef)):
                found = (getattr(space[node.name], method) for space in (live, new))
                pairs.append([getattr(f, "__func__", f) for f in found])
    for old, fresh in pairs:
        for part in "__code__", "__defaults__", "__kwdefaults__":
            setattr(old, part, getattr(fresh, part))
    live.update({name: value for name, value in new.items() if isinstance(value, int | float)})


def watch(module, reached):
    """Make each of the module's functions add its name to `reached` when it is called."""
    tree = ast.parse(source_of(module))
    for node in ast.walk(tree):
        if isinstance(node, ast.FunctionDef):
            node.body.insert(0, ast.parse(f"_reached.add('{module}.{node.name}')").body[0])
    install(module, ast.unparse(tree))
    sys.modules[f"trustref.{module}"]._reached = reached


def forked(work, *args):
    """What `work` yields in a child process, and the child's exit code."""
    reader, writer = os.pipe()
    if not (child := os.fork()):
        code = 1
        try:
            for value in work(*args):
                os.write(writer, json.dumps(value).encode() + b"\n")
            code = 0
        except Exception:
            sys.excepthook(*sys.exc_info())
        finally:
            os._exit(code)
    os.close(writer)
    with open(reader, encoding="utf-8") as lines:
        values = [json.loads(line) for line in lines]
    return values, os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])


def passes(test):
    return not any(report.failed for report in runtestprotocol(test, log=False))


class Judge:
    """A pytest plugin that runs the collected tests once for each mutant."""

    def __init__(self, mutants, explained):
        self.mutants, self.explained = mutants, explained
        self.seconds, self.reach, self.fates = {}, {}, {}
        self.broken = []
        self.killers = []  # the latest first: neighbouring mutants tend to fail the same test

    @pytest.hookimpl(tryfirst=True)
    def pytest_collection(self):
        phases = Phase.explicit, Phase.generate
        settings.register_profile("mutation", settings(), phases=phases, report_multiple_bugs=False)
        settings.load_profile("mutation")

    def pytest_runtestloop(self, session):
        if session.testsfailed:
            pytest.exit("the suite could not be collected")
        gc.freeze()
        self.rehearse(session.items)
        for mutant in self.mutants:
            fate, by = self.fates[mutant] = self.judge(mutant)
            print(f"{fate:11} {mutant.name}{by and f'  [{by}]'}", flush=True)
        return True

    def rehearse(self, tests):
        """Run the tests with no mutant. Note what each costs, and what it calls."""

        def work():
            reached = set()
            for module in OWN:
                watch(module, reached)
            for test in tests:
                reached.clear()
                start = time.process_time()
                yield passes(test), time.process_time() - start, sorted(reached)

        for test, (passed, seconds, reached) in zip(tests, forked(work)[0], strict=True):
            if passed:
                self.seconds[test], self.reach[test] = seconds, reached
            else:
                self.broken.append(test.nodeid)
                print(f"{test.nodeid} fails with no mutant, so it judges none", flush=True)

    def tests_for(self, mutant):
        """The tests that call the mutated function, the likeliest to fail soon first."""
        near = *CASES, OWN[mutant.module]
        prefix = f"{mutant.module}.{mutant.function or ''}"
        tests = [t for t in self.reach if any(name.startswith(prefix) for name in self.reach[t])]
        if mutant.name in self.explained:
            tests = [test for test in tests if test.path.name in near]
        recent = {test: place for place, test in enumerate(self.killers)}
        return sorted(
            tests,
            key=lambda test: (
                *(test.path.name != name for name in near),
                recent.get(test, len(recent)),
                self.seconds[test],
            ),
        )

    def judge(self, mutant):
        """The mutant's fate, and the test that decided it."""
        tests = self.tests_for(mutant)

        def work(source, tests):
            install(mutant.module, source)
            for test in tests:
                signal.setitimer(signal.ITIMER_PROF, 1 + PATIENCE * self.seconds[test])
                yield (passed := passes(test))
                if not passed:
                    return

        outcomes, code = forked(work, mutant.source, tests)
        if code > 0:
            pytest.exit(f"could not judge {mutant.name}")
        if code == 0 and all(outcomes):
            return self.explained.get(mutant.name, "unexplained"), ""
        killer = tests[sum(outcomes)]
        self.killers = [killer, *(test for test in self.killers if test is not killer)]
        return "hung" if code == -signal.SIGPROF else "killed", killer.name


def explained():
    """The survivors that have a reason on file, each with its kind."""
    kinds = tomllib.loads(EXPLAINED.read_text(encoding="utf-8"))
    return {name: kind for kind in kinds for group in kinds[kind] for name in group["mutants"]}


def summarise(fates):
    """Print the table, and say whether the solvers meet the target with every survivor known."""
    rows = {f"`{module}.py`": [module] for module in SOLVERS}
    rows |= {"**step solvers**": SOLVERS, "`_shortcuts.py`": ["_shortcuts"]}
    print(f"\n| file | mutants | {' | '.join(FATES)} | killed or hung |\n{'| --- ' * 8}|")
    met = True
    for title, modules in rows.items():
        if count := Counter(fate for m, (fate, _) in fates.items() if m.module in modules):
            share = (count["killed"] + count["hung"]) / count.total()
            cells = title, count.total(), *(count[fate] for fate in FATES), f"{share:.1%}"
            print(f"| {' | '.join(map(str, cells))} |")
            if modules is SOLVERS:
                met = share >= TARGET and not count["unexplained"]
    return met


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "modules", nargs="*", help=f"of {', '.join(OWN)}; by default all but the last"
    )
    parser.add_argument("--match", default="", help="only the mutants with this in their name")
    parser.add_argument("--quick", action="store_true", help="judge by the worked cases alone")
    options = parser.parse_args()
    modules = options.modules or SOLVERS
    if unknown := set(modules) - set(OWN):
        parser.error(f"no such module: {', '.join(sorted(unknown))}")
    os.environ["OPENBLAS_NUM_THREADS"] = "1"  # threads do not survive a fork
    with tempfile.TemporaryDirectory() as copy:
        for folder in "reference", "properties":
            shutil.copytree(ROOT / folder, Path(copy, folder))
            sys.path.insert(0, str(Path(copy, folder)))
        shutil.copy(ROOT / "pyproject.toml", copy)
        Path(copy, "setup.cfg").write_text("[mutmut]\nsource_paths = reference\n")
        os.chdir(copy)
        mutants = [m for module in modules for m in mutants_of(module) if options.match in m.name]
        if not mutants:
            parser.error(f"no mutant's name holds {options.match!r}")
        judge = Judge(mutants, explained())
        # Hypothesis's own plugin spends longer on writing up a failure than it took to find.
        flags = "-qq", "-s", "--tb=no", "--assert=plain", "-p", "no:hypothesispytest"
        paths = [f"properties/{name}" for name in CASES] if options.quick else ["properties"]
        status = pytest.main([*flags, *paths], [judge])
        os.chdir(ROOT)
    return status or not summarise(judge.fates) or bool(judge.broken)


if __name__ == "__main__":
    sys.exit(main())
