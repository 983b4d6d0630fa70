"""Runs the built programs as a user would."""

import csv
import json
import os
import subprocess
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
BUILD = Path(os.environ.get("SDNSIM_BUILD", ROOT / "build"))


class Sdnsim:
    """The program, started in an empty folder."""

    root = ROOT
    build = BUILD
    path = BUILD / "bin" / "sdnsim"

    def __init__(self, folder):
        self.folder = folder

    def __call__(self, *arguments, status=0):
        result = subprocess.run([self.path, *arguments], cwd=self.folder, capture_output=True,
                                text=True, check=False)
        assert result.returncode == status, result.stderr
        return result

    def json(self, *arguments, status=0):
        return json.loads(self(*arguments, "--format", "json", status=status).stdout)

    def write(self, text, name="s.yaml"):
        (self.folder / name).write_text(text, encoding="utf-8")
        return name

    def run(self, text, *arguments, status=0):
        """Runs a scenario into the folder `out`, and returns its summary."""
        return self.json("run", self.write(text), "-o", "out", "--no-report", *arguments,
                         status=status)

    def shipped(self, name, *settings, status=0):
        """The same for a file of scenarios/, with each setting given to --set."""
        return self.json("run", ROOT / "scenarios" / name, "-o", "out", "--no-report",
                         *(f"--set={setting}" for setting in settings), status=status)

    def table(self, name):
        with open(self.folder / "out" / name, encoding="utf-8", newline="") as file:
            return list(csv.DictReader(file))


@pytest.fixture
def sdnsim(tmp_path):
    return Sdnsim(tmp_path)


@pytest.fixture
def reference_data():
    folder = os.environ.get("SDNSIM_REFERENCE_DATA")
    if not folder or not Path(folder).is_dir():
        pytest.skip("SDNSIM_REFERENCE_DATA is not set")
    return Path(folder).resolve()
