"""In-band consensus in the simulator."""

import pytest

LINE = """duration: 2s
topology: {generator: {kind: line, switches: 3}}
flows: [{name: f, from: s0, to: s2}]
control: {protocol: in-band, controllers: 3, channel: {delay: 10ms}}
"""
REQUEST = "requests: [{at: 1s, controller: 1, install: {name: p, flow: f, path: [s0, s1, s2]}}]\n"
EXAMPLE = "control/in-band.yaml"


def outcomes(summary):
    return {request["outcome"] for request in summary["requests"]}


@pytest.mark.parametrize("count", [2, 5, 20])
def test_a_request_costs_what_the_manual_says(sdnsim, count):
    idle = sdnsim.run(LINE, "--set", f"control.controllers={count}")["control"]
    summary = sdnsim.run(LINE + REQUEST, "--set", f"control.controllers={count}")
    [request] = summary["requests"]
    # To the store and back; two rounds of the update; the answer through the store.
    assert request["decision_s"] == pytest.approx(0.02)
    assert request["latency_s"] == pytest.approx(0.02 + 0.04 + 0.02)
    control = summary["control"]
    assert control["consensus_messages"] == 0
    assert control["store_messages"] - idle["store_messages"] == count + 7
    assert control["answer_messages"] == 4
    assert control["heartbeat_messages"] > 0
    sent = [row for row in sdnsim.table("messages.csv") if row["event"] == "sent"]
    for prefix, account in (("store-", "store_bytes"), ("mail-", "answer_bytes")):
        assert control[account] == sum(int(row["bytes"]) for row in sent
                                       if row["type"].startswith(prefix))


def test_the_last_controller_answers_where_a_majority_protocol_cannot(sdnsim):
    summary = sdnsim.shipped(EXAMPLE)
    assert outcomes(summary) == {"ack", "nack"}
    assert max(request["at_s"] for request in summary["requests"]) > 9
    assert max(request["latency_s"] for request in summary["requests"]) < 0.5
    assert "pending" in outcomes(sdnsim.shipped(EXAMPLE, "control.protocol=gen-paxos", "drain=1s"))


def test_controllers_that_never_reach_each_other_answer_as_quickly(sdnsim):
    apart = "faults: [{at: 0s, until: 100s, partition: [[0], [1], [2]]}]"
    assert sdnsim.run(LINE + REQUEST + apart)["requests"] == sdnsim.run(LINE + REQUEST)["requests"]


def test_termination_fails_if_the_last_controller_cannot_answer(sdnsim):
    # The store has no room for a snapshot, an object and a heartbeat.
    summary = sdnsim.run(LINE.replace("s2}]", "s2}]\nswitches: {table_capacity: 2}") + REQUEST +
                         "faults: [{at: 0.5s, crash: 0}, {at: 0.5s, crash: 2}]", status=1)
    assert [check["name"] for check in summary["checks"] if not check["passed"]] == ["termination"]


def test_a_switch_slower_than_the_heartbeat_is_not_swamped(sdnsim):
    summary = sdnsim.run(LINE + REQUEST + "switches: {install: 30ms}")
    assert outcomes(summary) == {"ack"}
    assert summary["control"]["ended_s"] < 5


@pytest.mark.parametrize("setting", ["control.log=2", "control.channel.loss=0.2",
                                     "control.update=reverse"])
def test_every_request_is_answered_with(sdnsim, setting):
    assert "pending" not in outcomes(sdnsim.shipped(EXAMPLE, setting))
