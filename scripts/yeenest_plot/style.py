"""One look for all pictures."""
from typing import Any

import matplotlib
from matplotlib import patheffects
from matplotlib.figure import Figure

# Colours that stay apart for colour-blind readers, after Okabe and Ito.
COLORS = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000"]
MOST_CURVES = len(COLORS)

# Keeps a label readable where a curve runs under it.
HALO = [patheffects.withStroke(linewidth=3, foreground="white")]

matplotlib.rcParams.update(
    {
        "axes.prop_cycle": matplotlib.cycler(color=COLORS),
        "axes.grid": True,
        "grid.alpha": 0.3,
        "axes.axisbelow": True,
        "axes.xmargin": 0,
        "axes.titlesize": 11,
        "axes.formatter.limits": (-3, 4),
        "axes.formatter.use_mathtext": True,
        "font.size": 10,
        "legend.fontsize": 9,
        "legend.framealpha": 0.9,
        "lines.linewidth": 1.4,
        "savefig.dpi": 200,
        "savefig.bbox": "tight",
        "agg.path.chunksize": 10000,
    }
)


def panels(columns: int = 1, rows: int = 1, size: tuple[float, float] = (5.0, 3.6), **options: Any) -> tuple[Any, Any]:
    """A figure, and its axes as a flat array."""
    figure = Figure(figsize=(size[0] * columns, size[1] * rows), layout="constrained")
    return figure, figure.subplots(rows, columns, squeeze=False, **options).ravel()
