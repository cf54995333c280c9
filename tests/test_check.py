"""`check` as its users meet it: the report, its explanations, and the ways in."""

import json
import subprocess
import sys
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest

import trustref
from solvers import wrong_cauchy, wrong_dogleg, wrong_exact, wrong_loops
from trustprops import Kind, Level, check, judge, parametrize
from trustprops.cases.corpus import corpus

ROOT = Path(__file__).parents[1]
WRONG_ROOT = "docs/examples/my_dogleg.py:dogleg"


@pytest.mark.parametrize(
    ("solver", "kind", "words"),
    [
        (wrong_dogleg.dogleg_wrong_root, "dogleg", "other root"),
        (wrong_dogleg.dogleg_lost_cross_term, "dogleg", "cross term"),
        (wrong_dogleg.dogleg_shortened, "dogleg", "multiplied by 0.99"),
        (wrong_cauchy.cauchy_radius_dropped, "cauchy", "Δ is missing"),
        (wrong_exact.exact_no_hard_case, "exact", "hard case"),
        (wrong_loops.loop_exact_equality, "minimizer", "norm(p) == Δ"),
        (wrong_loops.loop_absolute_ratio, "minimizer", "|ρ|"),
        (wrong_loops.loop_half_missing, "minimizer", "½ is missing"),
        (
            lambda g, B, r: trustref.cauchy(g, B, r).p * (1 + 1e-10 * np.sin(r)),
            "cauchy",
            "rtol = 1e-",
        ),
    ],
)
def test_a_known_mistake_is_named(solver, kind, words):
    assert words in check(solver, kind).counterexamples[0].diagnosis


def test_an_unknown_mistake_is_not():
    report = check(lambda g, B, r: trustref.dogleg(g, B, r).p + np.sin(g) / 50, "dogleg")
    assert {example.diagnosis for example in report.counterexamples} == {""}


def test_the_counterexample_is_small_true_and_repeatable():
    first, second = (check(wrong_dogleg.dogleg_wrong_root, "dogleg", seed=3) for _ in range(2))
    assert first.to_json() == second.to_json()
    example = first.counterexamples[0]
    g, B = example.problem["g"], example.problem["B"]
    assert len(g) == 2
    assert all(x == int(x) and abs(x) < 20 for x in [*g, *B[0], *B[1]])
    assert judge(**example.problem, p=example.expected, kind="dogleg").ok
    assert not judge(**example.problem, p=example.actual, kind="dogleg").ok


@pytest.mark.parametrize(
    "dress",
    [list, tuple, np.asmatrix, lambda p: p[:, None], lambda p: (p, True, "x"), lambda p: p + 0j],
)
def test_every_shape_of_answer(dress):
    assert check(lambda g, B, r: dress(trustref.cauchy(g, B, r).p), "cauchy").ok


def test_another_order_is_suggested_and_then_works():
    def solver(B, g, delta):
        return trustref.dogleg(g, B, delta).p

    assert "--args B,g,radius" in check(solver, "dogleg", "textbook").notes[0]
    assert check(solver, "dogleg", "textbook", args="B, g, delta").ok


def test_the_inverse_is_passed_on_request():
    def solver(H, g, B, radius):
        return -H @ g if np.linalg.norm(H @ g) < radius else trustref.dogleg(g, B, radius).p

    assert check(solver, "dogleg", "textbook", args="Binv,g,B,radius").ok
    with pytest.raises(ValueError, match="for its inverse, 'Binv'"):
        check(solver, "dogleg", args="H,g,B,radius")


def test_a_loop_that_takes_few_parameters_is_held_only_to_those():
    def loop(f, df, d2f, x):
        return trustref.minimize(f, x, df, d2f, radius=0.37, eta=0.01, max_radius=50).x

    assert check(loop, "minimizer").ok


def test_refusing_every_case_is_no_pass():
    def refuses(g, B, radius):
        raise np.linalg.LinAlgError

    assert not check(refuses, "subspace", "textbook").ok


@pytest.mark.parametrize("kind", [kind for kind in Kind if kind is not Kind.MINIMIZER])
def test_the_corpus_has_300_cases_and_ten_in_each_branch(kind):
    textbook, edge = (corpus(kind, level, 0) for level in Level.EDGE.and_below())
    assert len({case.id for case in textbook + edge}) >= 300
    branches = [case.branch for case in textbook]
    assert len(set(branches)) >= 3
    assert min(map(branches.count, branches)) >= 10


