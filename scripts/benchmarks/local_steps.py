"""Local time steps beside one global step, and beside openEMS on graded lines."""
import numpy as np

from benchmarks.timing import time_openems, time_yeenest
from lib import solver
from lib.record import TIMING, WAITING
from lib.report import Findings
from lib.solver import INPUTS, Case
from validation import models

REPEATS = 3
ONE_STEP: Case = {"run.local_steps": False}
LOCAL: Case = {"run.local_steps": True}


def middle_run(summaries: list[Case]) -> Case:
    return sorted(summaries, key=lambda summary: summary["seconds"]["total"])[len(summaries) // 2]


def add_waiting(findings: Findings, name: str, summary: Case) -> None:
    share = summary["phases"]["waiting"]["max"] / summary["seconds"]["stepping"]
    findings.at_most(f"`{name}.toml`: the most that a rank waits, of the stepping time", share, 0.15, "{:.1%}", WAITING)


def row_of(name: str, summary: Case) -> list[str]:
    return cost_row(name, summary["cells"], summary["time_step"], summary["steps"], summary["seconds"]["total"])


def cost_row(name: str, cells: float, time_step: float, steps: float, seconds: float) -> list[str]:
    return [name, f"{cells:,.0f}", f"{time_step * 1e12:.3f}", f"{steps:,.0f}", f"{seconds:,.1f}"]


def platform(findings: Findings, ranks: int) -> list[list[str]]:
    turns = [
        [solver.run(INPUTS / "platform.toml", findings.scratch, ranks, steps).summary for steps in (ONE_STEP, LOCAL)]
        for _ in range(REPEATS)
    ]
    one_step, local = (middle_run(list(summaries)) for summaries in zip(*turns))
    rates = [run["steps"] * run["time_step"] / run["seconds"]["stepping"] for run in (one_step, local)]
    findings.at_least(
        "`platform.toml`: stepping speed over that with one step", rates[1] / rates[0], 3.3, "{:.1f}", TIMING
    )
    gain = one_step["seconds"]["total"] / local["seconds"]["total"]
    findings.at_least("`platform.toml`: speed of the whole run over that with one step", gain, 3.3, "{:.1f}", TIMING)
    add_waiting(findings, "platform", local)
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
    rows = [row_of("`multiscale.toml`, local steps", local)]
    for name, timing, target in (
        ("one step", short, 10),
        ("openEMS on graded lines", time_openems(graded, folder / "openems", ranks, 200), 100),
    ):
        steps = local["steps"] * local["time_step"] / timing.time_step
        seconds = timing.setup + steps * timing.seconds_per_step
        gain = seconds / local["seconds"]["total"]
        findings.at_least(f"`multiscale.toml`: speed of the whole run over {name}", gain, target, "{:.1f}", TIMING)
        rows.append(cost_row(f"`multiscale.toml`, {name}, scaled", timing.cells, timing.time_step, steps, seconds))
    add_waiting(findings, "multiscale", local)
    return rows


def local_steps(findings: Findings, ranks: int) -> None:
    rows = platform(findings, ranks) + multiscale(findings, ranks)
    findings.add_table(["Run", "Cells", "Longest step (ps)", "Steps", "Time (s)"], rows)
