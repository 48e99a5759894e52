"""The exact field on the lines and planes outside the far-field box."""
from typing import Any, Iterator

import numpy as np

from yeenest_plot.patterns import shown_frequencies
from yeenest_plot.picture import Array, Picture, along, complex_columns, curve_style, label, prefixed, quantity
from yeenest_plot.style import HALO, panels

AXES = "xyz"
UNIT = "V/m per Hz"


def table_of(position: Array, field: Array) -> dict[str, dict[str, Array]]:
    columns = {name: position[..., axis].ravel() for axis, name in enumerate(AXES)}
    for axis, name in enumerate(AXES):
        columns.update(complex_columns(f"E{name}", field[..., axis].ravel()))
    return {"": columns}


def line_figure(position: Array, field: Array) -> Any:
    figure, (axis,) = panels()
    moving = np.flatnonzero(np.ptp(position, axis=0))
    if len(moving) == 1:
        x = along(axis, AXES[moving[0]], position[:, moving[0]], "m")
    else:
        x = along(axis, "Distance along the line", np.linalg.norm(position - position[0], axis=1), "m")
    axis.plot(x, np.linalg.norm(field, axis=1), curve_style(len(x)), color="k", label="$|E|$")
    for index, name in enumerate(AXES):
        axis.plot(x, abs(field[:, index]), "--", label=f"$|E_{name}|$")
    axis.set(ylabel=f"Field ({UNIT})", ylim=(0, None))
    axis.legend()
    return figure


def plane_figure(position: Array, field: Array) -> Any:
    figure, (axis,) = panels(size=(5.4, 4.2))
    scaled, unit = prefixed(position, "m")
    u, v = (int(abs(corner - position[0, 0]).argmax()) for corner in (position[0, -1], position[-1, 0]))
    intensity = (abs(field) ** 2).sum(axis=-1)
    peak = np.unravel_index(intensity.argmax(), intensity.shape)
    share = intensity / max(intensity[peak], 1e-300)
    x, y = scaled[0, :, u], scaled[:, 0, v]
    image = axis.pcolormesh(x, y, share, cmap="inferno", vmin=0, vmax=1, shading="gouraud")
    if share.min() < 0.5 < share.max():
        axis.contour(x, y, share, [0.5], colors="w", linewidths=0.8, linestyles=":")
    axis.plot(scaled[peak][u], scaled[peak][v], "k+", path_effects=HALO)
    axis.set(xlabel=f"{AXES[u]} ({unit})", ylabel=f"{AXES[v]} ({unit})")
    place = ", ".join(f"{value:.4g}" for value in scaled[peak].round(9) + 0)
    axis.set_title(f"Peak of {np.sqrt(intensity[peak]):.3g} {UNIT} at ({place}) {unit}", size=9)
    axis.grid(False)
    if 1 / 4 < np.ptp(x) / np.ptp(y) < 4:
        axis.set_aspect("equal")
    figure.colorbar(image, label="$|E|^2$ over its peak")
    return figure


def pictures(group: Any) -> Iterator[Picture]:
    for kind, draw in (("line", line_figure), ("plane", plane_figure)):
        for name, points in group.get(f"far_field/{kind}s", {}).items():
            far = group["far_field"]
            for f in shown_frequencies(far):
                position, field = points["position"][()], points["e"][f]
                figure = draw(position, field)
                part = ": the scattered field, without the plane wave" * ("rcs" in far)
                figure.suptitle(f"{label(name)} at {quantity(far['frequency'][f], 'Hz')}{part}", wrap=True)
                yield Picture(f"{kind}_{name}_{f}", figure, table_of(position, field))
