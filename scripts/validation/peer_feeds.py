"""A pyramidal horn and a microstrip notch in openEMS, for `scripts/make-reference feeds_openems`.

Each runs on several meshes with one thread. Its table has a row for each mesh, and a last one for cells of size zero.
Lengths are in millimetres.
"""
import contextlib
import tempfile
from dataclasses import dataclass
from typing import Any, Callable, Sequence

import numpy as np

from lib.solver import Array

PML_CELLS = 8

HORN_CELLS = (1, 2 / 3, 0.5)
HORN_FREQUENCIES = (9e9, 10e9, 11e9)
GUIDE, APERTURE = np.array([22.86, 10.16]) / 2, np.array([64, 48]) / 2
FEED, FLARE, WALL = 25, 60, 2

NOTCH_CELLS = (0.2, 0.15, 0.1, 0.075)
HEIGHT, PERMITTIVITY, WIDTH, STUB = 0.254, 3.66, 0.6, 12


def graded(fixed: Sequence[float], fine: Sequence[tuple[float, float]], cell: float, largest: float) -> Array:
    """Lines through the fixed ones. Cells have the size `cell` in the fine ranges, and grow by a quarter each."""
    lines = [min(fixed)]
    for stop in sorted(fixed)[1:]:
        x = np.linspace(lines[-1], stop, 2001)
        distance = np.min([np.maximum(np.maximum(low - x, x - high), 0) for low, high in fine], axis=0)
        density = 1 / np.minimum(cell + distance / 4, largest)
        count = np.append(0, np.cumsum((density[1:] + density[:-1]) / 2 * np.diff(x)))
        lines += list(np.interp(np.linspace(0, count[-1], max(1, round(count[-1])) + 1)[1:], count, x))
    return np.array(lines)


def engine_on(lines: Sequence[Array], walls: Sequence[str], duration: float) -> tuple[Any, Any]:
    """The engine and its empty geometry. The absorber is added outside the lines."""
    # Debian's openEMS uses aliases that NumPy has dropped.
    vars(np).update(float=float, int=int, complex=complex)
    import CSXCAD
    import openEMS

    geometry = CSXCAD.ContinuousStructure()
    geometry.GetGrid().SetDeltaUnit(1e-3)
    for axis, inner in enumerate(lines):
        low, high = (np.arange(1, PML_CELLS + 2) if wall == "PML" else np.arange(0) for wall in walls[2 * axis :][:2])
        below, above = inner[0] - low[::-1] * (inner[1] - inner[0]), inner[-1] + high * (inner[-1] - inner[-2])
        geometry.GetGrid().SetLines("xyz"[axis], np.concatenate([below, inner, above]))
    # openEMS looks at its energy by the clock, so a count of steps ends the run. Its step is at least Courant's.
    step = 1e-3 / 299792458 / np.linalg.norm([1 / np.diff(inner).min() for inner in lines])
    engine = openEMS.openEMS(NrTS=int(duration / step), EndCriteria=1e-30)
    engine.SetCSX(geometry)
    engine.SetBoundaryCond([f"PML_{PML_CELLS}" if wall == "PML" else wall for wall in walls])
    return engine, geometry


def add_horn(geometry: Any) -> None:
    """Each pair of walls is a prism across the whole horn, which air then trims to the outer faces."""
    metal, air = geometry.AddMetal("walls"), geometry.AddMaterial("air", epsilon=1)
    skin, reach = 1e-4, APERTURE.max() + 2 * WALL  # the skin keeps the edges on a face in the metal
    z = np.array([-FEED - WALL - skin, 0, FLARE + skin])
    for axis in (0, 1):
        inner = np.array([GUIDE[axis], GUIDE[axis], APERTURE[axis]]) - skin
        outer = inner + WALL + 2 * skin
        for sign in (1, -1):
            for fill, near, far, priority in ((metal, inner, outer, 1), (air, outer, np.full(3, reach + 1), 2)):
                across, along = sign * np.append(near, far[::-1]), np.append(z, z[::-1])
                # A polygon's coordinates follow its normal in the cycle x, y, z.
                points = [along, across] if axis == 0 else [across, along]
                fill.AddLinPoly(np.array(points), 1 - axis, -reach, 2 * reach, priority=priority)
    metal.AddBox([*-GUIDE, -FEED - WALL], [*GUIDE, -FEED], priority=1)


