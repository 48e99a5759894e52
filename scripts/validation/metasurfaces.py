"""Unit cells, dispersive materials and a finite array."""
import json
import sys
from itertools import zip_longest
from pathlib import Path

import numpy as np

from lib import solver
from lib.record import ROUNDING
from lib.report import CORES, YARDSTICK, Findings, cost_row
from lib.solver import INPUTS, Array, Case
from validation import models, reflectarray_design
from yeenest_plot.style import panels


def slabs(findings: Findings) -> None:
    for name, material in models.SLABS.items():
        errors = np.max(
            [
                models.slab_errors(
                    material,
                    solver.run(models.slab_case(material, [models.slab_subgrid(place, rule)]), findings.scratch)[
                        "s_parameters/s"
                    ],
                )
                for place in ("in", "across")
                for rule in models.RULES
            ],
            axis=0,
        )
        findings.at_most(f"{name}: magnitude", errors[0], 0.01, "{:.4f}")
        findings.at_most(f"{name}: phase", errors[1], 2, "{:.2f}°")


def grating(findings: Findings) -> None:
    frequency, s, exact = models.grating(findings.scratch, 12)
    findings.at_most("Complex R and T: difference from Weinstein", abs(s[:, :, :2] - exact).max(), 0.02, "{:.4f}")
    findings.at_most(
        "Difference between power out and power in", abs((abs(s) ** 2).sum(axis=1) - 1).max(), 0.005, "{:.3%}"
    )
    figure, (axis,) = panels(size=(6, 3.6))
    for port, name in enumerate(("E across the strips", "E along them")):
        axis.plot(frequency / 1e9, abs(exact[:, port, port]), label="_" * port + "Weinstein", **YARDSTICK)
        axis.plot(frequency / 1e9, abs(s[:, port, port]), "o", label=name)
    axis.set(xlabel="Frequency (GHz)", ylabel="|R|", xmargin=0.03)
    axis.legend()
    findings.add_figure(figure, "Reflection of a strip grating")


def poles(findings: Findings) -> None:
    undamped: Case = {"drude": [{"plasma_frequency": 1e9}], "lorentz": [{"strength": 3, "frequency": 4e9}]}
    # This one keeps the field out, so its block alone would leave the other poles idle.
    stiff: Case = {**undamped, "drude": [{"plasma_frequency": 5e11}]}
    lossy: Case = {**undamped, "debye": [{"strength": 2, "relaxation_time": 1e-10}]}
    for rule in models.RULES:

        def run(material: Case, settings: Case) -> solver.Results:
            objects = [solver.box("stiff", [2, 5, 3], [6, 9, 6]), solver.box("dispersive", [7, 3, 7], [10, 6, 10])]
            return solver.run(
                INPUTS / "cavity.toml",
                findings.scratch,
                CORES,
                {
                    "material": {"stiff": stiff, "dispersive": material},
                    "object": objects,
                    "subgrid.0.interface": rule,
                    "run.precision": "double",
                    **settings,
                },
            )

        audit = run(lossy, {"run.steps": 5000, "energy": {"audit": True, "every": 10}})
        supplied, dissipated, stored = (audit[f"energy/{name}"] for name in ("supplied", "dissipated", "stored"))
        imbalance = abs(supplied - dissipated - stored).max() / stored.max()
        findings.at_most(f"`{rule}`: imbalance of the audit, of the peak", imbalance, 1e-11, allowance=ROUNDING)
        # The audit of a cavity whose poles do nothing balances too. The Debye pole is the only loss.
        findings.at_least(f"`{rule}`: share of the energy that the poles absorb", dissipated[-1] / supplied[-1], 1e-6)
        kept = run(undamped, {})["energy/stored"][1:]
        drift = abs(kept / kept[0] - 1).max()
        findings.at_most(f"`{rule}`: drift of the energy in a million steps", drift, 1e-10, allowance=ROUNDING)


def extrapolated(curves: dict[float, Array], coarse: float, fine: float) -> Array:
    """Richardson's value at a cell size of zero, from two sizes. The order is one, because the field is singular at
    the edges of the metal, and because a face of the metal has its place only to a part of a cell."""
    return (coarse * curves[fine] - fine * curves[coarse]) / (coarse - fine)


def compare_with_meep(findings: Findings, ours: dict[float, Array], meep: dict[float, Array]) -> Array:
    """Takes reflectances by cell size in nm, coarsest first, and returns the reference. Neither the reference nor any
    target depends on yeenest."""
    reference = extrapolated(meep, 10, 5)

    def distance(curve: Array) -> float:
        return float(abs(curve - reference).max())

    uncertainty = distance(extrapolated(meep, 20, 10))
    findings.at_most("Uncertainty of the reference", uncertainty, None, "{:.4f}")
    findings.at_most(
        "yeenest, extrapolated: difference from the reference",
        distance(extrapolated(ours, *list(ours)[-2:])),
        uncertainty,
        "{:.4f}",
    )
    findings.at_most(
        "yeenest on 5 nm cells: difference from the reference", distance(ours[5]), distance(meep[5]), "{:.4f}"
    )
    for name, curves in (("yeenest", ours), ("Meep", meep)):
        distances = np.array([distance(curve) for curve in curves.values()])
        findings.at_most(
            f"{name}: difference after a refinement over that before, at worst",
            (distances[1:] / distances[:-1]).max(),
            1,
            "{:.2f}",
        )
    return reference


