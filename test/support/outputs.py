"""What programs print, and what they leave in a folder."""

import subprocess


def output_of(*command):
    """What another program prints. It must succeed."""
    result = subprocess.run(command, capture_output=True, text=True, check=False)
    assert result.returncode == 0, result.stdout + result.stderr
    return result.stdout


def contents(folder):
    """All the files of a results folder that do not tell the time."""
    return {str(path.relative_to(folder)): path.read_bytes() for path in folder.rglob("*")
            if path.is_file() and path.name != "provenance.json"}


def check(summary, name):
    return next(entry for entry in summary["checks"] if entry["name"] == name)


def warning(result, text):
    """The one warning that has this text."""
    found = [warning for warning in result["warnings"] if text in warning]
    assert len(found) == 1, result["warnings"]
    return found[0]
