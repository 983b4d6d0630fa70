"""sdnsim sweep --slurm: on a real Slurm, and on scripts that stand in for one that goes wrong."""

import contextlib
import os
import signal
import subprocess
import time

import pytest

import slurm
from test_sweep import BASE, STUDY, sweep, tables

PAIR = "scenario: base.yaml\nset: {duration: 10ms}\nseeds: 2\n"
PACKED = PAIR + "slurm: {pack: 1}"
ENDLESS = "scenario: base.yaml\nset: {duration: 200h, requests: []}\nseeds: 3\nslurm: {pack: 1}"
FILTERS = {"SQUEUE_PARTITION": "other", "SQUEUE_STATES": "running", "SQUEUE_NAMES": "another",
           "SQUEUE_ACCOUNT": "another", "SQUEUE_LICENSES": "another", "SQUEUE_FORMAT2": "name"}


def ask(*command):
    environment = {name: value for name, value in os.environ.items() if name not in FILTERS}
    return subprocess.run(command, env=environment, text=True, capture_output=True,
                          check=True).stdout.split()


def wait_until(condition):
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.05)


class Waiting:
    """A sweep in the background."""

    def __init__(self, process, log):
        self.process = process
        self.log = log

    def says(self, text):
        wait_until(lambda: text in self.log.read_text() or self.process.poll() is not None)
        return text in self.log.read_text()


@contextlib.contextmanager
def waiting(sdnsim, study, *arguments):
    sdnsim.write(BASE, "base.yaml")
    log = sdnsim.folder / "log"
    with open(log, "wb") as stderr, subprocess.Popen(
            [sdnsim.path, "sweep", sdnsim.write(study), "-o", "out", "--no-report", "--slurm",
             *arguments], cwd=sdnsim.folder, stdout=subprocess.DEVNULL, stderr=stderr) as process:
        try:
            yield Waiting(process, log)
        finally:
            process.kill()


def outcomes(sdnsim):
    return [(run["status"], run["error"]) for run in sdnsim.table("runs.csv")]


@pytest.fixture(scope="module")
def running_cluster(tmp_path_factory):
    if not os.path.exists("/usr/sbin/slurmd"):
        pytest.skip("Slurm is not installed")
    with slurm.cluster(tmp_path_factory.mktemp("slurm")) as settings:
        yield settings


@pytest.fixture
def cluster(running_cluster, monkeypatch):
    """The folder of a real Slurm whose queue is empty."""
    monkeypatch.setenv("SLURM_CONF", str(running_cluster))
    yield running_cluster.parent
    ask("scancel", "--me")
    wait_until(lambda: not ask("squeue", "--noheader"))


def test_slurm_gives_the_same_bytes(sdnsim, cluster):
    sweep(sdnsim, STUDY)
    awkward = "on $(the) 'cluster' %j"
    result = sweep(sdnsim, STUDY + "slurm: {pack: 2, time: 2h, mem: 0.5GiB, account: physics}",
                   "--slurm", "--partition=other", folder=awkward)
    assert "30 runs as the 4 tasks" in result.stderr, "MaxArraySize is 4"
    assert ask("squeue", "--noheader", "--states=all", "--account=physics",
               "--format=%P,%l,%m") == ["other,2:00:00,512M"] * 4
    assert "29 runs as the 1 tasks" in sweep(sdnsim, STUDY, "--slurm", folder="packed").stderr
    assert tables(sdnsim, awkward) == tables(sdnsim, "packed") == tables(sdnsim)


def test_a_pending_job_is_explained_and_waited_for_whatever_squeue_would_show(
        sdnsim, cluster, monkeypatch):
    for name, value in {**FILTERS, "SBATCH_WAIT": "1", "SBATCH_PARTITION": "brief"}.items():
        monkeypatch.setenv(name, value)
    reason = "above the partition's limit, so they cannot start (PartitionTimeLimit)"
    with waiting(sdnsim, PACKED, "--time=1h") as first:
        assert first.says(reason)
    with waiting(sdnsim, PACKED) as second:
        assert second.says(reason)
        [job] = ask("squeue", "--noheader", "--format=%F")
        ask("scontrol", "update", f"JobId={job}", "TimeLimit=5")
        assert second.process.wait(120) == 0
        assert "Submitted" not in second.log.read_text()
    assert outcomes(sdnsim) == [("ok", "")] * 2


