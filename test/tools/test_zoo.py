import functools
import hashlib
import http.server
import tarfile
import threading
import zipfile

import pytest

from tools import zoo
from tools.project import Failure


@pytest.fixture
def archive(tmp_path):
    path = tmp_path / "zoo.zip"
    with zipfile.ZipFile(path, "w") as zipped:
        zipped.writestr("zoo/graphml/A.graphml", "a")
        zipped.writestr("../../B.gml", "b")
        zipped.writestr("zoo/LICENSE", "terms")
        zipped.writestr("zoo/maps/A.jpg", "picture")
    return path


def names(folder):
    return sorted(path.name for path in folder.iterdir())


def test_takes_topologies_and_licence_from_zip_folder_and_tar(archive, tmp_path):
    assert zoo.install(str(archive), tmp_path / "1") == 2
    assert zoo.install(str(tmp_path / "1"), tmp_path / "2") == 2
    with tarfile.open(tmp_path / "zoo.tar.gz", "w:gz") as tar:
        tar.add(tmp_path / "2", "deep/down")
    assert zoo.install(str(tmp_path / "zoo.tar.gz"), tmp_path / "3") == 2
    assert names(tmp_path / "3") == ["A.graphml", "B.gml", "LICENSE"]
    assert (tmp_path / "3" / "B.gml").read_text() == "b"


@pytest.fixture
def url(tmp_path, monkeypatch):
    """Serves the temporary folder."""
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    handler = functools.partial(http.server.SimpleHTTPRequestHandler, directory=tmp_path)
    with http.server.HTTPServer(("127.0.0.1", 0), handler) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}"
        server.shutdown()


def test_downloads(archive, tmp_path, url):
    assert zoo.install(f"{url}/{archive.name}", tmp_path / "out") == 2
    with pytest.raises(Failure, match="404"):
        zoo.install(f"{url}/absent.zip", tmp_path / "out")


def test_the_pinned_files_are_installed_only_if_all_have_their_digests(tmp_path, url, monkeypatch):
    (tmp_path / "LICENSE").write_text("terms")
    for kind in ["gml", "graphml"]:
        with tarfile.open(tmp_path / f"{kind}.tar.gz", "w:gz") as tar:
            tar.add(tmp_path / "LICENSE", f"{kind}/A.{kind}")
    monkeypatch.setattr(zoo, "PINNED_URL", url)
    monkeypatch.setattr(zoo, "PINNED_SHA256", {
        name: hashlib.sha256((tmp_path / name).read_bytes()).hexdigest()
        for name in zoo.PINNED_SHA256})
    assert zoo.install(url, tmp_path / "good") == 2
    assert names(tmp_path / "good") == ["A.gml", "A.graphml", "LICENSE"]

    (tmp_path / "gml.tar.gz").write_bytes((tmp_path / "graphml.tar.gz").read_bytes())
    with pytest.raises(Failure, match="/gml.tar.gz: its SHA-256 is"):
        zoo.install(url, tmp_path / "bad")
    assert not (tmp_path / "bad").exists()


def test_a_bad_source_leaves_the_installed_zoo_alone(archive, tmp_path):
    zoo.install(str(archive), tmp_path / "out")
    archive.write_bytes(archive.read_bytes()[:100])
    (tmp_path / "empty").mkdir()
    for source, cause in [(archive, "not a whole zip"), (tmp_path / "empty", "holds no"),
                          (tmp_path / "absent", "No such file")]:
        with pytest.raises(Failure, match=cause):
            zoo.install(str(source), tmp_path / "out")
    assert names(tmp_path / "out") == ["A.graphml", "B.gml", "LICENSE"]
