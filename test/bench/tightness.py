"""How close --worst-case comes to the best bound on Chemeritskiy's scenarios and on crossbars."""

import json
import math
import resource
import subprocess
import tempfile
from dataclasses import dataclass
from pathlib import Path

THESIS = Path(__file__).resolve().parents[2] / "scenarios" / "thesis"
SWITCH = THESIS.parent / "architectures" / "switch.yaml"
FABRICS = [("oq", "islip"), ("voq", "islip"), ("cioq", "islip"), ("voq", "reserved"),
           ("cioq", "priority")]
LINE_FLOWS = ["audio", "video", "data"]
BOTTLENECKS = [(1, 4), (1, 8), (1, 16), (2, 2), (2, 4), (3, 2), (4, 2)]
WHOLE_BURST = "--set=flows.audio.source={kind: greedy, packet: 200B}"


@dataclass
class Result:
    reached_s: float
    bound_s: float
    cpu_s: float

    @property
    def factor(self) -> float:
        return self.bound_s / self.reached_s

    def cells(self) -> str:
        if math.isinf(self.bound_s):
            return f"{1e6 * self.reached_s:,.0f} / none | "
        return f"{1e6 * self.reached_s:,.0f} / {1e6 * self.bound_s:,.0f} | {self.factor:.2f}"


def line(switches: int, *settings: str) -> list[str]:
    return [str(THESIS / "line.yaml"), f"--set=topology.generator.switches={switches}",
            *(f"--set=flows.{flow}.to=s{switches - 1}" for flow in LINE_FLOWS), *settings]


def bottleneck(depth: int, arity: int) -> list[str]:
    return [str(THESIS / f"bottleneck-d{depth}-k{arity}.yaml")]


def switch(ports: int, architecture: str, matcher: str) -> list[str]:
    """At 90% load."""
    return [str(SWITCH), f"--set=hosts.0.count={ports}",
            *(f"--set=flows.bulk.{part}.rate={90_000 // (ports - 1)}kbps"
              for part in ["source", "shaper"]),
            f"--set=switches.architecture={architecture}",
            f"--set=switches.crossbar.matcher={matcher}"]


def children_cpu_s() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def search(build: Path, arguments: list[str], flow: str) -> Result:
    """A failed check, such as a delay above its bound, is an error."""
    start_s = children_cpu_s()
    with tempfile.TemporaryDirectory() as folder:
        command = [str(build / "bin" / "sdnsim"), "run", *arguments, "--worst-case", flow,
                   "-o", folder, "--no-report", "--format", "json"]
        run = subprocess.run(command, capture_output=True, text=True, check=False)
    if run.returncode != 0:
        raise RuntimeError(f"{' '.join(command)}: status {run.returncode}\n{run.stderr}")
    found = json.loads(run.stdout)["worst_case"]
    return Result(found["reached_s"], found["bound_s"] or math.inf, children_cpu_s() - start_s)


def print_table(build: Path, title: str, flows: list[str],
                rows: dict[str, list[str]]) -> list[Result]:
    print(f"| {title} | " + " | ".join(f"`{flow}` | factor" for flow in flows) + " |")
    print("| --- " * (1 + 2 * len(flows)) + "|")
    results = []
    for name, arguments in rows.items():
        row = [search(build, arguments, flow) for flow in flows]
        print(f"| {name} | " + " | ".join(result.cells() for result in row) + " |", flush=True)
        results += row
    print()
    return results


def tightness(build: Path) -> None:
    print("Reached / bound in microseconds, and the factor between them.\n")
    results = []
    readings: dict[str, list[str]] = {"switches, one call": [],
                                      "switches, whole burst": [WHOLE_BURST]}
    for title, settings in readings.items():
        results += print_table(build, title, LINE_FLOWS,
                               {str(count): line(count, *settings) for count in range(2, 10)})
    results += print_table(build, "depth, arity", ["f0", "f0.ack"],
                           {f"{d}, {k}": bottleneck(d, k) for d, k in BOTTLENECKS})
    times = sorted(result.cpu_s for result in results)
    print(f"largest factor {max(result.factor for result in results):.2f}; CPU time of a run: "
          f"median {times[len(times) // 2]:.1f} s, longest {times[-1]:.1f} s")


def crossbars(build: Path) -> None:
    for ports in [4, 8, 16]:
        rows = {architecture if architecture == "oq" else f"{architecture}, {matcher}":
                switch(ports, architecture, matcher) for architecture, matcher in FABRICS}
        print_table(build, f"{ports} ports", ["call", f"bulk-{ports}"], rows)
