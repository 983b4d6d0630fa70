#!/usr/bin/env python3
"""Builds, runs and tests sdnsim. CMake does the building; this gives it waf's verbs."""

import argparse
import os
import subprocess
import sys
from pathlib import Path

from tools import baselines, fuzz, lint, packages, zoo
from tools.project import ROOT, Build, Failure, call


def configure(args: argparse.Namespace) -> None:
    packages.require("build")
    Build(args.preset).configure(*args.rest)


def build(args: argparse.Namespace) -> None:
    packages.require("build")
    Build(args.preset).make(*(args.rest or ["programs"]))


def run(args: argparse.Namespace) -> None:
    packages.require("build")
    tree = Build(args.preset)
    name = Path(args.what).name.removesuffix(".cc")
    if (ROOT / "scratch" / f"{name}.cc").is_file():
        tree.make(f"scratch-{name}")
        command = [str(tree.folder / "scratch" / name)]
    else:
        tree.make("programs")
        command = [str(tree.folder / "bin" / "sdnsim"), "run", args.what]
    os.execv(command[0], command + args.rest)


def test(args: argparse.Namespace) -> None:
    packages.require("build", "test")
    tree = Build(args.preset)
    tree.make("all")
    call("ctest", "--preset", args.preset, "--parallel", str(tree.jobs), *args.rest)


def renew_baselines(args: argparse.Namespace) -> None:
    packages.require("build")
    tree = Build(args.preset)
    tree.make("programs")
    baselines.renew(tree)


def check_style(args: argparse.Namespace) -> None:
    packages.require("build", "lint")
    lint.run(fix="--fix" in args.rest)


def bench(args: argparse.Namespace) -> None:
    packages.require("build")
    tree = Build(args.preset)
    tree.make("benchmarks")
    call(sys.executable, ROOT / "test" / "bench" / "run.py", tree.folder, *args.rest)


def run_fuzzers(args: argparse.Namespace) -> None:
    packages.require("build", "fuzz")
    fuzz.run(args.targets or fuzz.targets(), args.seconds, *args.rest)


def install(args: argparse.Namespace) -> None:
    packages.require("build")
    tree = Build(args.preset)
    tree.make("programs")
    subprocess.run(["cmake", "--install", str(tree.folder), *args.rest], check=True)


def dist(args: argparse.Namespace) -> None:
    packages.require("build", "dist")
    tree = Build(args.preset)
    tree.make("programs")
    call("cpack", "--config", tree.folder / "CPackConfig.cmake", "-B", tree.folder / "dist")


def install_zoo(args: argparse.Namespace) -> None:
    target = ROOT / "topologies" / "zoo"
    print(f"Installed {zoo.install(args.source, target)} files in {target}")


def install_packages(args: argparse.Namespace) -> None:
    packages.require(*(args.rest or packages.groups()))


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__, allow_abbrev=False)
    parser.add_argument("--preset", choices=["release", "sanitize"], default="release")
    verbs = parser.add_subparsers(required=True, metavar="VERB")
    parsers = {}
    for name, action, summary in [
        ("configure", configure, "configure the build; further arguments go to cmake"),
        ("build", build, "build the programs, or the targets named"),
        ("run", run, "run a scenario or a program of scratch/; further arguments go to it"),
        ("test", test, "build and run the tests; further arguments go to ctest"),
        ("baselines", renew_baselines, "renew results/reference/, and show what moved"),
        ("lint", check_style, "run the formatter and linters; --fix reformats the C++"),
        ("bench", bench, "run the benchmarks, or those named"),
        ("fuzz", run_fuzzers, "run the fuzzers, or those named; further options go to libFuzzer"),
        ("install", install, "install sdnsim; --prefix FOLDER says where"),
        ("dist", dist, "build a Debian package"),
        ("zoo", install_zoo, "install the Internet Topology Zoo into topologies/zoo"),
        ("packages", install_packages, "install the groups of packages.txt, or those named"),
    ]:
        parsers[name] = verbs.add_parser(name, help=summary, description=summary)
        parsers[name].set_defaults(action=action)
    parsers["run"].add_argument("what", metavar="SCENARIO|PROGRAM")
    parsers["fuzz"].add_argument("targets", nargs="*", metavar="TARGET",
                                 help=", ".join(fuzz.targets()))
    parsers["fuzz"].add_argument("--seconds", type=int, default=60, help="for each target")
    parsers["zoo"].add_argument("source", nargs="?", default=zoo.PINNED_URL,
                                metavar="ARCHIVE|FOLDER|URL")
    args, rest = parser.parse_known_args()
    args.rest = rest
    return args


def main() -> int:
    args = parse_arguments()
    try:
        args.action(args)
    except Failure as failure:
        print(f"wscript: {failure}", file=sys.stderr)
        return failure.status
    except subprocess.CalledProcessError as error:
        return error.returncode
    except KeyboardInterrupt:
        return 130
    return 0


if __name__ == "__main__":
    sys.exit(main())
