"""Every protocol, rule of conflicts and update on the same scenarios."""

import pytest

PROTOCOLS = ["gen-paxos", "raft", "pbft", "majority-vote", "2pc", "3pc", "in-band", "single"]

DIAMOND = """duration: 4s
topology:
  link: {delay: 5ms}
  links: [{between: [a, b]}, {between: [b, d]}, {between: [a, c]}, {between: [c, e]},
          {between: [e, d]}]
flows: [{name: f, from: a, to: d, source: {kind: cbr, rate: 1Mbps, packet: 100B}}]
"""


def outcomes(summary):
    return [(r["kind"], r["policy"], r["outcome"]) for r in summary["requests"]]


def one_update(sdnsim, protocol, count, down=(), status=0):
    """The last controller installs one policy, long after those that are down have crashed."""
    return sdnsim.run(f"""duration: 1s
drain: 4s
topology: {{generator: {{kind: line, switches: 2}}}}
control: {{protocol: {protocol}, controllers: {count}, channel: {{delay: 10ms}}}}
requests: [{{at: 900ms, controller: {count - 1}, install: {{name: p, match: ip, path: [s0]}}}}]
faults: {[{"at": "0s", "crash": list(down)}] if down else []}
""", status=status)


@pytest.mark.parametrize("protocol", PROTOCOLS)
def test_one_word_changes_the_protocol(sdnsim, protocol):
    summary = sdnsim.shipped("control/races.yaml", f"control.protocol={protocol}")
    assert summary["control"]["protocol"] == protocol
    assert sorted(r["outcome"] for r in summary["requests"]) == ["ack", "nack"]
    assert sdnsim.json("run", "out/scenario.json", "--no-report") == summary


@pytest.mark.parametrize("count", [10, 31, 100])
def test_messages_for_an_update_are_those_of_the_paper(sdnsim, count):
    def messages(protocol):
        summary = one_update(sdnsim, protocol, count)
        assert outcomes(summary) == [("install", "p", "ack")]
        return summary["control"]["consensus_messages"]
    assert messages("2pc") == 4 * (count - 1)
    assert messages("3pc") == 6 * (count - 1)
    assert count <= messages("majority-vote") <= 3 * count


