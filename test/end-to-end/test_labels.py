"""Whatever a user calls a thing, its name stays text: in tables, pages, plots, files and jobs."""

import csv
import json
import os
import shlex
from html.parser import HTMLParser
from xml.etree import ElementTree

import pytest

BREAK = "a\r\nb\x1b[7m"
LABELS = ["</script>", "=cmd()", "$x_1$", "../x", "東京 я", "'a' \"b\",c", BREAK, "-{0}%s\\", "null"]
PLAIN = [label for label in LABELS if label != BREAK]
# What results call the switches.
SWITCHES = [r"a\x0d\nb\x1b[7m#6" if label == BREAK else label for label in LABELS]
FILE = "-$(touch hit) `touch hit` <b>'東\"\n%j"

NETWORK = {
    "duration": "100ms",
    "topology": {"link": {"delay": "1ms"},
                 "links": [{"between": [a, b]} for a, b in zip(LABELS, LABELS[1:] + LABELS)]},
    "switches": {"queues": [{"name": label} for label in LABELS]},
    "flows": [{"name": a, "from": a, "to": b, "queue": a,
               "source": {"kind": "cbr", "rate": "100kbps", "packet": "200B"}}
              for a, b in zip(LABELS, LABELS[1:] + LABELS)],
    "bounds": {"methods": ["sfa"]}}
# Each policy sends its flow the long way round.
CONTROLLED = NETWORK | {
    "control": {"controllers": {"at": [LABELS[0], BREAK, LABELS[4]]}, "update": "naive"},
    "requests": [{"at": f"{20 + k}ms", "controller": k % 3,
                  "install": {"name": label, "flow": label,
                              "path": [LABELS[k - step] for step in range(len(LABELS))]}}
                 for k, label in enumerate(LABELS)]}
# Every flow gets through, so each of these fails and has a witness.
VERIFY = {"checks": [{"kind": "isolation", "name": label, "flow": label} for label in LABELS]}

# It runs the tasks at once, so the queue is always empty.
SBATCH = """#!/bin/sh
while [ "${1#--}" != "$1" ]; do
    case $1 in --array=0-*) last=${1#*0-};; esac
    shift
done
for task in $(seq 0 "$last"); do SLURM_ARRAY_TASK_ID=$task sh "$@"; done
echo 1
"""


def save(sdnsim, document, name=FILE + ".json"):
    return "./" + sdnsim.write(json.dumps(document, ensure_ascii=False), name)


def printed(sdnsim, *arguments, status=0):
    """The standard output of a command, from which no name drives the terminal."""
    result = sdnsim(*arguments, status=status)
    assert "\x1b" not in result.stdout + result.stderr
    assert "Warning" not in result.stderr, "as Python writes it"
    return result.stdout


def column(file, name):
    """Its texts, without their guard against spreadsheets."""
    with open(file, encoding="utf-8", newline="") as stream:
        header, *rows = ([cell.removeprefix("'") for cell in row] for row in csv.reader(stream))
    return [row[header.index(name)] for row in rows]


def assert_tables_are_inert(folder):
    for file in folder.glob("*.csv"):
        with open(file, encoding="utf-8", newline="") as stream:
            rows = list(csv.reader(stream, strict=True))
        assert len(set(map(len, rows))) == 1, file
        for cell in {cell for row in rows for cell in row if cell.startswith(tuple("=+-@\t\r"))}:
            float(cell)


class Page(HTMLParser):
    def __init__(self, folder):
        super().__init__()
        self.texts = set()
        self.feed((folder / "report.html").read_text(encoding="utf-8"))

    def handle_starttag(self, tag, attributes):
        assert tag not in ("script", "b")

    def handle_endtag(self, tag):
        assert tag != "script"

    def handle_data(self, data):
        self.texts.add(data)


def plotted(folder, name):
    return set(ElementTree.parse(folder / "plots" / f"{name}.svg").getroot().itertext())


def test_a_run_with_controllers_captures_and_properties(sdnsim):
    file = save(sdnsim, CONTROLLED | {"verify": VERIFY | {"snapshots": ["90ms"]}})
    printed(sdnsim, "run", file, "--pcap", "--packets", status=1)
    out = sdnsim.folder / "results" / FILE
    assert {*sdnsim.folder.iterdir(), *out.parent.iterdir()} == {sdnsim.folder / file, out.parent,
                                                                 out}
    assert_tables_are_inert(out)
    assert column(out / "flows.csv", "flow") == column(out / "requests.csv", "policy") == LABELS
    assert set(column(out / "table-changes.csv", "switch")) == set(SWITCHES)
    assert len(list(out.glob("pcap/switch*-port1.pcap"))) == len(LABELS)

    assert {*PLAIN, r"a\r\nb\x1b[7m", FILE.replace("\n", r"\n")} <= Page(out).texts
    for name in ("measured-vs-bound", "verified-properties"):
        assert set(PLAIN) <= plotted(out, name), name
    assert {"</script> (c0)", "東京 я (c2)", "$x_1$"} <= plotted(out, "network")

    sdnsim("run", out / "scenario.json", "-o", "again", "--no-report", status=1)
    assert (sdnsim.folder / "again/summary.json").read_text() == (out / "summary.json").read_text()
    sdnsim("verify", out / "snapshots/90ms", "--check=loops")


