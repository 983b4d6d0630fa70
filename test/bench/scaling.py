"""Time and memory at a usual size and at ten times that, in one respect at a time."""

import json
import tempfile
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import Any

from measurement import measure

Document = dict[str, Any]
SMALL = {"generator": {"kind": "power-law", "switches": 100}}


def switches(count: int) -> Document:
    return {"topology": {"generator": {"kind": "power-law", "switches": count}},
            "flows": [{"pairs": "random", "count": 100}], "duration": "1s"}


def flows(count: int) -> Document:
    return {"topology": SMALL | {"link": {"rate": "100Gbps"}}, "duration": "1s",
            "flows": [{"name": f"f{i}", "from": i % 100, "to": i * 37 // 100 % 100}
                      for i in range(count)]}


def seconds(count: int) -> Document:
    return {"topology": SMALL, "flows": [{"pairs": "random", "count": 200}],
            "duration": f"{count}s"}


def requests(count: int) -> Document:
    return {"topology": {"generator": {"kind": "ring", "switches": 10}},
            "duration": f"{count // 40}s", "control": {"protocol": "raft"},
            "requests": [{"generate": {"rate": "50/s", "count": count, "removals": 0.5}}]}


def rules(count: int) -> Document:
    text = "".join(f"ip,nw_dst=11.{i >> 16}.{i >> 8 & 255}.{i & 255} actions=drop\n"
                   for i in range(count))
    return {"topology": {"generator": {"kind": "line", "switches": 2}},
            "switches": {"rules": text}, "flows": [{"from": 0, "to": 1}]}


def faults(count: int) -> Document:
    return {"topology": {"generator": {"kind": "line", "switches": 2}},
            "flows": [{"from": 0, "to": 1}],
            "faults": [{"at": f"{i * 100}us", "link_up" if i % 2 else "link_down": [0, 1]}
                       for i in range(count)]}


def runs(count: int) -> Document:
    return {"scenario": {"topology": {"generator": {"kind": "line", "switches": 2}},
                         "flows": [{"from": 0, "to": 1}], "duration": "1s"}, "seeds": count}


CASES: list[tuple[str, Callable[[int], Document], int]] = [
    ("run", switches, 1000), ("run", flows, 2000), ("run", seconds, 20), ("run", requests, 1000),
    ("run", rules, 20_000), ("run", faults, 2000), ("sweep", runs, 30)]


def write(make: Callable[[int], Document], size: int, file: Path) -> None:
    file.write_text(json.dumps(make(size)), encoding="utf-8")


def cost(build: Path, command: str, make: Callable[[int], Document],
         size: int) -> tuple[float, float]:
    with tempfile.TemporaryDirectory() as name:
        file = Path(name) / "input.yaml"
        # Elsewhere, since a child's peak memory starts at its parent's.
        with ProcessPoolExecutor(1) as pool:
            pool.submit(write, make, size, file).result()
        run = measure(build / "bin" / "sdnsim", command, file, "-o", Path(name) / "out",
                      "--no-report", fresh=Path(name) / "out")
        return run.cpu_s, run.peak_mb


def scaling(build: Path) -> None:
    for command, make, usual in CASES:
        (time, memory), (time_10, memory_10) = (cost(build, command, make, size)
                                                for size in (usual, 10 * usual))
        print(f"| {usual:,} {make.__name__} | {time:.2f} s, {memory:.0f} MB "
              f"| {time_10:.2f} s, {memory_10:.0f} MB "
              f"| {time_10 / time:.1f}, {memory_10 / memory:.1f} |", flush=True)
