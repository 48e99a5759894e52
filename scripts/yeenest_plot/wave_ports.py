"""The mode of each wave port, and its impedance and effective index against frequency."""
from typing import Any, Iterator

import numpy as np
from matplotlib.colors import ListedColormap

from yeenest_plot.arrows import draw_arrows
from yeenest_plot.canvas import Plane
from yeenest_plot.picture import Array, Picture, along, complex_columns, curve_style, quantity
from yeenest_plot.style import MOST_CURVES, panels

METAL = "0.7"


def wave_ports_of(parameters: Any) -> list[int]:
    """Counted from 0."""
    if "effective_index" not in parameters:
        return []
    return list(np.flatnonzero(np.isfinite(parameters["effective_index"][()]).any(axis=0)))


def lines_around(centres: Array, lone_width: float) -> Array:
    """The lines of cells with those centres. Of the sets of lines that fit, it is the one graded most gently."""
    if len(centres) == 1:
        return np.asarray(centres + np.array([-0.5, 0.5]) * lone_width)
    # Each line is the mirror image of the one before, so moving the first moves the others to and fro.
    sign = (-1.0) ** np.arange(len(centres) + 1)
    lines = sign * np.append(centres[0], centres[0] + 2 * np.cumsum(sign[1:] * centres))
    lines -= sign * np.median(np.diff(lines, 2) / np.diff(sign, 2))
    if (np.diff(lines) > 0).all():
        return np.asarray(lines)
    middles = (centres[1:] + centres[:-1]) / 2
    return np.concatenate([[2 * centres[0] - middles[0]], middles, [2 * centres[-1] - middles[-1]]])


def mode_picture(model: Any, number: str, mode: Any) -> Picture:
    centres = [mode[name][()] for name in "xyz"]
    # A port that is one cell wide has two such axes, and its box tells them apart.
    extent = np.ptp(model["ports"][int(number) - 1], axis=0)
    normal = min(range(3), key=lambda a: (len(centres[a]), extent[a]))
    plane = Plane(model, normal, float(centres[normal][0]))
    u, v = (centres[a] / plane.unit for a in plane.axes)
    root = {"xyz"[a]: lines_around(centres[a], extent[a]) for a in plane.axes}
    metal, *field = (np.squeeze(mode[name][()], 2 - normal) for name in ("metal", "Ex", "Ey", "Ez"))
    across = np.array([field[a] for a in plane.axes])
    size = np.linalg.norm(across, axis=0)
    peak = float(np.nanmax(size)) or 1

    width, height = plane.size(root, 4.6)
    figure, (axis,) = panels(size=(max(width + 1.7, 4.5), height + 1.2))
    lines = plane.lines(root)
    image = axis.pcolormesh(*lines, size / peak, cmap="viridis", vmin=0, vmax=1)
    axis.pcolormesh(*lines, np.where(metal > 0, 1, np.nan), cmap=ListedColormap([METAL]))
    free = (metal == 0) & (size > 0)
    full_size = float(np.percentile(size[free], 80)) if free.any() else peak
    draw_arrows(axis, u, v, np.where(metal > 0, 0, across), plane.longest_side(root) / 22, full_size)
    plane.frame(axis, root)
    axis.set_title(f"The mode of port {number} at {quantity(np.ravel(mode['frequency'])[0], 'Hz')}, {plane.title}")
    figure.colorbar(image, ax=axis, label="Transverse $|E|$ / its peak", shrink=0.85)
    columns = dict(zip(("xyz"[a] for a in plane.axes), np.array(np.meshgrid(u, v)) * plane.unit))
    columns |= dict(zip(("Ex", "Ey", "Ez"), field))
    return Picture(f"mode_{number}", figure, {"": {name: values.ravel() for name, values in columns.items()}})


def dispersion_picture(parameters: Any, ports: list[int]) -> Picture:
    frequency = parameters["frequency"][()]
    figure, axes = panels(2)
    columns = {"frequency": frequency}
    for axis, name, title in zip(axes, ("port_impedance", "effective_index"), ("Impedance (Ω)", "Effective index")):
        x, style, values = along(axis, "Frequency", frequency, "Hz"), curve_style(len(frequency)), parameters[name][()]
        if not np.isfinite(values[:, ports]).any():
            continue
        for order, port in enumerate(ports):
            own = values[:, port]
            columns |= complex_columns(f"{name} {port + 1}", own)
            if order >= MOST_CURVES:
                continue
            (line,) = axis.plot(x, own.real, style, label=f"port {port + 1}")
            if (abs(own.imag) > 0.01 * abs(own)).any():
                axis.plot(x, own.imag, style + "-", color=line.get_color(), label=f"port {port + 1}, imaginary")
        # A constant is not magnified into a curve, nor does the pole at a cut-off flatten the rest.
        typical, (low, high) = np.nanmedian(abs(values[:, ports])), axis.get_ylim()
        axis.set(
            ylabel=title, ylim=np.clip([min(low, 0.95 * typical), max(high, 1.05 * typical)], -5 * typical, 5 * typical)
        )
        axis.legend()
    return Picture("wave_ports", figure, {"": columns})


def pictures(group: Any) -> Iterator[Picture]:
    parameters = group.get("s_parameters", {})
    if ports := wave_ports_of(parameters):
        yield dispersion_picture(parameters, ports)
    for number, mode in parameters.get("modes", {}).items():
        yield mode_picture(group.file["model"], number, mode)