def test_cancelled_tasks_are_told_whether_they_had_started_or_not(sdnsim, cluster):
    with waiting(sdnsim, ENDLESS) as job:
        wait_until(lambda: len(list(sdnsim.folder.glob("out/slurm/task-*/*/results/.*"))) == 2)
        ask("scancel", "--me")
        assert job.process.wait(120) == 3
        assert job.says("left 3 runs unfinished: their task was cancelled")
    errors = [error for _, error in outcomes(sdnsim)]
    assert errors[1].endswith("was cancelled (CANCELLED); its log is slurm/task-1.log")
    assert errors[2].endswith("was cancelled (CANCELLED)")


def test_a_refusal_is_told_in_slurms_words(sdnsim, cluster):
    result = sweep(sdnsim, PACKED, "--slurm", "--partition=none", status=3)
    assert "sbatch failed" in result.stderr and "invalid partition" in result.stderr
    assert [(status, "invalid partition" in error) for status, error in outcomes(sdnsim)] == [
        ("not-run", True)] * 2


# Runs the tasks that the last sbatch was given.
RUN_TASKS = """( set -- $(grep -v '^--\\(parsable\\|job-name\\|array\\|output=/dev\\)' sbatch.words)
for task in 0 1; do SLURM_ARRAY_TASK_ID=$task sh "$@"; done )
"""


@pytest.fixture
def mock(sdnsim, tmp_path_factory, monkeypatch):
    """Replaces Slurm's commands by scripts. Each call leaves its arguments in COMMAND.words, and a
    line in COMMAND.calls. Unless told otherwise, job 7 is accepted and never heard of again."""
    folder = tmp_path_factory.mktemp("commands")
    monkeypatch.setenv("PATH", str(folder), prepend=os.pathsep)

    def replace(**scripts):
        for name, script in scripts.items():
            (folder / name).write_text(f'#!/bin/sh\nprintf "%s\\n" "$@" >{name}.words\n'
                                       f"echo call >>{name}.calls\n{script}\n")
            (folder / name).chmod(0o755)
    replace(sbatch="echo 7", squeue="", scontrol="", sacct="exit 1")
    return replace


def words(sdnsim, name):
    return (sdnsim.folder / name).read_text().splitlines()


@pytest.mark.parametrize("key, written, passed", [
    *(("time", same, same) for same in
      ["90", "0", "5:30", "1:30:00", "1-12", "1-12:30", "1-12:30:15", "UNLIMITED", "-1"]),
    ("time", "2h", "120"), ("time", "1.1 h", "66"), ("time", "90min", "90"), ("time", "61s", "2"),
    ("time", "1ms", "1"), ("time", "336h", "20160"),
    ("mem", "500", "500M"), ("mem", "0", "0M"), ("mem", "4G", "4096M"), ("mem", "4gb", "4096M"),
    ("mem", "1.5 GiB", "1536M"), ("mem", "1025K", "2M"), ("mem", "1T", "1048576M"),
    ("mem", "+5", "5M")])
def test_times_and_sizes_reach_sbatch_in_its_own_forms(sdnsim, mock, key, written, passed):
    sweep(sdnsim, PAIR + f"slurm:\n  pack: 1\n  {key}: {written}", "--slurm", status=3)
    assert f"--{key}={passed}" in words(sdnsim, "sbatch.words")


@pytest.mark.parametrize("setting, cause", [
    ("time: soon", "2h or 90min"), ("time: 1.5", "2h or 90min"), ("time: 1:2:3:4", "1:30:00"),
    ("time: '1:'", "1:30:00"), ("time: 1:2-3", "1:30:00"), ("time: 0s", "above zero"),
    ("time: 9000h", "a year"), ("mem: lots", "4G"), ("mem: 4Gbit", "4G"), ("mem: -1", "4G")])
def test_a_bad_time_or_size_is_refused_at_its_place(sdnsim, mock, setting, cause):
    error = sweep(sdnsim, PAIR + f"slurm:\n  {setting}", "--slurm", status=2).stderr
    assert "s.yaml:5:" in error and cause in error
    assert not (sdnsim.folder / "sbatch.calls").exists()


def test_the_time_on_the_command_line_is_read_likewise(sdnsim, mock):
    assert "--time" in sweep(sdnsim, PACKED, "--slurm", "--time=soon", status=2).stderr
    sweep(sdnsim, PACKED, "--slurm", "--time=2h", status=3)
    assert "--time=120" in words(sdnsim, "sbatch.words")


def test_the_wait_outlasts_failures_of_squeue(sdnsim, mock):
    mock(squeue=f"""case $(wc -l <squeue.calls) in
1|2) echo 'Socket timed out' >&2; exit 1;;
3) kill -KILL $$;;
*) {RUN_TASKS};;
esac""")
    assert sweep(sdnsim, PACKED, "--slurm").stderr.count("squeue failed: Socket timed out") == 1
    assert outcomes(sdnsim) == [("ok", "")] * 2


