"""Cuts of the far field's two hands, of its co- and cross-polar parts, and of its axial ratio."""
from typing import Any, Iterator

import numpy as np

from yeenest_plot.patterns import KINDS, cuts, kind_of, shown_frequencies
from yeenest_plot.picture import Picture, curve_style, decibels, quantity
from yeenest_plot.style import panels

RANGE = 50
MOST_AXIAL_RATIO = 20


def polarisation_picture(far: Any, f: int) -> Picture:
    planes = list(cuts(far["theta"][()], far["phi"][()]))[:2]
    total = np.nan_to_num(far[kind_of(far)][f])
    top = 5 * np.ceil(decibels(total.max()) / 5 + 0.05)
    figure, axes = panels(len(planes), 3, size=(4.6, 2.5), sharex="col", sharey="row")
    figure.suptitle(f"Polarisation at {quantity(far['frequency'][f], 'Hz')}")
    pairs = (
        {"right-hand": "e_rhcp", "left-hand": "e_lhcp"},
        {f"co-polar ({far['co_polar'][f]:g}° from x)": "e_co", "cross-polar": "e_cross"},
    )
    intensity = np.maximum(abs(far["e_theta"][f]) ** 2 + abs(far["e_phi"][f]) ** 2, 1e-300)
    for column, (title, _, angles, indices) in enumerate(planes):
        *levels, ratio = axes[column :: len(planes)]
        angles, style = np.unwrap(angles, period=360), curve_style(len(angles))
        for axis, pair in zip(levels, pairs):
            for dashes, (name, dataset) in zip(("", "-"), pair.items()):
                part = total * abs(far[dataset][f]) ** 2 / intensity
                axis.plot(angles, np.maximum(decibels(part[indices]), top - 2 * RANGE), style + dashes, label=name)
            axis.set_ylim(top - RANGE, top)
            if column == 0:
                axis.set_ylabel(KINDS[kind_of(far)].replace(" (", "\n("))
                axis.legend()
        axial_ratio = np.minimum(decibels(far["axial_ratio"][f][indices] ** 2), 2 * MOST_AXIAL_RATIO)
        ratio.plot(angles, axial_ratio, style, color="k")
        ratio.axhline(3, color="0.3", lw=0.8, ls=":")
        ratio.set(xlabel=f"{title} (degrees)", ylim=(-0.5, MOST_AXIAL_RATIO))
        ratio.locator_params("x", steps=[1, 1.5, 3, 4.5, 6, 9, 10])
        if not (axial_ratio < MOST_AXIAL_RATIO).any():
            ratio.text(0.5, 0.5, f"linear: over {MOST_AXIAL_RATIO} dB", ha="center", transform=ratio.transAxes)
        if column == 0:
            ratio.set_ylabel("Axial ratio\n(dB)")
    return Picture(f"polarisation_{f}", figure)


def pictures(group: Any) -> Iterator[Picture]:
    if "far_field/axial_ratio" in group:
        for f in shown_frequencies(group["far_field"]):
            yield polarisation_picture(group["far_field"], f)
