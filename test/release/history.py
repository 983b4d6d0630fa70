"""The released commits, as git has them."""

import fnmatch
import os
import shutil
import subprocess
from pathlib import Path

import pytest

HERE = Path(__file__).resolve().parent
ROOT = HERE.parents[1]
RELEASES = [line for line in (HERE / "releases.txt").read_text().splitlines()
            if line and not line.startswith("#")]


def git(*arguments: str) -> bytes:
    return subprocess.run(["git", "-C", ROOT, *arguments], capture_output=True, check=True).stdout


def why_absent(commit: str) -> str | None:
    if not shutil.which("git"):
        return "git is not installed"
    try:
        git("cat-file", "-e", f"{commit}^{{commit}}")
    except subprocess.CalledProcessError as error:
        return str(error.stderr, "utf-8").strip()
    return None


def require(commit: str) -> None:
    """A tarball or a shallow clone cannot test a release, but continuous integration must."""
    if reason := why_absent(commit):
        message = f"the released commit {commit[:7]} needs a clone with its history ({reason})"
        if os.environ.get("CI") == "true":
            pytest.fail(message)
        pytest.skip(message)


def files(commit: str, pattern: str) -> list[str]:
    """Those that match a pattern from the root. Without the commit, the pattern stands for them."""
    if why_absent(commit):
        return [pattern]
    names = git("ls-tree", "-r", "-z", "--name-only", commit).decode().split("\0")
    found = fnmatch.filter(names, pattern)
    assert found, f"{commit} has no {pattern}"
    return found


def each_file(pattern: str) -> pytest.MarkDecorator:
    """Runs a test for every such `file` of every `release`."""
    return pytest.mark.parametrize("release, file", [
        pytest.param(commit, file, id=f"{commit[:7]}-{file}")
        for commit in RELEASES for file in files(commit, pattern)], indirect=["release"])


def extract(commit: str, folder: Path) -> None:
    subprocess.run(["tar", "-x", "-C", folder], input=git("archive", commit), check=True)
