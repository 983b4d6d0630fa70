"""Runs under controllers that are other programs, on loopback: real ones, and ones played here."""

import contextlib
import json
import os
import re
import shutil
import signal
import socket
import struct
import subprocess
import threading
import time

import pytest

from outputs import check

HELLO, ECHO, FEATURES, PACKET_IN, PACKET_OUT = 0, 2, 5, 10, 13
NO_BUFFER, FLOOD, CONTROLLER = 0xffffffff, 0xfffffffb, 0xfffffffd
# A loaded machine may be slow to start a program; nothing waits this long otherwise.
PATIENCE = ("--set", "control.patience=120s")

ONE_SWITCH = """
duration: 1s
topology: {generator: {kind: line, switches: 1}, link: {rate: 10Mbps}}
flows: [{name: f, from: s0, to: s0, source: {kind: cbr, rate: 100kbps, packet: 100B}}]
control: {protocol: external, connect: "tcp:127.0.0.1:%d"}
"""
TO_CONTROLLER = ("--set", "switches.rules=actions=CONTROLLER")
ASKING = ("--set", "switches.rules=arp actions=CONTROLLER")
ROUTED = ("--set", "switches.routes=true")


def needs(program):
    return pytest.mark.skipif(not shutil.which(program), reason=f"{program} is not installed")


@pytest.fixture
def reserved():
    """A socket that keeps a port from other tests, and refuses callers until it listens."""
    with socket.socket() as held:
        held.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
        held.bind(("127.0.0.1", 0))
        yield held


@pytest.fixture
def port(reserved):
    return reserved.getsockname()[1]


@contextlib.contextmanager
def started(folder, *command, **options):
    environment = {**os.environ, "OVS_RUNDIR": str(folder), "PYTHONDONTWRITEBYTECODE": "1"}
    with subprocess.Popen(command, cwd=folder, env=environment, text=True, **options) as process:
        try:
            yield process
        finally:
            process.kill()


def run_example(sdnsim, name, port, *arguments, status=0):
    return sdnsim.json("run", sdnsim.root / "scenarios/external" / name, "-o", "out", *PATIENCE,
                       "--set", f"control.connect=tcp:127.0.0.1:{port}", *arguments,
                       status=status)


def has_note(summary, text):
    return any(text in note for note in summary["notes"])


def dissect(capture, *fields):
    """For each segment its length, then the fields."""
    command = ["tshark", "-n", "-r", capture, "-o", "tcp.check_checksum:TRUE", "-T", "fields",
               "-E", "aggregator=|"]
    output = subprocess.run(command + [f"-e{field}" for field in ("tcp.len", *fields)],
                            capture_output=True, text=True, check=True).stdout
    rows = (line.split("\t") for line in output.splitlines())
    # A segment may carry a packet-in of another.
    return [[int(length.split("|")[0]), *rest] for length, *rest in rows]


def message(kind, body=b""):
    return struct.pack("!BBHI", 4, kind, 8 + len(body), 1) + body


def messages(peer):
    stream = peer.makefile("rb")
    while len(header := stream.read(8)) == 8:
        yield header[1], stream.read(int.from_bytes(header[2:4], "big") - 8)


def hub(peer, repeats=1):
    """Floods each packet that it is sent. It writes OpenFlow 1.3 by hand."""
    for kind, body in messages(peer):
        if kind == ECHO:
            peer.sendall(message(ECHO + 1, body))
        elif kind == PACKET_IN:
            out = (struct.pack("!I4sH6x", NO_BUFFER, body[24:28], 16)
                   + struct.pack("!HHIH6x", 0, 16, FLOOD, 0) + body[34:])
            peer.sendall(message(PACKET_OUT, out) * repeats)


@contextlib.contextmanager
def played(listener, *parts):
    """A controller that greets each connection in turn, and plays the next part on it."""
    def serve():
        for part in parts:
            with contextlib.suppress(OSError), listener.accept()[0] as peer:
                peer.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
                peer.sendall(message(HELLO) + message(FEATURES))
                part(peer)

    listener.listen()
    thread = threading.Thread(target=serve, daemon=True)
    thread.start()
    yield
    listener.shutdown(socket.SHUT_RDWR)
    thread.join()


