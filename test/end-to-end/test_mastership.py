"""Masters, failover and load balancing, through the command line."""

import json
from collections import Counter

import pytest
from pytest import approx

DELAY_S = 0.001
CHECKS = ("single-master", "eventual-master", "packet-ins")


def line(mastership, duration="3s", faults=(), **control):
    """Three switches, and three controllers that each have one; every message takes 1 ms."""
    return json.dumps({
        "duration": duration, "topology": {"generator": {"kind": "line", "switches": 3}},
        "control": {"controllers": {"at": ["s0", "s1", "s2"]}, "channel": {"delay": "1ms"},
                    "mastership": {"masters": [["s0"], ["s1"], ["s2"]],
                                   "backups": [["s2"], ["s0"], ["s1"]]} | mastership} | control,
        "faults": faults})


def measured(summary):
    return summary["control"]["mastership"]


def changes(sdnsim):
    return [(row["switch"], int(row["master"]), row["how"])
            for row in sdnsim.table("mastership.csv") if row["how"] != "plan"]


def shipped(sdnsim, name, *settings):
    summary = sdnsim.shipped(f"control/{name}", *settings)
    assert all(check["examined"] for check in summary["checks"] if check["name"] in CHECKS)
    return summary


@pytest.mark.parametrize("load", [0.3, 0.7])
def test_a_master_is_an_md1_queue(sdnsim, load):
    """The formula of Pollaczek and Khinchine."""
    summary = sdnsim.run(line({"packet_in_rate": "2000/s",
                               "arrivals": {"from": "s1", "rate": 2000 * load}}, "50s"))
    service_s = 1 / 2000
    queued_s = measured(summary)["packet_ins"]["wait_s"]["mean"] - 2 * DELAY_S - service_s
    assert queued_s == approx(service_s * load / (2 * (1 - load)), rel=0.06)


def test_a_master_with_no_room_to_wait_loses_what_erlang_says(sdnsim):
    packet_ins = measured(sdnsim.run(line({
        "packet_in_rate": "1000/s", "packet_in_queue": 1,
        "arrivals": {"from": "s1", "rate": "1500/s"}}, "20s")))["packet_ins"]
    assert packet_ins["lost"] == packet_ins["overflowed"]
    assert packet_ins["lost"] / packet_ins["raised"] == approx(1.5 / (1 + 1.5), abs=0.01)


def test_a_flow_asks_once_in_each_domain(sdnsim):
    arrivals = {"from": "s0", "to": "s2", "rate": "50/s", "start": "1s"}
    for masters, domains in ([["s0"], ["s1"], ["s2"]], 3), ([["s0", "s1"], [], ["s2"]], 2):
        result = measured(sdnsim.run(line({"arrivals": arrivals, "masters": masters,
                                           "backups": [["s2"], ["s0"], ["s1"]]})))
        assert result["packet_ins"]["raised"] == domains * result["flows"]["set_up"] > 0
        assert result["flows"]["setup_s"]["mean"] == approx(domains * 2 * DELAY_S)


def test_arrivals_follow_their_ramp(sdnsim):
    sdnsim.run(line({"arrivals": {"from": "s1", "rate": 0, "end_rate": "8000/s", "start": "1s",
                                  "stop": "5s"}}, "10s"))
    flows = Counter()
    for row in sdnsim.table("flow-setup.csv"):
        flows[int(float(row["start_s"]))] += int(row["set_up"])
    for second, expected in enumerate([0, 1000, 3000, 5000, 7000, 0]):
        assert flows[second] == approx(expected, abs=4 * expected**0.5)


@pytest.mark.parametrize("timeout_s", [0.1, 0.5])
def test_recovery_takes_the_timeout_and_costs_the_packet_ins_of_that_time(sdnsim, timeout_s):
    result = measured(sdnsim.run(line(
        {"heartbeat": "10ms", "timeout": f"{timeout_s}s", "arrivals": {"rate": "2000/s"}},
        faults=[{"at": "1s", "crash": 1}])))
    [recovery] = result["recoveries"]
    assert recovery["recovery_s"] == approx(timeout_s + 5 * DELAY_S, abs=0.01 + 3 * DELAY_S)
    expected = 2000 * recovery["recovery_s"]
    assert result["packet_ins"]["lost"] == approx(expected, abs=4 * expected**0.5)
    assert changes(sdnsim) == [("s1", 2, "takeover")]


def test_a_falsely_suspected_master_is_displaced_and_gets_its_switch_back(sdnsim):
    sdnsim.run(line({"arrivals": {"rate": "500/s"}, "packet_in_rate": "2000/s"},
                    faults=[{"at": "1s", "until": "2s", "partition": [[1], [0, 2]]}]))
    assert changes(sdnsim) == [("s1", 2, "takeover"), ("s1", 1, "migration")]
    events = {row["event"] for row in sdnsim.table("timeline.csv")}
    assert {"false-suspicion", "displaced", "handover"} <= events


