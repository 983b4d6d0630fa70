"""A scenario's section `verify`, through the command line."""

import pytest

LINE = """topology: {generator: {kind: line, switches: 3}}
duration: 1s
flows: [{name: f, from: s0, to: s2, source: {kind: cbr, rate: 100kbps, packet: 500B}}]
"""
NAIVE = "control.update=naive"


def firewall(sdnsim, *settings, status=0):
    return sdnsim.shipped("control/firewall.yaml", "verify.checks=[flow-waypoints, loops]",
                          *settings, status=status)


def verified(summary, name):
    return next(check for check in summary["checks"] if check["name"] == f"verify:{name}")


def spans(summary, name):
    return [(breach["from_s"], breach["until_s"]) for breach in verified(summary, name)["breaches"]]


def switches(evidence):
    return [hop["switch"] for hop in evidence["witness"]["path"]]


def test_a_naive_update_is_caught_without_a_packet_and_two_phase_is_not(sdnsim):
    summary = firewall(sdnsim, NAIVE, "flows.stream.source={kind: poisson, rate: 1bps}", status=1)
    assert summary["flows"][0]["sent"] == 0
    assert [check["name"] for check in summary["checks"] if not check["passed"]] == [
        "verify:flow-waypoints"]
    [breach] = verified(summary, "flow-waypoints")["breaches"]
    assert switches(breach) == ["s1", "s4", "s5"]
    changed_s = {row["switch"]: float(row["time_s"]) for row in sdnsim.table("table-changes.csv")}
    assert (breach["from_s"], breach["until_s"]) == (changed_s["s4"], changed_s["s1"])
    assert breach["changed"] == ["s4"]

    assert verified(firewall(sdnsim), "flow-waypoints")["examined"] > 5


def test_the_packets_that_bypass_and_the_snapshots_agree_with_the_breach(sdnsim):
    [(from_s, until_s)] = spans(firewall(sdnsim, NAIVE, "trace.packets=true", status=1),
                                "flow-waypoints")
    # The way around the firewall has two links of 1 ms, and the others four.
    entered_s = [float(row["released_s"]) for row in sdnsim.table("packets.csv")
                 if row["outcome"] == "delivered" and float(row["delay_s"]) < 0.003]
    assert min(entered_s) == pytest.approx(from_s - 0.001, abs=0.001)
    assert max(entered_s) == pytest.approx(until_s, abs=0.001)

    within = f"{(from_s + until_s) / 2:.4f}".rstrip("0") + "s"
    firewall(sdnsim, NAIVE, f"verify.snapshots=[1s, {within}, 2s]", status=1)
    for time, status in (("1s", 0), (within, 1), ("2s", 0)):
        sdnsim("verify", f"out/snapshots/{time}", "--check=waypoints", "--from=s1", "--to=s5",
               "--via=firewall", status=status)
    firewall(sdnsim)
    assert not (sdnsim.folder / "out/snapshots").exists()


def test_changes_that_no_controller_made_are_seen(sdnsim):
    summary = sdnsim.run(LINE + """switches:
  overrides:
    - {switch: s1, changes: [{at: 200ms, rules: "ip,hard_timeout=1,actions=drop"}]}
faults: [{at: 1.5s, until: 1.6s, link_down: [s1, s2]}]
verify: flow-delivery
""", "--set=duration=2s", status=1)
    assert spans(summary, "flow-delivery") == [(0.2, 1.2), (1.5, 1.6)]
    assert [row["change"] for row in sdnsim.table("table-changes.csv")] == [
        "add-rule", "remove-rule", "port-down", "port-down", "port-up", "port-up"]


@pytest.mark.parametrize("protocol", ["gen-paxos", "majority-vote", "2pc"])
def test_the_guard_nacks_alike_at_every_controller(sdnsim, protocol):
    evidence = []
    for controller in range(3):
        summary = sdnsim.shipped("verify/guard.yaml", f"control.protocol={protocol}",
                                 f"requests.0.controller={controller}",
                                 f"requests.2.controller={controller}")
        requests = summary["requests"]
        assert [(r["outcome"], r["conflict"]) for r in requests] == [
            ("nack", None), ("ack", None), ("nack", "detour")]
        assert switches(requests[0]["breaks"]) == ["entry", "side", "exit"]
        assert switches(requests[2]["breaks"]) == ["entry", "side", "exit"]
        evidence.append([request.get("breaks") for request in requests])
    assert evidence[0] == evidence[1] == evidence[2]


def test_of_two_policies_that_are_bad_together_one_wins_and_without_the_guard_both(sdnsim):
    summary = sdnsim.shipped("verify/guard.yaml", "requests.2.at=1s", "verify.spec=")
    assert sorted(r["outcome"] for r in summary["requests"][1:]) == ["ack", "nack"]
    summary = sdnsim.shipped("verify/guard.yaml", "verify.guard=false", status=1)
    assert [r["outcome"] for r in summary["requests"]] == ["ack"] * 3
    assert len(spans(summary, "flow-waypoints")) == 2


def test_a_temporal_formula_follows_packet_ins(sdnsim):
    sdnsim.write("""aux: delivered(X) := Exists[Y: R_tc(X, Y) and Out(Y)];
main: served(X) := always (Event(X) implies eventually always delivered(X));
main: silent() := always not Exists[X: Event(X)];
""", "a.spec")
    summary = sdnsim.run(LINE + "control: {reactive: true}\nverify: {spec: a.spec}", status=1)
    assert verified(summary, "served")["passed"]
    [breach] = verified(summary, "silent")["breaches"]
    assert breach["witness"]["ending"].endswith("goes to the controllers")