@needs("ovs-testcontroller")
@pytest.mark.parametrize("version, kind", [("OpenFlow13", "oq"), ("OpenFlow14", "cioq")])
def test_the_test_controller_carries_udp_and_tcp_over_a_line(sdnsim, port, version, kind):
    with started(sdnsim.folder, "ovs-testcontroller", "-O", version, f"ptcp:{port}:127.0.0.1"):
        summary = run_example(sdnsim, "line.yaml", port, "--no-report", "--pcap", "--set",
                              f"switches.architecture={kind}")
    stream, copy, _ = summary["flows"]
    assert stream["delivered"] >= stream["sent"] > 400 and copy["delivered"] > 100
    # The first packet asks at each of four switches, which is 10 ms there and back.
    assert stream["delay_s"]["max"] > 0.04 > stream["bound_s"] >= stream["settled"]["max_s"]
    assert check(summary, "delay-bound")["examined"] == 3
    assert summary["external"]["refusals"] == 0 and has_note(summary, "not reproducible")
    if shutil.which("tshark"):
        rows = dissect(sdnsim.folder / "out/pcap/control.pcap", "_ws.expert.message")
        assert sum(length for length, _ in rows) == sum(
            summary["external"][f"bytes_{way}_switches"] for way in ("to", "from"))
        assert not [problem for _, problem in rows if "Malformed" in problem]


@needs("osken-manager")
def test_an_os_ken_application_routes_across_abilene_and_round_a_failure(sdnsim, port):
    with started(sdnsim.folder, "osken-manager", "--observe-links", "--ofp-listen-host",
                 "127.0.0.1", "--ofp-tcp-listen-port", str(port),
                 sdnsim.root / "scenarios/external/shortest_paths.py"):
        summary = run_example(sdnsim, "abilene.yaml", port, "--packets", "--set",
                              "verify={checks: [flow-delivery], start: 2s}", status=1)
    # The verifier sees the black hole that lasts from the failure until the new rules are in.
    [hole] = (entry for entry in summary["checks"] if not entry["passed"])
    assert hole["name"] == "verify:flow-delivery"
    assert any(re.match(r"broken from 5s to \d", text) for text in hole["violations"])
    assert 5 < summary["external"]["settled_s"] < 9
    assert check(summary, "delay-bound")["examined"] == 2
    ports = {row["port"]: int(row["packets"]) for row in sdnsim.table("ports.csv")}
    assert ports["Kansas City->Denver"] > 100 and ports["Los Angeles->Sunnyvale"] > 100
    hops = [row["place"] for row in sdnsim.table("bound-hops.csv") if row["flow"] == "call"]
    assert "Houston->Los Angeles" in hops and "Kansas City->Denver" not in hops
    late = [row["outcome"] for row in sdnsim.table("packets.csv")
            if float(row["released_s"] or 0) > summary["external"]["settled_s"]]
    assert len(late) > 100 and set(late) == {"delivered"}
    assert "not reproducible" in (sdnsim.folder / "out/report.html").read_text()


@needs("ovs-ofctl")
def test_ovs_ofctl_reads_and_changes_a_running_switch(sdnsim):
    scenario = sdnsim.write(ONE_SWITCH.replace('connect: "tcp:127.0.0.1:%d"', 'listen: "ptcp:0"'))
    with started(sdnsim.folder, sdnsim.path, "run", scenario, "-o", "out", "--no-report", *ROUTED,
                 "--set", "duration=6s", "--format", "json", stdout=subprocess.PIPE,
                 stderr=subprocess.PIPE) as run:
        address = re.search(r"listens on (tcp:127\.0\.0\.1:\d+)", run.stderr.readline())[1]

        def ofctl(command, *arguments):
            return subprocess.run(["ovs-ofctl", "-O", "OpenFlow14", command, address, *arguments],
                                  capture_output=True, text=True, check=True).stdout

        while not re.search(r"n_packets=[1-9].*nw_dst=10\.128\.0\.1", ofctl("dump-flows")):
            time.sleep(0.1)
        ofctl("add-flow", "priority=2000,udp actions=drop")
        summary = json.loads(run.communicate()[0])
    flow = summary["flows"][0]
    assert flow["delivered"] > 0 and flow["drops"][0]["reason"] == "drop-rule"
    assert flow["bound_reason"] == "the rules deliver none of its packets"
    assert {"switch": "s0", "rule": "priority=2000,udp actions=drop"} in sdnsim.table(
        "final-rules.csv")
    assert not has_note(summary, "the connection of")


