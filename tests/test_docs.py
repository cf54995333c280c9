"""The manual's examples run, and its links lead somewhere."""

import doctest
import importlib
import os
import pkgutil
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import trustprops
import trustref
from trustprops.grading import assignment

ROOT = Path(__file__).parents[1]
PAGES = [
    ROOT / "README.md",
    *sorted(ROOT.glob("docs/*.md")),
    *sorted(ROOT.glob("proofs_notes/*.md")),
]
every_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))


@every_page
def test_python_examples(page, monkeypatch):
    monkeypatch.chdir(ROOT)
    assert not doctest.testfile(str(page), module_relative=False, encoding="utf-8").failed


@every_page
def test_links(page):
    prose = re.sub(r"```.*?```|\$.*?\$", "", page.read_text(encoding="utf-8"), flags=re.DOTALL)
    targets = re.findall(r"\]\((?!https?:|#)([^)#]+)", prose)
    assert [target for target in targets if not (page.parent / target).exists()] == []


@pytest.mark.parametrize("package", [trustref, trustprops])
def test_docstring_examples(package):
    names = [
        found.name for found in pkgutil.walk_packages(package.__path__, f"{package.__name__}.")
    ]
    results = [doctest.testmod(importlib.import_module(name)) for name in names]
    assert sum(result.attempted for result in results) > 0
    assert sum(result.failed for result in results) == 0


def commands(page):
    """The page's shell lines that use the product, not those that install it or run the suite."""
    blocks = re.findall(r"```sh\n(.*?)```", page.read_text(encoding="utf-8"), flags=re.DOTALL)
    lines = [line for block in blocks for line in block.splitlines()]
    return [
        line
        for line in lines
        if re.search(r"^(\.venv/bin/)?trustref |^cc |--solver|verify.py|^python docs", line)
    ]


@pytest.mark.parametrize(
    "page", [page for page in PAGES if commands(page)], ids=lambda page: page.name
)
def test_shell_examples(page, needs, tmp_path):
    """A line succeeds, unless its comment says that it exits with 1."""
    needs("octave")
    for name in "docs", "properties":
        shutil.copytree(ROOT / name, tmp_path / name, ignore=shutil.ignore_patterns("__pycache__"))
    shutil.copy(ROOT / "pyproject.toml", tmp_path)
    programs = Path(sys.executable).parent
    environment = os.environ | {"PATH": f"{programs}{os.pathsep}{os.environ['PATH']}"}
    for line in commands(page):
        run = subprocess.run(
            line.removeprefix(".venv/bin/"),
            shell=True,
            cwd=tmp_path,
            env=environment,
            capture_output=True,
            text=True,
        )
        assert run.returncode == ("exits with 1" in line), f"{line}\n{run.stdout}{run.stderr}"
        assert "Traceback" not in run.stderr


def test_the_assignment_example(tmp_path):
    page = (ROOT / "docs" / "grading.md").read_text(encoding="utf-8")
    (tmp_path / "hw.toml").write_text(re.search(r"```toml\n(.*?)```", page, flags=re.DOTALL)[1])
    assert assignment.load(tmp_path / "hw.toml").limits == assignment.Limits()
