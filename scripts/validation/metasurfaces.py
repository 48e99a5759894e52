"""Unit cells, dispersive materials and a finite array."""
import json
import sys

import numpy as np

from lib import solver, theory
from lib.report import CORES, YARDSTICK, Findings, cost_row
from lib.solver import INPUTS, Array, Case
from validation import models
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
    findings.at_most(
        "Complex R and T less Weinstein's, both polarisations", abs(s[:, :, :2] - exact).max(), 0.02, "{:.4f}"
    )
    findings.at_most("Power out less power in", abs((abs(s) ** 2).sum(axis=1) - 1).max(), 0.005, "{:.3%}")
    figure, (axis,) = panels(size=(6, 3.6))
    for port, name in enumerate(("E across the strips", "E along them")):
        axis.plot(frequency / 1e9, abs(exact[:, port, port]), label="_" * port + "Weinstein", **YARDSTICK)
        axis.plot(frequency / 1e9, abs(s[:, port, port]), "o", label=name)
    axis.set(xlabel="Frequency (GHz)", ylabel="|R|", xmargin=0.03)
    axis.legend()
    findings.add_figure(figure, "Reflection of a strip grating")


def poles(findings: Findings) -> None:
    undamped: Case = {"drude": [{"plasma_frequency": 5e11}], "lorentz": [{"strength": 3, "frequency": 4e9}]}
    lossy: Case = {**undamped, "debye": [{"strength": 2, "relaxation_time": 1e-10}]}
    for rule in models.RULES:

        def run(material: Case, settings: Case) -> solver.Results:
            objects = [solver.box("dispersive", [2, 5, 3], [6, 9, 6])]
            return solver.run(
                INPUTS / "cavity.toml",
                findings.scratch,
                CORES,
                {
                    "material": {"dispersive": material},
                    "object": objects,
                    "subgrid.0.interface": rule,
                    "run.precision": "double",
                    **settings,
                },
            )

        books = run(lossy, {"run.steps": 5000, "energy": {"audit": True, "every": 10}})
        imbalance = books["energy/supplied"] - books["energy/dissipated"] - books["energy/stored"]
        findings.at_most(
            f"`{rule}`: imbalance of the audit, of the peak", abs(imbalance).max() / books["energy/stored"].max(), 1e-11
        )
        stored = run(undamped, {})["energy/stored"][1:]
        findings.at_most(f"`{rule}`: drift of the energy in a million steps", abs(stored / stored[0] - 1).max(), 1e-10)


def plasmonic(findings: Findings) -> None:
    curves: dict[str, dict[float, tuple[Array, float]]] = {"yeenest": {}, "Meep": {}}
    for ratio in (1, 2, 3, 4, 6):
        results = solver.run(INPUTS / "plasmonic.toml", findings.scratch, CORES, {"subgrid.0.ratio": ratio})
        curves["yeenest"][20 / ratio] = (
            abs(results["s_parameters/s"][:, 0, 0]) ** 2,
            results.summary["seconds"]["total"],
        )
    for size in (20, 10, 20 / 3, 5):
        text = solver.output_of(
            solver.execute([*solver.launcher(CORES), sys.executable, "-m", "validation.meep_cell", size])
        )
        peer = json.loads(next(line for line in text.splitlines() if line.startswith("{")))
        curves["Meep"][size] = np.array(peer["reflectance"]), peer["seconds"]
    finest = {name: runs[min(runs)][0] for name, runs in curves.items()}
    findings.at_most(
        "Reflectance less Meep's, both on their finest cells",
        abs(finest["yeenest"] - finest["Meep"]).max(),
        0.02,
        "{:.4f}",
    )
    findings.add_table(
        ["Solver", "Finest cell (nm)", "Time (s)", "Less its own finest", "Less the other's finest"],
        [
            (
                name,
                f"{size:.3g}",
                f"{seconds:.1f}",
                f"{abs(curve - finest[name]).max():.4f}",
                f"{abs(curve - finest[other]).max():.4f}",
            )
            for name, other in (("yeenest", "Meep"), ("Meep", "yeenest"))
            for size, (curve, seconds) in curves[name].items()
        ],
    )
    figure, (axis,) = panels(size=(6, 3.6))
    for (name, curve), style in zip(finest.items(), ("-", "--")):
        axis.plot(results["s_parameters/frequency"] / 1e12, curve, style, label=name)
    axis.set(xlabel="Frequency (THz)", ylabel="Reflectance")
    axis.legend()
    findings.add_figure(figure, "Reflectance of the plasmonic cell")


def design_reflectarray(findings: Findings, angle: float) -> tuple[Array, Array]:
    """Writes the table of the widths whose reflections add up best towards `angle`. Returns the sweep."""
    solver.output_of(
        solver.call(
            [
                "sweep",
                INPUTS / "reflectarray_cell.toml",
                "--vary",
                "parameters.width=1.2:10.2:16",
                "-o",
                findings.scratch / "sweep",
                "--overwrite",
                "--quiet",
            ]
        )
    )
    width, phase = np.loadtxt(findings.scratch / "sweep" / "sweep.csv", delimiter=",", skiprows=1, usecols=(0, 4)).T
    centres = (np.arange(16) - 7.5) * 15
    path = 2 * np.pi * 10e9 / theory.C0 * centres * 1e-3 * np.sin(np.radians(angle))
    # [common phase, column, width]: how much of each choice goes the wanted way.
    gains = np.cos(np.radians(phase) + path[:, None] + np.radians(np.arange(0, 360, 5))[:, None, None])
    chosen = width[gains[gains.max(axis=2).sum(axis=1).argmax()].argmax(axis=1)]
    (INPUTS / "reflectarray.csv").write_text(
        "x (mm),y (mm),width (mm)\n" + "".join(f"{x:g},{y:g},{w:g}\n" for y in centres for x, w in zip(centres, chosen))
    )
    return width, np.degrees(np.unwrap(np.radians(phase)))


def reflectarray(findings: Findings) -> None:
    width, phase = design_reflectarray(findings, 25)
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
    peak = angles[cuts["subgrids"].argmax()]
    findings.at_most(f"The beam ({peak:g}°) less the designed 25°", abs(peak - 25), 1, "{:.1f}°")
    findings.at_most(
        "Values of the pattern that differ between 1 and 5 ranks",
        (one["far_field/rcs"] != five["far_field/rcs"]).sum(),
        0,
        "{}",
    )
    findings.add_table(
        ["Mesh", "Cells", "Steps", "Time (s)", "Beam (dB m²)"],
        [[*cost_row(name, run), f"{cuts[name].max():.2f}"] for name, run in zip(cuts, (nested, lines))],
    )
    figure, (element, pattern) = panels(2)
    element.plot(width, phase, "o-")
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
