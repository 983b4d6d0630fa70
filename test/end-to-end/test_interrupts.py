"""An interrupted command leaves no process and no file behind, and loses no earlier result."""

import contextlib
import os
import signal
import subprocess
import time

import pytest

from outputs import contents

SHORT = """duration: 10ms
topology: {generator: {kind: ring, switches: 24}}
flows:
- {name: f, from: s0, to: s11, source: greedy, shaper: {rate: 1Mbps, burst: 2kB}}
- {name: x, pairs: random, count: 200, source: greedy, shaper: {rate: 100kbps, burst: 2kB}}
bounds: {methods: [tfa]}
"""
SLOW_BOUNDS = "--set=bounds.methods=[lp]"
ENDLESS = "--set=duration=100h"
RUN = ["run", "s.yaml", "-o", "out", "--no-report"]


class Command:
    """sdnsim in a session of its own, which all that it starts stays in."""

    def __init__(self, process, folder):
        self.process = process
        self.folder = folder

    def members(self):
        """The ids of the session's processes, with their names."""
        listing = subprocess.run(["pgrep", "-l", "-s", str(self.process.pid)], text=True,
                                 capture_output=True, check=False).stdout
        return dict(line.split(maxsplit=1) for line in listing.splitlines())

    def simulates(self):
        """An engine that only tells ns-3's version has no job."""
        return subprocess.run(["pgrep", "-s", str(self.process.pid), "-f", "sdnsim-engine .*job"],
                              stdout=subprocess.DEVNULL, check=False).returncode == 0

    def draws(self):
        return any(name.startswith("python") for name in self.members().values())

    def has_nested_workers(self):
        return list(self.members().values()).count("sdnsim") > 2

    def has_scratch(self):
        return any(self.folder.glob("*/*sdnsim-*"))

    def has_computed(self):
        with open(f"/proc/{self.process.pid}/stat", encoding="utf-8") as stat:
            return int(stat.read().split()[13]) > os.sysconf("SC_CLK_TCK") / 2


@pytest.fixture(params=[(os.killpg, signal.SIGINT), (os.kill, signal.SIGTERM)],
                ids=["ctrl-c", "sigterm"])
def interrupt(request, sdnsim):
    """Starts a command, and interrupts it once it is in the given state."""
    send, number = request.param
    temporary = sdnsim.folder / "temporary"
    temporary.mkdir()
    sdnsim.write(SHORT)

    def start_and_interrupt(arguments, is_due):
        with subprocess.Popen([sdnsim.path, *arguments], cwd=sdnsim.folder, text=True,
                              stdout=subprocess.DEVNULL, stderr=subprocess.PIPE,
                              env={**os.environ, "TMPDIR": str(temporary)}, start_new_session=True,
                              preexec_fn=lambda: signal.signal(number, signal.SIG_DFL)) as process:
            command = Command(process, sdnsim.folder)
            try:
                deadline = time.monotonic() + 120
                while not is_due(command):
                    assert process.poll() is None, process.stderr.read()
                    assert time.monotonic() < deadline
                    time.sleep(0.01)
                send(process.pid, number)
                # A shell leaves its loop only if the signal itself ended the command.
                assert process.wait(30) == -number
                assert command.members() == {}
            finally:
                for member in command.members():
                    with contextlib.suppress(ProcessLookupError):
                        os.kill(int(member), signal.SIGKILL)
            assert "Traceback" not in process.stderr.read()
        assert not any(temporary.iterdir())
        assert not any(sdnsim.folder.rglob(".*"))
    return start_and_interrupt


@pytest.mark.parametrize("options, is_due", [
    ([ENDLESS], Command.simulates),
    ([ENDLESS, SLOW_BOUNDS], lambda command: command.simulates() and command.has_computed()),
    (["--worst-case=f", SLOW_BOUNDS], Command.has_scratch),
    (["--worst-case=f", "--effort=1000"], Command.simulates),
], ids=["simulating", "bounding", "before-the-search", "searching"])
def test_a_run(sdnsim, interrupt, options, is_due):
    interrupt(RUN + options, is_due)
    assert not (sdnsim.folder / "out").exists()
    sdnsim(*RUN)
    before = contents(sdnsim.folder / "out")
    interrupt(RUN + options, is_due)
    assert contents(sdnsim.folder / "out") == before


@pytest.mark.parametrize("options, is_due", [
    (["--set=duration=10000s"], Command.simulates),
    (["--set=control.update=naive", "--seeds=6", "--shrink=all", "-j1"],
     Command.has_nested_workers),
], ids=["trying", "shrinking"])
def test_an_exploration(sdnsim, interrupt, options, is_due):
    explore = ["explore", sdnsim.root / "scenarios/control/races.yaml", "-o", "out"]
    sdnsim(*explore, "--seeds=1")
    before = contents(sdnsim.folder / "out")
    interrupt(explore + options, is_due)
    assert contents(sdnsim.folder / "out") == before


def test_a_sweep(sdnsim, interrupt):
    sweep = ["sweep", "study.yaml", "-o", "out", "--no-report"]
    sdnsim.write("scenario: s.yaml\nvary: {duration: [10ms]}", "study.yaml")
    sdnsim(*sweep)
    before = contents(sdnsim.folder / "out")
    sdnsim.write("scenario: s.yaml\nvary: {duration: [10ms, 99h, 100h]}", "study.yaml")
    interrupt(sweep, Command.simulates)
    assert contents(sdnsim.folder / "out") == before


@pytest.mark.parametrize("option", ["--dry-run", "--no-report"])
def test_a_sweep_that_is_still_reading(sdnsim, interrupt, option):
    sdnsim.write("scenario: s.yaml\nseeds: 100000", "study.yaml")
    interrupt(["sweep", "study.yaml", "-o", "out", option], Command.has_scratch)
    assert not (sdnsim.folder / "out").exists()


def test_bounds(sdnsim, interrupt):
    export = ["bounds", "s.yaml", "--export=servers.json"]
    sdnsim(*export)
    before = contents(sdnsim.folder)
    interrupt(export + [SLOW_BOUNDS], Command.has_computed)
    assert contents(sdnsim.folder) == before


def test_the_drawing_of_a_report(sdnsim, interrupt):
    sdnsim(*RUN)
    results = contents(sdnsim.folder / "out")
    interrupt(["run", "s.yaml", "-o", "out"], Command.draws)
    assert contents(sdnsim.folder / "out") == results
    sdnsim.write("an earlier report", "out/report.html")
    before = contents(sdnsim.folder / "out")
    interrupt(["report", "out"], Command.draws)
    assert contents(sdnsim.folder / "out") == before
