"""sdnsim verify, on snapshots, scenarios and synthetic networks."""

import json

import pytest

BYPASS = """
topology: {generator: {kind: ring, switches: 4}}
switches:
  overrides:
    - {switch: s0, rules: "udp,udp_dst=PORT actions=output:s3"}
    - {switch: s3, rules: "ip actions=output:s2"}
flows:
  - {name: f, path: [s0, s1, s2], source: voip}
"""


def campus(sdnsim):
    return sdnsim.root / "scenarios/verify/campus"


def verdicts(result):
    return {one["name"]: one["holds"] for one in result["properties"]}


def test_the_example_of_the_manual_prints_what_it_shows(sdnsim):
    output = sdnsim("verify", campus(sdnsim), status=1).stdout.replace(f"{campus(sdnsim)}/", "")
    assert output in (sdnsim.root / "docs/verify.md").read_text(encoding="utf-8")


def test_a_witness_has_its_packet_path_and_rules(sdnsim):
    loops = sdnsim.json("verify", campus(sdnsim), "--check", "loops", status=1)["properties"][0]
    assert loops["headers"]["prefixes"] == ["tcp,nw_dst=10.1.128.0/17,tcp_dst=443"]
    path = loops["witness"]["path"]
    assert [hop["switch"] for hop in path] == ["border", "firewall", "core", "border", "firewall"]
    assert path[2]["rules"] == [{"rule": "priority=0,ip actions=output:3", "line": 3,
                                 "file": str(campus(sdnsim) / "core.flows")}]


def test_checks_take_options_or_maps(sdnsim):
    result = sdnsim.json(
        "verify", campus(sdnsim), "--check", "loops,reachability,waypoints,path-length",
        "--check", "{kind: isolation, name: no-ssh, packets: 'tcp,tp_dst=22'}",
        "--from", "border", "--to", "core:1", "--via", "firewall", "--max-switches", "2",
        "--packets", "tcp,nw_dst=10.1.0.0/24", status=1)
    assert verdicts(result) == {"loops": True, "reachability": False, "waypoints": True,
                                "path-length": False, "no-ssh": True}


def test_a_scenario_is_verified_for_packets_that_it_never_sends(sdnsim):
    scenario = sdnsim.write(BYPASS.replace("PORT", "53"))
    assert verdicts(sdnsim.json("verify", scenario)) == {"loops": True, "flow-delivery": True}
    result = sdnsim.json("verify", scenario, "--check", "waypoints", "--flow", "f", "--via", "s1",
                         status=1)
    assert result["properties"][0]["headers"]["prefixes"] == [
        "udp,nw_src=10.0.0.1,nw_dst=10.128.0.1,udp_dst=53,vlan_vid=0x0/0x1fff"]
    lost = sdnsim.write(BYPASS.replace("PORT", "5001").replace("output:s2", "drop"))
    assert "the flow 'f' is dropped at s3 (drop-rule)" in sdnsim("verify", lost, status=1).stdout


@pytest.mark.parametrize("name", ["abilene", "control/firewall", "control/reactive"])
def test_an_example_and_its_snapshot_pass(sdnsim, name):
    own = sdnsim.json("verify", sdnsim.root / f"scenarios/{name}.yaml", "--export", "snapshot")
    assert ("flow-waypoints" in verdicts(own)) == (name == "control/firewall")
    back = sdnsim.json("verify", "snapshot", "--check", "loops")
    assert back == {**own, "properties": own["properties"][:1], "warnings": []}
    assert any("as they are at the start" in text for text in own["warnings"]) == (
        name == "control/firewall")


def test_a_network_beyond_the_memory_limit_ends_with_a_message(sdnsim):
    ring = [sdnsim.root / "scenarios/verify/ring.json", "--switches", "10", "--flows", "1000"]
    result = sdnsim("verify", *ring, "--memory", "1MB", status=2)
    assert "more than its memory limit of 1 MB" in result.stderr and not result.stdout
    assert list(sdnsim.json("verify", *ring, "--timing")["time_s"]) == [
        "input", "model", "check_loops", "check_switch-loops", "total"]


@pytest.mark.parametrize("arguments, message", [
    (["--check", "lops"], "--check: unknown check 'lops'; did you mean 'loops'?"),
    (["--check", ""], "--check: unknown check ''"),
    (["--check", "{kind: loops, form: core}"], "--check:1:15: unknown key 'form'"),
    (["--check", "isolation"], "--check: the check 'isolation' needs 'to'"),
    (["--to", "core"], "--to: none of the checks takes this"),
    (["--from", "cor"], "--from: unknown switch or port 'cor'; did you mean 'core'?"),
    (["--packets", "nw_dst=10.0.0.1"], "--packets: "),
    (["--memory", "1kB"], "--memory: the verifier needs at least 1 MB"),
    (["--flows", "5"], "--flows: this is only for"),
])
def test_bad_options_are_refused(sdnsim, arguments, message):
    assert message in sdnsim("verify", campus(sdnsim), *arguments, status=2).stderr


def snapshot(sdnsim, links="", index=None, **flows):
    """Writes one into the current folder."""
    sdnsim.write(links, "links.txt")
    for switch, rules in flows.items():
        sdnsim.write(rules, f"{switch}.flows")
    if index:
        sdnsim.write(json.dumps({"version": 1, "switches": index}), "snapshot.json")
    return "."


def failure(sdnsim, *arguments):
    [one] = sdnsim.json("verify", *arguments, status=1)["properties"]
    return one


