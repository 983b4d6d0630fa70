"""Installs the Internet Topology Zoo (Knight et al., IEEE JSAC 2011; CC BY 4.0)."""

import hashlib
import http.client
import io
import shutil
import sys
import tarfile
import tempfile
import urllib.request
import zipfile
import zlib
from collections.abc import Iterator
from pathlib import Path, PurePosixPath
from typing import IO

from tools.project import Failure

COMMIT = "a725bbc4763bf1d0eaea64089ba00c2fe9427fe3"
PINNED_URL = f"https://raw.githubusercontent.com/mroughan/InternetTopologyZoo/{COMMIT}"
PINNED_SHA256 = {
    "graphml.tar.gz": "7fba0617df71911a30df116478d1fc75758963c7b2569dd81818f47cf5b814c1",
    "gml.tar.gz": "ccdb26338f4e118ef291e83adea6c75b839700b065d5e69ec13c929c4e1f2f71",
    "LICENSE": "ea6250adc8affe14f68e97532da2ae64224d31e13363c9c89040810cbd8c06c9",
}
SUFFIXES = (".graphml", ".gml")
MAX_FILE_BYTES = 256 << 20

Member = tuple[str, IO[bytes]]


def is_wanted(path: str) -> bool:
    name = PurePosixPath(path).name
    return not name.startswith(".") and (name.endswith(SUFFIXES) or name.startswith("LICENSE"))


def folder_members(folder: Path) -> Iterator[Member]:
    for path in sorted(folder.rglob("*")):
        if path.is_file() and is_wanted(path.name):
            with path.open("rb") as file:
                yield path.name, file


def archive_members(archive: IO[bytes]) -> Iterator[Member]:
    if zipfile.is_zipfile(archive):
        with zipfile.ZipFile(archive) as zipped:
            for name in filter(is_wanted, sorted(zipped.namelist())):
                yield name, zipped.open(name)
        return
    archive.seek(0)
    with tarfile.open(fileobj=archive) as tar:
        for member in tar:
            if member.isfile() and is_wanted(member.name) and (file := tar.extractfile(member)):
                yield member.name, file


def download(url: str) -> bytes:
    print(f"Downloading {url}", file=sys.stderr)
    with urllib.request.urlopen(url, timeout=60) as response:
        return bytes(response.read())


def pinned_members() -> Iterator[Member]:
    for name, expected in PINNED_SHA256.items():
        content = download(f"{PINNED_URL}/{name}")
        if (digest := hashlib.sha256(content).hexdigest()) != expected:
            raise Failure(f"{PINNED_URL}/{name}: its SHA-256 is {digest}, not {expected}; "
                          "nothing was installed")
        file = io.BytesIO(content)
        yield from [(name, file)] if is_wanted(name) else archive_members(file)


def members(source: str) -> Iterator[Member]:
    if source == PINNED_URL:
        yield from pinned_members()
    elif source.startswith(("http://", "https://")):
        yield from archive_members(io.BytesIO(download(source)))
    elif Path(source).is_dir():
        yield from folder_members(Path(source))
    else:
        with open(source, "rb") as archive:
            yield from archive_members(archive)


def unpack(source: str, staging: Path) -> None:
    try:
        for name, file in members(source):
            content = file.read(MAX_FILE_BYTES + 1)
            if len(content) > MAX_FILE_BYTES:
                raise Failure(f"{source}: {name} is larger than any topology", 2)
            # Only the last part of a name is used, so no member lands outside the folder.
            (staging / PurePosixPath(name).name).write_bytes(content)
    except (tarfile.TarError, zipfile.BadZipFile, zlib.error, EOFError) as error:
        raise Failure(f"{source}: not a whole zip or tar archive, nor a folder", 2) from error
    except (OSError, http.client.HTTPException) as error:
        raise Failure(f"{source}: {error}; give the path of a copy of the Zoo, as an archive "
                      "or a folder", 2) from error


def install(source: str, target: Path) -> int:
    """Copies the topologies into `target` once all are read, and returns how many there are."""
    with tempfile.TemporaryDirectory() as staging:
        unpack(source, Path(staging))
        count = sum(path.name.endswith(SUFFIXES) for path in Path(staging).iterdir())
        if count == 0:
            raise Failure(f"{source}: holds no .graphml or .gml file", 2)
        target.mkdir(parents=True, exist_ok=True)
        for path in Path(staging).iterdir():
            shutil.copyfile(path, target / path.name)
    return count
