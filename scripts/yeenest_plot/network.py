"""S-parameters, the Smith chart, input impedance, and the active reflections of an array."""
from typing import Any, Iterator

import numpy as np

from yeenest_plot.match import mark_match, matched_ports
from yeenest_plot.picture import Array, Picture, along, complex_columns, curve_style, decibels, quantity
from yeenest_plot.style import COLORS, HALO, MOST_CURVES, panels
from yeenest_plot.wave_ports import wave_ports_of


def s_name(to: int, source: int, ports: int) -> str:
    return f"{to + 1}{',' * (ports > 9)}{source + 1}"


def frame_levels(axis: Any, title: str) -> None:
    low, high = axis.get_ylim()
    axis.set(ylabel=f"{title} (dB)", ylim=(max(low, -60), max(high, 0.5) if low > -60 else 3))


def s_picture(frequency: Array, s: Array, driven: Array, matches: dict[int, Any]) -> Picture:
    figure, (level, phase) = panels(2)
    ports = s.shape[1]
    pairs = [(to, source) for source in driven for to in range(ports)]
    # Curves that lie wholly under the axis must not take the places of others.
    visible = [(to, source) for to, source in pairs if (abs(s[:, to, source]) > 1e-3).any()]
    shown = pairs if len(pairs) <= MOST_CURVES else (visible or pairs)[:MOST_CURVES]
    for to, source in shown:
        style = curve_style(len(frequency)) + "-" * int(source != driven[0])
        values = s[:, to, source]
        (line,) = level.plot(
            along(level, "Frequency", frequency, "Hz"),
            decibels(abs(values) ** 2),
            style,
            label=f"$S_{{{s_name(to, source, ports)}}}$",
        )
        if to == source and to in matches:
            mark_match(level, frequency, matches[to], line.get_color(), with_text=to == driven[0])
        phase.plot(
            along(phase, "Frequency", frequency, "Hz"),
            np.where(abs(values) > 1e-4, np.angle(values, deg=True), np.nan),
            style,
        )
    frame_levels(level, "Magnitude")
    phase.set(ylabel="Phase (degrees)", ylim=(-185, 185), yticks=range(-180, 181, 90))
    left_out = "The rest are\nunder −60 dB" if shown == visible else f"{len(shown)} of {len(pairs)}"
    level.legend(title=left_out if len(shown) < len(pairs) else None, title_fontsize=9)
    columns = {"frequency": frequency}
    for to, source in pairs:
        columns |= complex_columns(f"S{s_name(to, source, ports)}", s[:, to, source])
    return Picture("s_parameters", figure, {"": columns})


def smith_picture(frequency: Array, s: Array, driven: Array, references: list[str]) -> Picture:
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
            label=f"$S_{{{s_name(port, port, s.shape[1])}}}$, over {references[port]}",
        )
        for i in {0, len(gamma) - 1, int(np.nan_to_num(abs(gamma), nan=np.inf).argmin())} if port == driven[0] else ():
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


def active_picture(array: Any, matches: dict[int, Any]) -> Picture:
    frequency, active, total = (array[key][()] for key in ("frequency", "active_reflection", "total_reflection"))
    driven = np.flatnonzero(np.isfinite(active).any(axis=0))
    figure, (axis,) = panels(size=(6, 4))
    x, style = along(axis, "Frequency", frequency, "Hz"), curve_style(len(frequency))
    columns = {"frequency": frequency, "total reflection": total}
    for port in driven:
        columns |= complex_columns(f"port {port + 1}", active[:, port])
    if len(driven) >= MOST_CURVES:
        axis.plot(x, decibels(abs(active[:, driven]) ** 2), style, color=COLORS[0], lw=0.8, alpha=0.5)[0].set_label(
            f"each of {len(driven)} ports"
        )
    else:
        for port in driven:
            (line,) = axis.plot(x, decibels(abs(active[:, port]) ** 2), style, label=f"port {port + 1}")
            if port in matches:
                mark_match(axis, frequency, matches[port], line.get_color(), with_text=port == driven[0])
    axis.plot(x, decibels(total**2), style + "-", color="k", label="total (TARC)")
    frame_levels(axis, "Active reflection")
    axis.legend()
    return Picture("active_reflection", figure, {"": columns})


def references_of(parameters: Any) -> list[str]:
    """What each port's reflection is referred to."""
    # At a slant, a plane port's wave does not have the impedance of its medium. Older results have only the latter.
    stored = np.atleast_2d(parameters.get("port_impedance", parameters["reference_impedance"])[()])
    guided = wave_ports_of(parameters)

    def name(port: int) -> str:
        z = stored[len(stored) // 2, port]
        if port in guided or not np.allclose(stored[:, port], z, rtol=0.01):
            return "its mode"
        return f"{z.real:.4g}{f' {z.imag:+.4g}j' if z.imag else ''} Ω"

    return [name(port) for port in range(stored.shape[1])]


def pictures(group: Any) -> Iterator[Picture]:
    if "active_reflection" in group:
        yield active_picture(group, matched_ports(group, active=True))
    if "s_parameters" not in group:
        return
    frequency, s, impedance = (group["s_parameters"][key][()] for key in ("frequency", "s", "input_impedance"))
    driven = np.flatnonzero(np.isfinite(s).any(axis=(0, 1)))
    if len(driven):
        yield s_picture(frequency, s, driven, matched_ports(group, active=False))
        yield smith_picture(frequency, s, driven, references_of(group["s_parameters"]))
        yield impedance_picture(frequency, impedance, driven)
