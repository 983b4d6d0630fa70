"""A Slurm cluster of one node on loopback, for the tests to start and stop."""

import contextlib
import getpass
import os
import socket
import subprocess
import time

SETTINGS = """ClusterName=test
SlurmctldHost={host}(127.0.0.1)
SlurmctldPort={ports[0]}
SlurmdPort={ports[1]}
SlurmUser={user}
SlurmdUser={user}
AuthType=auth/none
CredType=cred/none
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SlurmdParameters=config_overrides
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
SchedulerParameters=batch_sched_delay=0,sched_interval=1
StateSaveLocation={folder}
SlurmdSpoolDir={folder}/spool
SlurmctldPidFile={folder}/slurmctld.pid
SlurmdPidFile={folder}/slurmd.pid
JobCompType=jobcomp/filetxt
JobCompLoc={folder}/jobs.txt
MailProg=/bin/true
MaxArraySize=4
ReturnToService=2
NodeName=node NodeHostname={host} NodeAddr=127.0.0.1 CPUs=2 RealMemory=2000 State=UNKNOWN
PartitionName=usual Nodes=node Default=YES State=UP
PartitionName=other Nodes=node State=UP
PartitionName=brief Nodes=node MaxTime=10 State=UP
"""


def free_ports(count):
    with contextlib.ExitStack() as stack:
        return [stack.enter_context(socket.create_server(("127.0.0.1", 0))).getsockname()[1]
                for _ in range(count)]


@contextlib.contextmanager
def cluster(folder):
    """Yields the path for SLURM_CONF. Finished jobs are listed in jobs.txt beside it."""
    (folder / "spool").mkdir()
    settings = folder / "slurm.conf"
    settings.write_text(SETTINGS.format(host=socket.gethostname().split(".")[0], folder=folder,
                                        ports=free_ports(2), user=getpass.getuser()))
    environment = {**os.environ, "SLURM_CONF": str(settings)}
    with open(folder / "log", "wb") as log:
        daemons = [subprocess.Popen(command, env=environment, stdout=log, stderr=log)
                   for command in (["/usr/sbin/slurmctld", "-D"],
                                   ["/usr/sbin/slurmd", "-D", "-N", "node"])]
    try:
        deadline = time.monotonic() + 60
        while "idle\n" not in subprocess.run(["sinfo", "--noheader", "--format=%T"], text=True,
                                             env=environment, capture_output=True).stdout:
            assert time.monotonic() < deadline, (folder / "log").read_text()
            time.sleep(0.2)
        yield settings
    finally:
        for daemon in daemons:
            daemon.terminate()
        for daemon in daemons:
            daemon.wait()
