"""Who handed in what, from the names that a folder, Canvas or Moodle gives the files."""

import hashlib
import re
import unicodedata
from collections import Counter
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path

from trustprops.grading.archives import unpack

_LARGEST_CLASS_ZIP, _MOST_FILES = 4 * 2**30, 200_000

_MOODLE = re.compile(r"(?P<name>.+)_(?P<id>\d+)_assignsubmission_[a-z]+_?(?P<file>.*)", re.DOTALL)
_CANVAS = re.compile(
    r"(?P<name>.+?)(?P<late>_LATE|_late)?_(?P<id>\d+)_(?P<upload>\d+)_(?P<file>.+)", re.DOTALL
)
_ANONYMOUS = re.compile(r"(?P<late>LATE_)?anon_(?P<id>[^\W_]+)_(?:(?P<upload>\d+)_)?(?P<file>.+)")
_CLUTTER = {"__MACOSX", "__pycache__", "Thumbs.db", "desktop.ini", "venv", "node_modules"}


@dataclass
class Student:
    """`files` maps each file's own name to where it is. The name "" is for a whole folder."""

    name: str
    platform: str = ""
    id: str = ""
    late: bool = False
    files: dict[str, Path] = field(default_factory=dict)
    slug: str = ""


@dataclass
class Roster:
    """The students, and each file that belongs to none of them, with the reason."""

    students: list[Student]
    left_out: list[tuple[str, str]]


def clutter(path: Path) -> str:
    """Why this file or folder is no part of anyone's work, or ""."""
    if path.is_symlink():
        return "links are not followed"
    if path.name in _CLUTTER or path.name.startswith((".", "~$")):
        return "it is a system or hidden file"
    return "" if path.is_dir() or path.is_file() else "it is not a regular file"


def read(submissions: Path, scratch: Path, ours: list[Path]) -> Roster:
    """Sort a folder, or a zip unpacked into `scratch`, by student. `ours` are not submissions."""
    folder, left_out = _opened(submissions, scratch)
    entries = []
    for entry in sorted(folder.iterdir()):
        if reason := clutter(entry) or (entry.resolve() in ours and "it is the grader's own"):
            left_out.append((entry.name, reason))
        else:
            entries.append(entry)
    canvas = _from_canvas(entries)
    students: dict[tuple[str, str], Student] = {}
    named = [(*_identify(entry, entry in canvas), entry) for entry in entries]
    for found, name, _, entry in sorted(named, key=lambda item: item[2]):
        student = students.setdefault((found.platform, found.id or found.name), found)
        student.late |= found.late
        if student.platform == "canvas":
            name = _before_resubmission(name, [n for s, n, _, _ in named if s.id == student.id])
        if name in student.files and name:
            left_out.append((student.files[name].name, f"it is replaced by {entry.name}"))
        student.files[name if name or "" not in student.files else entry.name] = entry
    if not students:
        raise ValueError(f"{submissions} holds no submissions")
    return Roster(_told_apart(list(students.values())), left_out)


def _opened(submissions: Path, scratch: Path) -> tuple[Path, list[tuple[str, str]]]:
    if submissions.is_dir():
        return submissions, []
    if not submissions.exists():
        raise ValueError(f"there is no folder or zip {submissions}")
    scratch.mkdir(mode=0o700)
    try:
        left_out = unpack(submissions, scratch, _LARGEST_CLASS_ZIP, _MOST_FILES)
    except ValueError as error:
        raise ValueError(f"{submissions} is not a folder, and {error}") from None
    real = [entry for entry in scratch.iterdir() if not clutter(entry)]
    if (
        len(real) == 1 and real[0].is_dir() and not _MOODLE.fullmatch(real[0].name)
    ):  # a zipped folder
        return real[0], left_out + [(e.name, clutter(e)) for e in scratch.iterdir() if clutter(e)]
    return scratch, left_out


def _from_canvas(entries: list[Path]) -> set[Path]:
    """The files that Canvas named. Plain names such as hw_1_2_a.py can have the same form."""
    matches = {entry: match for entry in entries if (match := _CANVAS.fullmatch(entry.name))}
    owners = Counter(number for number, _ in {(m["id"], m["name"]) for m in matches.values()})
    uploads = Counter((m["id"], m["upload"]) for m in matches.values())
    others = [e for e in entries if e not in matches and not _ANONYMOUS.fullmatch(e.name)]
    whole = max(uploads.values(), default=1) == 1 and not others
    return {
        entry
        for entry, m in matches.items()
        if owners[m["id"]] == 1 and (whole or min(len(m["id"]), len(m["upload"])) >= 3)
    }


def _before_resubmission(name: str, uploads: list[str]) -> str:
    """Canvas turns a second hw.py into hw-1.py. But part-1.py and part-2.py are two files."""
    plain = partial(re.sub, r"-\d{1,2}(\.\w+)$", r"\1")
    alone = [plain(upload) for upload in uploads].count(plain(name)) == 1
    return plain(name) if alone or plain(name) in uploads else name


def _identify(entry: Path, canvas: bool) -> tuple[Student, str, int]:
    """The student, the file's own name, and its place in the order of uploads."""
    text = unicodedata.normalize("NFC", entry.name.encode(errors="replace").decode())
    if match := _MOODLE.fullmatch(text):
        return Student(match["name"], "moodle", match["id"]), match["file"], 0
    anonymous = _ANONYMOUS.fullmatch(text)
    if (match := anonymous or (_CANVAS.fullmatch(text) if canvas else None)) and entry.is_file():
        name = f"anon_{match['id']}" if anonymous else match["name"]
        student = Student(name, "canvas", match["id"], bool(match["late"]))
        return student, match["file"], int(match["upload"] or 0)
    if entry.is_dir():
        return Student(text), "", 0
    return Student(Path(text).stem), text, 0


def _told_apart(students: list[Student]) -> list[Student]:
    """Give namesakes their ids, and everyone a file name of their own that is safe anywhere."""
    names = Counter(student.name for student in students)
    for student in students:
        if names[student.name] > 1 and student.id:
            student.name = f"{student.name} ({student.id})"
        student.slug = re.sub(r"[^\w-]+", "_", student.name).strip("_-")[:50] or "student"
    slugs = Counter(student.slug.lower() for student in students)
    for student in students:
        if slugs[student.slug.lower()] > 1:
            digest = hashlib.sha256(f"{student.platform}/{student.name}".encode()).hexdigest()
            student.slug += f"-{digest[:8]}"
    return sorted(students, key=lambda student: (student.name.casefold(), student.name))
