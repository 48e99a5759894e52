"""The far field as a surface, whose distance from the origin is the level in decibels."""
from typing import Any, Iterator

import numpy as np
from matplotlib.cm import ScalarMappable
from matplotlib.colors import Normalize

from yeenest_plot.patterns import KINDS, goes_round, kind_of, shown_frequencies, title_of
from yeenest_plot.picture import Picture, decibels, spread
from yeenest_plot.style import HALO, panels

RANGE = 30
FEWEST_ANGLES = 7
MOST_ANGLES = 121


def surface_picture(far: Any, f: int) -> Picture:
    theta, phi, level = far["theta"][()], far["phi"][()], decibels(np.nan_to_num(far[kind_of(far)][f]))
    peak = level.max()
    strongest = np.unravel_index(level.argmax(), level.shape)
    # Of many angles only some are drawn, and the peak's are among them.
    rows, columns = (sorted({*spread(count, MOST_ANGLES), int(own)}) for count, own in zip(level.shape, strongest))
    columns += [0] * goes_round(phi)
    polar, azimuth = np.radians(np.meshgrid(theta[rows], phi[columns], indexing="ij"))
    level = np.maximum(level[np.ix_(rows, columns)], peak - RANGE)
    directions = np.array([np.sin(polar) * np.cos(azimuth), np.sin(polar) * np.sin(azimuth), np.cos(polar)])
    points = (1 + (level - peak) / RANGE) * directions

    figure, (axis,) = panels(size=(6, 5), subplot_kw={"projection": "3d", "computed_zorder": False})
    colors = ScalarMappable(Normalize(peak - RANGE, peak), "viridis")
    facets = (level[:-1, :-1] + level[1:, :-1] + level[:-1, 1:] + level[1:, 1:]) / 4
    surface = axis.plot_surface(*points, facecolors=colors.to_rgba(facets), rstride=1, cstride=1, shade=False)
    surface.set(edgecolor=(0, 0, 0, 0.25), linewidth=0.1)
    for name, tip in zip("xyz", np.eye(3)):
        nearest = np.unravel_index(np.tensordot(tip, directions, 1).argmax(), level.shape)
        start = max(float(tip @ points[:, nearest[0], nearest[1]]), 0)
        axis.plot(*np.outer(tip, [start, 1.2]), color="0.2", lw=1)
        axis.text(*1.28 * tip, name, ha="center", va="center", path_effects=HALO)
    low, high = np.minimum(points.min(axis=(1, 2)), 0), np.full(3, 1.2)
    reach = (high - low).max() / 2
    axis.set(**{f"{name}lim": (middle - reach, middle + reach) for name, middle in zip("xyz", (low + high) / 2)})
    axis.set_box_aspect((1, 1, 1), zoom=1.35)
    axis.view_init(elev=25, azim=35)
    axis.set_axis_off()
    figure.suptitle(f"{title_of(far, f)}, peak {peak:.2f} at θ = {theta[strongest[0]]:g}°, φ = {phi[strongest[1]]:g}°")
    figure.colorbar(colors, ax=axis, label=KINDS[kind_of(far)], shrink=0.7, extend="min")
    return Picture(f"pattern_3d_{f}", figure)


def pictures(group: Any) -> Iterator[Picture]:
    far = group.get("far_field")
    if far and min(len(far["theta"]), len(far["phi"])) >= FEWEST_ANGLES:
        for f in shown_frequencies(far):
            yield surface_picture(far, f)
