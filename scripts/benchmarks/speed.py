"""Stepping speed beside openEMS and Meep."""
from benchmarks.timing import median, memory_bandwidth, time_meep, time_openems, time_yeenest
from lib import solver
from lib.report import Findings, machine
from lib.solver import INPUTS

REPEATS = 3
BYTES_PER_UPDATE = 48  # six single-precision values, read and written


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
            f"Stepping speed on `{name}.toml` over openEMS's", ours.speed / openems.speed, target, "{:.1f}"
        )
        if name == "speed_box":
            findings.at_most("Set-up on `speed_box.toml` over openEMS's", ours.setup / openems.setup, 0.1, "{:.3f}")
        rows += [
            (f"`{name}.toml`", who, f"{timing.speed:.0f}", f"{timing.setup:.2f}", f"{ours.speed / timing.speed:.1f}")
            for who, timing in (("yeenest", ours), ("openEMS", openems), ("Meep", meep))
        ]
    findings.add_table(["Case", "Solver", "Mcells/s", "Set-up (s)", "yeenest's speed over it"], rows)
    bandwidth = memory_bandwidth(ranks)
    findings.parts.append(
        f"Measured on {machine()}, whose memory moves {bandwidth / 1e9:.0f} GB/s. A sweep that streams every field "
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
    findings.at_least(
        f"Whole run ({whole['seconds']['total']:.0f} s) over openEMS on the graded mesh ({theirs:.0f} s)",
        theirs / whole["seconds"]["total"],
        15,
        "{:.1f}",
    )
    findings.at_least(
        f"Cell updates ({many.speed:.0f} M/s) over a plain grid's ({plain.speed:.0f} M/s)",
        many.speed / plain.speed,
        0.8,
        "{:.2f}",
    )
    findings.at_least(f"{ranks} ranks over one", many.speed / one.speed, 0.85 * ranks, "{:.2f}")
    runs = [solver.Results(folder / "plain").summary, whole]
    findings.add_table(
        ["Nanoseconds per cell and step", *whole["phases"]],
        [
            (
                name,
                *(
                    f"{phase['mean'] * ranks / run['cells'] / run['steps'] * 1e9:.2f}"
                    for phase in run["phases"].values()
                ),
            )
            for name, run in zip(("plain grid", "meta-screen"), runs)
        ],
    )