def test_without_squeue_nothing_is_submitted_twice_and_the_results_are_collected(sdnsim, mock):
    mock(squeue="exit 1")
    for _ in range(2):
        with waiting(sdnsim, PACKED) as job:
            assert job.says("Still waiting for job 7")
    mock(squeue=RUN_TASKS + "exit 1")
    sweep(sdnsim, PACKED, "--slurm")
    assert words(sdnsim, "sbatch.calls") == ["call"]
    assert outcomes(sdnsim) == [("ok", "")] * 2


def test_an_interrupt_during_the_submission_does_not_lose_the_job(sdnsim, mock):
    mock(sbatch="kill -TERM $PPID; sleep 0.2; echo 7")
    sweep(sdnsim, PACKED, "--slurm", status=-signal.SIGTERM)
    mock(squeue=RUN_TASKS)
    sweep(sdnsim, PACKED, "--slurm")
    assert words(sdnsim, "sbatch.calls") == ["call"]


def test_a_job_is_followed_to_its_cluster_through_a_sites_notices(sdnsim, mock):
    mock(sbatch="echo 'Maintenance on Monday'; echo '7;far'; echo 'Bye'",
         squeue="echo 'CLUSTER: far'; echo '70_0|RUNNING|None'; echo '7_[0-1]|CANCELLED|None'")
    assert "Job 7 left 2 runs" in sweep(sdnsim, PACKED, "--slurm", status=3).stderr
    assert "--clusters=far" in words(sdnsim, "squeue.words")


def test_a_state_that_is_not_final_keeps_the_wait_going(sdnsim, mock):
    mock(squeue=f"""case $(wc -l <squeue.calls) in
1) echo '7_0|COMPLETED|None'; echo '7_1|A_NEW_STATE|None';;
2) echo '7_[0-1]|PENDING|QOSMaxJobsPerUserLimit';;
*) {RUN_TASKS};;
esac""")
    assert ("pending: a limit of the QOS is reached (QOSMaxJobsPerUserLimit)"
            in sweep(sdnsim, PACKED, "--slurm").stderr)


@pytest.mark.parametrize("scripts, first, second", [
    ({"squeue": "echo '7_0|TIMEOUT|TimeLimit'; echo '7_1|OUT_OF_MEMORY|OutOfMemory'"},
     "reached Slurm's time limit", "ran out of memory"),
    ({"sacct": "echo '7_0|NODE_FAIL'; echo '7_[1]|CANCELLED by 0'"},
     "lost its node", "was cancelled"),
    ({"squeue": "touch out/slurm/task-0.log"},
     "ended early, and Slurm has no record", "left the queue without starting"),
], ids=["in-the-queue", "in-the-accounts", "forgotten"])
def test_each_run_is_told_how_its_own_task_ended(sdnsim, mock, scripts, first, second):
    mock(**scripts)
    told = sweep(sdnsim, PACKED, "--slurm", status=3).stderr
    assert first in told and second in told
    for task, (ending, (status, error)) in enumerate(zip([first, second], outcomes(sdnsim))):
        assert status == "not-run" and error.startswith(f"task {task} of job 7 {ending}")
    mock(squeue=RUN_TASKS)
    sweep(sdnsim, PACKED, "--slurm")
    assert outcomes(sdnsim) == [("ok", "")] * 2


def test_a_crash_is_told_with_the_end_of_its_task(sdnsim, mock):
    mock(squeue="sed -i s/500B/501B/ base.yaml\n" + RUN_TASKS +
         "echo '7_0|OUT_OF_MEMORY|None'; echo '7_1|COMPLETED|None'")
    sweep(sdnsim, PACKED, "--slurm", status=3)
    assert [(status, "have changed" in error, "out of memory" in error)
            for status, error in outcomes(sdnsim)] == [("crashed", True, True),
                                                       ("crashed", True, False)]


def test_a_submit_limit_is_told_with_its_remedy(sdnsim, mock):
    mock(sbatch="echo 'sbatch: error: QOSMaxSubmitJobPerUserLimit' >&2; exit 1")
    told = sweep(sdnsim, PACKED, "--slurm", status=3).stderr
    [(status, error)] = set(outcomes(sdnsim))
    assert status == "not-run" and error in told
    assert "QOSMaxSubmitJobPerUserLimit" in error and "'slurm.pack'" in error
