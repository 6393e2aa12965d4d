"""Measures evolp beside its peers, and how its time and memory grow.

The figures go to standard output, as Markdown tables. Standard error then lists the bounds that they must keep.
The exit status is 1 if an answer is wrong or a bound is missed.
"""

import argparse
import os
import platform
import re
import subprocess
import sys
import tempfile
from collections.abc import Callable, Sequence
from pathlib import Path

import agents
import clingo
import game
import growth
import live
import one_state
import planning
import search
import stepping
import tables
from builds import FIRST_RELEASE, ROOT, TARGET, Builds
from harness import Harness

TABLES: dict[str, Sequence[Callable[[Harness], None]]] = {
    "Many steps": [*stepping.PARTS, *game.PARTS],
    "One state": one_state.PARTS,
    "Search": search.PARTS,
    "Futures": planning.PARTS,
    "Growth": growth.PARTS,
    "Live use and refusals": live.PARTS,
    "Tables": tables.PARTS,
    "Agents": agents.PARTS,
}
NAMES = [part.__name__ for parts in TABLES.values() for part in parts]
MANUAL_PAGE = ROOT / "docs/performance.md"


def machine() -> str:
    details = Path("/proc/cpuinfo")
    model = re.search(r"model name\s*: (.*)", details.read_text()) if details.exists() else None
    rust = subprocess.run(["rustc", "--version"], capture_output=True, text=True, check=True).stdout.split()[1]
    processor = model[1] if model else platform.machine()
    return f"Measured on {os.cpu_count()} cores ({processor}), with Rust {rust} and clingo {clingo.__version__}."


def record(report: list[str]) -> None:
    """The figures are the page's last section."""
    prose, heading, _ = MANUAL_PAGE.read_text().partition("## Figures\n")
    MANUAL_PAGE.write_text("\n".join([prose + heading, *report, ""]))


def measure(bench: Harness, names: list[str]) -> None:
    bench.say(machine())
    for title, parts in TABLES.items():
        chosen = [part for part in parts if part.__name__ in names]
        if chosen:
            bench.say(f"\n### {title}\n\n| what | evolp | beside | its figure | evolp is |\n|---|---|---|---|---|")
        for part in chosen:
            try:
                part(bench)
            except (RuntimeError, OSError, subprocess.CalledProcessError) as problem:
                bench.say(f"| `{part.__name__}` | **failed** | | | |")
                bench.bounds.append((f"`{part.__name__}` failed: {problem}", False))


def main() -> int:
    parser = argparse.ArgumentParser(prog="benches/run", description=__doc__)
    parser.add_argument("names", nargs="*", metavar="NAME", help=f"run only these: {', '.join(NAMES)}")
    parser.add_argument("--binary", type=Path, help="measure this binary, and do not build one")
    parser.add_argument("--baseline", type=Path, help=f"the binary of commit {FIRST_RELEASE}, in place of building it")
    parser.add_argument(
        "--quick",
        action="store_true",
        help="check the answers on small inputs, judge no figure, and build no baseline",
    )
    parser.add_argument("--record", action="store_true", help=f"also write the figures into {MANUAL_PAGE.name}")
    arguments = parser.parse_args()
    if arguments.record and (arguments.quick or arguments.names):
        parser.error("--record replaces all figures, so it needs a full run")
    if unknown := set(arguments.names) - set(NAMES):
        parser.error(f"no benchmark is named {', '.join(sorted(unknown))}")
    for binary in (arguments.binary, arguments.baseline):
        if binary and not binary.is_file():
            parser.error(f"{binary} is not a file")

    # Not in the system's temporary folder: that may be in memory, where syncing a journal is free.
    TARGET.mkdir(exist_ok=True)
    with tempfile.TemporaryDirectory(dir=TARGET) as folder:
        builds = Builds(arguments.binary, arguments.baseline, arguments.quick)
        bench = Harness(builds, Path(folder), arguments.quick)
        measure(bench, arguments.names or NAMES)
    if arguments.record:
        record(bench.report)
    print(flush=True)
    for text, holds in sorted(bench.bounds, key=lambda bound: not bound[1]):
        print("holds: " if holds else "MISSED:", text, file=sys.stderr)
    return int(not all(holds for _, holds in bench.bounds))


if __name__ == "__main__":
    sys.exit(main())
