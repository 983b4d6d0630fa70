"""A release's source, and today's installation."""

import os
from pathlib import Path

import pytest

import history
from outputs import output_of

BUILD = Path(os.environ.get("SDNSIM_BUILD", history.ROOT / "build"))


@pytest.fixture(scope="session")
def release(request, tmp_path_factory):
    """The folder with the files of a released commit."""
    history.require(request.param)
    folder = tmp_path_factory.mktemp(request.param[:7])
    history.extract(request.param, folder)
    return folder


@pytest.fixture(scope="session")
def prefix(tmp_path_factory):
    folder = tmp_path_factory.mktemp("today")
    output_of("cmake", "--install", BUILD, "--prefix", folder)
    return folder


@pytest.fixture(autouse=True)
def cache_across_runs(tmp_path_factory, monkeypatch):
    """Each run has another temporary folder, which ccache is not to mind."""
    monkeypatch.setenv("CCACHE_BASEDIR", str(tmp_path_factory.getbasetemp()))
