"""Antennas and scatterers against openEMS, nec2c and the Mie series."""
import re
import subprocess

import numpy as np
import skrf

from lib import solver, theory
from lib.report import CORES, YARDSTICK, Findings, cost_row
from lib.solver import INPUTS, ROOT, Array, Case, decibels
from validation import models
from yeenest_plot.style import panels


def deepest(frequency: Array, level: Array, near: float) -> float:
    """The bottom of a dip in |S11|, from a parabola through its square."""
    lowest = int(np.where(abs(frequency / near - 1) < 0.06, level, np.inf).argmin())
    a, b, _ = np.polyfit(frequency[lowest - 1 : lowest + 2] - frequency[lowest], level[lowest - 1 : lowest + 2] ** 2, 2)
    return float(frequency[lowest] - b / (2 * a))


def patch(findings: Findings) -> None:
    frequency, peer = np.loadtxt(ROOT / "tests" / "data" / "patch_openems.csv", delimiter=",").T
    runs = {
        name: solver.run(INPUTS / f"{stem}.toml", findings.scratch / stem, CORES)
        for name, stem in (("all fine", "patch"), ("subgrid", "patch_subgrid"))
    }
    levels = {
        "openEMS": 10 ** (peer / 20),
        **{name: abs(skrf.Network(str(results.folder / "ports.s1p")).s[:, 0, 0]) for name, results in runs.items()},
    }
    dips = {
        name: np.array([deepest(frequency, level, near) for near in (7.44e9, 18.04e9)])
        for name, level in levels.items()
    }
    findings.at_most("Resonances less openEMS's", abs(dips["all fine"] / dips["openEMS"] - 1).max(), 0.005, "{:.2%}")
    findings.at_most(
        "Magnitude of S11 less openEMS's", abs(levels["all fine"] - levels["openEMS"]).max(), 0.05, "{:.3f}"
    )
    findings.at_most(
        "Subgridded resonances less the all-fine ones",
        abs(dips["subgrid"] / dips["all fine"] - 1).max(),
        0.01,
        "{:.2%}",
    )
    findings.add_table(
        ["Mesh", "Cells", "Steps", "Time (s)", "Resonances (GHz)"],
        [[*cost_row(name, results), "{:.3f}, {:.3f}".format(*dips[name] / 1e9)] for name, results in runs.items()],
    )
    figure, (axis,) = panels(size=(6, 3.6))
    axis.plot(frequency / 1e9, peer, label="openEMS", **YARDSTICK)
    for name, style in zip(runs, ("-", "--")):
        axis.plot(frequency / 1e9, decibels(levels[name]), style, label=f"yeenest, {name}")
    axis.set(xlabel="Frequency (GHz)", ylabel="$|S_{11}|$ (dB)")
    axis.legend()
    findings.add_figure(figure, "S11 of the patch")


def nec_impedance(findings: Findings, frequency: Array) -> Array:
    deck, listing = findings.scratch / "dipole.nec", findings.scratch / "dipole.out"
    deck.write_text(
        "CE\nGW 1 51 0 0 -0.0505 0 0 0.0505 0.000135\nGE 0\nEX 0 1 26 0 1 0\n"
        f"FR 0 {len(frequency)} 0 0 {frequency[0] / 1e6} {(frequency[1] - frequency[0]) / 1e6}\nXQ\nEN\n"
    )
    subprocess.run(["nec2c", "-i", deck.name, "-o", listing.name], check=True, cwd=findings.scratch)
    rows = re.findall(r"ANTENNA INPUT PARAMETERS.*\n.*\n.*\n(.*)", listing.read_text())
    return np.array([complex(*map(float, row.split()[6:8])) for row in rows])


