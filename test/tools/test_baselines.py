from pathlib import Path

import pytest

from tools import baselines

TCP, UDP = Path("tcp.yaml"), Path("more/udp.yaml")
RESULTS = {"3.37": {TCP: {"sent": 1}, UDP: {"sent": 5}},
           "3.43": {TCP: {"sent": 2}, UDP: {"sent": 5}}}


@pytest.fixture
def files(tmp_path, monkeypatch):
    monkeypatch.setattr(baselines, "REFERENCE", tmp_path)
    return lambda: sorted(str(file.relative_to(tmp_path)) for file in tmp_path.rglob("*.json"))


@pytest.mark.parametrize("order", [["3.37", "3.43"], ["3.43", "3.37"]])
def test_a_version_has_files_only_where_it_differs(files, order):
    for ns3 in order:
        baselines.store(RESULTS[ns3], ns3)
    assert files() == ["more/udp.json", "ns-3.43/tcp.json", "tcp.json"]
    for ns3, results in RESULTS.items():
        assert {scenario: baselines.read(scenario, ns3) for scenario in results} == results


def test_files_go_with_their_scenario_or_their_difference(files):
    for ns3, results in RESULTS.items():
        baselines.store(results, ns3)
    baselines.store({TCP: RESULTS["3.37"][TCP]}, "3.43")
    assert files() == ["tcp.json"]


def test_a_version_without_baselines_is_held_to_what_the_others_share(files):
    for ns3, results in RESULTS.items():
        baselines.store(results, ns3)
    assert baselines.is_known(TCP, "3.37") and baselines.is_known(TCP, "3.43")
    assert baselines.is_known(UDP, "3.41") and not baselines.is_known(TCP, "3.41")
