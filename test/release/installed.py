"""What a release installs, found by running its own rules without compiling it."""

import json
import re
from pathlib import Path

from history import HERE
from outputs import output_of


def install_without_compiling(source: Path, folder: Path) -> Path:
    """Empty files stand in for the libraries and the programs. Returns the prefix."""
    build, prefix = folder / "build", folder / "prefix"
    api = build / ".cmake/api/v1"
    (api / "query").mkdir(parents=True)
    (api / "query/codemodel-v2").touch()
    output_of("cmake", "-GNinja", "-S", source, "-B", build, "-DCMAKE_SKIP_RPATH=ON",
              f"-DCMAKE_PROJECT_INCLUDE={HERE / 'ns3-names.cmake'}")
    for reply in api.glob("reply/target-*.json"):
        target = json.loads(reply.read_text())
        for artifact in target["artifacts"] if "install" in target else []:
            (build / artifact["path"]).parent.mkdir(parents=True, exist_ok=True)
            (build / artifact["path"]).touch()
    output_of("cmake", "--install", build, "--prefix", prefix)
    return prefix


def headers(prefix: Path) -> list[str]:
    """As a program includes them."""
    return sorted(str(file.relative_to(prefix / "include"))
                  for file in (prefix / "include").rglob("*") if file.is_file())


def targets(prefix: Path) -> list[str]:
    """Without their `sdnsim::`."""
    return [name for file in sorted(prefix.rglob("*.cmake"))
            for name in re.findall(r"^add_library\(sdnsim::(\S+)", file.read_text(), re.M)]


def version(prefix: Path) -> str:
    [file] = prefix.rglob("sdnsim-config-version.cmake")
    return str(re.findall(r'set\(PACKAGE_VERSION "([\d.]+)"', file.read_text())[0])
