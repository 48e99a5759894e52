"""S-parameters, the Smith chart and input impedance."""
from typing import Any, Iterator

import numpy as np

from yeenest_plot.picture import Array, Picture, along, complex_columns, curve_style, decibels, quantity
from yeenest_plot.style import HALO, MOST_CURVES, panels


def s_name(to: int, source: int, ports: int) -> str:
    return f"{to + 1}{',' * (ports > 9)}{source + 1}"


def s_picture(frequency: Array, s: Array, driven: Array) -> Picture:
    figure, (level, phase) = panels(2)
    ports = s.shape[1]
    pairs = [(to, source) for source in driven for to in range(ports)]
    for to, source in pairs[:MOST_CURVES]:
        style = curve_style(len(frequency)) + "-" * int(source != driven[0])
        values = s[:, to, source]
        level.plot(
            along(level, "Frequency", frequency, "Hz"),
            decibels(abs(values) ** 2),
            style,
            label=f"$S_{{{s_name(to, source, ports)}}}$",
        )
        phase.plot(
            along(phase, "Frequency", frequency, "Hz"),
            np.where(abs(values) > 1e-4, np.angle(values, deg=True), np.nan),
            style,
        )
    level.set(
        ylabel="Magnitude (dB)",
        ylim=(max(level.get_ylim()[0], -60), max(level.get_ylim()[1], 0.5) if level.get_ylim()[0] > -60 else 3),
    )
    phase.set(ylabel="Phase (degrees)", ylim=(-185, 185), yticks=range(-180, 181, 90))
    level.legend(title=f"{MOST_CURVES} of {len(pairs)}" if len(pairs) > MOST_CURVES else None)
    columns = {"frequency": frequency}
    for to, source in pairs:
        columns |= complex_columns(f"S{s_name(to, source, ports)}", s[:, to, source])
    return Picture("s_parameters", figure, {"": columns})


def smith_picture(frequency: Array, s: Array, driven: Array, references: Array) -> Picture:
    figure, (axis,) = panels(size=(5, 5))
    sweep = np.tan(np.linspace(0, np.pi / 2, 400))

    def draw(z: Array, **style: Any) -> None:
        gamma = (z - 1) / (z + 1)
        axis.plot(gamma.real, gamma.imag, **{"color": "0.8", "lw": 0.7, **style})

    draw(sweep + 0j)
    for sign in (1j, -1j):
        draw(sign * sweep, color="0.3", lw=1)
        for value in (0.2, 0.5, 1, 2, 5):
            draw(value + sign * sweep)
            draw(sweep + sign * value)
            rim = 1.1 * (sign * value - 1) / (sign * value + 1)
            axis.text(
                rim.real,
                rim.imag,
                f"{'+' if sign == 1j else '−'}j{value}",
                ha="center",
                va="center",
                size=8,
                color="0.4",
            )
    for value in (0.2, 0.5, 1, 2, 5):
        axis.text((value - 1) / (value + 1), 0.01, f" {value}", size=8, color="0.4", va="bottom")
    for port in driven[:MOST_CURVES]:
        gamma = s[:, port, port]
        (line,) = axis.plot(
            gamma.real,
            gamma.imag,
            "-" if port == driven[0] else "--",
            label=f"$S_{{{s_name(port, port, s.shape[1])}}}$, over {references[port]:.4g} Ω",
        )
        for i in {0, len(gamma) - 1, int(abs(gamma).argmin())} if port == driven[0] else ():
            axis.plot(gamma[i].real, gamma[i].imag, "o", ms=4, color=line.get_color(), zorder=3)
            axis.annotate(
                quantity(frequency[i], "Hz"),
                (gamma[i].real, gamma[i].imag),
                (-5 * np.sign(gamma[i].real), -11),
                textcoords="offset points",
                path_effects=HALO,
                zorder=4,
                size=8,
                ha="right" if gamma[i].real > 0 else "left",
            )
    axis.set(aspect=1, xlim=(-1.2, 1.2), ylim=(-1.3, 1.2))
    axis.axis("off")
    axis.legend(loc="lower center", ncols=2, frameon=False, borderaxespad=0)
    return Picture("smith", figure)


def impedance_picture(frequency: Array, impedance: Array, driven: Array) -> Picture:
    figure, (axis,) = panels()
    columns = {"frequency": frequency}
    for order, port in enumerate(driven):
        columns |= complex_columns(f"port {port + 1}", impedance[:, port])
        if order < 3:
            x, style = along(axis, "Frequency", frequency, "Hz"), curve_style(len(frequency))
            axis.plot(x, impedance[:, port].real, style, label=f"resistance, port {port + 1}")
            axis.plot(x, impedance[:, port].imag, style + "-", label=f"reactance, port {port + 1}")
    axis.set_ylabel("Input impedance (Ω)")
    axis.legend()
    return Picture("impedance", figure, {"": columns})


def pictures(group: Any) -> Iterator[Picture]:
    if "s_parameters" not in group:
        return
    frequency, s, impedance, references = (
        group["s_parameters"][key][()] for key in ("frequency", "s", "input_impedance", "reference_impedance")
    )
    driven = np.flatnonzero(np.isfinite(s[0, 0]))
    if len(driven):
        yield s_picture(frequency, s, driven)
        yield smith_picture(frequency, s, driven, references)
        yield impedance_picture(frequency, impedance, driven)
