"""A restart that writes a new checkpoint, fields and results, on a disk that fails one call of one rank."""
import os
import shutil
from dataclasses import dataclass
from pathlib import Path

from lib import solver
from lib.report import Findings
from validation.metal import each

CASE = solver.ROOT / "tests" / "data" / "open.toml"

# So tall that the checkpoint has a stripe for each of three ranks, and the field's spectrum for two.
SETTINGS = {
    "grid.z": {"start": 0, "stop": 330, "points": 331},
    "checkpoint.every": 100,
    "field": [
        {"name": "f", "components": "Ez", "min": [0, 0, 0], "max": [23, 9, 200], "every": 4, "frequencies": [15e9]}
    ],
}


@dataclass(frozen=True)
class Call:
    rank: int
    number: int  # on its rank, from 1
    kind: str
    file: str


def hdf5_files(folder: Path) -> dict[Path, bytes]:
    return {path.relative_to(folder): path.read_bytes() for path in folder.rglob("*.h5")}


@dataclass
class FailingDisk:
    folder: Path
    ranks: int = 1

    def restart(self, folder: Path, steps: int) -> list[str]:
        arguments = ["run", CASE, "-o", folder, "--quiet", "--restart"]
        return solver.command(arguments, self.ranks, {**SETTINGS, "run.steps": steps})

    def prepare(self) -> list[Call]:
        """The calls that such a restart makes."""
        shutil.rmtree(self.folder, ignore_errors=True)
        self.folder.mkdir(parents=True)
        source = solver.ROOT / "tests" / "faults" / "failing_disk.cpp"
        solver.output_of(
            solver.execute(["c++", "-std=c++20", "-shared", "-fPIC", source, "-o", self.folder / "disk.so"])
        )
        solver.output_of(solver.execute(self.restart(self.folder / "start", 2)))
        if (outcome := self.outcome(self.folder / "sound", Call(0, 0, "", ""))) != "unharmed":
            raise RuntimeError(f"on a sound disk the restart ends as: {outcome}")
        return [
            Call(rank, number, *line.split())
            for rank in range(self.ranks)
            for number, line in enumerate((self.folder / "sound" / f"calls{rank}").read_text().splitlines(), 1)
        ]

    def outcome(self, folder: Path, call: Call) -> str:
        """With that call failing. All is well if it is "refused" or "unharmed"."""
        shutil.rmtree(folder, ignore_errors=True)
        shutil.copytree(self.folder / "start", folder)
        disk = {
            "LD_PRELOAD": str(self.folder / "disk.so"),
            "CALL_LOG": str(folder / "calls"),
            "FAILING_CALL": f"{call.rank} {call.number}",
        }
        process = solver.execute(["timeout", 120, *self.restart(folder, 4)], env={**os.environ, **disk})
        ours, start, sound = map(hdf5_files, (folder, self.folder / "start", self.folder / "sound"))
        if folder != self.folder / "sound":
            shutil.rmtree(folder)
        if process.returncode not in (0, 1, 2):
            return "hung" if process.returncode == 124 else "crashed"
        if process.returncode == 0:
            return "unharmed" if ours == sound else "went wrong"
        checkpoint = Path("checkpoint.h5")
        allowed = [start] if call.file.startswith("checkpoint") else [start, sound]
        if ours.get(checkpoint) not in [files[checkpoint] for files in allowed]:
            return "lost its checkpoint"
        if any(content not in (start.get(name), sound.get(name)) for name, content in ours.items()):
            return "went wrong"
        return "refused" if process.stderr.count("error: ") == 1 and "damaged" not in process.stderr else "misled"


def failing_disk(findings: Findings) -> None:
    for ranks, where in ((1, ""), (3, ", on three ranks")):
        disk = FailingDisk(findings.scratch / f"disk{ranks}", ranks)
        calls = [call for call in disk.prepare() if ranks == 1 or not call.file.startswith("results")]
        outcomes = each(findings, disk.outcome, [(call,) for call in calls])
        bad = [(call, outcome) for call, outcome in zip(calls, outcomes) if outcome not in ("refused", "unharmed")]
        for call, outcome in bad:
            print(f"{call}: {outcome}")
        findings.at_least(f"Calls that were made to fail{where}", len(calls), 100, "{:.0f}")
        findings.at_most(f"Other endings than a clear error or the right result{where}", len(bad), 0, "{:.0f}")
