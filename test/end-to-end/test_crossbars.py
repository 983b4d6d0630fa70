"""The matchers' promises on one loaded switch, and what they refuse."""

import json

import pytest

PHASE_S = 64 * 8 / 200e6
RESERVED = """
duration: 50ms
topology: {generator: {kind: line, switches: 1}}
hosts: [{at: s0, count: 3}]
switches:
  architecture: voq
  crossbar: {matcher: reserved}
flows:
  - {name: a, from: h0, to: h2, source: {kind: cbr, rate: 30Mbps}}
  - {name: b, from: h1, to: h2, source: bulk, shaper: {rate: 20Mbps, burst: 3kB}}
"""


def uniform(ports, architecture, matcher, *, priority=1, extra=""):
    """All hosts send to each other at 90% load, beside one call."""
    rate = f"{90_000 // (ports - 1)}kbps"
    return f"""
duration: 50ms
topology: {{generator: {{kind: line, switches: 1}}}}
hosts: [{{at: s0, count: {ports}, delay: 0s}}]
switches:
  architecture: {architecture}
  crossbar: {{matcher: {matcher}}}
  queues: [{{name: voice, weight: 4, priority: {priority}}}, {{name: rest}}]
flows:
  - {{name: call, from: h0, to: h1, queue: voice, shaper: {{rate: 96kbps, burst: 238B}}}}
  - {{name: bulk, pairs: all, source: {{kind: poisson, rate: {rate}}},
     shaper: {{rate: {rate}, burst: 3076B}}}}
{extra}"""


def bounds(sdnsim, text, *arguments):
    flows = sdnsim.json("bounds", sdnsim.write(text), *arguments)["flows"]
    return {flow["name"]: flow["bound_s"]["best"] for flow in flows}


def shares(sdnsim, text, *arguments):
    sdnsim.run(text, *arguments)
    written = json.loads((sdnsim.folder / "out" / "scenario.json").read_text())
    return {(pair["input"], pair["output"]): pair["share"]
            for pair in written["switches"]["overrides"][0]["reservations"]}


def refusal(sdnsim, text, *arguments):
    return sdnsim("bounds", sdnsim.write(text), *arguments, status=2).stderr


@pytest.mark.parametrize("ports", [4, 8, 16])
@pytest.mark.parametrize("fabric", [("voq", "reserved"), ("cioq", "priority")])
def test_every_flow_has_a_bound_at_high_load(sdnsim, ports, fabric):
    found = bounds(sdnsim, uniform(ports, *fabric, priority=0))
    assert len(found) == 1 + ports * (ports - 1)
    assert None not in found.values()


@pytest.mark.parametrize("extra", ["", "  - {name: tcp, from: h0, to: h1, source: bulk}"])
def test_priority_costs_a_call_its_own_cells_and_one_phase(sdnsim, extra):
    queued = bounds(sdnsim, uniform(16, "oq", "islip", extra=extra))["call"]
    crossed = bounds(sdnsim, uniform(16, "cioq", "priority", extra=extra))["call"]
    assert crossed == pytest.approx(queued + (4 + 1) * PHASE_S, rel=1e-3)


@pytest.mark.parametrize("fabric, flow", [(("voq", "reserved"), "call"),
                                          (("voq", "reserved"), "bulk-8"),
                                          (("cioq", "priority"), "call")])
def test_the_worst_case_comes_close(sdnsim, fabric, flow):
    found = sdnsim.run(uniform(8, *fabric), "--worst-case", flow, "--effort=0.02")["worst_case"]
    assert 1 / 1.5 < found["ratio"] <= 1


def test_the_search_uses_a_crossbars_input(sdnsim):
    """The other flow shares no port with the victim, only the link of their host."""
    text = """
topology: {generator: {kind: line, switches: 1}}
hosts: [{at: s0, count: 3, delay: 0s}]
switches: {architecture: voq, crossbar: {matcher: priority, cell: 1537B}}
flows:
  - {name: victim, from: h0, to: h1, source: {kind: poisson, rate: 1kbps},
     shaper: {rate: 1kbps, burst: 1538B}}
  - {name: other, from: h0, to: h2, source: {kind: poisson, rate: 1kbps},
     shaper: {rate: 1kbps, burst: 6152B}}
"""
    found = sdnsim.run(text, "--worst-case", "victim", "--effort=0.01")["worst_case"]
    # Five packets of two cells each, while four of them come over the link; then the output.
    assert found["reached_s"] == pytest.approx((10 * 1537 - 4 * 1538 + 1538) * 8 / 100e6)


