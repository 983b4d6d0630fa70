"""sdnsim run --worst-case: closed forms to reach, the thesis's scenarios, and its folder."""

import json

import pytest

FRAME_S = 1538 * 8 / 100e6
SMALL_S = 84 * 8 / 100e6
LINE = "topology: {generator: {kind: line, switches: %d}, link: {rate: 100Mbps, delay: 0s}}\n"
ONE_PACKET = "source: bulk, shaper: {rate: 1kbps, burst: 1538B}"
PAIR = LINE % 2 + f"""flows:
  - {{name: victim, from: s0, to: s1, {ONE_PACKET}}}
  - {{name: other, from: s0, to: s1, {ONE_PACKET}}}
"""


def search(sdnsim, text, *arguments, flow="victim", effort=0.02, status=0):
    return sdnsim.run(text, "--worst-case", flow, f"--effort={effort}", *arguments, status=status)


def reached_s(sdnsim, text):
    return search(sdnsim, text)["worst_case"]["reached_s"]


def refusal(sdnsim, text, *arguments):
    error = sdnsim("run", sdnsim.write(text), "-o", "out", *arguments, status=2).stderr
    assert not (sdnsim.folder / "out").exists()
    return error


def test_bursts_meet_at_one_fifo_port(sdnsim):
    found = search(sdnsim, LINE % 2 + """flows:
  - {name: f, count: 5, from: s0, to: s1, source: greedy, shaper: {rate: 1kbps, burst: 4614B}}
""", flow="f-2")["worst_case"]
    # Fifteen packets, of which two have left while the last were on their access links.
    assert found == {"flow": "f-2", "reached_s": pytest.approx(14 * FRAME_S),
                     "bound_s": pytest.approx(14 * FRAME_S, rel=1e-3),
                     "ratio": found["reached_s"] / found["bound_s"],
                     "ratio_without_propagation": found["ratio"], "found_by": "search",
                     "search_s": found["reached_s"], "plain_s": pytest.approx(12 * FRAME_S)}


def test_cross_traffic_meets_the_packet_at_every_hop(sdnsim):
    text = "topology: {generator: {kind: line, switches: 6}, link: {rate: 100Mbps, delay: 3ms}}\n"
    text += f"flows:\n  - {{name: victim, from: s0, to: s5, {ONE_PACKET}}}\n"
    for hop in range(5):
        text += f"  - {{from: s{hop}, to: s{hop + 1}, count: 2, {ONE_PACKET}}}\n"
    assert reached_s(sdnsim, text) == pytest.approx((5 * 3 + 1) * FRAME_S + 5 * 3e-3)


def test_a_lower_priority_blocks_once_and_a_higher_one_sends_its_burst(sdnsim):
    assert reached_s(sdnsim, LINE % 2 + """
switches: {scheduler: priority, queues: [{name: high}, {name: middle}, {name: low}]}
flows:
  - {name: victim, from: s0, to: s1, queue: middle, source: {kind: voip, packet: 46B}}
  - {from: s0, to: s1, queue: low, source: {kind: poisson, rate: 1Mbps, packet: 9000B}}
  - {from: s0, to: s1, queue: high, source: greedy, shaper: {rate: 1kbps, burst: 6152B}}
""") == pytest.approx(9038 * 8 / 100e6 + 4 * FRAME_S + 2 * SMALL_S)


def test_small_packets_waste_the_turns_of_a_round_robin_queue(sdnsim):
    # Each of ten packets waits for three of the other flow's; they came 9 small times apart.
    found = reached_s(sdnsim, LINE % 2 + """
switches: {scheduler: wrr, queues: [{name: own}, {name: rest, weight: 3}]}
flows:
  - {name: victim, from: s0, to: s1, queue: own, source: {kind: greedy, packet: [46B, 802B]},
     shaper: {rate: 1kbps, burst: 840B}}
  - {from: s0, to: s1, queue: rest, source: {kind: poisson, rate: 1Mbps}}
""")
    assert found == pytest.approx(30 * FRAME_S + 2 * SMALL_S)


def test_without_a_bound_the_buffer_limits_the_delay(sdnsim):
    summary = search(sdnsim, LINE % 2 + """
switches: {queues: [{name: default, capacity: 50 packets}]}
flows:
  - {name: victim, from: s0, to: s1, source: {kind: poisson, rate: 1Mbps}}
  - {from: s0, to: s1, source: {kind: poisson, rate: 1Mbps}}
""", effort=0.05)
    expected = {"flow": "victim", "bound_s": None, "ratio": None, "ratio_without_propagation": None,
                "reached_s": pytest.approx(52 * FRAME_S, rel=0.02)}
    assert {key: summary["worst_case"][key] for key in expected} == expected


def line(switches, *settings):
    return ["line.yaml", f"--set=topology.generator.switches={switches}", *settings,
            *(f"--set=flows.{flow}.to=s{switches - 1}" for flow in ["audio", "video", "data"])]


WHOLE_BURST = "--set=flows.audio.source={kind: greedy, packet: 200B}"


