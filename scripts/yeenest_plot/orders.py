"""Where the power that enters a unit cell goes: into its diffraction orders, and into loss."""
from typing import Any, Iterator

import numpy as np

from yeenest_plot.picture import Array, Picture, along, curve_style
from yeenest_plot.style import MOST_CURVES, panels
from yeenest_plot.wave_ports import wave_ports_of

NOTABLE_ABSORPTION = 0.005
MOST_ORDERS = MOST_CURVES - 1  # The last colour, black, is the absorption's.


def minus(text: str) -> str:
    return text.replace("-", "−")


def absorbs(absorption: Array) -> bool:
    return bool((absorption > NOTABLE_ABSORPTION).any())


def end_names(results: Any, port: int) -> tuple[str, str]:
    """What the waves are called that leave by the low and the high end, when that port is driven."""
    model = results["model"]
    lines, boxes = [model[name][()] for name in "xyz"], model["ports"][()]
    spans = np.isclose(np.ptp(boxes, axis=1), [np.ptp(own) for own in lines], atol=0)
    is_plane = spans.sum(axis=1) == 2
    is_plane[wave_ports_of(results["s_parameters"])] = False
    if not is_plane[port]:
        return "low end", "high end"
    places = boxes[:, 0, spans[port].argmin()]
    others = places[is_plane] - places[port]
    is_open = np.isfinite(results["floquet/direction"][()]).any(axis=(0, 2, 3))
    is_closed = ~is_open & np.isfinite(results["floquet/power"][:, :, port]).all(axis=(0, 2))
    if (others > 0).any() or is_closed[1]:
        return "reflected", "transmitted"
    if (others < 0).any() or is_closed[0]:
        return "transmitted", "reflected"
    return "low end", "high end"


def orders_picture(results: Any, port: int) -> Picture:
    cell, ends = results["floquet"], end_names(results, port)
    frequency, power, absorption = cell["frequency"][()], cell["power"][:, :, port], cell["absorption"][:, port]
    propagates = np.isfinite(cell["direction"][..., 0]) & np.isfinite(power)
    waves = list(zip(*np.nonzero(propagates.any(axis=0))))
    names = {(side, o): "{} ({}, {})".format(ends[side], *cell["orders"][o]) for side, o in waves}
    ranked = sorted(waves, key=lambda wave: -float(np.nanmax(power[:, wave[0], wave[1]])))
    shown, rest = sorted(ranked[:MOST_ORDERS]), ranked[MOST_ORDERS:]

    figure, (axis,) = panels(size=(7, 4))
    x, style = along(axis, "Frequency", frequency, "Hz"), curve_style(len(frequency))
    for side, order in shown:
        own = np.where(propagates[:, side, order], power[:, side, order], np.nan)
        own_style = curve_style(np.isfinite(own).sum()) + "-" * int(side != shown[0][0])
        axis.plot(x, own, own_style, ms=4, label=minus(names[side, order]))
    if rest:
        others = sum(power[:, side, order] for side, order in rest)
        axis.plot(x, others, style + ".", ms=4, color="0.5", label=f"{len(rest)} more, summed")
    if absorbs(absorption):
        axis.plot(x, absorption, style, ms=4, color="k", label="absorbed")
    title = f"Port {port + 1} driven"
    if "incidence" in cell:
        title += minus(", at θ = {:.4g}° and φ = {:.4g}°".format(*cell["incidence"]))
    for side in np.flatnonzero(np.isnan(power).all(axis=(0, 2))):
        title += f"\nWhat leaves by the {('low', 'high')[side]} end is not measured"
    axis.set(title=title, ylabel="Share of the incident power", ylim=(-0.02, max(1.02, axis.dataLim.y1 * 1.02)))
    axis.legend(loc="upper left", bbox_to_anchor=(1, 1))
    columns = {name: power[:, side, order] for (side, order), name in names.items()}
    return Picture(f"orders_{port + 1}", figure, {"": {"frequency": frequency, **columns, "absorbed": absorption}})


def pictures(group: Any) -> Iterator[Picture]:
    if "floquet/power" not in group:
        return
    power, absorption = group["floquet/power"][()], group["floquet/absorption"][()]
    for port in np.flatnonzero(np.isfinite(power).any(axis=(0, 1, 3))):
        if power.shape[-1] > 1 or absorbs(absorption[:, port]):
            yield orders_picture(group, port)
