"""What checkpoints and fields ask of the file system, as strace counts it over all ranks."""
import re
import shutil
from dataclasses import dataclass
from pathlib import Path
from typing import Callable

import h5py

from lib import solver
from lib.report import Findings
from lib.solver import INPUTS, Case

CALLS = "read,pread64,readv,preadv,preadv2,write,pwrite64,writev,pwritev,pwritev2"
RANKS = 27
BOX = INPUTS / "speed_open.toml"
SMALL = {"grid.cells": 87, "run.steps": 4}


@dataclass
class Call:
    is_write: bool
    file: str
    size: int


def traced(folder: Path, ranks: int, settings: Case, *flags: str) -> list[Call]:
    """The reads and writes of a run, in its folder."""
    logs = folder.with_suffix(".calls")
    shutil.rmtree(logs, ignore_errors=True)
    logs.mkdir(parents=True)
    tracer = ["strace", "-ff", "--seccomp-bpf", "-y", "-s0", f"--trace={CALLS}", "-o", logs / "thread"]
    command = solver.command(["run", BOX, "-o", folder, "--quiet", *flags], 1, settings)
    solver.output_of(solver.execute([*solver.launcher(ranks), *tracer, *command]))
    line = re.compile(rf"^(\w+)\(\d+<{re.escape(str(folder.resolve()))}/([^>]*)>.* = (\d+)$", re.M)
    return [
        Call("write" in name, file.removesuffix(".partial"), int(size))
        for log in logs.iterdir()
        for name, file, size in line.findall(log.read_text(errors="replace"))
    ]


def sizes(calls: list[Call], file: str, is_write: bool) -> list[int]:
    if found := [call.size for call in calls if (call.file, call.is_write) == (file, is_write)]:
        return found
    raise LookupError(f"strace saw no transfer of {file}")


def datasets_in(path: Path) -> int:
    with h5py.File(path) as file:
        names: list[str] = []
        file.visit(names.append)
        return sum(isinstance(file[name], h5py.Dataset) for name in names)


def checkpoints(findings: Findings, row: Callable[[Path, list[Call], str], None]) -> None:
    folder = findings.scratch / "checkpoint"
    calls = traced(folder, RANKS, {**SMALL, "checkpoint.every": 100}, "--overwrite")
    row(folder, calls, "checkpoint.h5")
    findings.at_most(
        f"Writes of the checkpoint on {RANKS} ranks", len(sizes(calls, "checkpoint.h5", True)), 2000, "{:.0f}"
    )
    size = (folder / "checkpoint.h5").stat().st_size
    for ranks in (RANKS, 10, 1):
        again = findings.scratch / f"restart{ranks}"
        again.mkdir(exist_ok=True)
        shutil.copy(folder / "checkpoint.h5", again)
        calls = traced(again, ranks, {**SMALL, "run.steps": 6}, "--restart")
        read = sum(sizes(calls, "checkpoint.h5", False))
        findings.at_most(f"Bytes that a restart on {ranks} reads, over its size", read / size, 1.5, "{:.3f}")


def fields(findings: Findings, row: Callable[[Path, list[Call], str], None]) -> None:
    folder = findings.scratch / "fields"
    volume = {"name": "v", "min": [20] * 3, "max": [180] * 3, "every": 4, "frequencies": [5e9]}
    calls = traced(folder, RANKS, {**SMALL, "field": [volume]}, "--overwrite")
    for file, what in (("fields/v.time.000004.h5", "a frame"), ("fields/v.time.mesh.h5", "its mesh")):
        row(folder, calls, file)
        findings.at_most(f"Writes of {what}", len(sizes(calls, file, True)), 2000, "{:.0f}")
    row(folder, calls, "results.h5")
    findings.at_most("Writes of results with a field's spectrum", len(sizes(calls, "results.h5", True)), 2000, "{:.0f}")


def many_subgrids(findings: Findings) -> None:
    files = ("checkpoint.h5", "results.h5", "fields/v.time.000002.h5", "fields/v.time.mesh.h5")

    def datasets(side: int) -> int:
        subgrids = {"min": [30] * 3, "max": [40] * 3, "ratio": 2, "repeat": {"count": [side] * 3, "pitch": [20] * 3}}
        volume = {"name": "v", "min": [25] * 3, "max": [175] * 3, "every": 2, "frequencies": [5e9]}
        settings = {"format": 2, "grid.cells": 80, "run.steps": 2, "checkpoint.every": 2, "field": [volume]}
        folder = solver.run(BOX, findings.scratch / "subgrids", 2, {**settings, "subgrid": [subgrids]}).folder
        return sum(datasets_in(folder / file) for file in files)

    findings.at_most("Datasets with 343 subgrids, over those with 8", datasets(7) / datasets(2), 1, "{:.2f}")


def transfers(findings: Findings, ranks: int) -> None:
    """Counts do not depend on the cores, so it takes the same ranks on any machine."""
    rows = []

    def row(folder: Path, calls: list[Call], file: str) -> None:
        writes = sizes(calls, file, True)
        in_large = sum(size for size in writes if size >= 2**16) / sum(writes)
        rows.append((f"`{file}`", f"{(folder / file).stat().st_size / 1e6:.1f}", f"{in_large:.1%}"))

    checkpoints(findings, row)
    fields(findings, row)
    many_subgrids(findings)
    findings.add_table(["File", "Size (MB)", "Bytes in writes of 64 KiB or more"], rows)
