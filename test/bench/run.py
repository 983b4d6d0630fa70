"""Runs the benchmarks: run.py BUILD_FOLDER [NAME...]. docs/benchmarks.md explains them."""

import json
import os
import sys
import tempfile
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

from measurement import REPEATS, Measurement, measure, measure_once
from placement import placement
from protocols import explore, protocols, soak
from scaling import scaling
from stacks import stacks
from tightness import crossbars, tightness

HERE = Path(__file__).resolve().parent


def simulate(build: Path, scenario: str, *settings: str) -> Measurement:
    with tempfile.TemporaryDirectory() as folder:
        return measure(build / "bin" / "sdnsim", "run", HERE / scenario, "-o", folder,
                       "--no-report", "--format", "json", *(f"--set={s}" for s in settings))


def hops_per_second(run: Measurement) -> float:
    return int(json.loads(run.output)["switch_hops"]) / run.cpu_s


def speed(build: Path) -> None:
    stock = build / "test" / "bench" / "bench-stock-ns3"
    events = measure(stock, "events", "5")
    print(f"stock ns-3, bare event loop: {int(events.output) / events.cpu_s:,.0f} events/s")
    line = measure(stock, "line", "3")
    yardstick = int(line.output) / line.cpu_s
    print(f"stock ns-3, line: {yardstick:,.0f} packet-hops/s")
    works = [(f"line, UDP, {kind}", ["line.yaml", "duration=60s", f"switches.architecture={kind}"])
             for kind in ["oq", "moq", "iq", "voq", "cioq"]]
    works += [("line, TCP, light", ["line-tcp.yaml", "duration=60s"]),
              ("line, TCP, ns3", ["line-tcp.yaml", "duration=6s", "flows.f.source.stack=ns3"]),
              ("fat-tree, DCTCP", ["../../scenarios/datacenter.yaml"]),
              ("Kdl, 10,000 flows", ["kdl.yaml", "duration=2s"])]
    for name, arguments in works:
        ours = hops_per_second(simulate(build, *arguments))
        print(f"sdnsim, {name}: {ours:,.0f} packet-hops/s, {ours / yardstick:.1f} times stock",
              flush=True)


def matchers(build: Path) -> None:
    crowded = ["../../scenarios/architectures/switch.yaml", "duration=4s", "hosts.0.count=16",
               "flows.bulk.source.rate=6Mbps", "flows.bulk.shaper.rate=6Mbps"]
    for name, arguments in [("line", ["line.yaml", "duration=30s"]), ("16 ports at 90%", crowded)]:
        for architecture in ["voq", "cioq"]:
            rates = {matcher: hops_per_second(simulate(build, *arguments,
                                                       f"switches.architecture={architecture}",
                                                       f"switches.crossbar.matcher={matcher}"))
                     for matcher in ["islip", "priority", "reserved"]}
            for matcher, rate in rates.items():
                print(f"{name}, {architecture}, {matcher}: {rate:,.0f} packet-hops/s, "
                      f"{rate / rates['islip']:.2f} times islip", flush=True)


def tcp(build: Path) -> None:
    for name in ["tcp-long-fat", "tcp-memory"]:
        run = simulate(build, f"../end-to-end/cases/tcp/{name}.yaml", "flows.t.source.stack=light")
        print(f"{name}, light: {run.wall_s:.2f} s, peak {run.peak_mb:.0f} MB")


def all_pairs(build: Path) -> None:
    run = simulate(build, "all-pairs.yaml")
    print(f"102,080 flows: {run.wall_s:.1f} s (target 12 s), peak {run.peak_mb:.0f} MB "
          "(target 600 MB)")


def memory(build: Path) -> None:
    for duration in ["10s", "100s"]:
        run = simulate(build, "line.yaml", f"duration={duration}", "flows.f.source.kind=poisson")
        print(f"line, Poisson sources, {duration}: peak {run.peak_mb:.1f} MB")


def transfers(build: Path) -> None:
    for count in [10_000, 100_000]:
        run = simulate(build, "transfers.yaml", f"flows.short.count={count}")
        completed = json.loads(run.output)["flows"][0]["transfers"]["completed"]
        print(f"{completed:,} of {count:,} transfers: {run.cpu_s:.1f} s of processor time, "
              f"peak {run.peak_mb:.0f} MB (target 500 MB)")


def kdl(build: Path) -> None:
    bounds = measure(build / "bin" / "sdnsim", "bounds", HERE / "kdl.yaml", "--method", "tfa,sfa")
    print(f"TFA and SFA: {bounds.wall_s:.2f} s, peak {bounds.peak_mb:.0f} MB")
    start = simulate(build, "kdl.yaml", "duration=1ns")
    print(f"a run with no traffic: {start.wall_s:.2f} s, peak {start.peak_mb:.0f} MB")
    run = simulate(build, "kdl.yaml", "duration=2s")
    print(f"a run of 2 s: {run.wall_s:.1f} s, {hops_per_second(run):,.0f} packet-hops/s, "
          f"peak {run.peak_mb:.0f} MB")


