"""The examples of scratch/, and what the programs link."""

from outputs import output_of


def test_our_switch_carries_a_plain_ns3_program(sdnsim):
    lines = output_of(sdnsim.build / "scratch/plain-ns3").splitlines()
    counts = [line.split()[0] for line in lines]
    # Each host asks for the other's address and is answered; five echoes go each way.
    assert counts == ["4", "5", "5"]


def test_a_stock_application_runs_on_our_hosts(sdnsim):
    lines = output_of(sdnsim.build / "scratch/stock-application").splitlines()
    round_trips_ms = [float(line.split()[2]) for line in lines]
    assert len(round_trips_ms) == 3
    assert all(6 < time < 9 for time in round_trips_ms)


def test_no_shipped_program_links_both_ns3_and_glpk(sdnsim):
    driver = output_of("ldd", sdnsim.path)
    engine = output_of("ldd", sdnsim.build / "libexec/sdnsim/sdnsim-engine")
    assert "libglpk" in driver and "libns3" not in driver
    assert "libns3" in engine and "libglpk" not in engine
