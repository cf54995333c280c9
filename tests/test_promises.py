"""Never fail a right answer, never pass a wrong one: one seed. The benchmark runs twenty."""

import pytest

import trustprops
import trustref
from solvers.catalogue import RIGHT, WRONG
from solvers.verdicts import first_failure
from trustprops._pytest.trials import SOLVERS

LARGE = {"exact": 240, "minimizer": 0}  # past 200, `exact` takes each of its routes


def each(entries):
    ordered = sorted(entries, key=lambda entry: entry.kind)
    return pytest.mark.parametrize("entry", ordered, ids=lambda entry: entry.function.__name__)


@each(RIGHT)
def test_a_right_solver_passes(entry):
    assert first_failure(entry, entry.level, 0) is None


@each(WRONG)
def test_a_wrong_solver_fails(entry):
    assert first_failure(entry, entry.level, 0) is not None


@pytest.mark.parametrize(("kind", "solver"), [*SOLVERS.items(), ("minimizer", trustref.minimize)])
def test_the_reference_passes_every_level(kind, solver):
    report = trustprops.check(solver, kind, "extreme", large=LARGE.get(kind, 60))
    assert report.ok, str(report)
