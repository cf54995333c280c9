"""Gradescope's autograder zip, and what runs inside it."""

import base64
import hashlib
import io
import json
import sys
import zipfile
from collections.abc import Mapping
from importlib import metadata
from importlib.util import find_spec
from pathlib import Path

from trustprops.files import output
from trustprops.grading.assignment import load
from trustprops.grading.course import grade_one
from trustprops.reports import pages
from trustprops.reports.plain import printable

# Gradescope gives 768 MB and ten minutes. Of a process's address space, a part is never resident.
_MEMORY_MB, _TOTAL_SECONDS = 640, 420


def build(assignment_file: Path, out: Path) -> None:
    """Write the zip, with the assignment and a wheel of the trustref that is running."""
    load(assignment_file)
    scripts = Path(__file__).with_name("templates")
    name, wheel = _wheel()
    files = {script: (scripts / script).read_bytes() for script in ("setup.sh", "run_autograder")}
    output.write(out, _zip(files | {"hw.toml": assignment_file.read_bytes(), name: wheel}))


def _zip(files: Mapping[str, bytes]) -> bytes:
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        for name, data in files.items():
            entry = zipfile.ZipInfo(name)
            entry.external_attr = (0o100755 if data.startswith(b"#!") else 0o100644) << 16
            archive.writestr(entry, data, zipfile.ZIP_DEFLATED)
    return packed.getvalue()


def _wheel() -> tuple[str, bytes]:
    """Pack the installed files, since an installed package has no source tree to build from."""
    installed, files = metadata.distribution("trustref"), dict[str, bytes]()
    for spec in filter(None, map(find_spec, ("trustref", "trustprops"))):
        package = Path(str(spec.origin)).parent
        for path in sorted(package.rglob("*")):
            if path.is_file() and "__pycache__" not in path.parts:
                files[path.relative_to(package.parent).as_posix()] = path.read_bytes()
    info = f"trustref-{installed.version}.dist-info"
    for name in "METADATA", "WHEEL", "entry_points.txt":
        files[f"{info}/{name}"] = (installed.read_text(name) or "").encode()
    record = [f"{name},sha256={_digest(data)},{len(data)}" for name, data in files.items()]
    files[f"{info}/RECORD"] = "\n".join([*record, f"{info}/RECORD,,"]).encode()
    return f"trustref-{installed.version}-py3-none-any.whl", _zip(files)


def _digest(data: bytes) -> str:
    return base64.urlsafe_b64encode(hashlib.sha256(data).digest()).decode().rstrip("=")


def run(root: Path) -> None:
    """Grade root/submission into root/results/results.json."""
    assignment = load(root / "source" / "hw.toml")
    own = assignment.limits
    tighter = {
        "memory_mb": min(own.memory_mb, _MEMORY_MB),
        "total_seconds": min(own.total_seconds, _TOTAL_SECONDS),
    }
    assignment = assignment.model_copy(update={"limits": own.model_copy(update=tighter)})
    secrets = [root / "source", root / "results"]
    record, warning = grade_one(assignment, assignment.hidden_seed, root / "submission", secrets)
    print(warning)  # standard output is for the instructor
    tests = [
        {
            "name": task.function,
            "number": str(number),
            "score": task.score,
            "max_score": task.points,
            "status": "passed" if task.score == task.points else "failed",
            "output": pages.render("task.html", task=task),
            "output_format": "html",
        }
        for number, task in enumerate(record.tasks, 1)
    ]
    files = printable("\n".join(f"{name}: {status}" for name, status in record.files.items()))
    results = {"score": record.score, "output": files, "output_format": "text", "tests": tests}
    shown = {"visibility": "visible", "stdout_visibility": "hidden"}
    output.write(root / "results" / "results.json", json.dumps(results | shown, indent=1))


if __name__ == "__main__":
    run(Path(sys.argv[1]))
