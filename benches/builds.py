"""Builds the binaries that the benchmark runs, each when it is first needed, under target/."""

import subprocess
from functools import cached_property
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
TARGET = ROOT / "target"
FIRST_RELEASE = "3371b65"


def build(source: Path, target: Path, optimised: bool = True) -> Path:
    profile, folder = ("release", "release") if optimised else ("dev", "debug")
    command: list[str | Path] = ["cargo", "build", "--quiet", "--locked", "--profile", profile, "--target-dir", target]
    subprocess.run(command, cwd=source, check=True)
    return target / folder


class Builds:
    """`evolp` and `baseline` are binaries to use in place of building them. A `quick` run judges no peer's time."""

    def __init__(self, evolp: Path | None, baseline: Path | None, quick: bool) -> None:
        self.given_evolp, self.given_baseline, self.quick = evolp, baseline, quick

    @cached_property
    def evolp(self) -> Path:
        return (self.given_evolp or build(ROOT, TARGET) / "evolp").resolve()

    @cached_property
    def baseline(self) -> Path:
        if self.given_baseline:
            return self.given_baseline.resolve()
        source = TARGET / f"baseline-{FIRST_RELEASE}"
        binary = source / "target/release/evolp"
        if not binary.exists():
            archive = subprocess.run(["git", "archive", FIRST_RELEASE], cwd=ROOT, capture_output=True, check=False)
            if archive.returncode != 0:
                raise RuntimeError(f"this copy lacks commit {FIRST_RELEASE}: give its binary with --baseline")
            source.mkdir(parents=True, exist_ok=True)
            subprocess.run(["tar", "-x", "-C", source], input=archive.stdout, check=True)
            build(source, source / "target")
        return binary

    @cached_property
    def native(self) -> Path:
        """The folder of the peers written in Rust."""
        return build(ROOT / "benches/native", TARGET / "native", optimised=not self.quick)
