"""Controllers, through the command line."""

import json

import pytest

LINE = """topology: {generator: {kind: line, switches: 3}}
flows: [{name: f, from: s0, to: s2}]
"""


def test_a_rerouted_call_keeps_a_bound_that_covers_both_paths(sdnsim):
    summary = sdnsim.shipped("control/reroute.yaml")
    assert [(r["policy"], r["outcome"], r["conflict"]) for r in summary["requests"]] == [
        ("south", "ack", None), ("middle", "nack", "south"), ("south", "ack", None)]
    [call] = summary["flows"]
    assert call["dropped"] == 0
    # The southern route is 1,400 km longer, and its first packets meet empty queues.
    assert call["delay_s"]["max"] > call["delay_s"]["min"] + 0.007
    assert call["delay_s"]["max"] <= call["bound_s"] < call["delay_s"]["max"] + 0.001
    assert summary["control"]["collect_after_s"] == pytest.approx(call["bound_s"], abs=2e-6)

    sent = [row for row in sdnsim.table("messages.csv") if row["event"] == "sent"]
    among_controllers = [int(row["bytes"]) for row in sent
                         if row["from"][0] == row["to"][0] == "c"]
    control = summary["control"]
    assert len(among_controllers) == control["consensus_messages"] + control["answer_messages"]
    assert sum(among_controllers) == control["consensus_bytes"] + control["answer_bytes"]


@pytest.mark.parametrize("name", ["reroute", "churn", "reactive", "master-crash", "load-surge"])
def test_the_resolved_scenario_repeats_the_run(sdnsim, name):
    sdnsim.shipped(f"control/{name}.yaml")
    sdnsim("run", "out/scenario.json", "-o", "again", "--no-report")
    for path in (sdnsim.folder / "out").iterdir():
        if path.name != "provenance.json":
            assert (sdnsim.folder / "again" / path.name).read_bytes() == path.read_bytes(), path


def test_a_naive_update_fails_with_a_story(sdnsim):
    output = sdnsim("run", sdnsim.root / "scenarios/control/firewall.yaml", "--no-report",
                    "--set", "control.update=naive", status=1).stdout
    assert "check waypoints: FAILED" in output
    assert "firewall" in output.split("check waypoints")[1].split("\ncheck ")[0]


def test_late_and_lost_packets_are_those_of_the_trace(sdnsim):
    summary = sdnsim.shipped("control/black-hole.yaml", "control.update=naive",
                             "trace.packets=true",
                             "switches.overrides=[{switch: s22, install: 50ms}]",
                             "flows.stream.start=0.9s", "flows.stream.duration=0.5s", status=1)
    packets = sdnsim.table("packets.csv")
    assert float(packets[-1]["arrived_s"]) == pytest.approx(1.4, abs=0.001)
    lost = [int(row["sequence"]) for row in packets if row["outcome"] != "delivered"]
    at_fault = {check["name"]: check["packets"] for check in summary["checks"]}
    assert at_fault["no-black-holes"] == len(lost) > 0
    assert (at_fault["no-loops"], at_fault["agreement"]) == (0, None)
    # From the request to the last loss, a packet takes the old path or is lost on the new one.
    late = sum(float(p["arrived_s"]) >= 1 and int(p["sequence"]) <= max(lost) for p in packets)
    assert summary["control"]["packets_on_newest"] == pytest.approx(1 - late / len(packets))
    assert summary["control"]["flows_on_newest"] == 1


def test_in_band_messages_count_in_the_bounds(sdnsim):
    def bounds(in_band):
        scenario = sdnsim.write(LINE + f"control: {{channel: {{in_band: {in_band}}}}}")
        return {f["name"]: f["bound_s"]["best"] for f in sdnsim.json("bounds", scenario)["flows"]}
    assert len(bounds("true")) == 1 + 2 * (3 + 3 * 3)
    assert bounds("true")["f"] > bounds("false")["f"] + 15000 * 8 / 100e6 / 2


def steady_churn(sdnsim, installs):
    """Every 20 ms one policy replaces the oldest of three, so the state should not grow."""
    requests = []
    for i in range(installs):
        path = ["s0", "s1", "s2"] if i % 2 else ["s0", "s4", "s3", "s2"]
        install = {"name": f"p{i:04}", "flow": "f", "priority": 1000 + i, "path": path}
        requests += [{"at": f"{20 * i}ms", "controller": i % 3, "install": install},
                     {"at": f"{20 * i + 50}ms", "controller": 1, "remove": install["name"]}]
    return sdnsim.run(json.dumps({
        "duration": f"{20 * installs + 50}ms",
        "topology": {"generator": {"kind": "ring", "switches": 5}, "link": {"delay": "100us"}},
        "flows": [{"name": "f", "from": "s0", "to": "s2",
                   "source": {"kind": "cbr", "rate": "10Mbps", "packet": "1000B"}}],
        "control": {}, "requests": requests}))


def test_10000_requests_wrap_the_tags_and_leave_nothing_behind(sdnsim):
    idle, short, long = (steady_churn(sdnsim, installs) for installs in [0, 500, 5000])
    assert [request["outcome"] for request in long["requests"]] == ["ack"] * 10000
    assert long["flows"][0]["dropped"] == 0
    tags = [int(row["detail"]) for row in sdnsim.table("timeline.csv")
            if row["event"] == "flip-end"]
    assert max(tags) == 4094 and len(tags) > 2 * 4094
    assert long["control"]["final_rules"] == idle["control"]["final_rules"]
    assert long["control"]["peak_rules"] == short["control"]["peak_rules"]
    for a, b in zip(short["control"]["controllers"], long["control"]["controllers"]):
        # Counters take a byte more as they grow.
        assert b["peak_durable_bytes"] <= a["peak_durable_bytes"] + 16


@pytest.mark.parametrize("rest, message", [
    ("requests: [{at: 1s, remove: x}]", "s.yaml:3:12: there are no controllers"),
    ("faults: [{at: 1s, crash: 0}]", "s.yaml:3:26: there are no controllers"),
    ("control: {protocol: genpaxos}", "did you mean 'gen-paxos'?"),
    ("control: {quorum: safe}", "did you mean 'quorums'?"),
    ("control: {conflicts: refinment}", "did you mean 'refinement'?"),
    ("control: {}\nswitches: {rules: 'actions=drop'}", "the controllers own"),
    ("control: {}\nfaults: [{at: 1s, crash: 3}]", "from 0 to 2"),
    ("control: {}\nfaults: [{at: 1s, partition: [[0], [0, 1]]}]", "in a group already"),
    ("control: {}\nrequests: [{at: 1s, remove: x}]", "unknown policy 'x'"),
    ("control: {}\nrequests: [{at: 1s, install: {name: p, flow: f, path: [s0, s2]}}]", "s.yaml:4:"),
    ("control: {}\nrequests: [{at: 2s, install: {name: p, flow: f, path: [s0]}},"
     "{at: 1s, remove: p}]", "before its install at 2s"),
])
def test_bad_control_is_refused(sdnsim, rest, message):
    assert message in sdnsim("run", sdnsim.write(LINE + rest), status=2).stderr


def test_an_application_in_cxx_reroutes_around_a_failure(sdnsim):
    sdnsim.path = sdnsim.build / "scratch/controller-application"
    first, second, total = sdnsim().stdout.splitlines()
    assert first.startswith("1.0") and second.startswith("3.0")
    delivered, _, sent = total.split()[:3]
    assert 0 < int(sent) - int(delivered) < 10
