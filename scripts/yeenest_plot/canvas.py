"""Draws the regions of all grids, and the model's boxes, on one plane."""
from dataclasses import dataclass
from typing import Any, Sequence

import numpy as np
from matplotlib.collections import LineCollection

from yeenest_plot.picture import Array, text_of


@dataclass
class Plane:
    """A plane normal to an axis, with lengths in the case's unit."""

    model: Any
    normal: int
    position: float

    @property
    def axes(self) -> list[int]:
        return [axis for axis in range(3) if axis != self.normal]

    @property
    def unit(self) -> float:
        return float(self.model["length_unit"][0])

    @property
    def unit_name(self) -> str:
        return text_of(self.model.attrs["length_unit"]).replace("um", "µm")

    @property
    def title(self) -> str:
        return f"{'xyz'[self.normal]} = {round(self.position / self.unit, 9) + 0:.5g} {self.unit_name}"

    def lines(self, region: Any) -> list[Array]:
        return [region["xyz"[axis]][()] / self.unit for axis in self.axes]

    def cut(self, region: Any, array: Any, *leading: int) -> Array | None:
        """The layer of an array over [z, y, x] that holds the plane, as [v, u]; None if the region misses it."""
        lines = region["xyz"[self.normal]][()]
        if lines[0] != lines[-1] and not lines[0] <= self.position < lines[-1]:
            return None
        index: list[Any] = [slice(None)] * 3
        index[2 - self.normal] = int(np.clip(np.searchsorted(lines, self.position, "right") - 1, 0, len(lines) - 2))
        return np.asarray(array[(*leading, *index)])

    def frame(self, axis: Any, root: Any) -> None:
        u, v = self.lines(root)
        axis.set(
            xlim=u[[0, -1]],
            ylim=v[[0, -1]],
            aspect=1 if 1 / 8 < np.ptp(u) / np.ptp(v) < 8 else "auto",
            **{f"{side}label": f"{'xyz'[a]} ({self.unit_name})" for side, a in zip("xy", self.axes)},
        )
        axis.grid(False)

    def longest_side(self, region: Any) -> float:
        return max(float(lines[-1] - lines[0]) for lines in self.lines(region))

    def size(self, root: Any, longest: float) -> tuple[float, float]:
        """Inches for the plane, in proportion."""
        extent = np.array([np.ptp(lines) for lines in self.lines(root)])
        width, height = np.maximum(extent / extent.max(), 0.25) * longest
        return width, height

    def outline(self, axis: Any, boxes: Sequence[Array], everywhere: bool = False, **style: Any) -> None:
        """The boxes that the plane meets, or with `everywhere` the shadows of all."""
        rings = []
        for low, high in boxes:
            if (
                everywhere
                or low[self.normal] <= self.position + 1e-9 * self.unit <= high[self.normal] + 2e-9 * self.unit
            ):
                (u0, v0), (u1, v1) = low[self.axes] / self.unit, high[self.axes] / self.unit
                rings.append([(u0, v0), (u1, v0), (u1, v1), (u0, v1), (u0, v0)])
        if rings:
            axis.add_collection(LineCollection(rings, capstyle="projecting", **{"zorder": 5, **style}))
        for ring in rings:
            if ring[0] == ring[2]:
                axis.plot(*ring[0], "o", ms=4, color=style["color"], zorder=6)
