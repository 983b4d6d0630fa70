"""The scenarios and studies that a release shipped run, unchanged, on today's installation."""

import json
import os
import re
import subprocess
from pathlib import Path

import pytest

import history
from tools import baselines


@history.each_file("scenarios/*.yaml")
def test_a_released_scenario_runs(release, file, prefix, tmp_path):
    """One with no events to wait for is cut short, and the runs of a study are only listed."""
    path, environment = release / file, dict(os.environ)
    if "protocol: external" in path.read_text():
        pytest.skip(f"{file} needs an outside controller")
    if baselines.needs_zoo(path):
        zoo = Path(os.environ.get("SDNSIM_REFERENCE_DATA", tmp_path)).resolve() / "zoo/graphml"
        if not zoo.is_dir():
            pytest.skip(f"{file} needs the Zoo")
        environment["SDNSIM_TOPOLOGY_PATH"] = str(zoo)
    is_study = baselines.is_study(path)
    arguments = ["sweep", path, "--dry-run"] if is_study else ["run", path, "--no-report"]
    if not is_study and not re.search(r"^(control|faults):", path.read_text(), re.M):
        arguments.append("--set=duration=100ms")
    result = subprocess.run([prefix / "bin/sdnsim", *arguments, "--format", "json"], cwd=tmp_path,
                            env=environment, capture_output=True, text=True, check=False)
    assert result.returncode == 0, result.stderr + result.stdout
    assert json.loads(result.stdout)["runs" if is_study else "passed"]
