"""Stepping speed beside openEMS and Meep."""
from benchmarks.timing import (
    BYTES_PER_UPDATE,
    add_profiles,
    median,
    memory_bandwidth,
    time_meep,
    time_openems,
    time_yeenest,
)
from lib import solver
from lib.record import TIMING
from lib.report import Findings, machine
from lib.solver import INPUTS

REPEATS = 3


def speed(findings: Findings, ranks: int) -> None:
    folder = findings.scratch
    rows = []
    for name, target in (("speed_box", 2), ("speed_open", 5)):
        case = INPUTS / f"{name}.toml"
        ours, openems, meep = median(
            REPEATS,
            lambda: time_yeenest(case, folder, ranks),
            lambda: time_openems(case, folder / "openems", ranks, 100),
            lambda: time_meep(case, ranks, 40),
        )
        findings.at_least(
            f"Stepping speed on `{name}.toml` over openEMS's", ours.speed / openems.speed, target, "{:.1f}", TIMING
        )
        if name == "speed_box":
            findings.at_most(
                "Set-up on `speed_box.toml` over openEMS's", ours.setup / openems.setup, 0.1, "{:.3f}", TIMING
            )
        rows += [
            (f"`{name}.toml`", who, f"{timing.speed:.0f}", f"{timing.setup:.2f}", f"{ours.speed / timing.speed:.1f}")
            for who, timing in (("yeenest", ours), ("openEMS", openems), ("Meep", meep))
        ]
    findings.add_table(["Case", "Solver", "Mcells/s", "Set-up (s)", "yeenest's speed over it"], rows)
    bandwidth = memory_bandwidth(ranks)
    findings.parts.append(
        f"Measured on {machine()}, whose memory moves {bandwidth / 1e9:.0f} GB/s. A kernel that streams every field "
        f"once a step cannot pass {bandwidth / BYTES_PER_UPDATE / 1e6:.0f} Mcells/s at that rate."
    )


def subgridded(findings: Findings, ranks: int) -> None:
    folder, case, short = findings.scratch, INPUTS / "metascreen.toml", {"run.steps": 3000}
    equal_size = {**short, "grid.cells": 110, "boundary.pml_cells": 5}
    one, plain, many = median(
        2 * REPEATS - 1,
        lambda: time_yeenest(case, folder, 1, short),
        lambda: time_yeenest(INPUTS / "speed_open.toml", folder / "plain", ranks, equal_size),
        lambda: time_yeenest(case, folder, ranks, short),
    )
    whole = solver.run(case, folder, ranks).summary
    openems = time_openems(INPUTS / "metascreen_graded.toml", folder / "openems", ranks, 2000)
    theirs = openems.setup + openems.seconds_per_step * whole["steps"]
    ours = whole["seconds"]["total"]
    findings.at_least("Speed of the whole run over openEMS's on the graded mesh", theirs / ours, 15, "{:.1f}", TIMING)
    findings.at_least("Cell updates per second over a plain grid's", many.speed / plain.speed, None, "{:.2f}", TIMING)
    findings.at_least("Parallel efficiency, against one rank", many.speed / one.speed / ranks, 0.85, "{:.2f}", TIMING)
    findings.parts.append(
        f"On {ranks} ranks the whole run takes {ours:.0f} s, and openEMS {theirs:.0f} s. The meta-screen steps at "
        f"{many.speed:.0f} Mcells/s, and the plain grid at {plain.speed:.0f}."
    )
    add_profiles(findings, ranks, {"plain grid": solver.Results(folder / "plain").summary, "meta-screen": whole})