def run_meep_cell(size: float) -> tuple[Array, float]:
    text = solver.output_of(
        solver.execute([*solver.launcher(CORES), sys.executable, "-m", "validation.meep_cell", size])
    )
    peer = json.loads(next(line for line in text.splitlines() if line.startswith("{")))
    return np.array(peer["reflectance"]), peer["seconds"]


def run_plasmonic_cell(size: float, folder: Path) -> tuple[Array, float]:
    """All cells shrink together. A higher ratio alone would leave the root grid's error in the limit."""
    settings = {"subgrid.0.ratio": 2, "grid.cell_size": 2 * size, "boundary.pml_cells": round(80 / size)}
    results = solver.run(INPUTS / "plasmonic.toml", folder, CORES, settings)
    return abs(results["s_parameters/s"][:, 0, 0]) ** 2, results.summary["seconds"]["total"]


def plasmonic(findings: Findings) -> None:
    runs = {
        "yeenest": {size: run_plasmonic_cell(size, findings.scratch) for size in (10, 5, 10 / 3)},
        "Meep": {size: run_meep_cell(size) for size in (20, 10, 20 / 3, 5)},
    }
    ours, meep = ({size: curve for size, (curve, _) in sizes.items()} for sizes in runs.values())
    reference = compare_with_meep(findings, ours, meep)
    findings.add_table(
        ["Solver", "Finest cell (nm)", "Difference from the reference", "Time (s)"],
        [
            (name, f"{size:.3g}", f"{abs(curve - reference).max():.4f}", f"{seconds:.1f}")
            for name, sizes in runs.items()
            for size, (curve, seconds) in sizes.items()
        ],
    )
    band = np.linspace(150, 450, len(reference))
    figure, (spectrum, differences) = panels(2)
    spectrum.plot(band, reference, label="reference: Meep, extrapolated", **YARDSTICK)
    differences.plot(band, 0 * band, **YARDSTICK)
    for name, curve, style in (
        ("yeenest, extrapolated", extrapolated(ours, *list(ours)[-2:]), "-"),
        ("yeenest, 5 nm", ours[5], "--"),
        ("Meep, 5 nm", meep[5], ":"),
    ):
        spectrum.plot(band, curve, style, label=name)
        differences.plot(band, curve - reference, style)
    spectrum.set(xlabel="Frequency (THz)", ylabel="Reflectance")
    differences.set(xlabel="Frequency (THz)", ylabel="Difference from the reference")
    spectrum.legend()
    findings.add_figure(figure, "Reflectance of the plasmonic cell")


def compare_design(findings: Findings, name: str, table: str) -> None:
    """Keeps a new design's table in the study's folder, and holds the example's to it."""
    (findings.scratch / name).write_text(table)
    rows = zip_longest(table.splitlines(), (INPUTS / name).read_text().splitlines())
    findings.at_most("Rows of the table that differ from a new design", sum(a != b for a, b in rows), 0, "{:.0f}")


def reflectarray(findings: Findings) -> None:
    width, phase = reflectarray_design.element_phases(findings.scratch / "sweep")
    compare_design(findings, "reflectarray.csv", reflectarray_design.table(width, phase))

    path = INPUTS / "reflectarray.toml"
    one, five, nested = (solver.run(path, findings.scratch / f"ranks-{ranks}", ranks) for ranks in (1, 5, CORES))
    case = solver.load(path)
    elements = {"table": case["array"][0]["table"], "object": case["array"][0]["object"]}
    lines = solver.run(
        path,
        findings.scratch / "graded",
        CORES,
        {"grid": models.graded(case, nested["model/subgrids"] * 1e3, 5), "array": [elements]},
    )
    theta = one["far_field/theta"]
    angles = np.append(-theta[::-1], theta)
    cuts = {
        name: 10 * np.log10(np.append(run["far_field/rcs"][0, ::-1, 2], run["far_field/rcs"][0, :, 0]))
        for name, run in (("subgrids", nested), ("graded", lines))
    }
    findings.at_most(
        "Direction of the beam: difference from the design",
        abs(angles[cuts["subgrids"].argmax()] - reflectarray_design.BEAM_DEGREES),
        1,
        "{:.1f}°",
    )
    findings.at_most(
        "Level of the beam: difference from the graded mesh",
        abs(cuts["subgrids"].max() - cuts["graded"].max()),
        0.5,
        "{:.1f} dB",
    )
    findings.at_most(
        "Values of the pattern that differ between 1 and 5 ranks",
        (one["far_field/rcs"] != five["far_field/rcs"]).sum(),
        0,
        "{:.0f}",
    )
    findings.add_table(
        ["Mesh", "Cells", "Steps", "Time (s)", "Beam (dB m²)"],
        [[*cost_row(name, run), f"{cuts[name].max():.2f}"] for name, run in zip(cuts, (nested, lines))],
    )
    figure, (element, pattern) = panels(2)
    element.plot(width, np.degrees(np.unwrap(np.radians(phase))), "o-")
    element.set(
        xlabel="Patch width (mm)", ylabel="Reflection phase (degrees)", title="The element, from a sweep", xmargin=0.03
    )
    for (name, cut), style in zip(cuts.items(), ("-", "--")):
        pattern.plot(angles, cut, style, label=name)
    pattern.set(
        xlabel="Angle from the normal (degrees)", ylabel="RCS (dB m²)", title="The 16 × 16 array", ylim=(-25, 20)
    )
    pattern.legend()
    findings.add_figure(figure, "The reflectarray's element and beam")