@pytest.mark.parametrize("packet", ["28B", "100B"])
def test_a_packet_stays_its_flows_and_pays_the_channels_delay(sdnsim, reserved, port, packet):
    begun = time.monotonic()
    with played(reserved, hub):
        summary = sdnsim.run(ONE_SWITCH.replace("100B", packet) % port, *TO_CONTROLLER, *PATIENCE,
                             "--set", "control.channel.delay=20ms")
    assert time.monotonic() - begun > 1
    flow = summary["flows"][0]
    assert flow["delivered"] == flow["sent"] > 80 and flow["reordered"] == flow["copies"] == 0
    assert flow["delay_s"]["min"] > 0.04
    assert flow["bound_s"] is None and flow["settled"] == {"packets": 0, "max_s": None}
    # Besides the flow's packets, one ARP request and its answer, unless that was slow.
    assert 2 <= summary["external"]["packet_ins"] - flow["sent"] <= 4


def test_a_packet_that_comes_back_twice_is_a_copy(sdnsim, reserved, port):
    with played(reserved, lambda peer: hub(peer, repeats=2)):
        flow = sdnsim.run(ONE_SWITCH % port, *TO_CONTROLLER, *PATIENCE)["flows"][0]
    assert flow["delivered"] >= 2 * flow["sent"] - 2 and flow["copies"] >= flow["sent"] - 2


def test_a_copy_that_the_controller_keeps_is_no_loss(sdnsim, reserved, port):
    with played(reserved, listen_on):
        flow = sdnsim.run(ONE_SWITCH % port, *PATIENCE, "--set=drain=10ms",
                          "--set=switches.rules=udp actions=output:2,CONTROLLER")["flows"][0]
    assert flow["copies"] == flow["delivered"] == flow["sent"] > 0 and flow["loss"] == 0


@pytest.mark.parametrize("shape, status, outcome", [("line", 0, "passed"), ("ring", 1, "failed")])
def test_a_forwarding_storm_fails_the_run(sdnsim, reserved, port, shape, status, outcome):
    def floods(peer):
        threading.Thread(target=hub, args=(peer.dup(),), daemon=True).start()

    with played(reserved, floods, floods, floods):
        summary = sdnsim.run(ONE_SWITCH % port, *TO_CONTROLLER, *PATIENCE, "--set=drain=100ms",
                             "--set=flows.f.to=s2", "--set=control.channel.delay=10ms",
                             f"--set=topology.generator={{kind: {shape}, switches: 3}}",
                             status=status)
    loops = check(summary, "no-loops")
    assert loops["outcome"] == outcome
    assert len(loops["violations"]) == 2 * status
    assert all(re.search(r"loop (s\d) > s\d > s\d > \1$", text) for text in loops["violations"])


def test_packets_behind_a_controllers_frames_are_not_held_to_the_bound(sdnsim, reserved, port):
    def chatter(peer):
        out = (struct.pack("!IIH6x", NO_BUFFER, CONTROLLER, 16)
               + struct.pack("!HHIH6x", 0, 16, FLOOD, 0) + bytes(12) + b"\x88\xb6" + bytes(1400))
        while True:
            peer.sendall(message(PACKET_OUT, out) * 10)
            time.sleep(0.1)

    with played(reserved, chatter):
        summary = sdnsim.run(ONE_SWITCH % port, *ROUTED, *PATIENCE, "--set", "duration=2s")
    flow = summary["flows"][0]
    assert 0 < flow["settled"]["packets"] < flow["delivered"]
    assert flow["delay_s"]["max"] > flow["bound_s"] == pytest.approx(flow["settled"]["max_s"])


def after_traffic_starts(last_words, then=lambda peer: None):
    def part(peer):
        next(kind for kind, _ in messages(peer) if kind == PACKET_IN)
        peer.sendall(last_words)
        then(peer)
    return part


def listen_on(peer):
    while peer.recv(4096):
        pass


def half_close(peer):
    peer.shutdown(socket.SHUT_WR)
    listen_on(peer)


ENDLESS_REQUEST = message(18, struct.pack("!HH4x", 12, 1) + bytes(60_000)) * 20


@pytest.mark.parametrize("part, reason", [
    (after_traffic_starts(message(ECHO, b"cut")[:-1], half_close), "in the middle of a message"),
    (after_traffic_starts(bytes(8), listen_on), "a message claims 0 bytes"),
    (after_traffic_starts(ENDLESS_REQUEST, listen_on), "multipart messages exceed"),
    (after_traffic_starts(message(ECHO)[:5], listen_on), "left a message unfinished for 3 s"),
], ids=["truncated", "too short", "oversized", "stalled"])
def test_a_bad_peer_loses_its_connection_and_the_run_goes_on(sdnsim, reserved, port, part, reason):
    patience, duration = ("3s", "4s") if "unfinished" in reason else ("120s", "1.5s")
    with played(reserved, part, hub):
        summary = sdnsim.run(ONE_SWITCH % port, *ROUTED, *ASKING, "--set", f"duration={duration}",
                             "--set", f"control.patience={patience}")
    assert has_note(summary, reason) and has_note(summary, "was made again"), summary["notes"]
    assert summary["external"]["connections_lost"] == 1
    assert summary["flows"][0]["delivered"] == summary["flows"][0]["sent"] > 100


