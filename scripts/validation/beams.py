"""The figures of a helix against nec2c, and those of a steered array against its array factor."""
import re
import subprocess
from operator import itemgetter
from pathlib import Path
from typing import Sequence

import numpy as np

from lib import solver, theory
from lib.report import CORES, YARDSTICK, Findings, cost_row
from lib.solver import INPUTS, Array, decibels
from validation import models
from yeenest_plot.style import panels


def helix_cards() -> list[str]:
    """inputs/helix.toml for nec2c, in metres: the post with the feed in its lowest third, and 16 sides in a turn."""
    size = {name: value / 1000 for name, value in solver.load(INPUTS / "helix.toml")["parameters"].items()}
    turns = np.arange(6 * 16 + 1) / 16
    circle = size["radius"] * np.exp(2j * np.pi * turns)
    path = np.array([[size["radius"], 0, 0], *zip(circle.real, circle.imag, size["post"] + size["pitch"] * turns)])
    wires = [
        f"GW {index + 1} 3 {' '.join(f'{x:.6f}' for x in path[index : index + 2].flat)} 0.0004"
        for index in range(len(path) - 1)
    ]
    return [*wires, "GE 1", "GN 1", "EX 0 1 1 0 1 0"]


def nec_pattern(folder: Path, cards: Sequence[str], frequency: float) -> tuple[Array, Array, Array]:
    """The gain in dBi, the axial ratio in dB and the hand, as [theta, phi]: 0 to 90 degrees by 1, and 0 to 355 by 5."""
    request = [f"FR 0 1 0 0 {frequency / 1e6} 0", "RP 0 91 72 1000 0 0 1 5"]
    (folder / "pattern.nec").write_text("\n".join(["CE", *cards, *request, "EN", ""]))
    subprocess.run(["nec2c", "-i", "pattern.nec", "-o", "pattern.out"], check=True, cwd=folder)
    text = (folder / "pattern.out").read_text().partition("RADIATION PATTERNS")[2]
    rows = [line.split() for line in text.splitlines() if re.match(r"\s*\d+\.\d\d\s+\d+\.\d\d\s", line)]
    gain, ratio, hand = (np.array([row[column] for row in rows]).reshape(72, 91).T for column in (4, 5, 7))
    return gain.astype(float), -decibels(ratio.astype(float)), np.char.lower(hand)


