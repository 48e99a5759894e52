"""Arrows for a vector field on a plane."""
from typing import Any

import numpy as np

from yeenest_plot.picture import Array


def draw_arrows(axis: Any, u: Array, v: Array, field: Array, spacing: float, full_size: float) -> None:
    """`field` is [along u or v, v, u] at those places. The arrows are about `spacing` apart on any mesh, and a field of
    `full_size` or more fills that distance."""

    def evenly(places: Array) -> Array:
        count = max(1, round(np.ptp(places) / spacing))
        wanted = places[0] + (np.arange(count) + 0.5) * np.ptp(places) / count
        return np.asarray(np.unique(abs(places[:, None] - wanted).argmin(axis=0)))

    columns, rows = evenly(u), evenly(v)
    picked = np.nan_to_num(field[:, rows][:, :, columns])
    size = np.linalg.norm(picked, axis=0)
    shown = size > 0.05 * full_size
    if shown.any():
        axis.quiver(
            *np.array(np.meshgrid(u[columns], v[rows]))[:, shown],
            *picked[:, shown] / np.maximum(size[shown], full_size),
            angles="xy",
            scale_units="xy",
            scale=1.15 / spacing,
            pivot="middle",
            units="inches",
            width=0.014,
            color="w",
            edgecolor="k",
            linewidth=0.25,
            zorder=5,
        )
