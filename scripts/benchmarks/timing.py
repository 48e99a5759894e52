"""Times one case in each solver, on the same cores."""
import multiprocessing
import re
import sys
import time
from dataclasses import astuple, dataclass
from pathlib import Path
from typing import Callable

import numpy as np

from lib import solver
from lib.report import Findings

BYTES_PER_UPDATE = 48  # six single-precision values, read and written


@dataclass
class Timing:
    setup: float
    seconds_per_step: float
    cells: float
    time_step: float = np.nan

    @property
    def speed(self) -> float:
        return self.cells / self.seconds_per_step / 1e6


def median(repeats: int, *measures: Callable[[], Timing]) -> list[Timing]:
    """The measures take turns, so that a slow spell of the machine falls on all of them."""
    rounds = [[astuple(measure()) for measure in measures] for _ in range(repeats)]
    return [Timing(*np.median(samples, axis=0)) for samples in zip(*rounds)]


def middle_runs(repeats: int, folder: Path, ranks: int, *runs: tuple[Path, solver.Case]) -> list[solver.Case]:
    """For each case with its settings, the summary of the run with the median time. They take turns too."""
    rounds = [[solver.run(case, folder, ranks, settings).summary for case, settings in runs] for _ in range(repeats)]
    return [
        sorted(own, key=lambda summary: float(summary["seconds"]["stepping"]))[repeats // 2] for own in zip(*rounds)
    ]


def add_profiles(findings: Findings, ranks: int, summaries: dict[str, solver.Case]) -> None:
    def nanoseconds(run: solver.Case) -> list[str]:
        updates = run["cells_per_second"] * run["seconds"]["stepping"]
        return [f"{phase['mean'] * ranks / updates * 1e9:.2f}" for phase in run["phases"].values()]

    phases = next(iter(summaries.values()))["phases"]
    findings.add_table(
        ["Nanoseconds per cell update", *phases], [(name, *nanoseconds(run)) for name, run in summaries.items()]
    )


def time_yeenest(case: Path, folder: Path, ranks: int, settings: solver.Case | None = None) -> Timing:
    summary = solver.run(case, folder, ranks, settings).summary
    return Timing(
        summary["seconds"]["setup"],
        summary["seconds"]["stepping"] / summary["steps"],
        summary["cells"],
        summary["time_step"],
    )


def figures_from(command: list[str], pattern: str) -> list[float]:
    text = solver.output_of(solver.execute(command))
    found = re.search(pattern, text, re.DOTALL)
    if not found:
        raise RuntimeError(f"{' '.join(command)} did not report its time:\n{text}")
    return [float(group) for group in found.groups()]


def time_openems(case: Path, folder: Path, threads: int, steps: int) -> Timing:
    folder.mkdir(parents=True, exist_ok=True)
    time_step, done, cells, stepping, total = figures_from(
        [sys.executable, "-m", "benchmarks.peer_openems", str(case), str(steps), str(threads), str(folder)],
        r"FDTD timestep is: (\S+) s.*Time for (\d+) iterations with (\S+) cells : (\S+).*total seconds (\S+)",
    )
    return Timing(total - stepping, stepping / done, cells, time_step)


def time_meep(case: Path, ranks: int, steps: int) -> Timing:
    setup, stepping = figures_from(
        [*solver.launcher(ranks), sys.executable, "-m", "benchmarks.peer_meep", str(case), str(steps)],
        r"seconds (\S+) (\S+)",
    )
    return Timing(setup, stepping / steps, float(np.prod(solver.load(case)["grid"]["cells"])))


def stream(passes: int) -> float:
    values = np.ones(100_000_000, np.float32)
    start = time.perf_counter()
    for _ in range(passes):
        values += 1
    return 2 * passes * values.nbytes / (time.perf_counter() - start)


def memory_bandwidth(cores: int) -> float:
    """Bytes read plus written each second, with all cores updating arrays in place."""
    with multiprocessing.Pool(cores) as pool:
        return sum(pool.map(stream, [60] * cores, 1))
