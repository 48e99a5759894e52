"""Conformal metal on coarse cells, against closed forms and nec2c."""
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any, Callable, Iterable

import numpy as np

from lib import theory
from lib.record import ROUNDING
from lib.report import CORES, Findings
from lib.solver import Array, box
from validation import metal_models as metal
from validation import models, random_metal


def each(findings: Findings, model: Callable[..., Any], arguments: Iterable[tuple[Any, ...]]) -> Array:
    """What model(folder, *arguments) gives for each tuple, with a run on every core."""

    def solve(index: int, own: tuple[Any, ...]) -> Any:
        return model(findings.scratch / str(index), *own)

    with ThreadPoolExecutor(CORES) as pool:
        return np.array(list(pool.map(solve, *zip(*enumerate(arguments)))))


def coarse_metal(findings: Findings) -> None:
    folder = findings.scratch
    coax = each(findings, metal.coax_error, [((0, 0),), ((0.11, 0.07),), ((0, 0), "copper")])
    findings.at_most("Coax, 12 cells across: resonance", abs(coax).max(), 0.005, "{:.2%}")

    cavity = abs(each(findings, metal.round_cavity_errors, [(n, s) for n in (20, 40) for s in ((0, 0), (0.3, 0.45))]))
    findings.at_most("Round cavity, 20 cells across: TM010 and TE111", cavity[:2].max(), 0.004, "{:.2%}")
    findings.at_least(
        "Round cavity: order from 20 to 40 cells", np.log2(cavity[:2].max() / cavity[2:].max()), 1.7, "{:.2f}"
    )

    directions = (0, 0, 1), (1, 0, 1), (1, 1, 1), (1, 0.3, 2.7), (1, 2, 2.4)
    wires = abs(each(findings, metal.dipole_errors, [(d, r) for r in (0.27, 0.03, 0.5) for d in directions]))[:, 0]
    findings.at_most("Dipole at 45°, radius 0.135 cells: resonance", wires[1], 0.02, "{:.2%}")
    findings.at_most("Dipoles in five directions, radius 0.015 to 0.25 cells: resonance", wires.max(), 0.02, "{:.2%}")

    thick = [box("copper", [0, 0, low], [100, 7.5, low + 0.5]) for low in (-0.5, 1)]
    thin = [{**box("copper", [0, 0, z], [100, 7.5, z]), "thickness": 0.035} for z in (0, 1)]
    for name, plates in (("solid", thick), ("35 µm", thin)):
        findings.at_most(f"Copper plates, {name}: loss", abs(metal.plate_loss(folder, plates) - 1).max(), 0.1, "{:.1%}")

    films = each(
        findings,
        metal.film_transmission,
        [({"conductivity": s}, 10 / s) for s in (9900, 10100, 1e5)] + [({"sheet_resistance": 100}, 0)],
    )
    findings.at_most("Films of 100 ohms a square: S21", abs(films - 200 / (200 + theory.ETA0)).max(), 0.005, "{:.4f}")
    slots = each(findings, metal.slot_transmission, [(3.2,), (3.0,), (3.55,)])
    findings.at_most(
        "Slot 0.86 cells wide: S21",
        abs(slots - theory.slot_transmission(0.007, 0.0006, np.array([5e9, 10e9, 20e9]))).max(),
        0.05,
        "{:.3f}",
    )
    findings.at_most("Layer 0.2 cells thick: capacitance", abs(metal.layer_error(folder)), 0.02, "{:.2%}")

    # The staircase converges at first order, and from the other side.
    stairs = [metal.patch_match(folder, ratio, {"mesh.metal": "staircase"}, CORES) for ratio in ([4, 4, 6], [8, 8, 12])]
    converged = 2 * stairs[1] - stairs[0]
    match = metal.patch_match(folder, [2, 2, 4], ranks=CORES)
    findings.at_most("Patch, 16 cells long: best match", abs(match / converged - 1), 0.01, "{:.2%}")
    findings.parts.append(
        f"The patch is matched at {match / 1e9:.3f} GHz, and the staircase tends to {converged / 1e9:.3f}."
    )