def test_the_command(cli, tmp_path):
    run = cli("check", WRONG_ROOT, "--kind", "dogleg", "--json", "--html", tmp_path / "page.html")
    report = json.loads(run.stdout)
    assert (run.returncode, report["format"], report["ok"]) == (1, 1, False)
    assert "data:image/svg+xml" in (tmp_path / "page.html").read_text(encoding="utf-8")
    example = report["counterexamples"][0]
    printed = subprocess.check_output(
        [sys.executable, "-c", example["snippet"]], cwd=ROOT, text=True
    )
    assert printed.strip() == str(np.array(example["actual"]))


def test_a_loops_snippet_runs(capsys):
    solver = wrong_loops.loop_halves
    example = check(solver, "minimizer", "textbook").counterexamples[0]
    exec(example.snippet, {solver.__name__: solver, "__name__": "__main__"})
    assert capsys.readouterr().out.strip() == str(np.array(example.actual))


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ([WRONG_ROOT, "--kind", "doglegs"], "did you mean 'dogleg'"),
        (["docs/examples/my_dogleg.py:dogled", "--kind", "dogleg"], "it has dogleg"),
        (["docs/examples/my_dogleg.py", "--kind", "dogleg"], "names no function"),
        (["absent.py:f", "--kind", "dogleg"], "cannot read absent.py"),
        (["absent.module:f", "--kind", "dogleg"], "No module named 'absent'"),
        (["--command", "./absent", "--kind", "dogleg"], "cannot run ./absent"),
        ([WRONG_ROOT, "--kind", "dogleg", "--args", "g,B"], "must include radius"),
        ([WRONG_ROOT, "--kind", "dogleg", "--rtol", "2"], "rtol must be"),
        ([WRONG_ROOT, "--kind", "dogleg", "--html", "absent/page.html"], "no folder absent"),
        (["--kind", "dogleg"], "give either a TARGET"),
    ],
)
def test_a_wrong_call_exits_with_2(cli, words, message):
    run = cli("check", *words)
    assert run.returncode == 2
    assert message in run.stderr


def test_the_candidates_text_is_escaped():
    def rude(g, B, radius):
        raise ValueError("<script>alert(1)</script> \x1b[2J [bold]x[/nothing]")

    report = check(rude, "cauchy", "textbook")
    assert "<script>" not in report.to_html()
    assert "\x1b" not in str(report) + report.to_html()
    assert "[/nothing]" in str(report)


def test_help_does_not_load_the_numerical_stack():
    code = "import sys, trustprops.cli; print({'numpy', 'scipy', 'mpmath'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"


def test_a_stale_cache_is_caught_and_named():
    kept = {}

    def solver(g, B, radius):
        if B.tobytes() not in kept:
            kept.clear()
        g = kept.setdefault(B.tobytes(), g)
        return trustref.cauchy(g, B, radius).p

    report = check(solver, "cauchy", "textbook")
    assert "earlier call" in report.counterexamples[0].diagnosis


def test_vectors(cli):
    cases = json.loads(cli("vectors", "--kind", "dogleg").stdout)["cases"]
    assert len({case["id"] for case in cases}) == len(cases) > 400
    for case in cases[::7]:
        assert [float.fromhex(x) for x in case["hex"]["g"]] == case["g"]
        assert Fraction(case["norm"]) <= Fraction(case["radius"]) * (1 + Fraction(1, 10**48))
        assert judge(case["g"], case["B"], case["radius"], list(map(float, case["p"])), "dogleg").ok


def test_pytest_checks_a_solver():
    command = [
        sys.executable,
        "-m",
        "pytest",
        "properties",
        "--solver",
        WRONG_ROOT,
        "--kind",
        "dogleg",
    ]
    run = subprocess.run(command, cwd=ROOT, capture_output=True, text=True)
    assert "2 failed, 4 passed" in run.stdout
    assert "other root" in run.stdout


@parametrize(
    wrong_cauchy.cauchy_changes_gradient,
    "cauchy",
    "textbook",
    expected_failures={"leaves-inputs": "it scales g in place"},
)
def test_an_authors_own_suite(claim):
    claim()


def test_an_expected_failure_needs_a_reason_and_a_real_claim():
    for failures in {"feasible": " "}, ["feasible"]:
        with pytest.raises(ValueError, match="give a reason"):
            parametrize(trustref.cauchy, "cauchy", expected_failures=failures)
    with pytest.raises(ValueError, match="no claim 'fast'"):
        parametrize(trustref.cauchy, "cauchy", expected_failures={"fast": "it is slow"})
