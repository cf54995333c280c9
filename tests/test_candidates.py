"""Candidates in other processes: how they are loaded, and what they may do wrong."""

import subprocess
import textwrap
from pathlib import Path

import nbformat
import numpy as np
import pytest

from trustprops import Kind, Problem, check
from trustprops.candidates import matlab
from trustprops.candidates.process import Setting
from trustprops.candidates.python import PythonWorker, cells_of
from trustprops.candidates.targets import open_candidate

EXAMPLES = Path(__file__).parents[1] / "docs" / "examples"
BOWL = Problem.of([3, 4], np.eye(2), 1)
CAUCHY = """
def cauchy(g, B, radius):
    u = -g / np.linalg.norm(g)
    return u * (radius if u @ B @ u <= 0 else min(radius, np.linalg.norm(g) / (u @ B @ u)))
"""


@pytest.mark.parametrize(
    ("act", "words"),
    [
        ("raise KeyError('x')", "KeyError: 'x' (solver.py, line 9)"),
        ("sys.exit(3)", "SystemExit"),
        ("return g * np.nan", "not finite"),
        ("return B", "shape (3, 3)"),
        ("return None", "returned None"),
        ("input()", "EOFError"),
        ("while True: pass", "time limit"),
        ("os.abort()", "crashed"),
        ("os._exit(7)", "status 7"),
        ("while True: print('x' * 999)", "flooded"),
    ],
)
def test_misbehaviour_is_a_finding_and_the_run_goes_on(tmp_path, act, words):
    path = tmp_path / "solver.py"
    path.write_text(
        f"import os, sys, numpy as np\n{CAUCHY}\ndef solver(g, B, radius):\n"
        f"    if len(g) == 3 and g @ B @ g < 0:\n        {act}\n    return cauchy(g, B, radius)\n"
    )
    report = check(f"{path}:solver", "cauchy", "textbook", timeout=1)
    assert report.failed == ["answers"]
    assert words in report.counterexamples[0].detail
    assert len(report.counterexamples[0].problem["g"]) == 3
    assert sum(branch.cases - branch.failed - branch.untried for branch in report.branches) > 150


@pytest.mark.parametrize(
    "around",
    [
        "name = input('name? ')",
        "import sys; sys.exit(1)",
        "import os\nos._exit(0)",
        "while True:\n    print(cauchy(np.ones(2), np.eye(2), 1))",
        "import numpy as np, not_installed",
        "from not_installed import *",
        "def broken(:\n    pass",
        "!pip install numpy\n%matplotlib inline",
        "print 'hello'",
        "return 3",
        "text = '''\nnot ( code\n'''\nx = = 1",
        "min = min(1, 2)",
        "np = 0.5",
        "try:\n    import not_installed, numpy as np\nexcept ImportError:\n    np = None",
        "np = 1 / 0",
        "for np.junk in iter(int, 1): pass",
    ],
)
def test_only_what_the_function_needs_is_run(tmp_path, around):
    path = tmp_path / "my solver, final.py"
    path.write_text(f"import numpy as np\n{around}\n{CAUCHY}\n{around}\n")
    with PythonWorker(path, "cauchy", Kind.CAUCHY, None, Setting(), cells_of(path)) as worker:
        assert worker.step(BOWL).answer == [-0.6, -0.8]


def test_what_it_needs_may_be_set_up_in_many_ways(tmp_path):
    (tmp_path / "lib").mkdir()
    (tmp_path / "lib" / "sibling.py").write_text(
        "input()\nONE = 1\ndef two(): return 2 * ONE\nexit()"
    )
    source = """
        from lib import sibling
        settings = {}
        settings["a"] = 1
        settings.update(b=1)
        def prepare():
            global prepared
            prepared = 1
        prepare()
        try:
            from not_installed import jit
        except ImportError:
            jit = lambda function: function
        class Solver:
            @staticmethod
            @jit
            def step(g: Unknown, B, radius):
                return [sibling.two() + sibling.ONE, sum(settings.values()) + prepared + guarded]
        if __name__ == "__main__":
            guarded = 1
            prepared = input()
    """
    (path := tmp_path / "main.py").write_text(textwrap.dedent(source))
    with open_candidate(f"{path}:Solver.step", Kind.CAUCHY) as worker:
        assert worker.step(BOWL).answer == [3, 4]
        assert "Only the statements" in worker.notes[0]


def test_an_experiment_does_not_spoil_the_functions_globals(tmp_path):
    source = "log, k = [], 1\ndef f(g, B, r):\n    log.append(r)\n    return k * g\n"
    (path := tmp_path / "s.py").write_text(f"{source}for k in 2, 3: f(1, 1, 1)\nlog = tuple(log)")
    with PythonWorker(path, "f", Kind.CAUCHY, None, Setting(), cells_of(path)) as worker:
        assert worker.step(BOWL).answer == [3, 4]


def test_matlab_as_it_is_written(needs, tmp_path):
    needs("octave")
    local = "function k = factor()\n  k = {};\nend\n"
    (tmp_path / "other.m").write_text(
        f"function k = other()\n  k = factor();\nend\n{local.format(10)}"
    )
    (tmp_path / "f.m").write_text(
        "x = f(1, 2, 3)\nfunction p = f(g, B, r)\n  arguments\n    g double\n  end\n"
        f'  figure; hold on; plot(g)\n  disp("r = " + r)\n'
        f"  p = g * (factor() + other());\nend\n{local.format(1)}"
    )
    with open_candidate(tmp_path / "f.m", Kind.CAUCHY) as octave:
        assert octave.step(BOWL).answer == [33, 44]
    (tmp_path / "f.m").write_text("function p = f(g, B, r)\n  p = g +* 2;\nend\n")
    with open_candidate(tmp_path / "f.m", Kind.CAUCHY) as octave:
        assert "parse error near line 2" in octave.step(BOWL).error


