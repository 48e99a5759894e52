"""A restart that writes a new checkpoint, on a disk that fails one call."""
import os
import shutil
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from lib import solver
from lib.report import Findings
from validation.metal import each

CASE = solver.ROOT / "tests" / "data" / "open.toml"


def restart(folder: Path, steps: int) -> list[str]:
    settings = {"run.steps": steps, "checkpoint.every": 100}
    return solver.command(["run", CASE, "-o", folder, "--quiet", "--restart"], 1, settings)


@dataclass
class FailingDisk:
    folder: Path

    def prepare(self) -> list[str]:
        """The calls that such a restart makes."""
        self.folder.mkdir(parents=True, exist_ok=True)
        source = solver.ROOT / "tests" / "faults" / "failing_disk.cpp"
        solver.output_of(
            solver.execute(["c++", "-std=c++20", "-shared", "-fPIC", source, "-o", self.folder / "disk.so"])
        )
        solver.output_of(solver.execute(restart(self.folder / "start", 20)))
        if (outcome := self.outcome(self.folder / "sound", 0)) != "unharmed":
            raise RuntimeError(f"on a sound disk the restart ends as: {outcome}")
        return (self.folder / "sound.log").read_text().split()

    def outcome(self, folder: Path, call: int) -> str:
        """With that call failing, counted from 1. All is well if it is "refused" or "unharmed"."""
        shutil.copytree(self.folder / "start", folder)
        disk = {"LD_PRELOAD": str(self.folder / "disk.so"), "CALL_LOG": f"{folder}.log", "FAILING_CALL": str(call)}
        process = solver.execute(restart(folder, 40), env={**os.environ, **disk})
        if process.returncode not in (0, 1, 2):
            return "crashed"
        if process.returncode != 0:
            is_kept = (folder / "checkpoint.h5").read_bytes() == (self.folder / "start" / "checkpoint.h5").read_bytes()
            is_clear = process.stderr.count("error: ") == 1 and "damaged" not in process.stderr
            return "lost its checkpoint" if not is_kept else "refused" if is_clear else "misled"
        if solver.execute(restart(folder, 60)).returncode != 0:
            return "lost its checkpoint"
        ours, sound = (solver.Results(path)["energy/stored"] for path in (folder, self.folder / "sound"))
        return "unharmed" if np.array_equal(ours, sound) else "went wrong"


def failing_disk(findings: Findings) -> None:
    disk = FailingDisk(findings.scratch / "disk")
    calls = disk.prepare()
    outcomes = each(findings, disk.outcome, [(call + 1,) for call in range(len(calls))])
    findings.at_least("Calls that were made to fail", len(calls), 100, "{:.0f}")
    findings.at_most(
        "Other endings than a clear error or the right result",
        (~np.isin(outcomes, ["refused", "unharmed"])).sum(),
        0,
        "{:.0f}",
    )
