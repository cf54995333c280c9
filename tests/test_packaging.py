"""The wheel holds the types and the suite, and the suite runs from it."""

import os
import subprocess
import sys
import zipfile
from pathlib import Path

ROOT = Path(__file__).parents[1]


def test_the_suite_runs_from_the_wheel(tmp_path):
    build = [sys.executable, "-m", "build", "--wheel", "--no-isolation", "-o", tmp_path, ROOT]
    subprocess.run(build, check=True, capture_output=True)
    site = tmp_path / "site"
    with zipfile.ZipFile(next(tmp_path.glob("*.whl"))) as wheel:
        wheel.extractall(site)
    assert (site / "trustref" / "py.typed").exists()
    assert (site / "trustprops" / "py.typed").exists()
    shipped = {path.name for path in (site / "trustprops" / "suite").glob("test_*.py")}
    assert shipped == {path.name for path in (ROOT / "properties").glob("test_*.py")}

    command = [sys.executable, "-m", "pytest", "--pyargs", "trustprops", "-k", "kantorovich"]
    environment = os.environ | {"PYTHONPATH": str(site)}
    run = subprocess.run(command, cwd=tmp_path, env=environment, capture_output=True, text=True)
    assert run.returncode == 0, run.stdout
    assert "kantorovich-bounds" in run.stdout
