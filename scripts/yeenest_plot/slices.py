"""Field spectra and snapshots, on their plane or through the middle of their volume."""
from pathlib import Path
from typing import Any, Callable, Iterator, Sequence

import h5py
import numpy as np
from matplotlib.colors import Normalize

from yeenest_plot.canvas import Plane
from yeenest_plot.metal import outline_metal
from yeenest_plot.picture import (
    Array,
    Picture,
    complex_columns,
    decibels,
    field_unit,
    label,
    prefixed,
    quantity,
    spread,
    symbol,
    text_of,
)
from yeenest_plot.regions import frame_parts, mesh_parts, regions_of
from yeenest_plot.style import panels

COMPONENTS = [field + axis for field in "EH" for axis in "xyz"]
RANGE = 50

# The layers of one quantity: each region that the plane meets, with its values.
Layers = list[tuple[Any, Array]]


def plane_of(model: Any, root: Any) -> Plane:
    lines = [root[name][()] for name in "xyz"]
    normal = int(np.argmin([np.ptp(values) for values in lines]))
    middle = (len(lines[normal]) - 1) // 2
    return Plane(model, normal, lines[normal][middle : middle + 2].mean())


def layers_of(plane: Plane, regions: Sequence[Any], array: Callable[[int], Any], *leading: int) -> Layers:
    cuts = [(region, plane.cut(region, array(index), *leading)) for index, region in enumerate(regions)]
    return [(region, values) for region, values in cuts if values is not None]


def largest(layers: Layers) -> float:
    return float(max(np.nanmax(abs(values), initial=0) for _, values in layers)) or 1e-300


def paint(
    axis: Any, plane: Plane, root: Any, layers: Layers, shown: Callable[[Array], Array], colors: str, norm: Normalize
) -> Any:
    for region, values in layers:
        image = axis.pcolormesh(*plane.lines(region), shown(values), cmap=colors, norm=norm)
        outline_metal(axis, plane, region, "k" if colors == "RdBu_r" else "#00c8ff")
    plane.outline(
        axis,
        plane.model["subgrids"][()],
        color="0.55" if colors == "RdBu_r" else "w",
        lw=0.8 if len(layers) < 20 else 0.25,
    )
    plane.frame(axis, root)
    return image


def table_of(plane: Plane, components: dict[str, Layers]) -> dict[str, Array]:
    centres = [
        np.meshgrid(*[(lines[1:] + lines[:-1]) / 2 * plane.unit for lines in plane.lines(region)])
        for region, _ in next(iter(components.values()))
    ]
    columns = {"xyz"[a]: np.concatenate([grid[i].ravel() for grid in centres]) for i, a in enumerate(plane.axes)}
    for name, layers in components.items():
        values = np.concatenate([layer.ravel() for _, layer in layers])
        columns |= complex_columns(name, values) if np.iscomplexobj(values) else {name: values}
    return {name: column[np.isfinite(values)] for name, column in columns.items()}


def spectrum_pictures(model: Any, name: str, group: Any) -> Iterator[Picture]:
    root, regions = group["regions/root"], list(regions_of(group).values())
    plane = plane_of(model, root)
    width, height = plane.size(root, 4.2)
    for f in spread(len(group["frequency"]), 4):
        layers = {c: layers_of(plane, regions, lambda i: regions[i][c], f) for c in COMPONENTS if c in root}
        kinds = dict.fromkeys(c[0] for c in layers)
        figure, axes = panels(2, len(kinds), size=(width + 1.7, height + 1))
        figure.suptitle(f"{label(name)}: {quantity(group['frequency'][f], 'Hz')}, {plane.title}")
        for kind, level, wave in zip(kinds, axes[::2], axes[1::2]):
            own = [c for c in layers if c[0] == kind]
            total = [
                (parts[0][0], np.linalg.norm([values for _, values in parts], axis=0))
                for parts in zip(*(layers[c] for c in own))
            ]
            peak, size = largest(total), f"$|{symbol(own[0]) if len(own) == 1 else kind}|$"
            image = paint(
                level, plane, root, total, lambda v: decibels((v / peak) ** 2), "inferno", Normalize(-RANGE, 0)
            )
            figure.colorbar(image, ax=level, label=f"{size} (dB, relative to its peak)", shrink=0.85)
            # The strongest component, at the instant of its crest, on a scale that a few sharp corners do not set.
            strongest = max(own, key=lambda c: sum(np.nansum(abs(values)) for _, values in layers[c]))
            values = np.concatenate([v[np.isfinite(v)] for _, v in layers[strongest]])
            turn, scale = np.exp(-1j * np.angle(values[abs(values).argmax()])), np.percentile(abs(values), 98) or peak
            image = paint(
                wave,
                plane,
                root,
                layers[strongest],
                lambda v: np.asarray(v * turn).real / peak,
                "RdBu_r",
                Normalize(-scale / peak, scale / peak),
            )
            figure.colorbar(
                image, ax=wave, label=f"Instantaneous ${symbol(strongest)}$ / peak {size}", shrink=0.85, extend="both"
            )
        yield Picture(f"field_{name}_{f}", figure, {"": table_of(plane, layers)})


def snapshot_picture(folder: Path, model: Any, name: str, steps: Any) -> Picture:
    stem = text_of(steps.attrs["files"])
    with h5py.File(folder / f"{stem}.mesh.h5") as mesh:
        regions = mesh_parts(mesh)
        plane = plane_of(model, regions[0])
        frames = {}
        for step in steps[()][spread(len(steps), 6)]:
            with h5py.File(folder / f"{stem}.{step:06}.h5") as frame:
                parts = frame_parts(frame, regions)
                frames[step] = frame["time"][0], {
                    c: layers_of(plane, regions, lambda i: parts[i][c]) for c in COMPONENTS if c in parts[0]
                }
        component = max(
            next(iter(frames.values()))[1], key=lambda c: max(largest(layers[c]) for _, layers in frames.values())
        )
        width, height = plane.size(regions[0], 2.6)
        columns = min(3, len(frames))
        figure, axes = panels(columns, -(-len(frames) // columns), size=(width + 1.4, height + 0.9))
        figure.suptitle(f"{label(name)}: ${symbol(component)}$, {plane.title}")
        for axis, (time, layers) in zip(axes, frames.values()):
            peak = largest(layers[component])
            top, unit = prefixed(peak, field_unit(component))
            image = paint(
                axis, plane, regions[0], layers[component], lambda v: v / peak * top, "RdBu_r", Normalize(-top, top)
            )
            figure.colorbar(image, ax=axis, label=unit, shrink=0.85)
            axis.set_title(quantity(time, "s"))
        for axis in axes[len(frames) :]:
            axis.remove()
        return Picture(
            f"snapshots_{name}", figure, {f"_{step}": table_of(plane, layers) for step, (_, layers) in frames.items()}
        )


def pictures(group: Any) -> Iterator[Picture]:
    model = group.file.get("model")
    for name, field in group.get("fields", {}).items():
        yield from spectrum_pictures(model, name, field)
    for name, steps in group.get("snapshots", {}).items():
        if len(steps):
            yield snapshot_picture(Path(group.file.filename).parent, model, name, steps)
