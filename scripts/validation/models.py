"""Small models with known answers, which the validation and the tests share."""
import re
import subprocess
from pathlib import Path
from typing import Sequence

import numpy as np
from scipy.optimize import minimize_scalar
from scipy.signal.windows import chebwin

from lib import solver, theory
from lib.solver import Array, Case, box

RULES = ["averaged", "conforming"]
OPEN = dict.fromkeys("xyz", "pml")
SLAB_FREQUENCIES = np.linspace(4e9, 16e9, 25)
SLABS: dict[str, Case] = {
    "dielectric": {"permittivity": 4, "conductivity": 0.2},
    "Drude": {"drude": [{"plasma_frequency": 12e9, "collision_frequency": 2e9}]},
    "Lorentz": {
        "permittivity": 1.5,
        "lorentz": [
            {"strength": 1, "frequency": 9e9, "linewidth": 3e9},
            {"strength": 0.5, "frequency": 20e9, "linewidth": 1e9},
        ],
    },
    "Debye": {"permittivity": 2, "debye": [{"strength": 3, "relaxation_time": 20e-12}]},
}


def plane_port(direction: str, width: float, z: float, depth: float | None = None) -> Case:
    return {"type": "plane", "direction": direction, "min": [0, 0, z], "max": [width, depth or width, z]}


def lumped_port(direction: str, low: Sequence[float], high: Sequence[float], impedance: float = 50) -> Case:
    return {"type": "lumped", "direction": direction, "min": low, "max": high, "impedance": impedance}


def current(direction: str, waveform: Case, **where: object) -> Case:
    return {"type": "current", "direction": direction, "waveform": waveform, **where}


def guide(width: int = 8, length: int = 120, frequencies: Sequence[float] = (10e9,), **extra: object) -> Case:
    """A TEM guide of 1 mm cells along z, with E along x, a current sheet at z = 20 and a probe at z = 30."""
    return {
        "grid": {"min": [0, 0, 0], "max": [width, width, length], "cells": [width, width, length]},
        "boundary": {"x": "pec", "y": "pmc", "z": "pml"},
        "source": [current("x", {"frequency": 12e9, "bandwidth": 10e9}, min=[0, 0, 20], max=[width, width, 20])],
        "probe": [{"name": "front", "field": "Ex", "at": [0.5, 1, 30], "frequencies": frequencies}],
        "run": {"duration": 1.5e-9, "precision": "double"},
        **extra,
    }


def imbalance(results: solver.Results, group: str = "energy") -> float:
    """The most by which an audit's totals miss the stored energy, over the peak of that."""
    stored, supplied, dissipated, absorbed = (
        results[f"{group}/{name}"] for name in ("stored", "supplied", "dissipated", "absorbed")
    )
    return float(abs(supplied - dissipated - absorbed - stored).max() / stored.max())


def subgrid_reflection(folder: Path, subgrid: Case) -> float:
    """Of an empty subgrid in a TEM guide, in dB, at 20 cells a wavelength."""
    frequencies = [theory.C0 / 0.020]
    subgrids = [{"min": [2, 2, 60], "max": [6, 6, 66], **subgrid}]
    refined = solver.run(guide(frequencies=frequencies, subgrid=subgrids), folder / "refined")
    same_step = {"run.time_step": refined.summary["time_step"]}
    plain = solver.run(guide(frequencies=frequencies), folder / "plain", settings=same_step)
    return float(solver.decibels(refined.spectrum("front") / plain.spectrum("front") - 1)[0])


def strongest_line(results: solver.Results, probe: str, low: float, high: float) -> float:
    time, trace = results[f"probes/{probe}/time"], results.trace(probe)
    windowed = trace * chebwin(len(trace), 120)
    frequencies = np.linspace(low, high, 200)
    best = frequencies[abs(np.exp(-2j * np.pi * np.outer(frequencies, time)) @ windowed).argmax()]
    return float(
        minimize_scalar(
            lambda f: -abs(np.exp(-2j * np.pi * f * time) @ windowed),
            method="bounded",
            bounds=(best - (high - low) / 100, best + (high - low) / 100),
        ).x
    )