def test_an_error_spells_out_the_name_of_its_file(sdnsim):
    error = sdnsim("run", sdnsim.write("topology: 3", BREAK + ".yaml"), status=2).stderr
    assert error.startswith(r"a\x0d\nb\x1b[7m.yaml:1:11: ")


def test_bounds_and_their_export(sdnsim):
    assert "=cmd()" in printed(sdnsim, "bounds", save(sdnsim, NETWORK), "--export=servers.json")
    servers = sdnsim.json("bounds", "servers.json", "--method=sfa")
    assert [flow["name"] for flow in servers["flows"]] == LABELS


def test_a_snapshot_keeps_the_names_out_of_its_files(sdnsim):
    file = save(sdnsim, NETWORK | {"verify": VERIFY})
    assert SWITCHES[6] in printed(sdnsim, "verify", file, f"--export={FILE}", status=1)
    [found] = sdnsim.json("verify", f"./{FILE}", "--check=isolation", "--from=$x_1$",
                          "--to=../x", status=1)["properties"]
    assert [hop["switch"] for hop in found["witness"]["path"]] == ["$x_1$", "../x"]
    index = json.loads((sdnsim.folder / FILE / "snapshot.json").read_text())
    assert [switch["name"] for switch in index["switches"]] == SWITCHES
    assert all(shlex.quote(switch["file"]) == switch["file"] for switch in index["switches"])


def test_no_file_of_a_snapshot_reads_as_an_option(sdnsim):
    sdnsim("verify", save(sdnsim, NETWORK), "--export=snapshot")
    assert not [file.name for file in sdnsim.folder.glob("snapshot/-*")]


def test_a_placement(sdnsim):
    ring = range(len(LABELS))
    file = save(sdnsim, {
        "nodes": [{"id": k, "label": LABELS[k], "lat": 40 + k % 3 * 3, "lon": 5 * k} for k in ring],
        "links": [{"source": k, "target": ring[k - 1]} for k in ring]})
    printed(sdnsim, "topology", file)
    printed(sdnsim, "place", file, "--at=</script>,6", f"--output={FILE}")
    assert {"</script>", SWITCHES[6]} <= Page(sdnsim.folder / FILE).texts
    assert set(PLAIN) <= plotted(sdnsim.folder / FILE, "domains")


@pytest.mark.parametrize("folder", ["found", "it's $(touch hit)"])
def test_an_exploration_prints_commands_that_repeat_its_failures(sdnsim, folder):
    lines = printed(sdnsim, "explore", save(sdnsim, CONTROLLED), "--seeds=4", "-o", folder,
                    status=1).splitlines()
    _, *command = shlex.split(next(line for line in lines if line.startswith("  sdnsim run ")))
    assert "FAILED" in printed(sdnsim, *command, "--no-report", status=1)


def study(sdnsim):
    axis = "=$x_1$.</script>"
    return axis, save(sdnsim, {
        "title": "<b>" + BREAK, "scenario": save(sdnsim, NETWORK),
        "vary": {axis: {label: {"topology.link.delay": f"{k + 1}ms"}
                        for k, label in enumerate(LABELS)}},
        "plots": [{"name": "ticks", "title": "</script>", "kind": "bar", "x": axis, "y": "sent"},
                  {"name": "legend", "x": "flow", "y": "delay_max_s", "y_label": "$y^2$",
                   "published": {"_theirs": [["=cmd()", 0.003]]}}]}, FILE + ".yaml")


def test_a_sweep(sdnsim):
    axis, file = study(sdnsim)
    printed(sdnsim, "sweep", file)
    out = sdnsim.folder / "results" / FILE
    assert_tables_are_inert(out)
    assert column(out / "runs.csv", axis) == LABELS
    assert all(folder.name.isalnum() for folder in out.glob("runs/*"))
    assert {axis, *PLAIN} <= Page(out).texts
    assert {axis, *PLAIN} <= plotted(out, "ticks")
    assert {"_theirs", "$y^2$ (ms)", *PLAIN} <= plotted(out, "legend")


def test_no_name_reaches_the_shell_of_a_job(sdnsim, tmp_path_factory, monkeypatch):
    tools = tmp_path_factory.mktemp("slurm")
    for name, script in (("sbatch", SBATCH), ("scontrol", "#!/bin/sh"), ("squeue", "#!/bin/sh")):
        (tools / name).write_text(script)
        (tools / name).chmod(0o755)
    monkeypatch.setenv("PATH", str(tools), prepend=os.pathsep)
    axis, file = study(sdnsim)
    printed(sdnsim, "sweep", file, "--slurm", f"--output={FILE}", f"--account={FILE}",
            "--no-report")
    out = sdnsim.folder / FILE
    assert column(out / "runs.csv", axis) == LABELS
    assert set(column(out / "runs.csv", "status")) == {"ok"}
    assert "touch" not in (out / "slurm/job.sh").read_text()
    assert not list(sdnsim.folder.rglob("hit"))