def dipole(findings: Findings) -> None:
    results = solver.run(INPUTS / "dipole.toml", findings.scratch, CORES)
    frequency = results["s_parameters/frequency"]
    impedances = {"nec2c": nec_impedance(findings, frequency), "yeenest": results["s_parameters/input_impedance"][:, 0]}
    theirs, ours = (
        np.array([np.interp(0, z.imag, frequency), np.interp(0, z.imag, z.real)]) for z in impedances.values()
    )
    findings.at_most(f"Resonance ({ours[0] / 1e9:.4f} GHz) less nec2c's", abs(ours / theirs - 1)[0], 0.02, "{:.2%}")
    findings.at_most(f"Resistance there ({ours[1]:.1f} ohm) less nec2c's", abs(ours / theirs - 1)[1], 0.05, "{:.2%}")
    directivity = 10 * np.log10(results["far_field/directivity"].max())
    findings.at_most(f"Directivity ({directivity:.3f} dBi) less 2.14", abs(directivity - 2.14), 0.1, "{:.3f} dB")

    # A resistor in one arm takes a share of the power, which a probe on it measures.
    load: Case = {"min": [0, 0, 20.5], "max": [0, 0, 21.5]}
    lossy = solver.run(
        INPUTS / "dipole.toml",
        findings.scratch / "lossy",
        CORES,
        {
            "object": [
                solver.box("pec", [0, 0, low], [0, 0, high]) for low, high in ((-50.5, -0.5), (0.5, 20.5), (21.5, 50.5))
            ],
            "lumped": [{"direction": "z", "resistance": 40, **load}],
            "probe": [{"name": "load", "field": "Ez", "at": [0, 0, 21], "frequencies": results["far_field/frequency"]}],
        },
    )
    for name, run, lost in (
        ("lossless", results, 0),
        ("with a resistor", lossy, abs(lossy.spectrum("load")[0] * 1e-3) ** 2 / 80),
    ):
        findings.at_most(
            f"Pattern's power plus losses less accepted power, {name}",
            abs((models.radiated_power(run) + lost) / run["far_field/accepted_power"][0] - 1),
            0.01,
            "{:.2%}",
        )
    figure, (axis,) = panels(size=(6, 3.6))
    for (name, z), style in zip(impedances.items(), (YARDSTICK, {"color": "C0"})):
        axis.plot(frequency / 1e9, z.real, label=f"{name}, resistance", **style)
        axis.plot(frequency / 1e9, z.imag, "--", label=f"{name}, reactance", **style)
    axis.set(xlabel="Frequency (GHz)", ylabel="Input impedance (Ω)")
    axis.legend()
    findings.add_figure(figure, "The dipole's impedance")


def spheres(findings: Findings) -> None:
    figure, axes = panels(2)
    for axis, (material, epsilon, bound) in zip(axes, (("glass", 4, 0.5), ("pec", None, 1))):
        results = solver.run(INPUTS / "sphere.toml", findings.scratch, CORES, {"object.0.material": material})
        findings.at_most(
            f"{material} sphere less Mie, RMS, worst of 4, 5 and 6 GHz",
            models.mie_error(results, 0.016, epsilon).max(),
            bound,
            "{:.2f} dB",
        )
        theta = results["far_field/theta"]
        axis.plot(theta, 10 * np.log10(theory.mie(0.016, epsilon, 5e9, theta)), label=["Mie", "_"], **YARDSTICK)
        axis.plot(theta, 10 * np.log10(results["far_field/rcs"][1, :, :2]), label=["E plane", "H plane"])
        axis.set(xlabel="Angle from forward (degrees)", ylabel="RCS (dB m²)", title=f"{material} sphere, 5 GHz")
        axis.legend()
    findings.at_most(
        "Leak of an empty total-field box, on axis",
        models.leak(findings.scratch, [0, 0, 1], [1, 0, 0]),
        -60,
        "{:.0f} dB",
    )
    findings.at_most(
        "The same along (1, -2, 3)", models.leak(findings.scratch, [1, -2, 3], [2, 1, 0]), -60, "{:.0f} dB"
    )
    findings.add_figure(figure, "Bistatic cross-sections beside the Mie series")


def ports(findings: Findings) -> None:
    errors = {
        rule: models.network_errors(solver.run(models.two_port(rule), findings.scratch)["s_parameters/s"])
        for rule in models.RULES
    }
    for name, error in zip(("S21 less S12", "Power out less power in"), errors["conforming"]):
        findings.at_most(name, error, 0.01)
    findings.parts.append(
        "With the `averaged` rule the first two figures are {:.2g} and {:.2g}: the strip drives that rule's false "
        "resonances, which still hold energy when the run ends.".format(*errors["averaged"])
    )
    for impedances in ((1e-3, 1e6), (1e6, 1e-3)):
        stored = solver.run(
            models.two_port(impedances=impedances),
            findings.scratch,
            settings={"run": {"steps": 300_000}, "energy.every": 5000, "s_parameters.excite": [1]},
        )["energy/stored"]
        findings.at_most(
            "Ports of {:g} and {:g} ohm: largest energy in 300,000 steps over that after the pulse".format(*impedances),
            stored[2:].max() / stored[1],
            1.0001,
            "{:.4f}",
        )


def platform(findings: Findings) -> None:
    path = INPUTS / "platform.toml"
    nested = solver.run(path, findings.scratch / "subgrid", CORES)
    lines = models.graded(solver.load(path), nested["model/subgrids"] * 1e3, 5)
    runs = {
        "subgrid": nested,
        "graded": solver.run(path, findings.scratch / "graded", CORES, {"grid": lines, "subgrid": []}),
    }
    findings.add_table(
        ["Mesh", "Cells", "Steps", "Time (s)", "Best match (GHz)", "Peak gain (dBi)"],
        [
            [
                *cost_row(name, run),
                f"{deepest(run['s_parameters/frequency'], abs(run['s_parameters/s'][:, 0, 0]), 2.45e9) / 1e9:.3f}",
                f"{10 * np.log10(run['far_field/gain'].max()):.2f}",
            ]
            for name, run in runs.items()
        ],
    )