def horn(cell: float, folder: str) -> list[float]:
    """The directivity on the axis, in dBi.

    A short closes the feed, so that the far field's box meets no metal; the match does not change the pattern. The
    plane y = 0 is a pec mirror. openEMS puts a pmc wall half a cell inside its mesh, where its far field has no
    samples, so the plane x = 0 is not used.
    """
    room, largest = 15, 1.2
    x, y = (
        graded([0, a, a + WALL, b, b + WALL, b + WALL + room], [(0, b + WALL)], cell, largest)
        for a, b in zip(GUIDE, APERTURE)
    )
    z = graded([-FEED - WALL - room, -FEED - WALL, -FEED, 0, FLARE, FLARE + room], [(0, FLARE)], cell, largest)
    x = np.append(-x[:0:-1], x)
    engine, geometry = engine_on([x, y, z], ["PML", "PML", "PEC", "PML", "PML", "PML"], 2.6e-9)
    engine.SetGaussExcite(10e9, 2.5e9)
    add_horn(geometry)
    plane = z[abs(z + FEED - 10).argmin()]  # a quarter of a wave from the short
    drive = geometry.AddExcitation("TE10", exc_type=0, exc_val=[0, 1, 0])
    drive.SetWeightFunction(["0", f"cos({np.pi / 2 / GUIDE[0]}*x)", "0"])
    drive.AddBox([-GUIDE[0], 0, plane], [*GUIDE, plane])
    box = engine.CreateNF2FFBox("far", [x[4], 0, z[4]], [x[-5], y[-5], z[-5]], frequency=list(HORN_FREQUENCIES))
    engine.Run(folder, numThreads=1)
    far = box.CalcNF2FF(folder, list(HORN_FREQUENCIES), np.array([0.0]), np.array([0.0]))
    return [float(10 * np.log10(directivity)) for directivity in far.Dmax]


def notch(cell: float, folder: str) -> list[float]:
    """The frequency of the first null of S21. A third of the cell at each rim lies on the metal."""
    half, end, length, room, largest = WIDTH / 2, WIDTH / 2 + STUB, 22, 8, 6 * cell

    def across(rims: Sequence[tuple[float, int]], low: float, high: float) -> Array:
        cells = [
            (min(pair), max(pair)) for rim, out in rims for pair in [(rim - out * cell / 3, rim + out * cell / 1.5)]
        ]
        return graded([low, high, *np.ravel(cells)], cells, cell, largest)

    x = across([(-half, -1), (half, 1)], -length, length)
    y = across([(-half, -1), (half, 1), (end, 1)], -half - room, end + room)
    z = graded([0, HEIGHT, room], [(0, HEIGHT)], HEIGHT * cell / WIDTH, 1.5)
    engine, geometry = engine_on([x, y, z], ["PML", "PML", "PML", "PML", "PEC", "PML"], 2.2e-9)
    engine.SetGaussExcite(4e9, 4e9)
    geometry.AddMaterial("substrate", epsilon=PERMITTIVITY).AddBox([-99, -99, 0], [99, 99, HEIGHT])
    metal = geometry.AddMetal("line")
    metal.AddBox([-half, half, HEIGHT], [half, end, HEIGHT], priority=1)
    outermost = geometry.GetGrid().GetLines("x")[-1]
    ports = [
        engine.AddMSLPort(
            number,
            metal,
            [side * outermost, -half, HEIGHT],
            [0, half, 0],
            "x",
            "z",
            excite=-1 if number == 1 else 0,
            FeedShift=outermost - length + 2,
            MeasPlaneShift=outermost - 10,
            priority=1,
        )
        for number, side in ((1, -1), (2, 1))
    ]
    engine.Run(folder, numThreads=1)
    frequency = np.linspace(3.3e9, 4.1e9, 8001)
    for port in ports:
        port.CalcPort(folder, frequency)
    return [float(frequency[abs(ports[1].uf_ref / ports[0].uf_inc).argmin()])]


@dataclass
class Study:
    solve: Callable[[float, str], list[float]]
    cells: Sequence[float]
    order: int  # of the error in the cell size
    title: str
    columns: str

    def table(self) -> str:
        rows = []
        for cell in self.cells:
            # openEMS does not come back from the folder in which it runs.
            with tempfile.TemporaryDirectory() as scratch, contextlib.chdir(scratch):
                rows.append([cell, *self.solve(cell, scratch)])
        rows.append([0, *np.polyfit(np.power(self.cells, self.order), np.array(rows)[:, 1:], 1)[1]])
        heading = f"# {self.title} in openEMS 0.0.35; the last row is extrapolated\n# cell (mm),{self.columns}\n"
        return heading + "".join(",".join(f"{value:.5g}" for value in row) + "\n" for row in rows)


# A staircase has an error of first order. The rule of thirds takes that of a rim away.
STUDIES = {
    "horn": Study(
        horn,
        HORN_CELLS,
        1,
        "Directivity of the pyramidal horn on its axis",
        ",".join(f"at {frequency / 1e9:g} GHz (dBi)" for frequency in HORN_FREQUENCIES),
    ),
    "notch": Study(notch, NOTCH_CELLS, 2, "First null of S21 of the microstrip notch", "frequency (Hz)"),
}