@pytest.mark.parametrize("arguments, flow, factor", [
    (line(2), "audio", 1.1), (line(2), "video", 1.25), (line(2), "data", 1.05),
    (line(9), "audio", 1.4), (line(9), "video", 1.35), (line(9), "data", 1.05),
    (line(2, WHOLE_BURST), "audio", 1.1), (line(2, WHOLE_BURST), "video", 1.15),
    (line(2, WHOLE_BURST), "data", 1.1),
    (["bottleneck-d1-k16.yaml"], "f3", 1.001), (["bottleneck-d2-k2.yaml"], "f0", 1.05),
    (["bottleneck-d1-k8.yaml"], "f0.ack", 1.05), (["bottleneck-d4-k2.yaml"], "f0", 1.2)])
def test_the_bounds_of_the_thesis_are_nearly_reached(sdnsim, arguments, flow, factor):
    summary = sdnsim.json("run", sdnsim.root / "scenarios" / "thesis" / arguments[0],
                          *arguments[1:], "--worst-case", flow, "--effort=0.05", "--no-report")
    assert 1 / factor <= summary["worst_case"]["ratio"] <= 1


def test_the_folder_is_an_ordinary_one_with_the_original_bounds(sdnsim):
    text = (sdnsim.root / "scenarios" / "thesis" / "line.yaml").read_text()
    folder = sdnsim.folder / "out"

    def contents():
        return {file.name: file.read_bytes() for file in folder.iterdir()
                if file.name != "provenance.json"}

    summary = search(sdnsim, text, flow="video")
    first = contents()
    search(sdnsim, text, flow="video")
    assert contents() == first

    bounds = sdnsim.json("bounds", "s.yaml")["flows"]
    assert [f["bound_s"] for f in summary["flows"]] == [f["bound_s"]["best"] for f in bounds]
    assert {flow["source"]["kind"] for flow in json.loads(first["scenario.json"])["flows"]} == {
        "replay"}
    again = sdnsim.json("run", folder / "scenario.json", "--no-report")
    assert [f["delay_s"] for f in again["flows"]] == [f["delay_s"] for f in summary["flows"]]
    assert again["flows"][1]["delay_s"]["max"] == summary["worst_case"]["reached_s"]
    assert "worst_case" not in again


def test_the_table_ends_with_the_worst_case_and_the_report_is_drawn(sdnsim):
    output = sdnsim("run", sdnsim.write(PAIR), "-o", "out", "--worst-case", "victim").stdout
    assert output.splitlines()[-1] == (
        "worst case of victim: reached 369.1 us, which is 100.0% of its bound of 369.1 us, or "
        "100.0% without propagation")
    assert (sdnsim.folder / "out" / "report.html").exists()


def test_loss_faults_and_the_flows_times_are_left_out(sdnsim):
    summary = search(sdnsim, PAIR + "faults: [{at: 0s, link_down: [s0, s1]}]",
                     "--set=topology.link.loss=0.9", "--set=duration=10us",
                     "--set=flows.victim.stop=1us", "--set=flows.other.start=5us")
    assert summary["worst_case"]["reached_s"] == pytest.approx(3 * FRAME_S)
    assert any("without faults" in note for note in summary["notes"])


def test_a_flow_that_never_starts_stays_silent(sdnsim):
    summary = search(sdnsim, PAIR, "--set=flows.other.start=1h")
    assert summary["worst_case"]["reached_s"] == pytest.approx(2 * FRAME_S)


def test_a_deadline_that_can_be_missed_fails_the_run(sdnsim):
    summary = search(sdnsim, PAIR, "--set=flows.victim.deadline=360us", status=1)
    assert summary["flows"][0]["deadline"] == "missed"


def test_the_search_follows_the_rules(sdnsim):
    rules = "switches: {overrides: [{switch: s0, rules: ['%s']}]}"
    tagged = rules % "ip,nw_src=10.0.0.2 actions=push_vlan:0x8100,output:s1"
    assert reached_s(sdnsim, PAIR + tagged) == pytest.approx(3 * FRAME_S + 4 * 8 / 100e6)


@pytest.mark.parametrize("rule, message", [
    ("tcp,nw_src=10.0.0.2 actions=push_vlan:0x8100,output:s1", "the TCP flow 'other' as UDP"),
    ("udp actions=drop", "the TCP flow 'victim' as UDP"),
    ("ip,nw_src=10.0.0.1 actions=drop", "do not bring the flow 'victim' to its receiver"),
    ("ip,nw_src=10.0.0.1 actions=output:s1,output:s1", "more than once")])
def test_rules_that_would_spoil_the_replay_are_refused(sdnsim, rule, message):
    text = PAIR + f"switches: {{overrides: [{{switch: s0, rules: ['{rule}']}}]}}"
    assert message in refusal(sdnsim, text, "--worst-case", "victim")


@pytest.mark.parametrize("arguments, message", [
    (["--worst-case", "victin"], "unknown flow 'victin'; did you mean 'victim'?"),
    (["--worst-case", "victim", "--set=flows.victim.start=1h"], "has no worst case"),
    (["--worst-case", "victim", "--effort=0"], "--effort: "),
    (["--effort=2"], "give --worst-case FLOW too")])
def test_bad_options_are_refused(sdnsim, arguments, message):
    assert message in refusal(sdnsim, PAIR, *arguments)
