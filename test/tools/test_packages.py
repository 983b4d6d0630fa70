import subprocess

import pytest

from tools import packages
from tools.project import Failure

needs_apt = pytest.mark.skipif(not packages.has_apt(), reason="needs apt")


@pytest.fixture
def installed(monkeypatch):
    calls = []
    monkeypatch.delenv("SDNSIM_NO_INSTALL", raising=False)
    monkeypatch.setattr(packages, "install", calls.append)
    monkeypatch.setattr(packages, "groups", lambda: {"build": ["dpkg", "no-such-package"]})
    return calls


@needs_apt
def test_with_apt_only_what_is_missing_is_installed(installed):
    packages.require("build")
    assert installed == [["no-such-package"]]


@needs_apt
def test_installing_can_be_switched_off(installed, monkeypatch):
    monkeypatch.setenv("SDNSIM_NO_INSTALL", "1")
    packages.require("build")
    assert installed == []


@needs_apt
def test_a_package_that_apt_lacks_is_named_and_nothing_is_installed(monkeypatch):
    run, verbs = subprocess.run, []

    def run_all_but_apt_get(command, **options):
        if "apt-get" not in command:
            return run(command, **options)
        verbs.extend(word for word in command if word in ("update", "install"))
        return subprocess.CompletedProcess(command, 0)

    monkeypatch.setattr(packages.os, "geteuid", lambda: 0)
    monkeypatch.setattr(subprocess, "run", run_all_but_apt_get)
    with pytest.raises(Failure, match="do not offer no-such-package, so"):
        packages.install(["dpkg", "no-such-package"])
    assert verbs == ["update"]


def test_elsewhere_the_packages_are_listed(installed, monkeypatch, tmp_path, capsys):
    monkeypatch.setattr(packages, "has_apt", lambda: False)
    monkeypatch.setattr(packages, "ROOT", tmp_path)
    packages.require("build")
    assert installed == []
    assert "dpkg no-such-package" in capsys.readouterr().err


def test_an_unknown_group_is_refused():
    with pytest.raises(Failure, match="it has build, test"):
        packages.require("biuld")


def test_a_service_is_switched_off_unless_the_user_has_settings_for_it(monkeypatch, tmp_path):
    path = tmp_path / "settings"
    monkeypatch.setattr(packages, "SERVICE_SETTINGS", {"server": (path, "off\n")})
    packages.keep_services_off(["client"], [])
    assert not path.exists()
    packages.keep_services_off(["server"], [])
    assert path.read_text() == "off\n"
    path.write_text("mine\n")
    packages.keep_services_off(["server"], [])
    assert path.read_text() == "mine\n"
