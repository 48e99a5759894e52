"""The focus of inputs/metalens.toml, against scalar diffraction by an ideal lens of its aperture. Lengths are in nm."""

import numpy as np
from scipy.interpolate import CubicSpline
from scipy.special import roots_legendre

from lib import solver
from lib.report import CORES, YARDSTICK, Findings, cost_row
from lib.solver import INPUTS, Array
from validation import metalens_design as design
from validation.metasurfaces import compare_design
from yeenest_plot.style import panels


def ideal_intensity(points: Array) -> Array:
    """|E|² behind the lens for a wave of size 1, by the first Rayleigh-Sommerfeld integral. The lens is at z = 0."""
    nodes, weights = (design.HALF_WIDTH * values for values in roots_legendre(120))
    x, y = np.meshgrid(nodes, nodes)
    aperture = np.outer(weights, weights) * np.exp(1j * design.lens_phase(x, y, design.FOCAL_LENGTH))
    k, fields = design.WAVENUMBER, []
    for u, v, z in points:
        r = np.sqrt((x - u) ** 2 + (y - v) ** 2 + z**2)
        fields.append((aperture * z / r**2 * (1j * k + 1 / r) * np.exp(-1j * k * r)).sum() / (2 * np.pi))
    return np.asarray(np.abs(fields) ** 2)


def lobe(x: Array, intensity: Array) -> tuple[float, float, float]:
    """The place and the height of the highest peak, and its full width at half of that."""
    curve = CubicSpline(x, intensity)
    place = max(curve.derivative().roots(extrapolate=False), key=curve)
    halves = curve.solve(curve(place) / 2, extrapolate=False)
    return place, float(curve(place)), halves[halves > place].min() - halves[halves < place].max()


def metalens(findings: Findings) -> None:
    diameter, transmission = design.pillar_transmissions(findings.scratch / "sweep")
    compare_design(findings, "metalens.csv", design.table(diameter, transmission))

    case = solver.load(INPUTS / "metalens.toml")
    results = solver.run(INPUTS / "metalens.toml", findings.scratch / "lens", CORES)
    findings.at_most("Warnings", len(results.summary["warnings"]), 0, "{:.0f}")
    # The spectrum of the incident wave at its carrier is half the area under the pulse's envelope.
    bandwidth = float(case["source"][0]["waveform"]["bandwidth"].removesuffix("THz")) * 1e12
    incident = np.sqrt(np.log(2) / np.pi) / (2 * bandwidth)

    def record(name: str) -> tuple[Array, Array]:
        position = results[f"far_field/{name}/position"] * 1e9 - [0, 0, design.HEIGHT]
        return position, (abs(results[f"far_field/{name}/e"][0] / incident) ** 2).sum(axis=-1)

    plane, spot = record("planes/focus")
    middle = len(spot) // 2
    cuts = {"x": (plane[middle], spot[middle]), "y": (plane[:, middle], spot[:, middle]), "z": record("lines/axis")}
    curves = {
        name: (points[:, "xyz".index(name)], found, ideal_intensity(points)) for name, (points, found) in cuts.items()
    }
    ours, ideal = ({name: lobe(curve[0], curve[i]) for name, curve in curves.items()} for i in (1, 2))
    figures = {
        "Distance of the focus": (ours["z"][0], ideal["z"][0]),
        "Width along E": (ours["x"][2], ideal["x"][2]),
        "Width along H": (ours["y"][2], ideal["y"][2]),
    }
    for name, (found, exact) in figures.items():
        findings.at_most(f"{name}: difference from theory", abs(found / exact - 1), 0.05, "{:.1%}")
    findings.at_least("Intensity at the focus, over the ideal lens's", ours["z"][1] / ideal["z"][1], 0.7, "{:.2f}")
    findings.add_table(
        ["Lens", *(f"{name} (nm)" for name in figures), "Intensity over the incident wave's"],
        [
            [name, *(f"{pair[i]:,.0f}" for pair in figures.values()), f"{lobes['z'][1]:.1f}"]
            for i, (name, lobes) in enumerate((("pillars", ours), ("ideal", ideal)))
        ],
    )
    findings.add_table(["Ranks", "Cells", "Steps", "Time (s)"], [cost_row(str(CORES), results)])

    figure, (pillar, along, across) = panels(3, size=(4, 3.4))
    pillar.plot(diameter, np.degrees(np.unwrap(np.angle(transmission))), "o-")
    pillar.set(xlabel="Diameter (nm)", ylabel="Phase of $S_{21}$ (degrees)", title="The pillar", xmargin=0.03)
    for axis, name in ((along, "z"), (across, "x")):
        axis.plot(curves[name][0] / 1e3, curves[name][2], label="ideal lens", **YARDSTICK)
    for axis, name, style, label in (
        (along, "z", "-", "pillars"),
        (across, "x", "-", "along E"),
        (across, "y", "--", "along H"),
    ):
        axis.plot(curves[name][0] / 1e3, curves[name][1], style, label=label)
    along.axvline(design.FOCAL_LENGTH / 1e3, color="0.3", ls=":", label="design length")
    along.set(xlabel="Distance from the lens (µm)", ylabel="$|E|^2$ over the incident wave's", title="The axis")
    across.set(xlabel="Distance from the axis (µm)", title="The focus")
    along.legend(loc="upper right")
    across.legend(loc="upper right")
    findings.add_figure(figure, "The metalens's pillar and focus")
