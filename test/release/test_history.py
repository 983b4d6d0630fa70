"""Without a released commit its tests are skipped, except in continuous integration."""

import shutil
import subprocess
import sys

import pytest

from history import HERE, ROOT


@pytest.mark.parametrize("ci, status, outcome", [("", 0, "skipped"), ("true", 1, "error")])
def test_a_tarball_cannot_test_a_release(tmp_path, monkeypatch, ci, status, outcome):
    for folder in [HERE, ROOT / "test/support", ROOT / "tools"]:
        shutil.copytree(folder, tmp_path / folder.relative_to(ROOT))
    shutil.copy(ROOT / "setup.cfg", tmp_path)
    monkeypatch.setenv("CI", ci)
    monkeypatch.setenv("GIT_CEILING_DIRECTORIES", str(tmp_path.parent))
    result = subprocess.run([sys.executable, "-B", "-m", "pytest", "-q", "-rs", "--tb=line",
                             *tmp_path.glob("test/release/test_released_*.py")],
                            cwd=tmp_path, capture_output=True, text=True, check=False)
    assert result.returncode == status, result.stdout
    assert "needs a clone with its history" in result.stdout
    verdict = result.stdout.splitlines()[-1]
    assert outcome in verdict and "passed" not in verdict