def cavity_error(folder: Path, cells: int, subgrid: Case) -> float:
    """Of the lowest resonance of a box with so many cells along each axis, and a subgrid in its middle."""
    exact = theory.C0 / 2 * np.hypot(1 / 0.060, 1 / 0.048)
    results = solver.run(
        {
            "grid": {"min": [0, 0, 0], "max": [60, 48, 36], "cells": cells},
            "subgrid": [{"min": [20, 16, 12], "max": [40, 32, 24], "ratio": 3, **subgrid}],
            "source": [current("z", {"frequency": exact, "bandwidth": 0.6e9}, min=[10, 8, 0], max=[10, 8, 36])],
            "probe": [{"name": "p", "field": "Ez", "at": [50, 40, 15]}],
            "run": {"duration": 16e-9, "precision": "double"},
        },
        folder,
    )
    return float(strongest_line(results, "p", 0.95 * exact, 1.05 * exact) / exact - 1)


def slab_case(material: Case, subgrids: list[Case]) -> Case:
    """A slab from z = 0 to 4 mm, with ports 2 mm from its faces."""
    return {
        "grid": {"min": [0, 0, -6], "max": [1, 1, 10], "cell_size": 0.25},
        "subgrid": subgrids,
        "boundary": {"x": "periodic", "y": "periodic", "z": "pml"},
        "material": {"slab": material},
        "object": [box("slab", [0, 0, 0], [1, 1, 4])],
        "port": [plane_port("x", 1, -2), plane_port("x", 1, 6)],
        "s_parameters": {"frequencies": SLAB_FREQUENCIES},
        "run": {"decay": -70},
    }


def slab_subgrid(place: str, rule: str) -> Case:
    low, high = ([0.0, 0, -1], [1.0, 1, 5]) if place == "in" else ([0.25, 0.25, 2], [0.75, 0.75, 5])
    return {"min": low, "max": high, "ratio": 3, "interface": rule}


def slab_errors(material: Case, s: Array) -> tuple[float, float]:
    """The worst error of reflection and transmission, in magnitude and in degrees."""
    f = SLAB_FREQUENCIES
    exact = (
        np.array(theory.slab(theory.permittivity(material, f), 4e-3, f)).T
        * np.exp(-2j * np.pi * f * 4e-3 / theory.C0)[:, None]
    )
    return abs(abs(s[:, :, 0]) - abs(exact)).max(), abs(np.angle(s[:, :, 0] / exact, deg=True)).max()


def grating(folder: Path, ratio: int) -> tuple[Array, Array, Array]:
    """Frequencies, S of strips with a 10 mm period, and Weinstein's values for its first two columns. Ports 1 and 3
    have E across the strips, and 2 and 4 along them."""
    f = np.linspace(3e9, 24e9, 15)
    s = solver.run(
        {
            "grid": {"min": [0, 0, -24], "max": [10, 0.5, 24], "cell_size": 0.5},
            "boundary": {"x": "periodic", "y": "periodic", "z": "pml"},
            "subgrid": [{"min": [0, 0, -2], "max": [10, 0.5, 2], "ratio": [ratio, 1, ratio]}],
            "object": [box("pec", [2.5, 0, 0], [7.5, 0.5, 0])],
            "port": [plane_port(direction, 10, z, 0.5) for z in (-2.5, 2.5) for direction in "xy"],
            "s_parameters": {"frequencies": f, "waveform": {"frequency": 12e9, "bandwidth": 5e9}},
            "run": {"decay": -70},
        },
        folder,
    )["s_parameters/s"]
    r, zero = theory.strip_grating(0.01, f), 0 * f
    exact = np.array([[r, zero], [zero, -1 - r], [1 + r, zero], [zero, -r]]) * np.exp(
        -2j * np.pi * f * 5e-3 / theory.C0
    )
    return f, s, exact.transpose(2, 0, 1)


