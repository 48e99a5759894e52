"""Polar cuts of the far field."""
from typing import Any, Iterator

import numpy as np

from yeenest_plot.picture import Array, Picture, complex_columns, decibels, quantity, spread
from yeenest_plot.style import HALO, panels

KINDS = {"gain": "Gain (dBi)", "directivity": "Directivity (dBi)", "rcs": "Radar cross-section (dB m²)"}
RANGE = 40


def cuts(theta: Array, phi: Array) -> Iterator[tuple[str, bool, Array, tuple[Array, Array]]]:
    """A title, whether the cut runs along theta, its angles, and their indices in [theta, phi]."""
    rows, columns = np.arange(len(theta)), np.arange(len(phi))
    nearest = dict.fromkeys(int(abs((phi - wanted + 180) % 360 - 180).argmin()) for wanted in (0, 90))
    for front in nearest if len(theta) > 1 or len(phi) == 1 else ():
        angles, indices = theta, (rows, np.full(len(theta), front))
        for back in np.flatnonzero(np.isclose((phi - phi[front]) % 360, 180))[: int(theta.min() >= 0)]:
            angles = np.append(-theta[::-1], theta)
            indices = np.append(rows[::-1], rows), np.repeat([back, front], len(theta))
        yield f"θ, at φ = {phi[front]:g}°", True, angles, indices
    if len(phi) > 8 or (len(theta) == 1 and len(phi) > 1):
        level = int(abs(theta - 90).argmin())
        columns = np.append(columns, 0) if goes_round(phi) else columns
        yield f"φ, at θ = {theta[level]:g}°", False, phi[columns], (np.full(len(columns), level), columns)


def kind_of(far: Any) -> str:
    return next(name for name in KINDS if name in far)


def shown_frequencies(far: Any) -> list[int]:
    return spread(len(far["frequency"]), 6)


def title_of(far: Any, f: int) -> str:
    return f"{KINDS[kind_of(far)]} at {quantity(far['frequency'][f], 'Hz')}"


def goes_round(phi: Array) -> bool:
    """Whether one more step would lead back to the first angle."""
    return len(phi) > 1 and bool(np.isclose(2 * phi[-1] - phi[-2] - phi[0], 360))


def pictures(group: Any) -> Iterator[Picture]:
    if "far_field" not in group:
        return
    far = group["far_field"]
    kind = kind_of(far)
    frequency, theta, phi = (far[key][()] for key in ("frequency", "theta", "phi"))
    planes = list(cuts(theta, phi))
    shown = shown_frequencies(far)
    for f in shown:
        total, e_theta, e_phi = far[kind][f], far["e_theta"][f], far["e_phi"][f]
        theta_share = abs(e_theta) ** 2 / np.maximum(abs(e_theta) ** 2 + abs(e_phi) ** 2, 1e-300)
        peak = decibels(np.nan_to_num(total).max())
        top = 5 * np.ceil(peak / 5 + 0.05)
        figure, axes = panels(
            len(planes), size=(4.6 if len(planes) == 1 else 3.7, 4.4), subplot_kw={"projection": "polar"}
        )
        figure.suptitle(f"{title_of(far, f)}, peak {peak:.2f}")
        for axis, (title, along_theta, angles, indices) in zip(axes, planes):
            for name, values, style in (
                ("total", total, {"color": "k", "lw": 3, "alpha": 0.3}),
                ("θ polarised", total * theta_share, {}),
                ("φ polarised", total * (1 - theta_share), {"ls": "--"}),
            ):
                axis.plot(np.radians(angles), np.maximum(decibels(values[indices]), top - RANGE), label=name, **style)
            axis.set(title=title, rlim=(top - RANGE, top), rticks=np.arange(top - RANGE + 10, top + 1, 10))
            axis.tick_params(labelsize=8)
            axis.set_axisbelow(False)
            for text in axis.get_yticklabels():
                text.set_path_effects(HALO)
            if along_theta:
                axis.set(theta_zero_location="N", theta_direction=-1, rlabel_position=165)
                axis.set_thetagrids(range(0, 360, 30), [f"{min(a, 360 - a)}°" for a in range(0, 360, 30)])
        # The axis' own legend takes part in the layout, where the figure's would not.
        axes[len(axes) // 2].legend(
            loc="upper center", bbox_to_anchor=(0.5, -0.08), ncols=3, frameon=False, columnspacing=1, fontsize=8
        )
        tables = {}
        if f == shown[0]:
            grid = np.meshgrid(frequency, theta, phi, indexing="ij")
            columns = dict(zip(("frequency", "theta", "phi"), grid))
            columns |= {name: far[name][()] for name in (*KINDS, "realized_gain") if name in far}
            for name in ("e_theta", "e_phi", "e_rhcp", "e_lhcp", "e_co", "e_cross"):
                columns |= complex_columns(name, far[name][()]) if name in far else {}
            columns |= {"axial_ratio": far["axial_ratio"][()]} if "axial_ratio" in far else {}
            tables["_all"] = {name: values.ravel() for name, values in columns.items()}
        yield Picture(f"pattern_{f}", figure, tables)
