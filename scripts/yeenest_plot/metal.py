"""Outlines the metal that a plane cuts, on top of a field map."""
from typing import Any

import numpy as np
from matplotlib.collections import LineCollection

from yeenest_plot.canvas import Plane
from yeenest_plot.picture import Array

# In an array over [v, u], the cells on the two sides of the inner edges along u, and of those along v.
NEIGHBOURS: list[tuple[Any, Any]] = [(np.s_[:-1], np.s_[1:]), (np.s_[:, :-1], np.s_[:, 1:])]


def has_bit(flags: Array, axis: int) -> Array:
    return np.asarray(flags >> axis & 1 == 1)


def metal_segments(plane: Plane, region: Any) -> Array:
    """The rims of metal areas, and the sheets and wires that show as lines, as [segment, end, u or v]."""
    # Older results mark only whole cells.
    metal, hidden, faces, edges = (
        np.asarray(plane.cut(region, region[name] if name in region else np.zeros(region["metal"].shape, np.uint8)))
        for name in ("metal", "vtkGhostType", "metal_faces", "metal_edges")
    )
    area = has_bit(faces, plane.normal) | (metal > 0) & (faces == 0)
    u, v = plane.lines(region)
    segments = []
    for along, (before, after) in enumerate(NEIGHBOURS):
        is_thin = has_bit(edges[after], plane.axes[along]) | has_bit(faces[after], plane.axes[1 - along])
        is_line = is_thin & ~area[before] & ~area[after]
        j, i = np.nonzero(((area[before] != area[after]) | is_line) & (hidden[before] == 0) & (hidden[after] == 0))
        j, i = j + 1 - along, i + along
        segments.append(np.array([[u[i], v[j]], [u[i + 1 - along], v[j + along]]]).transpose(2, 0, 1))
    return np.concatenate(segments)


def outline_metal(axis: Any, plane: Plane, region: Any, color: str) -> None:
    axis.add_collection(LineCollection(metal_segments(plane, region), color=color, lw=1, capstyle="round", zorder=4))
