"""The mesh before a run: materials, grid lines, subgrids, ports and rank boxes."""
from typing import Any, Iterator

import numpy as np
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.colors import ListedColormap, Normalize
from matplotlib.lines import Line2D

from yeenest_plot.canvas import Plane
from yeenest_plot.picture import Picture, text_of
from yeenest_plot.style import panels

METAL = "#8c510a"
FILL = "#c99a5b"
PMC = "0.6"
CONDUCTOR = 1e4
OUTLINES: dict[str, tuple[str, dict[str, Any]]] = {
    "interior": ("absorber's face", {"color": "0.3", "lw": 1, "ls": ":"}),
    "ranks": ("rank", {"color": "#e3b5d0", "lw": 3.5, "zorder": 3}),
    "subgrids": ("subgrid", {"color": "#0072b2", "lw": 1}),
    "sources": ("source", {"color": "#e69f00", "lw": 1.5}),
    "lumped": ("lumped part", {"color": "#000000", "lw": 3}),
    "ports": ("port", {"color": "#e41a1c", "lw": 3}),
}


def cut_faces(u: Any, v: Any, along_u: Any, along_v: Any) -> list[Any]:
    """The metal part of each face that has an edge partly in metal. An edge's share starts at its end in metal."""
    in_metal = np.zeros((len(v), len(u)), dtype=bool)
    for ends in (in_metal[:, :-1], in_metal[:, 1:]):
        ends |= along_u == 1
    for ends in (in_metal[:-1], in_metal[1:]):
        ends |= along_v == 1
    sides = np.array([along_u[:-1], along_v[:, 1:], along_u[1:], along_v[:, :-1]])
    outlines = []
    for j, i in zip(*np.nonzero(((sides > 0) & (sides < 1)).any(axis=0))):
        nodes = [(j, i), (j, i + 1), (j + 1, i + 1), (j + 1, i)]
        outline = []
        for share, start, end in zip(sides[:, j, i], nodes, nodes[1:] + nodes[:1]):
            first, second = (np.array([u[node[1]], v[node[0]]]) for node in (start, end))
            if in_metal[start]:
                outline.append(first)
            if in_metal[start] != in_metal[end]:
                outline.append(first + (share if in_metal[start] else 1 - share) * (second - first))
        if outline:
            outlines.append(outline)
    return outlines


def draw_metal(axis: Any, u: Any, v: Any, along_u: Any, along_v: Any) -> None:
    """From the share of each edge that lies in metal."""
    whole = np.minimum.reduce([along_u[:-1], along_u[1:], along_v[:, :-1], along_v[:, 1:]]) == 1
    axis.pcolormesh(u, v, np.where(whole, 1, np.nan), cmap=ListedColormap([FILL]), zorder=2)
    axis.add_collection(PolyCollection(cut_faces(u, v, along_u, along_v), color=FILL, lw=0, zorder=2))
    for along, shares in enumerate((along_u, along_v)):
        j, i = np.nonzero(shares == 1)
        ends = np.array([[u[i], v[j]], [u[i + 1 - along], v[j + along]]]).transpose(2, 0, 1)
        axis.add_collection(LineCollection(ends, color=METAL, lw=1.1, capstyle="projecting", zorder=4))


def draw_region(axis: Any, plane: Plane, region: Any, norm: Normalize, inches_per_unit: float) -> Any:
    u, v = plane.lines(region)
    permittivity, conductivity, hidden = (
        np.squeeze(region[name][()], 2 - plane.normal) for name in ("permittivity", "conductivity", "vtkGhostType")
    )
    image = axis.pcolormesh(u, v, np.where(hidden > 0, np.nan, permittivity), cmap="YlGn", norm=norm)
    for where, color in ((conductivity > CONDUCTOR, METAL), ((permittivity == 0) & (hidden == 0), PMC)):
        axis.pcolormesh(u, v, np.where(where, 1, np.nan), cmap=ListedColormap([color]))
    # Lines that would merge into a wash are left out.
    if np.median(np.append(np.diff(u), np.diff(v))) * inches_per_unit > 0.012:
        axis.pcolormesh(
            u,
            v,
            np.where(hidden > 0, np.nan, 1),
            cmap=ListedColormap([(0, 0, 0, 0)]),
            edgecolors=(0, 0, 0, 0.25),
            lw=0.15,
            antialiased=True,
        )
    name = "metal_share" if f"metal_share_{'xyz'[plane.axes[0]]}" in region else "metal"
    along_u, along_v = (np.squeeze(region[f"{name}_{'xyz'[a]}"][()], 2 - plane.normal) for a in plane.axes)
    draw_metal(axis, u, v, along_u, along_v)
    return image


def draw_walls(axis: Any, plane: Plane) -> None:
    walls = [text_of(wall) for wall in plane.model.get("walls", [""] * 6)]
    for a, spines in zip(plane.axes, (("left", "right"), ("bottom", "top"))):
        for wall, spine in zip(walls[2 * a :], spines):
            if wall in ("pec", "pmc"):
                axis.spines[spine].set(color=METAL if wall == "pec" else PMC, linewidth=3, zorder=4)


def pictures(file: Any) -> Iterator[Picture]:
    model = file["model"]
    for normal, name in enumerate("xyz"):
        regions = [region for _, region in sorted(file["slices"][name].items(), key=lambda item: int(item[0]))]
        plane = Plane(model, normal, regions[0][name][0])
        width, height = plane.size(regions[0], 6.5)
        figure, (axis,) = panels(size=(max(width + 1.9, 5), height + 1.5))
        densest = max(region["permittivity"][()].max() for region in regions)
        norm = Normalize(1, max(1.5 * densest - 0.5, 2))
        for region in regions:
            image = draw_region(axis, plane, region, norm, 6.5 / plane.longest_side(regions[0]))
        handles = [Line2D([], [], color=METAL, label="metal")]
        for key, (title, style) in OUTLINES.items():
            if len(model[key]) > (key == "ranks"):
                plane.outline(axis, model[key][()], key in ("sources", "lumped", "ports"), **style)
                handles.append(Line2D([], [], label=title, **style))
        plane.frame(axis, regions[0])
        draw_walls(axis, plane)
        axis.set_title(f"The mesh at {plane.title}")
        if densest > 1:
            figure.colorbar(
                image,
                ax=axis,
                label="Relative permittivity",
                shrink=0.7,
                boundaries=np.linspace(1, densest, 64),
                ticks=np.linspace(1, densest, 4).round(2),
            )
        figure.get_layout_engine().set(rect=(0, 0.5 / (height + 1.5), 1, 1 - 0.6 / (height + 1.5)))
        figure.legend(handles=handles, loc="lower center", ncols=4, frameon=False)
        yield Picture(f"preview_{name}", figure)