def failed(summary):
    return {check["name"] for check in summary["checks"] if not check["passed"]}


@pytest.mark.parametrize("delay", ["1ms", "0s"])
def test_three_phase_commit_gives_a_switch_two_masters_in_a_partition(sdnsim, delay):
    scenario = line({}, faults=[{"at": "1s", "partition": [[0], [1, 2]]}], channel={"delay": delay})
    sdnsim.run(scenario)
    assert "single-master" in failed(
        sdnsim.run(scenario, "--set=control.protocol=3pc", "--set=drain=1s", status=1))


def test_two_phase_commit_leaves_a_switch_without_a_master(sdnsim):
    summary = sdnsim.run(line({}, faults=[{"at": "1s", "crash": 1}], protocol="2pc"), status=1)
    assert failed(summary) == {"eventual-master"}
    assert measured(summary)["recoveries"][0]["recovery_s"] is None


@pytest.mark.parametrize("protocol", ["gen-paxos", "raft", "majority-vote", "3pc", "in-band"])
def test_the_planned_backups_take_over_and_finish_the_update(sdnsim, protocol):
    summary = shipped(sdnsim, "master-crash.yaml", f"control.protocol={protocol}")
    assert [request["outcome"] for request in summary["requests"]] == ["ack", "ack"]
    assert summary["flows"][0]["dropped"] == 0
    scenario = json.loads((sdnsim.folder / "out/scenario.json").read_text())
    names = {node["id"]: node["label"] for node in scenario["topology"]["nodes"]}
    plan = scenario["control"]["mastership"]
    backups = {node: backup for backup, nodes in enumerate(plan["backups"]) for node in nodes}
    assert sorted(changes(sdnsim)) == sorted(
        change for node in plan["masters"][1]
        for change in [(names[node], backups[node], "takeover"), (names[node], 1, "migration")])


def test_a_surge_wakes_controllers_and_loses_no_packet_in(sdnsim):
    result = measured(shipped(sdnsim, "load-surge.yaml"))
    assert result["packet_ins"]["answered"] == result["packet_ins"]["raised"]
    assert sum(result["packet_ins"]["served"]) == result["packet_ins"]["raised"]
    awake = Counter(round(float(row["start_s"]), 2) for row in sdnsim.table("controller-load.csv")
                    if float(row["packet_ins_per_s"]) > 0)
    assert awake[1.6] == awake[7.6] == 1 < awake[5.2]


def test_a_steady_load_comes_to_rest(sdnsim):
    shipped(sdnsim, "load-surge.yaml", "duration=30s",
            "control.mastership.arrivals={from: all, to: all, rate: 60/s}")
    assert max(float(row["time_s"]) for row in sdnsim.table("mastership.csv")) < 3


def balanced(duration, **arrivals):
    mastership = {"packet_in_rate": "600/s", "balancing": True, "arrivals": arrivals}
    return json.dumps({
        "duration": duration, "topology": {"file": "Abilene.graphml", "link": {"rate": "100Mbps"}},
        "control": {"controllers": {"count": 3}, "mastership": mastership}})


@pytest.mark.parametrize("seed", [1, 2, 3])
def test_noise_does_not_reshuffle_a_high_steady_load(sdnsim, seed):
    """Four of the 11 switches load a controller to 0.87, so many intervals are above `high`."""
    sdnsim.run(balanced("60s", rate="130/s"), f"--set=seed={seed}")
    rows = sdnsim.table("mastership.csv")
    assert max(float(row["time_s"]) for row in rows) < 5
    masters = {row["switch"]: row["master"] for row in rows}
    assert sorted(Counter(masters.values()).values()) == [3, 4, 4]


def test_the_end_of_the_arrivals_is_no_idleness(sdnsim):
    summary = sdnsim.run(balanced("5s", to="all", rate="200/s"))
    assert summary["control"]["ended_s"] > 6
    assert "idleness" not in {row["event"] for row in sdnsim.table("timeline.csv")}


def test_a_lone_controller_loses_no_packet_in_at_its_start(sdnsim):
    result = measured(sdnsim.run(line({"arrivals": {"rate": "5000/s"}}, "0.5s", protocol="single")))
    assert result["packet_ins"]["answered"] == result["packet_ins"]["raised"] > 0


@pytest.mark.parametrize("faults, set_up", [([1], 1), ([0, 1, 2], 0)])
def test_a_real_flow_is_lost_only_if_it_never_gets_an_answer(sdnsim, faults, set_up):
    scenario = json.loads(line({}, faults=[{"at": "1s", "crash": one} for one in faults],
                               reactive=True))
    scenario["flows"] = [{"name": "a", "from": "s1", "to": "s2", "start": "1.05s",
                          "source": {"kind": "cbr", "rate": "200kbps", "packet": "250B"}}]
    result = measured(sdnsim.run(json.dumps(scenario)))
    assert result["packet_ins"]["lost"] > 0
    assert (result["flows"]["set_up"], result["flows"]["lost"]) == (set_up, 1 - set_up)
    if set_up:
        unserved_s = result["recoveries"][0]["recovery_s"] - 0.05
        assert unserved_s < result["flows"]["setup_s"]["mean"] < unserved_s + 0.05


