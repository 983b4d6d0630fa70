"""Input past a limit of docs/limits.md is refused, in a small part of the memory it asks for."""

import os
import resource
import subprocess

import pytest

CAP_BYTES = 1 << 30
LINE = "topology: {generator: {kind: line, switches: 20000}}\n"
PAIR = "topology: {links: [{between: [a, b]}]}\n"
ALIASES = "- &a0 [x, x, x, x, x, x, x, x]\n" + "".join(
    f"- &a{i + 1} [{', '.join([f'*a{i}'] * 8)}]\n" for i in range(20))
MANY = 21_000_000


def cap_memory():
    # The address sanitizer reserves terabytes.
    if "SDNSIM_SANITIZED" not in os.environ:
        resource.setrlimit(resource.RLIMIT_AS, (CAP_BYTES, CAP_BYTES))


def refusal(sdnsim, *arguments):
    result = subprocess.run([sdnsim.path, *arguments], cwd=sdnsim.folder, capture_output=True,
                            text=True, preexec_fn=cap_memory, check=False)
    assert result.returncode == 2, result.stderr
    return result.stderr


@pytest.mark.parametrize("text, cause", [
    ("topology: {generator: {kind: line, switches: 1000000000}}", "100000"),
    ("topology: {generator: {kind: full-mesh, switches: 100000}}", "200000"),
    ("topology: {generator: {kind: bottleneck, depth: 90, arity: 90}}", "100000"),
    (LINE + "flows: [{pairs: all}]", "more than 200000 flows"),
    (LINE + "flows: [{pairs: random, count: 200000}]", "more than 5000000 hops"),
    (LINE + "flows: [{from: s0, to: s19999, count: 60000}]", "more than 5000000 hops"),
    (PAIR + "flows: [{from: a, to: b, count: 100000}]", "more than 65279 ports"),
    (LINE + "switches: {rules: '" + "ip," * 10_000 + "'}", "268435456 bytes of rules"),
    (LINE + "switches: {rules: [" + "actions=drop, " * 400 + "]}", "5000000 lines of rules"),
    (PAIR + "flows: [{from: a, to: b, count: 20000}]\nfaults: ["
     + "{at: 1s, switch_down: a}, " * 400 + "]", "2000000 changes to ports"),
    (PAIR + "switches: {overrides: {switch: [" + "a, " * 3000 + "], ports: ["
     + "{to: b}, " * 3000 + "]}}", "2000000 changes to ports"),
    (PAIR + "flows: [{from: a, to: b, count: 60000, name: " + "x" * 20_000 + "}]", "1000 bytes"),
    (LINE + "control: {controllers: {at: [" + "0, " * 20 + "]}}", "more than 200000 connections"),
    (PAIR + "control: {protocol: single}\nrequests: [generate: {rate: 1e12/s}]",
     "more than 200000 requests"),
    (ALIASES, "aliases expand to more than 3000000 values")], ids=range(15))
def test_a_short_scenario_that_asks_for_too_much(sdnsim, text, cause):
    assert cause in refusal(sdnsim, "run", sdnsim.write(text))
    assert not (sdnsim.folder / "results").exists()


@pytest.mark.parametrize("command, name, start, repeated", [
    ("run", "s.yaml", "", "["), ("run", "s.yaml", "", "- "), ("run", "s.yaml", "", "{a: "),
    ("run", "s.json", "", "["), ("topology", "t.gml", "graph [ ", "a [ "),
    ("topology", "t.graphml", "<graphml>", "<a>")])
def test_nesting(sdnsim, command, name, start, repeated):
    text = start + repeated * 2_000_000
    if name.endswith("graphml"):
        text += "</a>" * 2_000_000 + "</graphml>"
    assert "nested deeper than 100 levels" in refusal(sdnsim, command, sdnsim.write(text, name))


@pytest.mark.parametrize("command, name, repeated", [
    ("run", "s.yaml", "1,"), ("sweep", "s.yaml", "\n"), ("topology", "t.graphml", "<a/>"),
    ("topology", "t.gml", "1 "), ("bounds", "s.json", "1,")])
def test_too_many_words(sdnsim, command, name, repeated):
    error = refusal(sdnsim, command, sdnsim.write(repeated * MANY, name))
    (sdnsim.folder / name).unlink()
    assert f"'{name}': it has more than 20000000 words or lines" in error


def test_too_many_bytes(sdnsim):
    with open(sdnsim.folder / "s.yaml", "wb") as file:
        file.truncate(1 << 32)
    assert "larger than 256 MiB" in refusal(sdnsim, "run", "s.yaml")
    assert "larger than 256 MiB" in refusal(sdnsim, "run", "/dev/zero")


def test_too_large_a_grid(sdnsim):
    axes = "".join(f"  flows.f{i}.dscp: {list(range(10))}\n" for i in range(30))
    sdnsim.write(PAIR)
    assert "200000" in refusal(sdnsim, "sweep", sdnsim.write("scenario: s.yaml\nvary:\n" + axes,
                                                             "study.yaml"))
