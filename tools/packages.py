"""Installs what packages.txt lists on systems with apt, and lists it on others."""

import configparser
import os
import shutil
import subprocess
import sys
from pathlib import Path

from tools.project import ROOT, Failure

# Packages whose service would listen on every interface, and the settings that keep it off.
SERVICE_SETTINGS = {
    "openvswitch-testcontroller": (Path("/etc/default/openvswitch-testcontroller"), 'LISTEN=""\n'),
}


def groups() -> dict[str, list[str]]:
    parser = configparser.ConfigParser(allow_no_value=True)
    parser.read(ROOT / "packages.txt", encoding="utf-8")
    return {group: list(parser[group]) for group in parser.sections()}


def has_apt() -> bool:
    return all(map(shutil.which, ["apt-get", "apt-cache", "dpkg-query"]))


def missing(wanted: list[str]) -> list[str]:
    listing = subprocess.run(
        ["dpkg-query", "--show", "--showformat=${Package} ${db:Status-Status}\n", *wanted],
        capture_output=True, text=True, check=False).stdout.splitlines()
    return [name for name in wanted if f"{name} installed" not in listing]


def unavailable(wanted: list[str]) -> list[str]:
    """Those that none of apt's sources offers."""
    listing = subprocess.run(["apt-cache", "show", "--no-all-versions", *wanted],
                             capture_output=True, text=True, check=False).stdout.splitlines()
    return [name for name in wanted if f"Package: {name}" not in listing]


def require(*names: str) -> None:
    known = groups()
    if unknown := [name for name in names if name not in known]:
        raise Failure(f"no group '{unknown[0]}' in packages.txt; it has {', '.join(known)}", 2)
    wanted = [package for name in names for package in known[name]]
    if not has_apt():
        if not (ROOT / "build" / "build.ninja").exists():
            print("This system has no apt, so nothing is installed for you. sdnsim needs what "
                  f"Debian calls: {' '.join(wanted)}", file=sys.stderr)
        return
    if not os.environ.get("SDNSIM_NO_INSTALL") and (absent := missing(wanted)):
        install(absent)


def keep_services_off(absent: list[str], sudo: list[str]) -> None:
    """Settings that are there before the installation are kept by it."""
    for package, (path, settings) in SERVICE_SETTINGS.items():
        if package in absent and not path.exists():
            subprocess.run([*sudo, "tee", path], input=settings, text=True, check=True,
                           stdout=subprocess.DEVNULL)


def install(absent: list[str]) -> None:
    sudo = [] if os.geteuid() == 0 else ["sudo"]
    by_hand = f"as root, run: apt-get update && apt-get install {' '.join(absent)}"
    if sudo and not shutil.which("sudo"):
        raise Failure(f"packages are missing; {by_hand}")
    print(f"Installing packages: {' '.join(absent)}", file=sys.stderr, flush=True)
    apt = [*sudo, "env", "DEBIAN_FRONTEND=noninteractive", "apt-get", "-qq",
           "--option=Dpkg::Options::=--force-confold"]
    # One unreachable source fails the update, but need not stop the installation.
    subprocess.run([*apt, "update"], stdout=sys.stderr, check=False)
    if lacking := unavailable(absent):
        raise Failure(f"apt's sources do not offer {' '.join(lacking)}, so nothing was installed. "
                      "packages.txt has the names in Debian 12 and 13; on Ubuntu, most are in "
                      "'universe'. If you provide them in another way, set SDNSIM_NO_INSTALL=1")
    keep_services_off(absent, sudo)
    if subprocess.run([*apt, "install", "--yes", "--no-install-recommends", *absent],
                      stdout=sys.stderr, check=False).returncode != 0:
        raise Failure(f"could not install the packages; {by_hand}")