def test_a_master_that_crashes_before_its_first_claim_is_recovered_from(sdnsim):
    [recovery] = measured(sdnsim.run(line({}, faults=[{"at": "0s", "crash": 1}])))["recoveries"]
    [takeover] = [row for row in sdnsim.table("mastership.csv") if row["how"] == "takeover"]
    assert recovery == {"controller": 1, "crashed_s": 0, "switches": 1,
                        "recovery_s": approx(float(takeover["time_s"]))}


def test_a_second_crash_counts_only_what_was_reclaimed(sdnsim):
    for again, crashes in ("1.051s", [1]), ("1.1s", [1, 1.1]):
        result = measured(sdnsim.run(line({"timeout": "1s"}, faults=[
            {"at": "1s", "until": "1.05s", "crash": 1}, {"at": again, "crash": 1}], duration="4s")))
        assert [recovery["crashed_s"] for recovery in result["recoveries"]] == crashes


@pytest.mark.parametrize("fault, is_stranded", [
    ({"link_down": ["s0", "s5"]}, True),
    ({"link_down": ["s0", "s5"], "until": "2s"}, True),
    ({"link_down": ["s4", "s5"]}, False),
])
def test_a_switch_that_is_cut_off_from_its_master_gets_a_warning(sdnsim, fault, is_stranded):
    scenario = json.dumps({
        "duration": "3s", "topology": {"generator": {"kind": "ring", "switches": 6}},
        "control": {"controllers": {"at": ["s0", "s1", "s2"]}, "channel": {"in_band": True},
                    "mastership": {"masters": [["s0", "s5"], ["s1"], ["s2", "s3", "s4"]]}},
        "faults": [{"at": "1s"} | fault]})
    warnings = sdnsim("run", sdnsim.write(scenario), "-o", "out", "--no-report").stderr
    assert ("left 's5' cut off from the master" in warnings) == ("cut off" in warnings)
    assert ("cut off" in warnings) == is_stranded


def test_arrivals_that_start_too_late_get_a_warning(sdnsim):
    scenario = sdnsim.write(line({"arrivals": {"rate": 1, "start": "3s"}}))
    warnings = sdnsim("run", scenario, "-o", "out", "--no-report").stderr
    assert "s.yaml:1:" in warnings and "bring no flow" in warnings


def test_masters_set_up_real_flows(sdnsim):
    result = measured(shipped(sdnsim, "reactive.yaml", "control.mastership=true"))
    assert result["flows"]["set_up"] == 8
    assert result["packet_ins"]["lost"] == 0


def test_exploring_finds_no_fault(sdnsim):
    summary = sdnsim.json("explore", sdnsim.root / "scenarios/control/master-crash.yaml",
                          "--seeds", "20", "-o", "out")
    assert {"false-suspicion", "displaced", "handover", "crash of a master"} <= {
        situation["name"] for situation in summary["situations"] if situation["seeds"]}


@pytest.mark.parametrize("mastership, control, message", [
    ({"masters": [["s0", "s1", "s2"]]}, {}, "one list of switches for each of the 3 controllers"),
    ({"masters": [["s0"], ["s1"], []]}, {}, "the switch 's2' is in no list"),
    ({"masters": [["s0"], ["s1"], ["s1"]]}, {}, "listed twice"),
    ({"backups": [["s0"], ["s2"], ["s1"]]}, {}, "the backup of 's0' is its master"),
    ({"capacity": 2}, {}, "leave out it or 'masters'"),
    ({"timeout": "50ms"}, {}, "longer than the heartbeat"),
    ({"heartbeat": "1ns"}, {}, "make it longer"),
    ({"balancing": True}, {}, "needs the controllers' 'packet_in_rate'"),
    ({"packet_in_rate": 10, "balancing": {"low": 0.8}}, {}, "0 < low < target < high"),
    ({"packet_in_rate": 10, "balancing": {"mapping": "gredy"}}, {}, "'greedy'"),
    ({"arrivals": {"rate": "1e9/s"}}, {}, "which is the limit"),
    ({"arrivals": {"rate": 1, "start": "2s", "stop": "1s"}}, {}, "must come after 'start'"),
    ({}, {"update": "ideal"}, "cannot go through the masters"),
])
def test_bad_settings_are_refused_with_their_place(sdnsim, mastership, control, message):
    error = sdnsim("run", sdnsim.write(line(mastership, **control)), status=2).stderr
    assert "s.yaml:1:" in error and message in error