@pytest.mark.parametrize("check", [["isolation"], ["isolation", "--from=b"],
                                   ["waypoints", "--via=fw"]])
def test_packets_enter_beside_the_only_port_that_is_named(sdnsim, check):
    network = snapshot(sdnsim, "fw 2 b 1", fw="in_port=1 actions=output:2", b="ip actions=output:2")
    witness = failure(sdnsim, network, "--to=b:2", "--check", *check)["witness"]
    assert [(hop["switch"], hop["in_port"]) for hop in witness["path"]] == [("b", 3)]


@pytest.mark.parametrize("matches, count, fields, prefixes", [
    (["icmp,icmp_type=8,icmp_code=0"], 1, ["eth_type", "nw_proto", "icmp_code", "icmp_type"],
     ["icmp,icmp_type=8,icmp_code=0"]),
    (["icmp", "tcp,tp_dst=80"], 256 + 1, ["eth_type", "nw_proto", "tp_dst"],
     ["icmp", "tcp,tcp_dst=80"]),
    (["arp", "udp,tp_src=53"], 2, ["eth_type", "nw_proto", "tp_src"], ["udp,udp_src=53", "arp"]),
])
def test_only_values_that_a_packet_can_have_are_counted(sdnsim, matches, count, fields, prefixes):
    network = snapshot(sdnsim, s="".join(f"{match} actions=output:2\n" for match in matches))
    assert failure(sdnsim, network, "--check=isolation", "--to=s:2")["headers"] == {
        "count": count, "fields": fields, "prefixes": prefixes, "complete": True}


def test_nothing_arrives_through_a_port_that_is_down(sdnsim):
    def network(**state):
        return snapshot(sdnsim, "a 2 b 1", [{"file": "b.flows", "ports": [
            {"number": 1, "up": False, **state}, 2]}], a="in_port=1 actions=output:2",
            b="actions=output:2")

    for check in (["reachability", "--to=b:2"], ["blackholes"]):
        lost = failure(sdnsim, network(), "--from=a:1", "--check", *check)
        assert lost["witness"]["ending"] == "is lost at b:1, which is down"
        sdnsim("verify", network(receives=True), "--from=a:1", "--check", *check)


def test_a_formula_over_select_groups_says_what_it_does_not_prove(sdnsim):
    network = snapshot(sdnsim, s="group_id=1,type=select,bucket=output:2,bucket=drop\n"
                                 "in_port=1 actions=group:1")
    spec = sdnsim.write("main: m(X) := In(X) and X.p == 1 implies Exists[Y: R_tc(X, Y)];", "a.spec")
    assert "this proves no delivery" in sdnsim("verify", network, "--spec", spec).stdout


@pytest.mark.parametrize("match", ["vlan_vid=0", "vlan_vid=4101", "vlan_vid=4096/4096",
                                   "dl_vlan=0", "dl_vlan=5", "dl_vlan=0xffff"])
def test_a_tag_means_the_same_in_a_formula_and_in_a_rule(sdnsim, match):
    network = snapshot(sdnsim, s=f"in_port=1,{match} actions=output:2")
    sdnsim("verify", network, "--spec", sdnsim.write(f"""
        aux: passes(X) := Exists[Y: R_tc(X, Y)];
        aux: matches(X) := In(X) and X.p == 1 and X.{match.replace("=", " == ")};
        main: same(X) := (passes(X) implies matches(X)) and (matches(X) implies passes(X));
        """, "a.spec"))


@pytest.mark.parametrize("comparison, message", [
    ("X.w == 1", "this one is not the switch '1'"),
    ("X.w == 10", "this one is not the switch '10'"),
    ("X.vlan_vid == 5", "dl_vlan is the identifier alone"),
])
def test_a_constant_that_would_mislead_is_refused(sdnsim, comparison, message):
    network = snapshot(sdnsim, **{name: "" for name in ("1", "2", "10")})
    spec = sdnsim.write(f"main: m(X) := {comparison};", "a.spec")
    assert message in sdnsim("verify", network, "--spec", spec, status=2).stderr


def test_a_check_that_examines_nothing_is_refused_or_says_so(sdnsim):
    empty = sdnsim.write("topology: {generator: {kind: ring, switches: 3}}")
    assert "no such packet can enter" in sdnsim("verify", empty, status=2).stderr
    scenario = sdnsim.write(BYPASS.replace("PORT", "53"))
    for options in (["--check=flow-delivery", "--packets=tcp"], ["--check=flow-waypoints"],
                    ["--check=loops", "--flow=f", "--packets=arp"]):
        assert "would examine nothing" in sdnsim("verify", scenario, *options, status=2).stderr
    assert "no flow sends such packets" in sdnsim("verify", scenario, "--packets=tcp").stdout


def test_a_scenario_is_verified_for_its_own_properties(sdnsim):
    sdnsim.write("main: now() := True();\nmain: later() := always True();", "a.spec")
    scenario = sdnsim.write(BYPASS.replace("PORT", "53") + "verify: {spec: a.spec, checks: "
                            "[loops, {kind: isolation, from: s0, to: s2}]}")
    assert verdicts(sdnsim.json("verify", scenario, status=1)) == {
        "loops": True, "isolation": False, "now": True}
    assert "'later' is left out" in sdnsim("verify", scenario, status=1).stderr
    assert verdicts(sdnsim.json("verify", scenario, "--check=loops")) == {"loops": True}
