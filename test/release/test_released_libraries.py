"""Programs written for a release build against today's installation, and a breach is noticed."""

import functools
import os
import re
import shutil
import subprocess
from pathlib import Path

import pytest

import history
import installed
from outputs import output_of
from promise import Broken, Outside, Promise, out_of_reach

each_release = pytest.mark.parametrize("release", history.RELEASES, indirect=True,
                                       ids=lambda commit: commit[:7])

# What ns-3 itself has removed: a word that shows its use, and a program that needs it.
GONE_FROM_NS3 = {
    "v4ping-helper.h": "#include <ns3/v4ping-helper.h>",
    "SetTos": "#include <ns3/inet-socket-address.h>\nauto f = &ns3::InetSocketAddress::SetTos;",
}


@pytest.fixture(scope="session")
def promise_of(tmp_path_factory):
    return functools.cache(lambda release: Promise.of(
        installed.install_without_compiling(release, tmp_path_factory.mktemp("released"))))


@pytest.fixture(scope="session")
def outside_of(promise_of, prefix, tmp_path_factory):
    return functools.cache(lambda release: Outside(
        promise_of(release), prefix, tmp_path_factory.mktemp("project"), release / "scratch"))


@each_release
def test_released_headers_names_and_targets_build(release, promise_of, outside_of):
    promise, outside = promise_of(release), outside_of(release)
    outside.build("libraries")
    assert len(list(outside.folder.glob("use-*"))) == len(promise.targets) > 0


@each_release
def test_each_released_header_still_brings_its_names(release, promise_of, prefix):
    assert out_of_reach(promise_of(release), prefix) == []


def compiles(text):
    return subprocess.run(["c++", "-std=c++20", "-fsyntax-only", "-xc++", "-"], input=text,
                          text=True, capture_output=True, check=False).returncode == 0


@history.each_file("scratch/*.cc")
def test_a_released_scratch_program_builds_and_runs(release, file, outside_of, tmp_path,
                                                    monkeypatch):
    outside, name = outside_of(release), Path(file).stem
    try:
        outside.build(f"scratch-{name}")
    except Broken as error:
        for word, program in GONE_FROM_NS3.items():
            is_blamed = word in str(error) and word in (release / file).read_text()
            if is_blamed and not compiles(program):
                pytest.skip(f"{file} uses {word}, which this version of ns-3 has removed")
        raise
    monkeypatch.chdir(tmp_path)
    assert output_of(outside.folder / "scratch" / name)


ITEM = "sdnsim/queueing/item.h"


class Altered:
    """A copy of today's installation, held to what the first release promised of one header."""

    def __init__(self, release, promise, prefix, folder):
        self.promise, self.folder, self.prefix = promise.only(ITEM), folder, folder / "prefix"
        self.released_text = (release / "src/queueing/item.h").read_text()
        shutil.copytree(prefix, self.prefix, copy_function=os.link)

    def write(self, path, text):
        (self.prefix / path).unlink(missing_ok=True)
        (self.prefix / path).write_text(text)

    def edit(self, replacements, header=ITEM):
        text = self.released_text
        for old, new in replacements.items():
            assert old in text
            text = text.replace(old, new)
        self.write(f"include/{header}", text)

    def edit_package(self, old, new):
        files = [file for file in self.prefix.rglob("*.cmake") if re.search(old, file.read_text())]
        assert files
        for file in files:
            self.write(file, re.sub(old, new, file.read_text()))

    def build(self):
        outside = Outside(self.promise, self.prefix, self.folder)
        outside.build("libraries")
        return outside.folder

    def errors(self):
        with pytest.raises(Broken) as broken:
            self.build()
        return str(broken.value)


@pytest.fixture
def altered(release, promise_of, prefix, tmp_path):
    return Altered(release, promise_of(release), prefix, tmp_path)


@pytest.mark.parametrize("release", history.RELEASES[:1], indirect=True, ids=["first"])
class TestAnAlteredInstallation:
    def test_fails_for_each_removed_name(self, altered):
        removed = ["dscp", "Flushed", "DROP_REASON_COUNT", "DropReasonName", "Refusal"]
        altered.edit({word: f"{word}2" for word in removed} | {"operator==": "operator<=>",
                                                               " = default;": ";"})
        errors = re.findall(rf"released/{ITEM}:\d+:\d+: error: (.*)", altered.errors())
        for word in [*removed, "operator=="]:
            assert any(re.search(rf"\b{word}(?!2)", error) for error in errors), word

    def test_fails_for_a_changed_parameter(self, altered):
        altered.edit({"(DropReason reason)": "(Item item)"})
        assert re.search(rf"released/{ITEM}:\d+:\d+: error: .*DropReason", altered.errors())

    def test_fails_for_a_removed_header(self, altered):
        (altered.prefix / "include" / ITEM).unlink()
        assert re.search(f"error: .*{ITEM}", altered.errors())

    def test_fails_for_a_removed_target(self, altered):
        altered.edit_package("sdnsim::queueing", "sdnsim::queues")
        assert "sdnsim::queueing" in altered.errors()

    def test_fails_for_a_target_that_no_longer_brings_its_code(self, altered):
        altered.edit_package(r"libsdnsim-queueing\.a", "libsdnsim-base.a")
        assert re.search("undefined .*DropReasonName", altered.errors())

    def test_fails_for_a_name_that_only_another_header_has(self, altered):
        altered.edit({}, "sdnsim/queueing/moved.h")
        altered.edit({"using Refusal = std::optional<DropReason>;": ""})
        assert out_of_reach(altered.promise, altered.prefix) == [f"{ITEM}: Refusal"]

    def test_passes_with_deprecated_aliases_in_a_forwarding_header(self, altered):
        altered.edit({"namespace sdnsim::queueing {": "namespace sdnsim::moved {", "Item": "Parcel",
                      "DropReason reason);": 'DropReason) { return ""; }',
                      "std::string_view Drop": "inline std::string_view Drop"}, "sdnsim/moved.h")
        altered.write(f"include/{ITEM}", """#pragma once
            #warning "this header has moved"
            #include "sdnsim/moved.h"
            namespace sdnsim::queueing {
            using Item [[deprecated]] = moved::Parcel;
            using DropReason [[deprecated]] = moved::DropReason;
            using moved::DROP_REASON_COUNT, moved::DropReasonName, moved::Refusal;
            }
            """)
        assert (altered.build() / "use-queueing").exists()
        assert out_of_reach(altered.promise, altered.prefix) == []