@pytest.mark.parametrize("count", [10, 30])
def test_majority_vote_commits_with_a_majority_and_only_so(sdnsim, count):
    def outcome(down):
        return one_update(sdnsim, "majority-vote", count, range(down))["requests"][0]
    assert outcome(count // 2 - 1)["outcome"] == "ack"
    assert outcome(count // 2)["decision_s"] is None


def races(sdnsim, protocol, faults, status):
    """Controllers 1 and 3 of 5 get conflicting requests at 500 ms."""
    summary = sdnsim.shipped("control/races.yaml", f"control.protocol={protocol}",
                             f"faults={faults}", "drain=20s", status=status)
    failed = {check["name"] for check in summary["checks"] if not check["passed"]}
    return [request["outcome"] for request in summary["requests"]], failed


@pytest.mark.parametrize("fault", ["[{at: 501ms, crash: 1}]", "[{at: 0s, crash: 4}]"])
def test_one_crash_blocks_2pc_but_not_its_rivals(sdnsim, fault):
    assert races(sdnsim, "2pc", fault, 1) == (["pending", "pending"], {"termination"})
    for protocol in ["3pc", "majority-vote"]:
        assert races(sdnsim, protocol, fault, 0)[0][1] != "pending"


@pytest.mark.parametrize("protocol", [p for p in PROTOCOLS if p not in ("pbft", "single")])
def test_a_partition_splits_3pc_alone(sdnsim, protocol):
    splits = protocol == "3pc"
    answers, failed = races(sdnsim, protocol, "[{at: 400ms, until: 1500ms, "
                            "partition: [[0, 1], [2, 3, 4]]}]", int(splits))
    assert ("agreement" in failed) == splits
    assert sorted(answers) == ["ack", "ack" if splits else "nack"]


def test_in_band_goes_on_with_one_controller(sdnsim):
    summary = one_update(sdnsim, "in-band", 5, range(4))
    assert outcomes(summary) == [("install", "p", "ack")]
    assert summary["control"]["consensus_messages"] == 0 < summary["control"]["store_messages"]


@pytest.mark.parametrize("fault", ["crash: 0", "partition: [[0, 1], [2, 3]]"])
def test_pbft_refuses_what_needs_a_view_change(sdnsim, fault):
    scenario = DIAMOND + "control: {protocol: pbft, controllers: 4}\nfaults: [{at: 1s, %s}]"
    error = sdnsim("run", sdnsim.write(scenario % fault), status=2).stderr
    assert "s.yaml:8:" in error and "view change" in error
    sdnsim.run(scenario % "partition: [[0, 1, 2], [3]]")


@pytest.mark.parametrize("protocol", ["gen-paxos", "majority-vote"])
def test_refinements_and_explicit_updates_are_accepted(sdnsim, protocol):
    summary = sdnsim.run(DIAMOND + f"control: {{protocol: {protocol}, conflicts: refinement}}" + """
requests:
  - {at: 0.5s, install: {name: wide, match: "ip,nw_dst=10.128.0.0/16", path: [a, b, d]}}
  - {at: 1s, install: {name: partial, match: "ip,nw_src=10.0.0.0/16", path: [a, b, d]}}
  - {at: 1.5s, install: {name: narrow, flow: f, path: [a, c, e, d]}}
  - {at: 2s, install: {name: total, flow: f, path: [a, b, d]}}
  - {at: 3s, controller: 1, install: {name: update, replaces: narrow, flow: f, path: [a, b, d]}}
""", "--packets")
    assert outcomes(summary) == [
        ("install", "wide", "ack"), ("install", "partial", "nack"), ("install", "narrow", "ack"),
        ("install", "total", "nack"), ("install", "update", "ack"), ("remove", "narrow", "ack")]
    delays = summary["flows"][0]["delay_s"]
    assert delays["min"] < 0.011 and delays["max"] > 0.015 and delays["p50"] < 0.011


@pytest.mark.parametrize("protocol", ["gen-paxos", "in-band"])
def test_paths_that_cross_conflict_only_if_they_end_apart(sdnsim, protocol):
    summary = sdnsim.run(DIAMOND + f"control: {{protocol: {protocol}, conflicts: crossing}}" + """
requests:
  - {at: 0.5s, install: {name: first, flow: f, path: [a, b, d]}}
  - {at: 1s, install: {name: alike, flow: f, path: [a, c, e, d]}}
  - {at: 2s, install: {name: apart, flow: f, path: [a, c]}}
""")
    assert [r["outcome"] for r in summary["requests"]] == ["ack", "ack", "nack"]
    assert summary["flows"][0]["delay_s"]["p50"] > 0.015, "the later of equals prevails"
    assert sdnsim.json("run", "out/scenario.json", "--no-report") == summary


def test_the_reverse_update_installs_without_loss_but_can_overtake_packets(sdnsim):
    def dropped(update, requests, status):
        return sdnsim.run(DIAMOND + f"""requests: {requests}
control: {{update: {update}, controllers: {{at: a}}}}
""", *(["--set=control.channel.delay=1ms"] if "remove" in requests else []),
            status=status)["flows"][0]["dropped"]
    install = "{at: 1s, install: {name: p, flow: f, path: [a, c, e, d]}}"
    slow_switch = "\nswitches: {overrides: [{switch: e, install: 50ms}]}"
    assert dropped("naive", f"[{install}]{slow_switch}", 1) > 0
    assert dropped("reverse", f"[{install}]{slow_switch}", 0) == 0
    assert dropped("reverse", f"[{install}, {{at: 2s, remove: p}}]", 1) > 0
