"""From an assignment and a folder of submissions to everything that the instructor gets."""

import os
import statistics
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, field
from importlib.util import find_spec
from pathlib import Path

from trustprops.files import output
from trustprops.grading import gradebooks, roster
from trustprops.grading.assignment import Assignment, load
from trustprops.grading.batch import Batch, workspace
from trustprops.grading.gradebooks import Mark, Worksheet
from trustprops.grading.records import Record, TaskResult
from trustprops.grading.roster import Student
from trustprops.reports import pages

_BINS = 10


@dataclass
class Summary:
    """The class as a whole. It keeps a line for each student, and no more."""

    assignment: Assignment
    sandbox: str
    protections: dict[str, bool]
    graded_now: int
    warnings: list[str]
    files: list[tuple[str, str, str]]
    marks: list[Mark] = field(default_factory=list)
    mistakes: Counter[tuple[str, str]] = field(default_factory=Counter)

    def add(self, student: Student, record: Record) -> None:
        """Take in one student."""
        note = " ".join(dict.fromkeys(task.reason for task in record.tasks if task.reason))
        who = student.name, student.platform, student.id, student.late
        scores, page = tuple(task.score for task in record.tasks), f"students/{student.slug}.html"
        self.marks.append(Mark(*who, record.score, scores, record.complete, note, page))
        self.files += [(student.name, name, status) for name, status in record.files.items()]
        self.mistakes.update((t.function, _mistake(t)) for t in record.tasks if t.score < t.points)

    @property
    def median(self) -> float:
        """The median score."""
        return statistics.median(mark.score for mark in self.marks)

    @property
    def spread(self) -> list[tuple[str, int]]:
        """How many students scored in each tenth of the points, from full marks down."""
        points = self.assignment.points or 1
        counts = Counter(int(round(mark.score / points * _BINS, 9)) for mark in self.marks)
        tenths = [(f"{k * 10} to {k * 10 + 10}%", counts[k]) for k in reversed(range(_BINS))]
        return [("full marks", counts[_BINS]), *tenths]

    @property
    def unused(self) -> list[tuple[str, str, str]]:
        """The files that were not graded, each with its student and the reason."""
        return [file for file in self.files if not file[2].startswith(("graded", "unpacked"))]


def grade(
    assignment_file: Path,
    submissions: Path,
    out: Path,
    *,
    worksheet: Path | None = None,
    sandbox: str = "auto",
    jobs: int | None = None,
    progress: Callable[[int, int], object] = lambda done, total: None,
) -> Summary:
    """Grade what has changed since the last run into `out`, and rewrite the class's files."""
    assignment, sheet = load(assignment_file), Worksheet.read(worksheet) if worksheet else None
    if (
        submissions.resolve().is_relative_to(out.resolve() / "students")
        or out.resolve() == submissions.resolve()
    ):
        raise ValueError("--out must be a folder apart from the submissions")
    if out.resolve().parent != submissions.resolve() and out.resolve().is_relative_to(
        submissions.resolve()
    ):
        raise ValueError("--out must not be inside a student's folder")
    secrets = [path.resolve() for path in (assignment_file, submissions, out, worksheet) if path]
    with workspace() as scratch:
        found = roster.read(submissions, scratch / "class", secrets)
        batch = Batch.of(
            assignment, assignment.hidden_seed, out / "students", scratch, sandbox, secrets
        )
        redone = batch.run(found.students, jobs or _cores(), progress)
    warnings = list(filter(None, [batch.sandbox.warning(), *_cautions(assignment)]))
    strays = [("", name, reason) for name, reason in found.left_out]
    summary = Summary(
        assignment, batch.sandbox.mechanism, batch.sandbox.protections(), redone, warnings, strays
    )
    for student in found.students:
        if (record := batch.record(student)) is None:
            raise ValueError(f"the record of {student.name} in {out} was changed during the run")
        summary.add(student, record)
    _write(summary, out, sheet)
    return summary


def _write(summary: Summary, out: Path, sheet: Worksheet | None) -> None:
    assignment, marks = summary.assignment, summary.marks
    if unfinished := [mark for mark in marks if not mark.complete]:
        names = ", ".join(mark.student for mark in unfinished)
        summary.warnings.append(
            f"Not fully graded, and blank in the gradebook: {names}. {unfinished[0].note}"
        )
    functions = [task.function for task in assignment.task]
    output.write(out / "grades.csv", gradebooks.grades(marks, functions, assignment.points))
    output.write(
        out / "files.csv", gradebooks.spreadsheet([("student", "file", "status"), *summary.files])
    )
    if on_canvas := [mark for mark in marks if mark.platform == "canvas"]:
        output.write(
            out / "canvas.csv", gradebooks.canvas(on_canvas, assignment.title, assignment.points)
        )
    if sheet is not None:
        filled, absent = sheet.filled(marks, assignment.points)
        output.write(out / "moodle.csv", filled)
        summary.warnings += [f"Not in the worksheet: {', '.join(absent)}."] * bool(absent)
    elif on_moodle := [mark for mark in marks if mark.platform == "moodle"]:
        output.write(out / "moodle.csv", gradebooks.moodle(on_moodle, assignment.points))
        summary.warnings.append(
            "moodle.csv is a plain English sheet; pass --worksheet to fill in your own."
        )
    output.write(out / "class.html", pages.render("class.html", summary=summary))


def _mistake(task: TaskResult) -> str:
    if task.counterexample is not None and task.counterexample.diagnosis:
        return task.counterexample.diagnosis
    if not task.fingerprint:
        return "Not graded."
    if task.claims:
        return f"Fails {task.claims[0].claim}: {task.claims[0].statement}"
    return "The function could not be loaded." if task.file else "The function is missing."


def _cautions(assignment: Assignment) -> list[str]:
    unseeded = "The assignment has no seed, so anyone who knows its title can work out the cases."
    plain = "The feedback has no pictures; install trustref's 'plot' extra for them."
    strict = [task.function for task in assignment.task if task.kind == "exact" and not task.rtol]
    iterative = (
        f"With no rtol, {', '.join(strict)} must converge to rounding; rtol = 1e-6 is usual."
    )
    return [
        unseeded * (assignment.seed is None),
        iterative * bool(strict),
        plain * (find_spec("matplotlib") is None),
    ]


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def grade_one(
    assignment: Assignment, seed: int, work: Path, secrets: list[Path]
) -> tuple[Record, str]:
    """One student's file, folder or zip: the record, and any warning about the sandbox."""
    if not work.exists():
        raise ValueError(f"there is no file or folder {work}")
    work = work.resolve()
    student = Student(work.stem, files={"" if work.is_dir() else work.name: work}, slug="student")
    with workspace() as scratch:
        (scratch / "out").mkdir(mode=0o700)
        batch = Batch.of(assignment, seed, scratch / "out", scratch, "auto", secrets)
        batch.run([student], 1, lambda done, total: None)
        record = batch.record(student)
    assert record is not None  # a run always leaves one
    return record, batch.sandbox.warning()