def test_the_resolved_scenario_verifies_the_same_and_the_report_shows_it(sdnsim):
    first = sdnsim.shipped("verify/guard.yaml", "verify.checks.1={kind: path-length, "
                           "name: <b>short, max_switches: 3}", status=1)
    assert first["requests"][1]["breaks"]["name"] == "<b>short"
    assert sdnsim.json("run", "out/scenario.json", "-o", "again", status=1) == first
    page = (sdnsim.folder / "again/report.html").read_text(encoding="utf-8")
    assert "Policy nacked by the guard" in page and "&lt;b&gt;short" in page
    assert "<b>short" not in page


@pytest.mark.parametrize("section, message", [
    ("[lops]", "s.yaml:4:10: unknown check 'lops'; did you mean 'loops'?"),
    ("{checks: loops, guard: true}", "s.yaml:4:32: only sdnsim's own controllers can nack"),
    ("{spec: missing.spec}", "s.yaml:4:16: "),
    ("{spec: a.spec}", "a.spec:1:22: unknown switch 's9'"),
    ("{snapshots: [1]}", "s.yaml:4:22: "),
])
def test_a_bad_section_is_refused_before_the_run(sdnsim, section, message):
    sdnsim.write('main: f(X) := X.w == "s9";', "a.spec")
    assert message in sdnsim("run", sdnsim.write(f"{LINE}verify: {section}"), status=2).stderr


def test_a_sender_that_is_cut_off_breaks_delivery_and_nothing_else(sdnsim):
    summary = sdnsim.run(LINE + """faults: [{at: 0.5s, switch_down: s0}]
verify: [flow-delivery, {kind: reachability, flow: f}, blackholes]""", status=1)
    assert spans(summary, "flow-delivery") == spans(summary, "reachability") == [(0.5, None)]
    assert spans(summary, "blackholes") == []


def test_a_link_that_is_down_one_way_still_delivers_the_other(sdnsim):
    summary = sdnsim.run(LINE + """faults: [{at: 0.5s, link_down: [s1, s0], one_way: true}]
verify: {checks: flow-delivery, snapshots: 0.7s}""")
    assert summary["flows"][0]["delivered"] == summary["flows"][0]["sent"] > 0
    sdnsim("verify", "out/snapshots/700ms", "--check=reachability", "--from=s0", "--to=s2",
           "--packets=ip,nw_src=10.0.0.1,nw_dst=10.128.0.1")


def test_a_formula_that_is_too_large_spoils_no_other_and_results_name_no_folder(sdnsim):
    sdnsim.write("main: big(X) := X.eth_src == X.eth_dst;\nmain: small() := True();", "a.spec")
    summary = sdnsim.run(LINE + """switches: {overrides: [{switch: s1, rules: "actions=drop"}]}
verify: {checks: [loops, flow-delivery], spec: a.spec, memory: 5MB}""", status=1)
    assert [verified(summary, name)["passed"] for name in ("loops", "big", "small")] == [
        True, False, True]
    assert spans(summary, "flow-delivery") == [(0, None)]
    assert sdnsim.json("run", "s.yaml", "-o", "elsewhere", "--no-report", status=1) == summary


def test_a_formula_that_is_too_large_to_guard_is_bad_input(sdnsim):
    sdnsim.write("main: big(X) := X.eth_src == X.eth_dst;", "a.spec")
    scenario = sdnsim.write(LINE + """control: {reactive: true}
verify: {spec: a.spec, guard: true, memory: 5MB}""")
    message = sdnsim("run", scenario, "--no-report", status=2).stderr
    assert "a.spec:1:7: 'big' is too large" in message and "verify.memory" in message


@pytest.mark.parametrize("protocol", ["gen-paxos", "majority-vote", "2pc"])
def test_the_guard_sees_two_disjoint_policies_break_a_formula(sdnsim, protocol):
    sdnsim.write("""main: one_is_seen() := Exists[X: In(X) and X.w == "a" and
        (X.nw_src == 10.0.0.1 and X.nw_dst == 10.128.0.1 or
         X.nw_src == 10.0.0.2 and X.nw_dst == 10.128.0.2) and
        Exists[Y: R_tc(X, Y) and Y.w == "mon"]];""", "a.spec")
    summary = sdnsim.run("""duration: 2s
topology: {link: {delay: 1ms}, links: [{between: [a, mon]}, {between: [mon, b]}, {between: [a, b]}]}
flows: [{name: f, path: [a, mon, b]}, {name: g, path: [a, mon, b]}]
control: {controllers: {at: [a, mon, b]}}
requests:
  - {at: 0.5s, install: {name: p, flow: f, path: [a, b]}}
  - {at: 1s, install: {name: q, flow: g, path: [a, b]}}
verify: {spec: a.spec, guard: true}""", f"--set=control.protocol={protocol}")
    assert [(r["outcome"], r["conflict"]) for r in summary["requests"]] == [
        ("ack", None), ("nack", "p")]


def test_a_check_that_examines_nothing_gets_a_warning(sdnsim):
    scenario = sdnsim.write(LINE + "verify: {checks: {kind: flow-delivery, packets: tcp}}")
    assert "'flow-delivery' examines nothing" in sdnsim("run", scenario, "--no-report").stderr