def verify(build: Path) -> None:
    """Loop freedom: the whole command against its target, and again after one rule has changed."""
    synthetic = HERE.parents[1] / "scenarios" / "verify"
    cases: list[tuple[str, Path, list[str | Path], int]] = [
        ("power-law (target 2 s)", synthetic / "plod.json", ["plod", "305", "10000"], 0),
        ("tree", synthetic / "tree.json", ["tree", "254", "10000"], 0),
        ("ring (target 60 s, 2 GB)", synthetic / "ring.json", ["ring", "300", "10000"], 0)]
    if data := os.environ.get("SDNSIM_REFERENCE_DATA"):
        stanford = Path(data) / "stanford" / "with-acls"
        cases.append(("Stanford with ACLs (target 1 s)", stanford, [stanford], 1))
    else:
        print("Stanford is left out, since SDNSIM_REFERENCE_DATA is not set")
    for name, network, words, status in cases:
        for way, option in (("built in", "--check=loops"),
                            ("as a formula", f"--spec={HERE / 'no-s-loop.spec'}")):
            command: list[str | Path] = [build / "bin" / "sdnsim", "verify", network, option]
            run = sorted((measure_once(command, status) for _ in range(REPEATS)),
                         key=lambda one: one.cpu_s)[REPEATS // 2]
            print(f"{name}, {way}: {run.cpu_s:.2f} s of processor time, peak {run.peak_mb:.0f} MB")
        changes = measure_once([build / "test" / "bench" / "bench-verify", *words])
        print(f"  {changes.output.strip()} (target 20 times)", flush=True)


def sweep_once(build: Path, duration: str, jobs: int) -> tuple[float, tuple[bytes, ...]]:
    """Its wall time and its tables."""
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        (folder / "study.json").write_text(json.dumps({
            "scenario": str(HERE.parents[1] / "scenarios" / "control" / "races.yaml"),
            "set": {"duration": duration}, "seeds": 20,
            "vary": {"control.protocol": ["gen-paxos", "raft"],
                     "control.channel.loss": [0, 0.02, 0.05, 0.1, 0.2]}}), encoding="utf-8")
        run = measure_once([build / "bin" / "sdnsim", "sweep", folder / "study.json", "-o",
                            folder / "out", f"-j{jobs}", "--no-report"])
        return run.wall_s, tuple(file.read_bytes() for file in sorted(folder.glob("out/*.csv")))


def sweep(build: Path) -> None:
    for duration in ["60s", "2s"]:
        runs = [sweep_once(build, duration, jobs) for jobs in [1, 2] * REPEATS]
        if len({tables for _, tables in runs}) > 1:
            raise RuntimeError("the tables differ")
        one, two = (sorted(runs[first::2])[REPEATS // 2][0] for first in (0, 1))
        print(f"200 runs of {duration}: {one:.1f} s with -j 1, {two:.1f} s with -j 2, "
              f"{one / two:.2f} times as fast", flush=True)


def program(name: str) -> Callable[[Path], None]:
    return lambda build: print(measure(build / "test" / "bench" / name).output, end="")


BENCHMARKS = {"speed": speed, "memory": memory, "kdl": kdl, "lookup": program("bench-lookup"),
              "calculus": program("bench-calculus"), "verify": verify, "tightness": tightness,
              "placement": placement, "protocols": protocols, "explore": explore, "soak": soak,
              "sweep": sweep, "scaling": scaling, "checks": program("bench-check"),
              "transfers": transfers, "stacks": stacks, "tcp": tcp, "all-pairs": all_pairs,
              "matchers": matchers, "crossbars": crossbars}


def run_benchmark(name: str, build: Path) -> None:
    BENCHMARKS[name](build)
    sys.stdout.flush()


def main() -> int:
    names = sys.argv[2:] or list(BENCHMARKS)
    if unknown := [name for name in names if name not in BENCHMARKS]:
        print(f"no benchmark '{unknown[0]}'; there are {', '.join(BENCHMARKS)}", file=sys.stderr)
        return 2
    status = 0
    for name in names:
        print(f"== {name}", flush=True)
        try:
            # A command's peak memory is never below that of the process that starts it.
            with ProcessPoolExecutor(1) as own_process:
                own_process.submit(run_benchmark, name, Path(sys.argv[1])).result()
        except RuntimeError as error:
            print(error, file=sys.stderr)
            status = 3
    return status


if __name__ == "__main__":
    sys.exit(main())