def test_a_refusal_is_told(sdnsim, reserved, port):
    with played(reserved, lambda peer: (peer.sendall(message(99)), hub(peer))):
        summary = sdnsim.run(ONE_SWITCH % port, *PATIENCE, "--set", "duration=0.5s")
    assert summary["external"]["refusals"] == 1 and has_note(summary, "OFPBRC_BAD_TYPE")


def test_a_run_that_is_held_up_says_so(sdnsim, reserved, port):
    def hold_up_the_engine(peer):
        engine = int(subprocess.check_output(["pgrep", "-P", str(run.pid)]))
        os.kill(engine, signal.SIGSTOP)
        time.sleep(0.5)
        os.kill(engine, signal.SIGCONT)
        hub(peer)

    with started(sdnsim.folder, sdnsim.path, "run", sdnsim.write(ONE_SWITCH % port), "--no-report",
                 *ROUTED, *ASKING, *PATIENCE, "--set", "duration=2s", "--format", "json",
                 stdout=subprocess.PIPE) as run:
        with played(reserved, after_traffic_starts(b"", hold_up_the_engine)):
            summary = json.loads(run.communicate()[0])
    assert summary["external"]["lost_time_s"] >= summary["external"]["longest_lag_s"] > 0.45
    assert has_note(summary, "could not keep up with real time")


def test_no_controller_is_a_clear_error(sdnsim, port):
    error = sdnsim("run", sdnsim.write(ONE_SWITCH % port), "--set", "control.patience=1s",
                   status=2).stderr
    assert f"s.yaml:5:40: no controller at tcp:127.0.0.1:{port} took the switch 's0'" in error
    assert "Connection refused" in error
    assert not (sdnsim.folder / "results/s").exists()


@pytest.mark.parametrize("command", [["bounds"], ["verify"], ["explore"],
                                     ["run", "--worst-case", "f"]])
def test_commands_that_need_to_know_the_rules_refuse(sdnsim, port, command):
    error = sdnsim(command[0], sdnsim.write(ONE_SWITCH % port), *command[1:], status=2).stderr
    assert error.startswith("s.yaml:5:40: ") and "external controller" in error


def test_a_study_refuses(sdnsim, port):
    sdnsim.write(ONE_SWITCH % port)
    result = sdnsim("sweep", sdnsim.write("scenario: s.yaml", "study.yaml"), "--no-report",
                    status=2)
    assert "takes no external controller" in result.stdout + result.stderr


@pytest.mark.parametrize("setting, complaint", [
    ("control.connect=ssl:127.0.0.1", "must start with 'tcp:'"),
    ("control.connect=[]", "say where the controller is"),
    ("control.connect=['tcp:localhost:1', 'tcp:127.0.0.1:1']", "is given twice"),
    ("control.controllers.at=[s0, s0]", "one switch for each address"),
    ("control.channel.in_band=true", "unknown key 'in_band'"),
    ("control.protocol=extrenal", "did you mean 'external'"),
    ("requests=[{at: 1s, remove: x}]", "an external controller takes no requests"),
    ("faults=[{at: 1s, crash: 0}]", "stop or start its program"),
])
def test_settings_that_make_no_sense_are_refused(sdnsim, port, setting, complaint):
    error = sdnsim("run", sdnsim.write(ONE_SWITCH % port), "--set", setting, status=2).stderr
    assert complaint in error


@needs("tshark")
def test_our_own_controllers_count_and_capture_the_real_bytes(sdnsim):
    summary = sdnsim.json("run", sdnsim.root / "scenarios/control/reactive.yaml", "-o", "out",
                          "--no-report", "--pcap")
    rows = dissect(sdnsim.folder / "out/pcap/control.pcap", "openflow_v5.type",
                   "_ws.expert.message")
    assert sum(row[0] for row in rows) == summary["control"]["switch_bytes"]
    assert {str(PACKET_IN), str(PACKET_OUT)} <= {row[1] for row in rows}
    assert not [row for row in rows if "Malformed" in row[2] or "checksum" in row[2]]