@pytest.mark.parametrize("iterations, reason", [("maximal", "may be overloaded"),
                                                ("1", "need not be maximal")])
def test_islip_protects_a_call_but_no_heavy_flow(sdnsim, iterations, reason):
    text = uniform(8, "voq", f"islip, iterations: {iterations}", priority=0)
    found = bounds(sdnsim, text)
    assert found["call"] < 0.04
    assert found["bulk-8"] is None
    assert reason in sdnsim("bounds", sdnsim.write(text)).stdout


def test_a_reservation_holds_beside_unshaped_tcp(sdnsim):
    text = RESERVED.replace(", shaper: {rate: 20Mbps, burst: 3kB}", "")
    protected = text.replace("flows:", "  queues: [{name: own}, {name: rest}]\nflows:")
    shaped, tcp, _ = sdnsim.run(protected, "--set=flows.a.queue=own")["flows"]
    assert shaped["delay_s"]["max"] <= shaped["bound_s"] < 1e-3
    assert tcp["bound_s"] is None


def test_shares_allow_for_the_most_padding_that_fits(sdnsim):
    full = 1600 / 1538
    ack = 118 / 1538 * 128 / 84
    assert shares(sdnsim, RESERVED) == pytest.approx(
        {(1, 3): 0.3 * full, (2, 3): 0.2 * 128 / 84, (3, 2): 0.2 * ack}, rel=1e-3)
    assert shares(sdnsim, RESERVED, "--set=flows.b.shaper.rate=60Mbps") == pytest.approx(
        {(1, 3): 0.3 * full, (2, 3): 0.6 * full, (3, 2): 0.6 * ack}, rel=1e-3)


def test_a_trace_that_ends_reserves_its_mean_rate(sdnsim):
    packets = ", ".join(f"[{200 * n}us, 1500B]" for n in range(200))
    found = shares(sdnsim, RESERVED, f"--set=flows.a.source={{kind: replay, packets: [{packets}]}}")
    assert found[1, 3] == pytest.approx(1600 * 8 / 200e-6 / 100e6, rel=0.01)


def test_stated_shares_replace_those_of_the_flows(sdnsim):
    stated = "[{from: h0, to: h2, share: 40%}, {input: 2, output: 3, share: 0.6}]"
    option = f"--set=switches.overrides=[{{switch: s0, reservations: {stated}}}]"
    assert shares(sdnsim, RESERVED, option) == {(1, 3): 0.4, (2, 3): 0.6}


def test_rates_that_do_not_fit_are_refused_with_the_port(sdnsim):
    error = refusal(sdnsim, RESERVED, "--set=flows.b.shaper.rate=68Mbps")
    assert "s.yaml:7:23: the flows' rates" in error
    assert "need 101.95% of the crossbar's phases at the output 's0->h2'" in error
    assert "needs virtual output queues" in refusal(sdnsim, RESERVED,
                                                    "--set=switches.architecture=iq")


@pytest.mark.parametrize("stated, message", [
    ("{from: h0, to: h1, share: 0.6}, {from: h0, to: h2, share: 0.6}",
     "take 120% of the crossbar's phases at the input 's0, input from h0'"),
    ("{from: h0, to: h1, share: 0.1}, {input: 1, output: 2, share: 0.1}", "already"),
    ("{from: h0, input: 1, to: h1, share: 0.1}", "give either 'from'"),
    ("{from: h0, to: h7, share: 0.1}", "'h7'"),
    ("{from: h0, to: h1, share: 10Mbps}", "from 0 to 1")])
def test_bad_reservations_are_refused(sdnsim, stated, message):
    option = f"--set=switches.overrides=[{{switch: s0, reservations: [{stated}]}}]"
    assert message in refusal(sdnsim, RESERVED, option)
