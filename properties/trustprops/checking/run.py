"""Cross-check one solver."""

import operator
from collections.abc import Callable, Sequence
from itertools import chain, count

from trustprops.candidates.candidate import Candidate
from trustprops.candidates.targets import Target, open_candidate
from trustprops.cases.corpus import Case
from trustprops.cases.large import LARGEST, large_cases
from trustprops.checking.attempt import Attempt, attempts, cases_up_to, posed
from trustprops.checking.diagnosis import better_order, diagnose
from trustprops.checking.mistakes import right_answer
from trustprops.checking.report import Counterexample, Report, coverage, rows
from trustprops.checking.search import Search, size
from trustprops.kinds import Kind, Level
from trustprops.problem import fraction

_MOST_COUNTEREXAMPLES = 3
# Past this size the expected step would take the oracle too long, and be too long to read.
_LARGEST_SHOWN = 20


def check(
    solver: Target | None,
    kind: str,
    level: str = "edge",
    rtol: float = 0.0,
    seed: int = 0,
    *,
    args: str | Sequence[str] | None = None,
    command: str | Sequence[str] | None = None,
    large: int = 0,
    timeout: float = 5.0,
    progress: Callable[[int, int], object] = lambda done, total: None,
) -> Report:
    """Run a solver on the corpus, search further, and shrink whatever breaks it.

    Parameters
    ----------
    solver
        A function, which is called in this process; or a target such as ``"my.py:dogleg"``, which
        runs in a worker; or None, with `command`.
    kind, level
        The contract, and how hard the cases are: ``textbook``, ``edge`` or ``extreme``.
    rtol
        The accuracy that the solver declares; see `judge`.
    seed
        The same seed gives the same report.
    args
        The order of the solver's arguments, such as ``"B,g,radius"``.
    command
        A program that speaks the line protocol.
    large
        Add cases of up to this many unknowns, at most 1,000.
    timeout
        Seconds allowed for one call.
    progress
        Called with the number of cases begun, and their total.
    """
    contract, reach, rtol = Kind(kind), Level(level), fraction("rtol", rtol)
    seed = operator.index(seed)
    if large and (contract is Kind.MINIMIZER or not 2 <= large <= LARGEST):
        raise ValueError(f"large must lie between 2 and {LARGEST}, and is for step solvers only")
    with open_candidate(solver, contract, args, command, timeout) as candidate:
        rtol = rtol or candidate.rtol
        cases, begun = cases_up_to(contract, reach, seed), count(1)
        queue = chain(cases, large_cases(contract, reach, seed, large) if large else ())
        total = len(cases) + 8 * bool(large)
        tried = list(
            attempts(candidate, queue, rtol, timeout, lambda: progress(next(begun), total))
        )
        search = Search(candidate, rtol, seed)
        if not any(found.failures for found in tried):
            tried += search.explore(reach)
        order = ",".join(better_order(candidate, tried[:4], rtol))
        hint = order and f"It runs with its arguments in another order: try --args {order}"
        # After a loop's first slip its replay is astray, so later breaches would mislead.
        most = 1 if hint or contract is Kind.MINIMIZER else _MOST_COUNTEREXAMPLES
        shown = counterexamples(candidate, search, tried, most)
        notes = (*candidate.notes, *filter(None, [hint]))
        tallies = len(tried), rows(contract, reach, tried), coverage(tried)
        return Report(candidate.title, contract, reach, rtol, seed, *tallies, shown, notes)


def counterexamples(
    candidate: Candidate, search: Search, tried: list[Attempt], most: int
) -> tuple[Counterexample, ...]:
    """A small failure for each failing claim that no earlier counterexample already breaks."""
    failing = sorted((found for found in tried if found.failures), key=size)
    shown, covered = list[Counterexample](), set[str]()
    for first in failing:
        fresh = [finding.claim for finding in first.failures if finding.claim not in covered]
        if fresh and len(shown) < most:
            smallest = search.shrink(first, fresh[0])
            shown.append(explain(candidate, smallest, fresh[0], tried, search.rtol))
            covered.update(finding.claim for finding in smallest.failures)
    # Two faces of one mistake need only one counterexample.
    diagnoses = [example.diagnosis for example in shown]
    return tuple(
        e for k, e in enumerate(shown) if not e.diagnosis or e.diagnosis not in diagnoses[:k]
    )


def explain(
    candidate: Candidate, found: Attempt, claim: str, tried: list[Attempt], rtol: float
) -> Counterexample:
    """One failed claim of one attempt, with the mistake that it and the others point to."""
    case, (finding,) = found.case, [f for f in found.failures if f.claim == claim]
    problem = posed(candidate, case.problem) if isinstance(case, Case) else case.problem
    expected = None
    if (
        isinstance(case, Case)
        and case.problem.n <= _LARGEST_SHOWN
        and case.kind is not Kind.SUFFICIENT
    ):
        expected = right_answer(case, tol=posed(candidate, case.problem).tol or 0.5).tolist()
    return Counterexample(
        candidate.kind,
        claim,
        finding.statement,
        tuple(f.claim for f in found.failures if f is not finding),
        case.level,
        case.branch,
        problem.as_json(),
        expected,
        found.reply.answer if found.reply else None,
        finding.detail,
        diagnose(candidate, found, tried, rtol),
        candidate.snippet(problem),
    )
