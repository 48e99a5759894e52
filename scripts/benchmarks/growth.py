"""How memory, set-up and the partition grow with the model."""
import time

from lib import solver
from lib.record import ACCURACY, TIMING
from lib.report import Findings
from lib.solver import INPUTS, Case

ARRAY = INPUTS / "subgrid_array.toml"


def tenfold_models(scale: int) -> dict[str, Case]:
    """Settings of speed_box.toml with `scale` times the cells, objects or subgrids."""

    def repeated(low: float, high: float, count: list[int], pitch: int) -> Case:
        return {"min": [low] * 3, "max": [high] * 3, "repeat": {"count": count, "pitch": [pitch] * 3}}

    return {
        "cells": {"grid.cells": [200, 200, 100 * scale]},
        "objects": {"object": [{"shape": "box", "material": "pec", **repeated(2, 3, [60, 60, 6 * scale], 3)}]},
        "subgrids": {"subgrid": [{"ratio": 3, **repeated(2, 6, [16, 16, 2 * scale], 8)}]},
    }


def growth(findings: Findings, ranks: int) -> None:
    def cost(settings: Case) -> tuple[float, float]:
        summaries = [
            solver.run(INPUTS / "speed_box.toml", findings.scratch, ranks, {"run.steps": 8, **settings}).summary
            for _ in range(3)
        ]
        return sorted(s["seconds"]["setup"] for s in summaries)[1], ranks * summaries[0]["peak_bytes_per_rank"]["mean"]

    findings.at_most(
        "Peak memory at 300³ cells, all ranks, bytes a cell", cost({"grid.cells": 300})[1] / 300**3, 32, "{:.1f}"
    )
    for (name, small), large in zip(tenfold_models(1).items(), tenfold_models(10).values()):
        kinds = ("Set-up time", TIMING), ("Memory", ACCURACY)
        for (what, allowance), before, after in zip(kinds, cost(small), cost(large)):
            findings.at_most(f"{what} at ten times the {name}", after / before, 11, "{:.1f}", allowance)
    imbalance = max(
        solver.check(ARRAY, findings.scratch, "--ranks", n)["imbalance"] for n in (7, 64, 500, 1024, 3001, 4096)
    )
    findings.at_most("Modelled imbalance of `subgrid_array.toml`, worst of 7 to 4,096 ranks", imbalance, 1.15, "{:.3f}")
    start = time.perf_counter()
    solver.check(INPUTS / "speed_open.toml", findings.scratch, "--ranks", 4096, settings={"grid.cells": 4642})
    findings.at_most("`check --ranks 4096` on 1e11 cells", time.perf_counter() - start, 10, "{:.1f} s", TIMING)
