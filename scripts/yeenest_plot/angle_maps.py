"""A sweep of a unit cell's angle of incidence, as maps of angle against frequency."""
from pathlib import Path
from typing import Iterator

import h5py
import numpy as np

from yeenest_plot.network import s_name
from yeenest_plot.orders import absorbs
from yeenest_plot.picture import Array, Picture, along
from yeenest_plot.style import panels

NEGLIGIBLE_POWER = 1e-4
MOST_S_MAPS = 12
DATASETS = ("floquet/incidence", "floquet/frequency", "s_parameters/s", "floquet/absorption")


def read_points(folder: Path, count: int) -> list[Array] | None:
    """Each of DATASETS with the point as its first axis; None unless all points have them, and in the same shapes."""
    points = []
    for index in range(count):
        if not (path := folder / f"point-{index:04}" / "results.h5").exists():
            return None
        with h5py.File(path) as file:
            if not all(name in file for name in DATASETS):
                return None
            points.append([file[name][()] for name in DATASETS])
    if len({tuple(values.shape for values in point) for point in points}) != 1:
        return None
    return [np.array(values) for values in zip(*points)]


def shares_of(s: Array, absorption: Array) -> tuple[dict[str, Array], int]:
    """The shares of power that are worth a map, by their titles, and how many more found no room."""
    power, ports = abs(s) ** 2, s.shape[-1]
    peaks = np.nan_to_num(power).max(axis=(0, 1))
    pairs = [(source, to) for source in range(ports) for to in range(ports) if peaks[to, source] > NEGLIGIBLE_POWER]
    shown = sorted(sorted(pairs, key=lambda pair: -float(peaks[pair[::-1]]))[:MOST_S_MAPS])
    shares = {}
    for source in range(ports):
        for to in (to for own, to in shown if own == source):
            shares[f"$|S_{{{s_name(to, source, ports)}}}|^2$"] = power[..., to, source]
        if absorbs(absorption[..., source]):
            shares[f"Absorbed, port {source + 1} driven"] = absorption[..., source]
    return shares, len(pairs) - len(shown)


def edges_around(values: Array) -> Array:
    """Each value has the band that is nearest to it, and none reaches beyond the values that were solved."""
    return np.concatenate([values[:1], (values[1:] + values[:-1]) / 2, values[-1:]])


def pictures(folder: Path, key: str, count: int) -> Iterator[Picture]:
    """Of a sweep of one key with that many points, if it changes either theta or phi."""
    if (points := read_points(folder, count)) is None:
        return
    incidence, frequencies, s, absorption = points
    varied = np.flatnonzero(np.ptp(incidence, axis=0))
    frequency = frequencies[0]
    if len(varied) != 1 or len(frequency) < 2 or np.ptp(frequencies, axis=0).any():
        return
    angle, rows = np.unique(incidence[:, varied[0]], return_index=True)
    shares, left_out = shares_of(s[rows], absorption[rows])
    # Two points at one angle differ in something else, and a map could show only one of them.
    if len(angle) < count or not shares:
        return
    across = len(shares) if len(shares) < 4 else 2 if len(shares) == 4 else 3 if len(shares) in (5, 6, 9) else 4
    figure, axes = panels(across, -(-len(shares) // across), size=(4.2, 3.2))
    for axis, (title, share) in zip(axes, shares.items()):
        x = edges_around(along(axis, "Frequency", frequency, "Hz"))
        figure.colorbar(axis.pcolormesh(x, edges_around(angle), share, cmap="viridis", vmin=0), ax=axis)
        axis.set(title=title, ylabel=f"{'θφ'[varied[0]]} (degrees)")
        axis.grid(False)
    for axis in axes[len(shares) :]:
        axis.remove()
    fixed = 1 - varied[0]
    heading = f"Shares of the incident power as {key} varies, at {'θφ'[fixed]} = {incidence[0, fixed]:.4g}°"
    figure.suptitle(heading + f"; {left_out} weaker ones are left out" * bool(left_out), size=11, wrap=True)
    table = {
        ("theta", "phi")[varied[0]]: np.repeat(angle, len(frequency)),
        "frequency": np.tile(frequency, len(angle)),
        **{title.translate(dict.fromkeys(map(ord, "$_{}"))): share.ravel() for title, share in shares.items()},
    }
    yield Picture("sweep_angle", figure, {"": table})
