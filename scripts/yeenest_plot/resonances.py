"""The amplitude and Q of the modes that ring in the probes."""
from typing import Any, Iterator

import numpy as np
from matplotlib.ticker import LogLocator, NullFormatter

from yeenest_plot.names import literal
from yeenest_plot.picture import Picture, along, text_of
from yeenest_plot.style import COLORS, HALO, panels

COLUMNS = ("frequency", "frequency_error", "q", "q_error", "least_q", "amplitude", "amplitude_error")


def pictures(group: Any) -> Iterator[Picture]:
    if "resonances" not in group or not len(group["resonances/frequency"]):
        return
    found = group["resonances"]
    columns = {name: found[name][()] for name in COLUMNS}
    figure, (strength, quality) = panels(1, 2, size=(6.5, 2.5), sharex=True)
    scaled = along(
        quality, "Frequency", np.concatenate([found["band"], columns["frequency"], found["unresolved"]]), "Hz"
    )
    band, x, unresolved = np.split(scaled, [2, 2 + len(columns["frequency"])])

    amplitude = columns["amplitude"]
    floor = amplitude.min() / 5
    probes = np.array([text_of(name) for name in found["probe"]])
    for index, name in enumerate(dict.fromkeys(probes)):
        own, color = probes == name, COLORS[index % len(COLORS)]
        strength.vlines(x[own], floor, amplitude[own], color=color)
        strength.plot(x[own], amplitude[own], "o", ms=4, color=color, label=f"probe {literal(name)}")
    named: list[int] = []
    for i in np.argsort(-amplitude):
        if (abs(x[named] - x[i]) < np.ptp(band) / 10).any():
            continue
        named.append(i)
        strength.annotate(
            f"{x[i]:.5g}",
            (x[i], amplitude[i]),
            (0, 5),
            textcoords="offset points",
            ha="center",
            size=8,
            path_effects=HALO,
        )
    strength.set(title="Resonances", ylabel="Amplitude (V/m or A/m)", yscale="log", ylim=(floor, 4 * amplitude.max()))
    for index, place in enumerate(unresolved):
        strength.axvline(place, color="0.5", lw=1, ls=":", label=None if index else "not resolved")
    strength.legend(loc="upper left", bbox_to_anchor=(1, 1))

    q, least = columns["q"], columns["least_q"]
    known = np.isfinite(q)
    quality.errorbar(x[known], q[known], [(q - least)[known], columns["q_error"][known]], fmt="ko", ms=4, capsize=2)
    if not known.all():
        quality.plot(x[~known], least[~known], "k^", mfc="w", label="at least")
        quality.legend(loc="upper left", bbox_to_anchor=(1, 1))
    quality.set(ylabel="Q", yscale="log", xlim=band, ylim=(least.min() / 2, 2 * np.where(known, q, least).max()))
    if np.ptp(np.log10(quality.get_ylim())) < 2.5:
        quality.yaxis.set(major_locator=LogLocator(subs=(1, 2, 5)), minor_formatter=NullFormatter())
        quality.yaxis.set_major_formatter("{x:g}")
    yield Picture("resonances", figure, {"": columns})
