"""Every shipped scenario gives what results/reference/ holds, and every study can start."""

from pathlib import Path

import pytest

from tools import baselines

STUDIES = [file.relative_to(baselines.SCENARIOS)
           for file in sorted(baselines.SCENARIOS.rglob("*.yaml")) if baselines.is_study(file)]


@pytest.mark.parametrize("scenario", baselines.scenarios(), ids=str)
def test_nothing_has_moved(sdnsim, scenario):
    figures = baselines.measure(sdnsim.path, scenario)
    assert figures["passed"]
    ns3 = baselines.ns3_version(sdnsim.build)
    if not baselines.is_known(scenario, ns3):
        pytest.skip(f"its results depend on the version of ns-3, and {ns3} has no baselines")
    if lines := baselines.moved(baselines.read(scenario, ns3), figures):
        pytest.fail("\n".join([*lines[:60], "If that is meant, run ./wscript baselines"]), False)


def test_a_slower_link_is_noticed(sdnsim):
    summary = sdnsim.json("run", sdnsim.root / "scenarios/starters/network.yaml", "--no-report",
                          "--set=topology.link.rate=99.9Mbps")
    lines = baselines.moved(baselines.read(Path("starters/network.yaml")),
                            baselines.figures_of(summary))
    assert any(line.startswith("flows[call].bound_s: ") and "(+0.0" in line for line in lines)


def test_a_change_late_in_a_long_list_is_noticed():
    def figures(last):
        earlier = [{"outcome": "ack", "latency_s": 1}] * 99
        return baselines.figures_of({"requests": [*earlier, last]})

    assert baselines.moved(figures({"outcome": "ack", "latency_s": 1}),
                           figures({"outcome": "nack", "latency_s": 1})) == [
        "requests[rest].outcome=ack: 88.0 -> 87.0 (-1.14%)",
        "requests[rest].outcome=nack: 'absent' -> 1.0"]


@pytest.mark.parametrize("study", STUDIES, ids=str)
def test_a_shipped_study_can_start(sdnsim, study, request, monkeypatch):
    if baselines.needs_zoo(baselines.SCENARIOS / study):
        zoo = request.getfixturevalue("reference_data") / "zoo/graphml"
        monkeypatch.setenv("SDNSIM_TOPOLOGY_PATH", str(zoo))
    assert sdnsim.json("sweep", baselines.SCENARIOS / study, "--dry-run")["runs"] > 0
    assert not list(sdnsim.folder.iterdir())
