"""An infinite array between Bloch walls, against the surface wave of its slab."""
from pathlib import Path

import numpy as np
from scipy.optimize import brentq

from lib import solver
from lib.report import Findings
from lib.theory import C0
from validation.metal import each


def blind_angle(epsilon: float, height: float, period: float, frequency: float) -> float:
    """Where the first order backwards has the wavenumber of the slab's TM0 wave, in degrees."""
    k = 2 * np.pi * frequency / C0

    def mismatch(index: float) -> float:
        inside, outside = k * np.sqrt(epsilon - index**2), k * np.sqrt(index**2 - 1)
        return float(inside * np.sin(inside * height) - epsilon * outside * np.cos(inside * height))

    return float(np.degrees(np.arcsin(2 * np.pi / (k * period) - brentq(mismatch, 1, np.sqrt(epsilon)))))


def reflection(folder: Path, scan: float) -> float:
    results = solver.run(solver.INPUTS / "dipole_array.toml", folder, 1, {"parameters.scan": scan})
    return float(abs(results["s_parameters/s"][0, 0, 0]))


def scan_blindness(findings: Findings) -> None:
    angles = np.array([0, 30, 40, 44, 44.5, 45, 45.5, 46, 46.5, 47, 50, 60])
    sizes = each(findings, reflection, [(angle,) for angle in angles])
    blind = angles[sizes.argmax()]
    exact = blind_angle(2.55, 5.7e-3, 15e-3, 10e9)
    findings.at_most(
        "Angle of the largest reflection, from the surface wave's", abs(blind - exact), 2, "{:.1f} degrees"
    )
    findings.at_least("Reflection there", sizes.max(), 0.95, "{:.3f}")
    findings.add_table(
        ["Scan (degrees)", *(f"{angle:g}" for angle in angles)],
        [["Active reflection", *(f"{size:.3f}" for size in sizes)]],
    )
    findings.parts.append(f"The surface wave puts the blindness at {exact:.1f} degrees.")
