"""The speed of a rank with neighbours on all sides, that of many subgrids, and a projection from them."""
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from benchmarks.timing import BYTES_PER_UPDATE, add_profiles, middle_runs
from lib import solver
from lib.record import TIMING
from lib.report import Findings
from lib.solver import INPUTS, Case

BOX, OPEN, ARRAY = (INPUTS / f"{name}.toml" for name in ("speed_box", "speed_open", "subgrid_array"))
PERIODIC: Case = {f"boundary.{axis}": "periodic" for axis in "xyz"}
LOCAL: Case = {"run.local_steps": True, "run.steps": 32}

LATENCY = 2e-6
LINK_BANDWIDTHS = np.array([0.2e9, 2e9])
MEMORY_BANDWIDTH = 3.6e9


def cubes(side: int, ranks: int) -> Case:
    return {"grid.cells": [side, side, side * ranks], "grid.max": [200, 200, 200 * ranks]}


def ratio(first: Case, second: Case) -> float:
    return float(first["cells_per_second"] / second["cells_per_second"])


def interior(findings: Findings, ranks: int) -> None:
    runs: dict[str, Case] = {}
    sizes: dict[str, Case] = {"200³ cells": {}, "100³ a rank": {**cubes(100, ranks), "run.steps": 1200}}
    for name, size in sizes.items():
        walled, periodic = middle_runs(5, findings.scratch, ranks, (BOX, size), (BOX, {**size, **PERIODIC}))
        findings.at_least(f"Periodic over walled, at {name}", ratio(periodic, walled), 0.85, "{:.2f}", TIMING)
        runs |= {f"walled, {name}": walled, f"periodic, {name}": periodic}
    plain, local, one_step = middle_runs(
        3, findings.scratch, ranks, (OPEN, {}), (ARRAY, LOCAL), (ARRAY, {"run.steps": 96})
    )
    for name, run, target in (("local steps", local, 0.8), ("one step", one_step, None)):
        findings.at_least(
            f"`subgrid_array.toml` with {name}, over `speed_open.toml`", ratio(run, plain), target, "{:.2f}", TIMING
        )
    add_profiles(findings, ranks, runs | {"open": plain, "array, local steps": local, "array, one step": one_step})


@dataclass
class Model:
    name: str
    case: Path
    settings: Case
    rate: float  # of one core, in the units of the partition's cost
    counts: tuple[int, ...]


def projected_row(model: Model, count: int, folder: Path) -> list[str]:
    report = solver.check(model.case, folder, "--ranks", count, settings=model.settings)
    cost, streamed, neighbours, halo = (
        np.array([part[key] for part in report["partition"]], dtype=float)
        for key in ("cost", "streamed_bytes", "neighbours", "halo_bytes")
    )
    work = np.maximum(cost / model.rate, streamed / MEMORY_BANDWIDTH)
    substeps = max(report["time_step"] / region["time_step"] for region in report["regions"])
    latency = 3 * LATENCY * neighbours * substeps
    steps = [np.max(work + latency + halo / bandwidth) for bandwidth in LINK_BANDWIDTHS]
    return [
        model.name,
        f"{report['cells']:,}",
        f"{count:,}",
        f"{report['imbalance']:.2f}",
        f"{neighbours.max():.0f}",
        f"{halo.max() / 1e3:.0f}",
        f"{streamed.sum() / cost.sum() / BYTES_PER_UPDATE:.0%}",
        *(f"{step * 1e3:.2f} ms, {work.mean() / step:.0%}" for step in steps),
    ]


def projection(findings: Findings, ranks: int) -> None:
    folder, size = findings.scratch, cubes(100, ranks)
    walled, periodic, array = middle_runs(3, folder, ranks, (BOX, size), (BOX, {**size, **PERIODIC}), (ARRAY, LOCAL))
    plain_rate = periodic["cells_per_second"] / ranks
    cost = sum(part["cost"] for part in solver.check(ARRAY, folder, settings=LOCAL)["partition"])
    array_rate = cost * array["steps"] / array["seconds"]["stepping"] / ranks * ratio(periodic, walled)
    models = [
        Model("open box", OPEN, {"grid.cells": 1600}, plain_rate, (512, 4096)),
        Model("open box", OPEN, {"grid.cells": 3200}, plain_rate, (4096,)),
        Model("array", ARRAY, LOCAL, array_rate, (64, 512, 4096)),
        Model("array", ARRAY, {**LOCAL, "grid.cell_size": 0.25}, array_rate, (512, 4096)),
    ]
    findings.add_table(
        [
            "Model",
            "Cells",
            "Ranks",
            "Imbalance",
            "Most neighbours",
            "Largest halo (kB a step)",
            "Work from memory",
            "Step and efficiency at 0.2 GB/s",
            "At 2 GB/s",
        ],
        [projected_row(model, count, folder) for model in models for count in model.counts],
    )
    findings.parts.append(f"The interior rank updates {plain_rate / 1e6:.0f} Mcells/s here.")