def across(pattern: Array, column: int) -> Array:
    """The cut from theta = -90 to 90 through a pattern as [theta, phi], of which `column` is the positive side."""
    return np.concatenate([pattern[:0:-1, (column + pattern.shape[1] // 2) % pattern.shape[1]], pattern[:, column]])


def helix(findings: Findings) -> None:
    results = solver.run(INPUTS / "helix.toml", findings.scratch, CORES)
    angle, fine = np.linspace(-90, 90, 181), np.linspace(-90, 90, 3601)
    figure, axes = panels(2)
    rows, errors = [], []
    for ours in sorted(results.summary["figures"]["patterns"], key=itemgetter("frequency")):
        gain, ratio, hand = nec_pattern(findings.scratch, helix_cards(), ours["frequency"])
        peak = round(ours["theta"]), round(ours["phi"] / 5) % 72
        width = np.mean(
            [theory.lobes_of_cut(fine, 10 ** (np.interp(fine, angle, across(gain, c)) / 10))[1] for c in (0, 18)]
        )
        figures = np.array(
            [
                [ours["gain_dbi"], ours["axial_ratio_db"], (ours["e_plane_beamwidth"] + ours["h_plane_beamwidth"]) / 2],
                [gain.max(), ratio[peak], width],
            ]
        )
        errors.append([*abs(figures[0] - figures[1]), ours["hand"] != hand[peak]])
        rows.append(
            [
                f"{ours['frequency'] / 1e9:g}",
                *(f"{a:.2f} ({b:.2f})" for a, b in figures.T),
                f"{ours['hand']} ({hand[peak]})",
            ]
        )
        if ours["frequency"] == results["far_field/frequency"][0]:
            axes[0].plot(angle, across(gain, 0), label="nec2c, total", **YARDSTICK)
    worst = np.max(errors, axis=0)
    findings.at_most("Peak gain: largest difference from nec2c", worst[0], 0.3, "{:.2f} dB")
    findings.at_most("Axial ratio at the peak: largest difference from nec2c", worst[1], 0.5, "{:.2f} dB")
    findings.at_most("Mean beamwidth: largest difference from nec2c", worst[2], 2, "{:.1f} degrees")
    findings.at_most("Patterns whose hand differs from nec2c's", np.sum(errors, axis=0)[3], 0, "{:.0f}")
    frequency, impedance = results["s_parameters/frequency"], results["s_parameters/input_impedance"][:, 0]
    peer = models.nec_impedance(findings.scratch, helix_cards(), frequency)
    findings.at_most("Input impedance: largest difference from nec2c", abs(impedance / peer - 1).max(), 0.05, "{:.1%}")
    findings.add_table(["Frequency (GHz)", "Gain (dBi)", "Axial ratio (dB)", "Beamwidth (degrees)", "Hand"], rows)

    theta = results["far_field/theta"]
    parts = {name: abs(results[f"far_field/e_{name[0]}hcp"][0]) ** 2 for name in ("right", "left")}
    for name, part in parts.items():
        level = 10 * np.log10(results["far_field/gain"][0] * part / (parts["right"] + parts["left"]))
        axes[0].plot(np.concatenate([-theta[:0:-1], theta]), across(level, 0), label=f"yeenest, {name}-hand")
    axes[0].set(xlabel="Theta in the plane y = 0 (degrees)", ylabel="Gain at 2.4 GHz (dBi)", ylim=(-25, 15))
    for name, z, style in (("nec2c", peer, YARDSTICK), ("yeenest", impedance, {"color": "C0"})):
        axes[1].plot(frequency / 1e9, z.real, label=f"{name}, resistance", **style)
        axes[1].plot(frequency / 1e9, z.imag, "--", label=f"{name}, reactance", **style)
    axes[1].set(xlabel="Frequency (GHz)", ylabel="Input impedance (Ω)")
    for axis in axes:
        axis.legend()
    findings.add_figure(figure, "The helix's pattern and impedance")


def patch_line(theta: Array, frequency: float, spacing: float, phases: Array) -> Array:
    """|E|² in the H-plane of patches 40 mm wide: the pattern of the cavity model's slots, times the array factor."""
    sine = np.sin(np.radians(theta)) * frequency / theory.C0
    factor = np.exp(2j * np.pi * np.outer(sine, spacing * np.arange(len(phases))) + 1j * np.radians(phases)).sum(axis=1)
    return np.asarray(abs(np.cos(np.radians(theta)) * np.sinc(0.040 * sine) * factor) ** 2)


def patch_array(findings: Findings) -> None:
    path = INPUTS / "patch_array.toml"
    passes = solver.run(path, findings.scratch / "passes", CORES)
    together = solver.run(path, findings.scratch / "together", CORES, {"s_parameters.together": True})
    solver.output_of(solver.call(["steer", passes.folder, "--phases=0,0,0,0", "--overwrite"]))
    beams = {"steered": passes, "broadside": solver.Results(passes.folder / "steered")}
    spacing, theta = solver.load(path)["parameters"]["spacing"] / 1000, np.linspace(-90, 90, 18001)
    figure, axes = panels(2)
    rows = []
    for axis, (name, results) in zip(axes, beams.items()):
        ours = results.summary["figures"]["patterns"][-1]
        power = patch_line(theta, ours["frequency"], spacing, results["array/phases"])
        expected = theory.lobes_of_cut(theta, power)
        tilt = np.degrees(np.arcsin(theory.direction(ours["theta"], ours["phi"])[1]))
        found = tilt, ours["h_plane_beamwidth"], ours["side_lobe_level_db"]
        for measure, a, b, bound, unit in zip(
            ("direction", "beamwidth", "side-lobe level"), found, expected, (1.5, 1.5, 2), ("degrees", "degrees", "dB")
        ):
            findings.at_most(f"{name}, {measure}: difference from the closed form", abs(a - b), bound, "{:.1f} " + unit)
        rows.append(
            [name, *(f"{a:.1f} ({b:.1f})" for a, b in zip(found, expected)), f"{ours['realized_gain_dbi']:.2f}"]
        )
        gain = across(results["array/far_field/realized_gain"][0], 18)
        axis.plot(theta, decibels(power / power.max() * gain.max()) / 2, label="closed form, scaled", **YARDSTICK)
        axis.plot(np.linspace(-90, 90, len(gain)), decibels(gain) / 2, label="yeenest")
        axis.set(xlabel="Theta in the plane x = 0 (degrees)", ylabel="Realised gain (dBi)", ylim=(-20, 15), title=name)
        axis.legend()
    for measure, name, scale in (
        ("active reflections", "array/active_reflection", 1),
        ("gains, over the peak", "array/far_field/realized_gain", passes["array/far_field/realized_gain"].max()),
    ):
        difference = abs(together[name] - passes[name]).max() / scale
        findings.at_most(f"One pass against four: largest difference of the {measure}", difference, 0.01, "{:.4f}")
    findings.add_table(
        ["Beam", "Direction (degrees)", "Beamwidth (degrees)", "Side lobe (dB)", "Realised gain (dBi)"], rows
    )
    findings.add_table(
        ["Run", "Cells", "Steps of a pass", "Time (s)"],
        [cost_row("four passes", passes), cost_row("one pass", together)],
    )
    findings.add_figure(figure, "The array's pattern in its H-plane")
