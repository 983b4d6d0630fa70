"""The time and memory of a command."""

import os
import shutil
import subprocess
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

REPEATS = 3


@dataclass
class Measurement:
    output: str
    wall_s: float
    cpu_s: float
    peak_mb: float


def measure_once(command: list[str | Path], expected_status: int = 0) -> Measurement:
    """Times a whole command, children included. The peak is that of its largest process."""
    with tempfile.TemporaryFile("w+") as output, tempfile.TemporaryFile("w+") as errors:
        start = time.perf_counter()
        process = subprocess.Popen(command, stdout=output, stderr=errors)
        _, status, usage = os.wait4(process.pid, 0)
        wall_s = time.perf_counter() - start
        process.returncode = os.waitstatus_to_exitcode(status)
        output.seek(0)
        errors.seek(0)
        if process.returncode != expected_status:
            raise RuntimeError(errors.read().strip() or f"{command[0]} failed")
        return Measurement(output.read(), wall_s, usage.ru_utime + usage.ru_stime,
                           usage.ru_maxrss * 1024 / 1e6)


def measure(*command: str | Path, fresh: Path | None = None) -> Measurement:
    """The run of median wall time. The folder `fresh` is removed before each."""
    runs = []
    for _ in range(REPEATS):
        if fresh is not None:
            shutil.rmtree(fresh, ignore_errors=True)
        runs.append(measure_once(list(command)))
    return sorted(runs, key=lambda run: run.wall_s)[REPEATS // 2]