def microstrip(findings: Findings) -> None:
    exact = theory.microstrip_impedance(3, 1.5, 4.15)
    for cells, bound in ((2, 0.03), (4, 0.01)):
        cell = 3 / cells
        lines = each(findings, metal.microstrip_line, [(cell, shift * cell, {}) for shift in np.linspace(0, 0.5, 6)])
        findings.at_most(f"Impedance at {cells} cells across", abs(lines[:, 0].real / exact - 1).max(), bound, "{:.2%}")
    places = [(centre, 3) for centre in np.linspace(0, 0.375, 6)] + [(0, width) for width in np.linspace(3.1, 4.4, 14)]
    echoes = each(findings, metal.crossing_reflection, places)
    findings.at_most("Reflection at an interface up to 6 GHz, at worst", echoes.max(), -35, "{:.1f} dB")
    findings.at_most("The same, at the median", float(np.median(echoes)), None, "{:.1f} dB")


def mie_error(folder: Path, material: str, cells: int, centre: tuple[float, ...]) -> float:
    results = metal.run(metal.sphere_case(material, cells, centre), folder)
    return float(models.mie_error(results, 0.016, 4 if material == "glass" else None).max())


def coarse_surfaces(findings: Findings) -> None:
    grating = each(findings, metal.grating_error, [(shift,) for shift in np.linspace(0, 0.8, 5)]).max(axis=0)
    for name, error in zip(("across", "along"), grating):
        findings.at_most(f"Grating at 20 cells a period, E {name} the strips: complex R and T", error, 0.01, "{:.4f}")

    widths = np.linspace(5.625, 7.5, 26)
    coarse, fine = (
        np.unwrap(each(findings, metal.patch_phase, [(w, cell) for w in own]), period=360)
        for own, cell in ((widths, 0.75), (widths[::5], 0.1875))
    )
    converged = np.polyval(np.polyfit(widths[::5], fine, 4), widths)
    slopes = np.diff(coarse) / np.diff(converged)
    findings.at_most("Reflectarray cell: change of phase for a tenth of a cell", abs(slopes - 1).max(), 0.5, "{:.0%}")
    findings.at_most("Reflectarray cell: phase", abs(coarse - converged).max(), None, "{:.1f}°")

    centres = (0, 0, 0), (0.3, 0.2, 0.4)
    pec = each(findings, mie_error, [("pec", 10, centre) for centre in centres])
    findings.at_most("pec sphere of radius 10 cells: RMS difference from Mie", pec.max(), 0.25, "{:.3f} dB")
    glass = each(findings, mie_error, [("glass", cells, centres[1]) for cells in (10, 20)])
    findings.at_most("Glass sphere of radius 10 cells: RMS difference from Mie", glass[0], None, "{:.2f} dB")
    findings.at_least("Glass sphere: order from 10 to 20 cells", np.log2(glass[0] / glass[1]), None, "{:.2f}")


def random_cavities(findings: Findings) -> None:
    audits = each(
        findings, random_metal.audit, [(random_metal.cavity(seed, random_metal.LOSSY),) for seed in range(20)]
    )
    findings.at_most("Imbalance of the audit, of the peak", audits[:, 0].max(), 1e-11, allowance=ROUNDING)
    findings.at_least("Share of the energy that is lost in those runs", audits[:, 1].min(), 1e-5)
    cavities = [random_metal.cavity(1, materials) for materials in (["pec"], random_metal.LOSSY)]
    cavities[0]["run"]["local_steps"] = False  # links lose a little, and this one must keep its energy
    (drift, lossless), (rise, lossy) = each(findings, random_metal.growth, [(case, 1_000_000) for case in cavities])
    findings.at_most("A million steps of pec: rise of the energy", abs(drift), 1e-10, allowance=ROUNDING)
    findings.at_most("A million steps with loss: rise of the energy", rise, 0)
    findings.at_most("A million steps: H at the end over H at the start", max(lossless, lossy), 1.2, "{:.2f}")
    lowest = each(
        findings, random_metal.lowest_resonance, [(random_metal.cavity(seed, ["pec"], 4.5),) for seed in range(40)]
    )
    findings.at_least("Lowest resonance over the empty cavity's fundamental", lowest.min(), 0.9, "{:.3f}")
