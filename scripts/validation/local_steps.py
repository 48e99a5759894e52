"""Subgrids with sub-steps: the links by themselves, and antennas against one global step."""
import numpy as np

from lib import solver
from lib.record import ROUNDING, Allowance
from lib.report import CORES, Findings, cost_row
from lib.solver import INPUTS, ROOT, Case
from validation import models

LOCAL: Case = {"run.local_steps": True}
LEVEL = Allowance("1 dB", decibels=1)


def links(findings: Findings) -> None:
    folder = findings.scratch
    for substeps in (2, 3, 5, 9):
        level = models.subgrid_reflection(folder, {"ratio": substeps, "substeps": substeps})
        findings.at_most(f"Reflection of an empty subgrid with {substeps} sub-steps", level, -50, "{:.1f} dB", LEVEL)
    errors = [abs(models.cavity_error(folder, cells, {"substeps": 3})) for cells in (12, 24)]
    findings.at_most("Error of a cavity's resonance at 24 cells a side", errors[1], 1e-3, "{:.3%}")
    findings.at_least("Order of that error, from 12 cells to 24", np.log2(errors[0] / errors[1]), 1.75, "{:.2f}")

    audited = solver.run(ROOT / "tests" / "data" / "local_steps.toml", folder, CORES, {"run.precision": "double"})
    findings.at_most(
        "Imbalance of the audit, over the peak energy", models.imbalance(audited), 1e-11, allowance=ROUNDING
    )

    # A pulse without a DC part leaves no static field that could hide a growing one.
    cavity: Case = {"subgrid.0.interface": "conforming", "source.0.waveform": {"frequency": 12e9, "bandwidth": 8e9}}
    for substeps in (2, 5, 9):
        settings = {**cavity, "subgrid.0.ratio": min(substeps, 5), "subgrid.0.substeps": substeps}
        results = solver.run(INPUTS / "cavity.toml", folder, settings=settings)
        stored, field = results["energy/stored"][1:], abs(results.trace("corner"))
        name = f"A million root steps in single precision, with {substeps} sub-steps"
        findings.at_most(f"{name}: largest energy over the first", stored[1:].max() / stored[0], 1, "{:.4f}")
        findings.at_most(
            f"{name}: last peak of E over the first", field[-100_000:].max() / field[:100_000].max(), 1, "{:.2f}"
        )


def local_antennas(findings: Findings) -> None:
    rows = []
    for name in ("patch_subgrid", "dipole", "platform"):
        case, settled = INPUTS / f"{name}.toml", {"run.decay": -60}
        one_step = solver.run(case, findings.scratch / "global", CORES, settled)
        local = solver.run(case, findings.scratch / "local", CORES, {**settled, **LOCAL})
        difference = np.abs(np.abs(local["s_parameters/s"]) - np.abs(one_step["s_parameters/s"])).max()
        findings.at_most(f"`{name}.toml`: largest difference in the magnitude of S11", difference, 0.01, "{:.4f}")
        if "far_field" in solver.load(case):
            gain = abs(10 * np.log10(local["far_field/gain"].max() / one_step["far_field/gain"].max()))
            findings.at_most(f"`{name}.toml`: difference in peak gain", gain, 0.1, "{:.3f} dB")
        audited = solver.run(case, findings.scratch / "audit", CORES, {**LOCAL, "energy.audit": True})
        share = audited["energy/links/dissipated"][-1].sum() / audited["energy/absorbed"][-1]
        findings.at_most(f"`{name}.toml`: loss in the link, over the radiated energy", share, 1e-3, "{:.1e}")
        rows += [cost_row(f"`{name}.toml`, {steps}", run) for steps, run in (("one step", one_step), ("local", local))]
    findings.add_table(["Run", "Cells", "Steps", "Time (s)"], rows)
