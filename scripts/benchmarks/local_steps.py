"""Local time steps beside one global step, and beside openEMS on graded lines."""
import numpy as np

from benchmarks.timing import middle_runs, time_openems, time_yeenest
from lib import solver
from lib.record import TIMING, WAITING
from lib.report import Findings
from lib.solver import INPUTS, Case
from validation import models

REPEATS = 3
ONE_STEP: Case = {"run.local_steps": False}
LOCAL: Case = {"run.local_steps": True}


def middle_run(summaries: list[Case]) -> Case:
    return sorted(summaries, key=lambda summary: float(summary["seconds"]["total"]))[len(summaries) // 2]


def stepping_speed(summary: Case) -> float:
    return float(summary["steps"] * summary["time_step"] / summary["seconds"]["stepping"])


def add_gains(findings: Findings, name: str, local: Case, speed: float, seconds: float, target: float) -> None:
    """Over one step, which has this stepping speed and takes these seconds for the whole run."""
    findings.at_least(
        f"`{name}.toml`: stepping speed over one step's", stepping_speed(local) / speed, target, "{:.1f}", TIMING
    )
    findings.at_least(
        f"`{name}.toml`: speed of the whole run over one step's",
        seconds / local["seconds"]["total"],
        None,
        "{:.1f}",
        TIMING,
    )
    share = local["phases"]["waiting"]["max"] / local["seconds"]["stepping"]
    findings.at_most(f"`{name}.toml`: the most that a rank waits, of the stepping time", share, 0.15, "{:.1%}", WAITING)


def row_of(name: str, summary: Case) -> list[str]:
    return cost_row(name, summary["cells"], summary["time_step"], summary["steps"], summary["seconds"]["total"])


def cost_row(name: str, cells: float, time_step: float, steps: float, seconds: float) -> list[str]:
    return [name, f"{cells:,.0f}", f"{time_step * 1e12:.3f}", f"{steps:,.0f}", f"{seconds:,.1f}"]


def platform(findings: Findings, ranks: int) -> list[list[str]]:
    case = INPUTS / "platform.toml"
    one_step, local = middle_runs(REPEATS, findings.scratch, ranks, (case, ONE_STEP), (case, LOCAL))
    add_gains(findings, "platform", local, stepping_speed(one_step), one_step["seconds"]["total"], 3.3)
    return [row_of("`platform.toml`, one step", one_step), row_of("`platform.toml`, local steps", local)]


def graded_vacuum(case: Case, results: solver.Results) -> Case:
    """The subgrids' lines carried through the whole grid, with a current in place of the port and no object."""
    low, high = results["model/ports"][0] * 1e3
    return {
        "grid": models.graded(case, results["model/subgrids"] * 1e3, np.cumprod([s["ratio"] for s in case["subgrid"]])),
        "boundary": case["boundary"],
        "material": {},
        "object": [],
        "source": [models.current("z", {"frequency": 2.4e9, "bandwidth": 0.6e9}, min=low, max=high)],
    }


def multiscale(findings: Findings, ranks: int) -> list[list[str]]:
    folder, case = findings.scratch, INPUTS / "multiscale.toml"
    summaries, timings = [], []
    for _ in range(REPEATS):
        timings.append(time_yeenest(case, folder / "short", ranks, {**ONE_STEP, "run.steps": 800}))
        summaries.append(solver.run(case, folder, ranks).summary)
    local, short = middle_run(summaries), sorted(timings, key=lambda timing: timing.seconds_per_step)[REPEATS // 2]
    graded = solver.case_file(graded_vacuum(solver.load(case), solver.Results(folder)), folder / "graded")
    rows, seconds = [row_of("`multiscale.toml`, local steps", local)], []
    for name, timing in (("one step", short), ("openEMS", time_openems(graded, folder / "openems", ranks, 200))):
        steps = local["steps"] * local["time_step"] / timing.time_step
        seconds.append(timing.setup + steps * timing.seconds_per_step)
        rows.append(cost_row(f"`multiscale.toml`, {name}, scaled", timing.cells, timing.time_step, steps, seconds[-1]))
    add_gains(findings, "multiscale", local, short.time_step / short.seconds_per_step, seconds[0], 10)
    gain = seconds[1] / local["seconds"]["total"]
    findings.at_least(
        "`multiscale.toml`: speed of the whole run over openEMS's on graded lines", gain, 100, "{:.0f}", TIMING
    )
    return rows


def local_steps(findings: Findings, ranks: int) -> None:
    rows = platform(findings, ranks) + multiscale(findings, ranks)
    findings.add_table(["Run", "Cells", "Longest step (ps)", "Steps", "Time (s)"], rows)