def traverse(folder: Path, ranks: int, settings: Case) -> tuple[Array, Array, Array, dict[str, list[Array]]]:
    """Times, and the traces of traverse.toml: all coarse, all fine, and for each rule with the subgrid on the source's
    side of the block, around it, and on the probe's side."""
    case = solver.INPUTS / "traverse.toml"
    step = solver.check(case, folder, settings=settings)["time_step"]
    absorbing = settings.get("boundary.pml_cells", solver.load(case)["boundary"]["pml_cells"])

    def trace(mesh: Case) -> Array:
        return solver.run(case, folder, ranks, {**settings, "run.time_step": step, **mesh}).trace("behind")

    fine = trace({"subgrid": [], "grid.cell_size": 1 / 3, "boundary.pml_cells": 3 * absorbing})
    placed = {
        rule: [
            trace({"subgrid.0.interface": rule, "subgrid.0.min.0": x - 6, "subgrid.0.max.0": x + 6}) for x in (-6, 0, 6)
        ]
        for rule in RULES
    }
    return np.arange(len(fine)) * step, trace({"subgrid": []}), fine, placed


def cut_error(low: Array, enclosed: Array, high: Array) -> float:
    """The largest difference between a trace with the block cut by the interface and that with the block enclosed."""
    return float(abs(np.array([low, high]) - enclosed).max())


def two_port(rule: str = "conforming", impedances: tuple[float, float] = (50, 50)) -> Case:
    """A strip with a stub in a closed box, which crosses a subgrid's interface. Port 2 lies in the subgrid."""
    return {
        "grid": {"min": [0, 0, 0], "max": [24, 10, 5], "cell_size": 1},
        "material": {"board": {"permittivity": 2}},
        "subgrid": [{"min": [14, 2, 0], "max": [22, 8, 3], "ratio": 3, "interface": rule}],
        "object": [
            box("board", [0, 0, 0], [24, 10, 1]),
            box("pec", [3, 4, 1], [20, 6, 1]),
            box("pec", [8, 6, 1], [10, 9, 1]),
        ],
        "port": [lumped_port("z", [x, 4, 0], [x, 6, 1], z) for x, z in zip((3, 20), impedances)],
        "s_parameters": {"frequencies": np.linspace(1e9, 6e9, 11), "waveform": {"frequency": 3e9, "bandwidth": 2e9}},
        "run": {"duration": 6e-9},
    }


# |S21| of two_port at 1 GHz, since ports that reflect everything are reciprocal and lossless too. The strip is then
# under 30 degrees long, and such a line between 50 ohm ports passes over 0.93 if it has from 25 to 100 ohm.
LEAST_TRANSMISSION = 0.9


def network_errors(s: Array) -> tuple[float, float]:
    """How far S is from reciprocal, and from lossless."""
    return abs(s - s.transpose(0, 2, 1)).max(), abs(np.linalg.svd(s, compute_uv=False) ** 2 - 1).max()


def empty_box_errors(
    folder: Path, propagation: Sequence[float], polarization: Sequence[float], ranks: int = 1
) -> tuple[float, float]:
    """Two levels in dB for an empty TF/SF box at 15 cells per wavelength: the largest error of E inside it, over the
    closed form's peak; and the largest E outside it, over the peak that was measured inside."""
    cell = np.array([1, 1, 0.75])
    wave: Case = {
        "type": "plane_wave",
        "propagation": propagation,
        "polarization": polarization,
        "min": [-9] * 3,
        "max": [9] * 3,
        "amplitude": 3,
        "waveform": {"frequency": 20e9, "bandwidth": 8e9},
    }
    fields = ("Ex", "Ey", "Ez")
    lines = [([-12, -12, -12], [12, -12, 12]), ([12, 12, -12], [-12, 12, 12]), ([-12, 0, 12], [12, 0, 12])]
    outside: list[Case] = [
        {"name": f"outside{index}{field}", "field": field, "from": start, "to": end, "points": 9}
        for index, (start, end) in enumerate(lines)
        for field in fields
    ]
    # Each component is read on its own edges, as [component, point, axis], so that nothing is interpolated.
    nodes = np.array([[0, 0, 0], [8, 8, 10], [8, -8, -10], [-8, 8, -10], [-8, -8, 10]])
    edges = (nodes + np.eye(3)[:, None] / 2) * cell
    inside = [
        {"name": f"inside{index}{field}", "field": field, "at": at}
        for field, points in zip(fields, edges)
        for index, at in enumerate(points)
    ]
    results = solver.run(
        {
            "grid": {"min": [-21] * 3, "max": [21] * 3, "cell_size": cell},
            "boundary": OPEN,
            "source": [wave],
            "probe": outside + inside,
            "run": {"duration": 0.7e-9},
        },
        folder,
        ranks,
    )
    time, first_corner = results["probes/inside0Ex/time"], np.where(np.less(propagation, 0), wave["max"], wave["min"])
    exact = np.hstack(
        [theory.plane_pulse(wave, cell * 1e-3, time, (edges[c] - first_corner) * 1e-3)[:, :, c] for c in range(3)]
    )
    arrived, leaked = (
        np.hstack([results[f"probes/{probe['name']}/value"] for probe in probes]) for probes in (inside, outside)
    )
    return (
        float(solver.decibels(abs(arrived - exact).max() / abs(exact).max())),
        float(solver.decibels(abs(leaked).max() / abs(arrived).max())),
    )


