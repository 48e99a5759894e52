"""Unit cells at a fixed angle, against Fresnel's formulas and coupled waves."""
from pathlib import Path

import numpy as np

from lib import solver
from lib.report import Findings
from lib.solver import Array
from validation import angle_models
from validation.angle_models import SLABS
from validation.metal import each

BREWSTER = float(np.degrees(np.arctan(np.sqrt(SLABS["dielectric"]["permittivity"]))))
ANGLES = [0, 15, 30, 45, 60, BREWSTER, 75]


def slab_figures(folder: Path, name: str, theta: float, phi: float) -> list[float]:
    results = solver.run(angle_models.slab_case(SLABS[name], theta, phi), folder)
    s, exact = results["s_parameters/s"], angle_models.fresnel(SLABS[name], np.sin(np.radians(theta)))
    summary = results.summary
    return [
        *angle_models.slab_errors(s, exact),
        abs(s[:, 1, 1]).max(),
        summary["wavevector_runs"],
        len(summary["warnings"]),
    ]


def oblique_slabs(findings: Findings) -> None:
    runs, warnings = [], 0
    for phi, name in zip((0, 30, 90), SLABS):
        found = each(findings, slab_figures, [(name, theta, phi) for theta in ANGLES])
        findings.at_most(f"{name}: magnitude", found[:, 0].max(), 0.01, "{:.4f}")
        findings.at_most(f"{name}: phase", found[:, 1].max(), 2, "{:.2f}°")
        if name == "dielectric":
            findings.at_most(
                "dielectric: TM reflection at Brewster's angle", found[ANGLES.index(BREWSTER), 2], 0.01, "{:.4f}"
            )
        runs.append([f"Runs, {name}", *(f"{count:.0f}" for count in found[:, 3])])
        warnings += found[:, 4].sum()
    findings.at_most("Warnings", warnings, 0, "{:.0f}")
    findings.add_table(["Theta (degrees)", *(f"{theta:.3g}" for theta in ANGLES)], runs)


def grating_figures(folder: Path, theta: float, phi: float) -> Array:
    results = solver.run(angle_models.grating_case(0.25, np.linspace(12e9, 26e9, 141), theta, phi), folder)
    efficiency = results["floquet/efficiency"][:, :, :2]
    error = abs(efficiency - abs(angle_models.grating_amplitudes(results, theta, phi)) ** 2).max()
    return np.array([error, abs(efficiency.sum(axis=(1, 3)) - 1).max(), results.summary["wavevector_runs"]])


def grating_orders(findings: Findings) -> None:
    incidences = [(0, 0), (20, 0), (35, 50), (60, 0)]
    found = each(findings, grating_figures, incidences)
    findings.at_most("Power of an order: difference from coupled waves", found[:, 0].max(), 0.01, "{:.4f}")
    findings.at_most("Sum of the orders: difference from 1", found[:, 1].max(), 0.005, "{:.2%}")
    findings.add_table(
        ["Theta, phi (degrees)", "Worst order", "Worst sum", "Runs"],
        [
            [f"{theta}, {phi}", f"{row[0]:.4f}", f"{row[1]:.2%}", f"{row[2]:.0f}"]
            for (theta, phi), row in zip(incidences, found)
        ],
    )
