"""The current on metal, J = n × (H in front − H behind), from a field record that holds H on both sides of it."""
import sys
from dataclasses import dataclass
from typing import Any, Iterator
from urllib.parse import unquote

import numpy as np
from matplotlib.cm import ScalarMappable
from matplotlib.colors import Normalize
from mpl_toolkits.mplot3d.art3d import Poly3DCollection

from yeenest_plot.arrows import draw_arrows
from yeenest_plot.canvas import Plane
from yeenest_plot.metal import has_bit
from yeenest_plot.picture import Array, Picture, complex_columns, decibels, label, quantity, spread
from yeenest_plot.regions import regions_of
from yeenest_plot.style import panels

RANGE = 40
MOST_PLANES = 3
MOST_FACES_IN_3D = 300_000


@dataclass
class Sheet:
    """The metal faces of one region in one plane."""

    plane: Plane
    region: Any
    current: Array  # [along u or v, v, u], and NaN off the metal

    @property
    def size(self) -> Array:
        return np.asarray(np.linalg.norm(self.current, axis=0))

    @property
    def on_metal(self) -> Array:
        return np.asarray(np.isfinite(self.current[0]))

    @property
    def area(self) -> float:
        u, v = self.plane.lines(self.region)
        return float(np.outer(np.diff(v), np.diff(u))[self.on_metal].sum())

    def corners(self) -> Array:
        """As [face, corner, axis], in the case's unit."""
        (u, v), (j, i) = self.plane.lines(self.region), np.nonzero(self.on_metal)
        corners = np.full((len(i), 4, 3), self.plane.position / self.plane.unit)
        corners[:, :, self.plane.axes[0]] = u[i[:, None] + [0, 1, 1, 0]]
        corners[:, :, self.plane.axes[1]] = v[j[:, None] + [0, 0, 1, 1]]
        return corners


def has_tangential_h(region: Any, normal: int) -> bool:
    return all(f"H{name}" in region for name in "xyz".replace("xyz"[normal], ""))


def sheets_in(model: Any, region: Any, f: int) -> Iterator[Sheet]:
    for normal in range(3):
        if "metal_faces" not in region or not has_tangential_h(region, normal):
            continue
        faces = np.moveaxis(has_bit(region["metal_faces"][()], normal), 2 - normal, 0)
        faces[1:-1] &= ~(faces[:-2] & faces[2:])  # within a solid, whose cut cells hold some field
        if not faces[1:].any():
            continue
        h_u, h_v = (np.moveaxis(region[f"H{'xyz'[a]}"][f], 2 - normal, 0) for a in range(3) if a != normal)
        hand = -1 if normal == 1 else 1  # x, z, y is left-handed
        for k in 1 + np.flatnonzero(faces[1:].any(axis=(1, 2))):
            current = hand * np.array([h_v[k - 1] - h_v[k], h_u[k] - h_u[k - 1]])
            on_surface = faces[k] & np.isfinite(current).all(axis=0) & (current != 0).any(axis=0)
            if on_surface.any():
                plane = Plane(model, normal, float(region["xyz"[normal]][k]))
                yield Sheet(plane, region, np.where(on_surface, current, np.nan))


def draw_planes(planes: list[list[Sheet]], colors: ScalarMappable, peak: float) -> tuple[Any, Any]:
    corners = np.concatenate([sheet.corners() for sheets in planes for sheet in sheets]) * planes[0][0].plane.unit
    low, high = corners.min(axis=(0, 1)), corners.max(axis=(0, 1))
    margin = (high - low).max() / 20
    view = dict(zip("xyz", np.transpose([low - margin, high + margin])))
    width, height = planes[0][0].plane.size(view, 4.6)
    figure, axes = panels(len(planes), size=(width + 0.7 + 1.1 / len(planes), height + 1.2))
    every = np.concatenate([sheet.current[:, sheet.on_metal] for sheets in planes for sheet in sheets], axis=1)
    # The instant at which the sum of the squares of the currents is largest.
    turn = np.exp(-0.5j * np.angle((every**2).sum()))
    for axis, sheets in zip(axes, planes):
        plane = sheets[0].plane
        spacing = plane.longest_side(view) / 20
        full_size = np.percentile(np.concatenate([sheet.size[sheet.on_metal] for sheet in sheets]), 70)
        for sheet in sheets:
            u, v = plane.lines(sheet.region)
            axis.pcolormesh(u, v, decibels((sheet.size / peak) ** 2), cmap=colors.cmap, norm=colors.norm)
            draw_arrows(
                axis, (u[1:] + u[:-1]) / 2, (v[1:] + v[:-1]) / 2, (sheet.current * turn).real, spacing, full_size
            )
        plane.frame(axis, view)
        axis.set(title=plane.title, facecolor="0.92")
    return figure, axes