def test_a_syntax_error_in_the_function_is_named(tmp_path):
    (tmp_path / "s.py").write_text("import numpy\n\ndef f(g, B, radius):\n    return g +\n")
    with pytest.raises(ValueError, match=r"SyntaxError.*s.py, line 4"):
        check(f"{tmp_path}/s.py:f", "cauchy")


def test_a_notebook(tmp_path):
    cells = [
        "%matplotlib inline\nimport numpy as np\n!ls",
        "def cauchy(): 0",
        f"%%time\n{CAUCHY}",
        "1 +",
        "np?",
    ]
    notebook = nbformat.v4.new_notebook(cells=list(map(nbformat.v4.new_code_cell, cells)))
    nbformat.write(notebook, tmp_path / "work.ipynb")
    assert check(f"{tmp_path}/work.ipynb:cauchy", "cauchy", "textbook").ok


def test_a_loop_in_a_worker():
    assert check("trustref:minimize", "minimizer", "textbook").ok


def test_the_c_example(needs, tmp_path):
    subprocess.run(
        [needs("cc"), EXAMPLES / "cauchy.c", "-o", tmp_path / "cauchy", "-lm"], check=True
    )
    assert check(None, "cauchy", "extreme", command=[str(tmp_path / "cauchy")]).ok


@pytest.mark.parametrize(
    ("command", "words"),
    [
        ("true", "status 0"),
        (f"yes {'y' * 999}", "flooded"),
        ("sleep 99", "time limit"),
        ("yes answer x", "'x' where"),
    ],
)
def test_a_program_that_does_not_speak_the_protocol(command, words):
    assert words in check(None, "cauchy", command=command, timeout=0.5).counterexamples[0].detail


def test_a_matlab_script_sets_its_globals(needs, tmp_path):
    needs("octave")
    (tmp_path / "main.m").write_text(
        "global A options; global C = 100 % it's a comment, C = 0\n"
        "unit = [1, ... first\n 2\n 3, 4]';\n"
        "A = unit(1, 2), options.name = 'a;b'; options.k = 10;\n"
        "options.asked = input('k? '); options.broken = 1 +* 2;\n"
        "options.p = f(1, 2, 3); A = 0; while true, end\n"
        "global unused; unused = exit(1);\n"
    )
    (tmp_path / "f.m").write_text(
        "function p = f(g, B, r)\n  global A C options\n  while isscalar(g), end\n"
        "  p = g * (A + C + options.k);\nend\n"
    )
    with open_candidate(tmp_path / "f.m", Kind.CAUCHY) as octave:
        assert octave.step(BOWL).answer == [339, 452]


def test_the_octave_example(needs):
    needs("octave")
    assert check(EXAMPLES / "cauchy.m", "cauchy", "extreme").ok


def test_doubles_cross_to_octave_bit_for_bit(needs, tmp_path):
    needs("octave")
    path = tmp_path / "echo back-1.m"
    path.write_text(
        "clear all; input('?');\nfunction p = same(B, g, radius)\n  p = g'\nend\nexit(1)\n"
    )
    g = [5e-324, 2.2e-308, 1 / 3, -1.7976931348623157e308, 0.1 + 0.2, 1e-17]
    with open_candidate(path, Kind.CAUCHY, "B,g,radius") as octave:
        assert octave.step(Problem.of(g, np.eye(6), 1)).answer == g


def test_an_octave_loop_with_a_sibling(needs, tmp_path):
    needs("octave")
    (tmp_path / "cauchy.m").write_text((EXAMPLES / "cauchy.m").read_text())
    source = """
        function [x, k] = loop(f, x, grad, hess, delta, eta, gtol, max_iter, max_radius)
          for k = 1:max_iter
            g = grad(x); B = hess(x);
            if norm(g) <= gtol, return; end
            p = cauchy(g, B, delta);
            rho = (f(x) - f(x + p)) / -(g' * p + p' * B * p / 2);
            if rho < 0.25, delta = delta / 4;
            elseif rho > 0.75 && norm(p) > 0.9999 * delta, delta = min(2 * delta, max_radius); end
            if rho > eta, x = x + p; end
          end
    """
    (tmp_path / "loop.m").write_text(source)
    assert check(tmp_path / "loop.m", "minimizer", "textbook").ok


def test_an_octave_error_is_a_finding(needs, tmp_path):
    needs("octave")
    (tmp_path / "f.m").write_text("function p = f(g, B, radius)\n  p = g * g;\nend\n")
    assert (
        "nonconformant" in check(tmp_path / "f.m", "cauchy", "textbook").counterexamples[0].detail
    )


def test_without_octave_the_message_says_so(monkeypatch):
    monkeypatch.setenv("PATH", "")
    with pytest.raises(ValueError, match="needs GNU Octave"):
        check(EXAMPLES / "cauchy.m", "cauchy")


@pytest.mark.parametrize(
    "source",
    [
        "function a(x)\n x(end) = 1; % end\n s = 'end if'; t = x';\nend\n"
        "disp(1)\nfunction b\nendfunction",
        "function y = a(x)\n if x, y = 1; end\nfunction [u, v] = b(x, ...\n y)\n u = s.end;",
        "if true, x = 1; end\n%{\nfunction no\n%}\n"
        "function a\n function inner\n end\nend\nfunction b\nend",
    ],
)
def test_matlab_source_is_split_into_functions(source):
    found = matlab.functions(source)
    assert [function.name for function in found] == ["a", "b"]
    assert "disp" not in found[0].text
