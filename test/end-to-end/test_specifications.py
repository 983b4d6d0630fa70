"""sdnsim verify --spec, as a user runs it."""

import pytest

LINE = """topology: {generator: {kind: line, switches: 4}}
flows: [{name: far, from: s0, to: s3}, {name: near, from: s1, to: s2}]
"""


def verify(sdnsim, spec, *arguments, status=0):
    return sdnsim.json("verify", sdnsim.write(LINE), "--spec", spec, *arguments,
                       status=status)["properties"]


def test_a_formula_fails_with_a_witness_and_packets_narrow_it(sdnsim):
    spec = sdnsim.root / "scenarios/verify/path-length.spec"
    [length] = verify(sdnsim, spec, status=1)
    assert [hop["switch"] for hop in length["witness"]["path"]] == ["s0", "s1", "s2", "s3"]
    assert [(one["name"], one["holds"]) for one in verify(
        sdnsim, spec, "--packets=arp", "--check=loops")] == [("loops", True),
                                                             ("at_most_3_hops", True)]


@pytest.mark.parametrize("text, message", [
    ("main: f() := always True();", "a.spec:1:7: 'f' speaks of a run"),
    ("\nmain: loops() := True();", "a.spec:2:7: one of the checks is called 'loops' too"),
    ("main: f(X) := X.eth_src == X.eth_dst;", "a.spec:1:7: 'f' is too large"),
])
def test_what_cannot_be_verified_ends_with_a_message(sdnsim, text, message):
    assert message in sdnsim("verify", sdnsim.write(LINE), "--spec", sdnsim.write(text, "a.spec"),
                             "--check=loops", "--memory=5MB", status=2).stderr


def test_the_thesis_formula_finds_the_looping_destinations_of_stanford(sdnsim, reference_data):
    built_in, written = sdnsim.json(
        "verify", reference_data / "stanford/forwarding", "--check=loops", "--spec",
        sdnsim.root / "test/bench/no-s-loop.spec", status=1)["properties"]
    assert written["headers"] == built_in["headers"]
    assert written["headers"]["count"] == 1134
