"""The regions of a field record, whether each has a group of its own or the subgrids are packed end to end."""
from dataclasses import dataclass
from typing import Any, Sequence
from urllib.parse import unquote

import numpy as np

from yeenest_plot.picture import Array, text_of

TABLE = ("name", "shape", "first_cell", "x", "y", "z")


@dataclass
class PackedArray:
    """One subgrid's stretch of a dataset, indexed as [z, y, x] after any leading axes. It reads only that stretch."""

    dataset: Any
    first: int
    cells: tuple[int, ...]

    @property
    def shape(self) -> tuple[int, ...]:
        return (*self.dataset.shape[:-1], *self.cells)

    def __getitem__(self, index: Any) -> Array:
        index = index if isinstance(index, tuple) else (index,)
        leading = self.dataset.ndim - 1
        values = self.dataset[(*index[:leading], ..., slice(self.first, self.first + int(np.prod(self.cells))))]
        kept = [slice(None)] * (values.ndim - 1)
        return np.asarray(values.reshape(*values.shape[:-1], *self.cells)[(*kept, *index[leading:])])


def unpacked(group: Any, shapes: Sequence[Sequence[int]]) -> list[dict[str, Any]]:
    datasets = {name: dataset for name, dataset in group.items() if name not in TABLE}
    firsts = np.cumsum([0, *np.prod(shapes, axis=1)])
    return [
        {name: PackedArray(dataset, int(first), tuple(shape)) for name, dataset in datasets.items()}
        for first, shape in zip(firsts, shapes)
    ]


def packed_subgrids(record: Any) -> dict[str, Any]:
    if "subgrids" not in record:
        return {}
    group = record["subgrids"]
    shapes = group["shape"][()]
    subgrids = unpacked(group, shapes)
    for name, counts in zip("zyx", shapes.T):
        for subgrid, lines in zip(subgrids, np.split(group[name][()], np.cumsum(counts + 1)[:-1])):
            subgrid[name] = lines
    return dict(zip(map(text_of, group["name"][()]), subgrids))


def regions_of(record: Any) -> dict[str, Any]:
    """Of a group /fields/NAME in the results, by name. Each maps the names of its lines and arrays to them."""
    return {unquote(name): region for name, region in record["regions"].items()} | packed_subgrids(record)


def mesh_parts(mesh: Any) -> list[Any]:
    """Of the mesh file of a series, root first."""
    return [mesh[name] for name in sorted(filter(str.isdigit, mesh), key=int)] + list(packed_subgrids(mesh).values())


def frame_parts(frame: Any, parts: Sequence[Any]) -> list[Any]:
    """The arrays of a frame's file on each of its mesh's parts."""
    if "subgrids" in frame:
        return [frame["0"], *unpacked(frame["subgrids"], [part["metal"].shape for part in parts[1:]])]
    return [frame[str(index)] for index in range(len(parts))]