def nec_impedance(folder: Path, cards: Sequence[str], frequency: Array) -> Array:
    """The input impedance that nec2c finds for the cards of an antenna and its feed, at evenly spaced frequencies."""
    sweep = f"FR 0 {len(frequency)} 0 0 {frequency[0] / 1e6} {(frequency[1] - frequency[0]) / 1e6}"
    (folder / "antenna.nec").write_text("\n".join(["CE", *cards, sweep, "XQ", "EN", ""]))
    subprocess.run(["nec2c", "-i", "antenna.nec", "-o", "antenna.out"], check=True, cwd=folder)
    rows = re.findall(r"ANTENNA INPUT PARAMETERS.*\n.*\n.*\n(.*)", (folder / "antenna.out").read_text())
    return np.array([complex(*map(float, row.split()[6:8])) for row in rows])


def resonance(frequency: Array, impedance: Array) -> Array:
    """The frequency and the resistance where the reactance rises through zero; NaN if that is outside the band."""
    return np.array([np.interp(0, impedance.imag, values, np.nan, np.nan) for values in (frequency, impedance.real)])


def radiated_power(results: solver.Results) -> float:
    """The first frequency's pattern, integrated over a whole sphere of evenly spaced directions."""
    theta = np.radians(results["far_field/theta"])
    intensity = (abs(results["far_field/e_theta"][0]) ** 2 + abs(results["far_field/e_phi"][0]) ** 2) / (
        2 * theory.ETA0
    )
    return float(2 * np.pi * np.trapz(intensity.mean(axis=1) * np.sin(theta), theta))


def mie_error(results: solver.Results, radius: float, epsilon: float | None) -> Array:
    """The RMS difference in dB at each frequency, over the planes phi = 0 and 90."""
    exact = [theory.mie(radius, epsilon, f, results["far_field/theta"]) for f in results["far_field/frequency"]]
    return np.asarray(np.sqrt((np.log10(results["far_field/rcs"][:, :, :2] / exact) ** 2).mean(axis=(1, 2))) * 10)


def graded(case: Case, subgrids: Array, refinement: int | Array) -> Case:
    """The [grid] table that carries the lines of subgrids, as [box, low or high, axis], through a uniform grid. Their
    cells per root cell may differ, but must divide the largest."""
    grid, finest = {}, int(np.max(refinement))
    for axis, name in enumerate("xyz"):
        low, high, size = case["grid"]["min"][axis], case["grid"]["max"][axis], case["grid"]["cell_size"]
        lines = np.linspace(low, high, round((high - low) / size) * finest + 1)
        index = np.arange(len(lines))
        inside = (lines[:, None] > subgrids[:, 0, axis]) & (lines[:, None] < subgrids[:, 1, axis])
        refined = (inside & (index[:, None] % (finest // refinement) == 0)).any(axis=1)
        grid[name] = lines[refined | (index % finest == 0)]
    return grid
