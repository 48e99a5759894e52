"""Probes and the energy books."""
from typing import Any, Iterator

import numpy as np

from yeenest_plot.picture import (
    Picture,
    along,
    complex_columns,
    curve_style,
    field_unit,
    label,
    quantity,
    spread,
    symbol,
    text_of,
)
from yeenest_plot.style import panels


def probe_picture(name: str, probe: Any) -> Picture:
    component = text_of(probe.attrs["field"])
    time, value, position = (probe[key][()] for key in ("time", "value", "position"))
    distance = np.linalg.norm(position - position[0], axis=1)
    figure, axes = panels(1 + ("spectrum" in probe))
    figure.suptitle(f"Probe {label(name)}")
    shown = spread(len(distance), 3)
    axes[0].plot(
        along(axes[0], "Time", time, "s"),
        along(axes[0], f"${symbol(component)}$", value[:, shown], field_unit(component), "y"),
        lw=1,
    )
    if len(shown) > 1:
        axes[0].legend([quantity(distance[i], "m") for i in shown], title="Along the line")
    tables = {"": {"time": time, **{f"point {i}": column for i, column in enumerate(value.T)}}}
    if "spectrum" in probe:
        frequency, spectrum = probe["frequency"][()], probe["spectrum"][()]
        is_profile = len(distance) > len(frequency)
        x = (
            along(axes[1], "Distance along the line", distance, "m")
            if is_profile
            else along(axes[1], "Frequency", frequency, "Hz")
        )
        for i in spread(len(frequency), 5) if is_profile else shown:
            axes[1].plot(
                x,
                abs(spectrum[i] if is_profile else spectrum[:, i]),
                curve_style(len(x)),
                label=quantity(frequency[i], "Hz") if is_profile else quantity(distance[i], "m"),
            )
        axes[1].set(ylabel=f"$|{symbol(component)}|$ ({field_unit(component)} per Hz)", ylim=(0, None))
        if len(distance) > 1:
            axes[1].legend()
        tables["_spectrum"] = {"frequency": frequency}
        for i, column in enumerate(spectrum.T):
            tables["_spectrum"] |= complex_columns(f"point {i}", column)
    return Picture(f"probe_{name}", figure, tables)


def energy_picture(energy: Any) -> Picture:
    books = {
        name: energy[name][()] for name in ("time", "stored", "supplied", "dissipated", "absorbed") if name in energy
    }
    runs = len(energy.file.get("floquet/run_wavevectors", ()))
    is_audit = "supplied" in books
    figure, axes = panels(1 + is_audit)
    time = along(axes[0], "Time", books["time"], "s")
    peak = max(books["stored"].max(), 1e-300)
    axes[0].semilogy(
        time, np.where(books["stored"] > 0, books["stored"], np.nan), curve_style(len(time)), label="stored"
    )
    axes[0].set(
        ylabel="Energy (J)",
        title="Stored energy" + f", in one of {runs} runs" * (runs > 1),
        ylim=(np.clip(books["stored"][-1] / 10, peak * 1e-12, peak / 100), 3 * peak),
    )
    if is_audit:
        names = list(books)[1:]
        axes[1].plot(
            along(axes[1], "Time", books["time"], "s"),
            along(axes[1], "Energy", np.array([books[name] for name in names]).T, "J", "y"),
            label=names,
        )
        imbalance = abs(books["supplied"] - books["dissipated"] - books["absorbed"] - books["stored"]).max() / peak
        axes[1].set_title(f"The books, which balance to {imbalance:.0e} of the peak")
        axes[1].legend()
    return Picture("energy", figure, {"": books})


def pictures(group: Any) -> Iterator[Picture]:
    for name, probe in group.get("probes", {}).items():
        yield probe_picture(name, probe)
    if "energy" in group and group["energy/stored"][()].any():
        yield energy_picture(group["energy"])