def draw_in_space(sheets: list[Sheet], colors: ScalarMappable, peak: float) -> tuple[Any, Any]:
    figure, axes = panels(size=(7, 5.5), subplot_kw={"projection": "3d"})
    corners = np.concatenate([sheet.corners() for sheet in sheets])
    shades = colors.to_rgba(np.concatenate([decibels((sheet.size[sheet.on_metal] / peak) ** 2) for sheet in sheets]))
    axes[0].add_collection3d(Poly3DCollection(corners, facecolors=shades, edgecolors=shades, linewidths=0.2))
    low, high = corners.min(axis=(0, 1)), corners.max(axis=(0, 1))
    extent = np.maximum(high - low, (high - low).max() / 5)
    for name, middle, length in zip("xyz", (low + high) / 2, extent):
        limits = middle - length / 2, middle + length / 2
        axes[0].set(**{f"{name}lim": limits, f"{name}label": f"{name} ({sheets[0].plane.unit_name})"})
    axes[0].set_box_aspect(extent, zoom=0.85)
    axes[0].locator_params(nbins=4)
    return figure, axes


def table_of(sheets: list[Sheet]) -> dict[str, Array]:
    centres = np.concatenate([sheet.corners().mean(axis=1) * sheet.plane.unit for sheet in sheets])
    currents = np.hstack([np.insert(sheet.current[:, sheet.on_metal], sheet.plane.normal, 0, 0) for sheet in sheets])
    columns = dict(zip("xyz", centres.T))
    for name, values in zip("xyz", currents):
        columns |= complex_columns(f"J{name}", values)
    return columns


def current_picture(name: str, record: Any, f: int, sheets: list[Sheet]) -> Picture:
    """Flat maps where a few planes hold most of the metal, and otherwise a view in space."""
    by_plane: dict[tuple[int, str], list[Sheet]] = {}
    for sheet in sheets:
        by_plane.setdefault((sheet.plane.normal, sheet.plane.title), []).append(sheet)
    largest = sorted(by_plane.values(), key=lambda own: -sum(sheet.area for sheet in own))[:MOST_PLANES]
    is_flat = len({own[0].plane.normal for own in largest}) == 1 and (
        sum(sheet.area for own in largest for sheet in own) > 0.8 * sum(sheet.area for sheet in sheets)
    )
    peak = max(float(np.nanmax(sheet.size)) for sheet in sheets)
    colors = ScalarMappable(Normalize(-RANGE, 0), "inferno")
    if is_flat or sum(sheet.on_metal.sum() for sheet in sheets) > MOST_FACES_IN_3D:
        figure, axes = draw_planes(largest, colors, peak)
    else:
        figure, axes = draw_in_space(sheets, colors, peak)
    figure.suptitle(f"{label(name)}: surface current at {quantity(record['frequency'][f], 'Hz')}")
    figure.colorbar(colors, ax=axes, label="$|J|$ (dB, relative to its peak)", shrink=0.8)
    return Picture(f"current_{name}_{f}", figure, {"": table_of(sheets)})


def lies_on_metal(region: Any) -> bool:
    """Whether it is a plane that holds metal faces, with the H along them."""
    return "metal_faces" in region and any(
        np.ptp(region[name][()]) == 0 and has_tangential_h(region, a) and has_bit(region["metal_faces"][()], a).any()
        for a, name in enumerate("xyz")
    )


def pictures(group: Any) -> Iterator[Picture]:
    for name, record in group.get("fields", {}).items():
        regions = list(regions_of(record).values())
        if group.name == "/" and any(map(lies_on_metal, regions)):
            advice = "for surface currents, let its box reach a cell to each side of the metal"
            print(f"note: the field {unquote(name)!r} is flat; {advice}", file=sys.stderr)
        for f in spread(len(record["frequency"]), 4):
            if sheets := [sheet for region in regions for sheet in sheets_in(group.file["model"], region, f)]:
                yield current_picture(name, record, f, sheets)
