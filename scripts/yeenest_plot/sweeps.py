"""The table of a sweep."""
import csv
import re
from pathlib import Path
from typing import Any, Iterator
from urllib.parse import unquote

import h5py
import numpy as np

from yeenest_plot import angle_maps
from yeenest_plot.names import as_typed, literal
from yeenest_plot.picture import (
    Array,
    Picture,
    along,
    curve_style,
    decibels,
    field_unit,
    quantity,
    spread,
    symbol,
    text_of,
)
from yeenest_plot.style import MOST_CURVES, panels

MOST_QUANTITIES = 4
ROUNDING = 1e-6


def probe_of(name: str, results: Any) -> Any:
    """The probe behind a quantity; None for an S-parameter."""
    ports = range(1, results["s_parameters/s"].shape[-1] + 1) if "s_parameters" in results else range(0)
    if name in (f"S{to}{'_' * (len(ports) > 9)}{source}" for to in ports for source in ports):
        return None
    probes = {unquote(stored): probe for stored, probe in results.get("probes", {}).items() if "spectrum" in probe}
    line, _, point = name.rpartition("[")
    if line in probes and point in (f"{i}]" for i in range(len(probes[line]["position"]))):
        if len(probes[line]["position"]) > 1:
            return probes[line]
    # The table puts "probe " before a name that another quantity has.
    while name not in probes and name.startswith("probe "):
        name = name.removeprefix("probe ")
    return probes.get(name)


def magnitude_title(folder: Path, name: str) -> str | None:
    """With the field and unit of a probe, as the first point's results have them; None for an S-parameter."""
    if (path := folder / "point-0000" / "results.h5").exists():
        with h5py.File(path) as file:
            if (probe := probe_of(name, file)) is not None:
                component = text_of(probe.attrs["field"])
                return f"$|{symbol(component)}|$ at {literal(name)} ({field_unit(component)} per Hz)"
    return None if re.fullmatch(r"S[\d_]+", name) else f"Magnitude of {literal(name)}"


def ticks_of(settings: list[str]) -> Any:
    try:
        return np.array(settings, float)
    except ValueError:
        return list(map(literal, settings))


def sweep_picture(name: str, title: str | None, keys: str, spectra: dict[str, Array]) -> Picture:
    """Each setting has rows of frequency, magnitude and phase. They go against the setting if all have the same
    frequencies, and fewer of those than there are settings; otherwise against frequency."""
    settings, tables = list(spectra), list(spectra.values())
    by_setting = len(settings) > len(tables[0]) and all(np.array_equal(t[:, 0], tables[0][:, 0]) for t in tables)
    curves = list(np.transpose(tables, (1, 0, 2))) if by_setting else tables
    ticks = ticks_of(settings)
    figure, (level, phase) = panels(2)
    highest = max(table[:, 0].max() for table in tables) or 1
    for axis in (level, phase):
        per_hertz = along(axis, "Frequency", highest, "Hz") / highest
        if by_setting:
            axis.set(xlabel=keys, xmargin=0.03)
    for i in spread(len(curves), MOST_CURVES):
        frequency, magnitude, degrees = curves[i].T
        for axis, y in (
            (level, magnitude if title else decibels(magnitude**2)),
            (phase, np.unwrap(degrees, period=360) if by_setting else degrees),
        ):
            axis.plot(
                ticks if by_setting else frequency * per_hertz,
                y,
                "o-" if by_setting else curve_style(len(y)),
                label=quantity(frequency[0], "Hz") if by_setting else literal(settings[i]),
            )
    if title:
        level.set(ylabel=title, ylim=(0, 1.05 * max(table[:, 1].max() for table in tables) or 1))
    else:
        low, high = level.get_ylim()
        level.set(
            ylabel=f"$|S_{{{name[1:].replace('_', ',')}}}|$ (dB)", ylim=(max(min(low, -1), high - 60), max(high, 0.2))
        )
    phase.set_ylabel("Phase (degrees)")
    level.legend(title=None if by_setting else keys)
    return Picture("sweep_" + "".join(c if c.isalnum() else "_" for c in name), figure)


def band_diagram(keys: str, resonances: dict[str, Array]) -> Picture:
    """The frequencies of the resonances against the setting, such as a wavevector."""
    figure, (axis,) = panels()
    tables = list(resonances.values())
    frequency = along(axis, "Frequency", np.concatenate(tables)[:, 0], "Hz", "y")
    axis.plot(np.repeat(ticks_of(list(resonances)), list(map(len, tables))), frequency, "o")
    axis.set(xlabel=keys, xmargin=0.03, ylim=(0, 1.05 * frequency.max()))
    return Picture("sweep_resonance", figure)


def is_null(name: str, spectra: dict[str, list[list[str]]]) -> bool:
    """Whether it is an S-parameter that holds only rounding errors, as between polarisations that do not couple."""
    magnitudes = (float(row[1]) for rows in spectra.values() for row in rows)
    return bool(re.fullmatch(r"S[\d_]+", name)) and all(magnitude < ROUNDING for magnitude in magnitudes)


def pictures(path: Path) -> Iterator[Picture]:
    with open(path, newline="", encoding="utf-8") as file:
        header, *rows = (list(map(as_typed, row)) for row in csv.reader(file))
    quantities: dict[str, dict[str, list[list[str]]]] = {}
    for row in rows:
        quantities.setdefault(row[-4], {}).setdefault(", ".join(row[:-4]), []).append(row[-3:])
    # A probe may have that name too, but a resonance has no phase.
    if any(own[0][-1] == "nan" for own in quantities.get("resonance", {}).values()):
        resonances = {key: np.array(own, float) for key, own in quantities.pop("resonance").items()}
        yield band_diagram(literal(", ".join(header[:-4])), resonances)
    if len(header[:-4]) == 1:
        yield from angle_maps.pictures(path.parent, literal(header[0]), len({row[0] for row in rows}))
    notable = {name: spectra for name, spectra in quantities.items() if not is_null(name, spectra)}
    for name, spectra in list((notable or quantities).items())[:MOST_QUANTITIES]:
        yield sweep_picture(
            name,
            magnitude_title(path.parent, name),
            literal(", ".join(header[:-4])),
            {key: np.array(own, float) for key, own in spectra.items()},
        )
