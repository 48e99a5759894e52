"""What every kind of picture shares: its form, units and names."""
from dataclasses import dataclass, field
from typing import Any
from urllib.parse import unquote

import numpy as np
from numpy.typing import NDArray

from yeenest_plot.names import literal

Array = NDArray[Any]
PREFIXES = {-6: "a", -5: "f", -4: "p", -3: "n", -2: "µ", -1: "m", 0: "", 1: "k", 2: "M", 3: "G", 4: "T", 5: "P"}


@dataclass
class Picture:
    """A figure, and its numbers as tables of named columns in SI units, by the suffix of their file's name."""

    name: str
    figure: Any
    tables: dict[str, dict[str, Array]] = field(default_factory=dict)


def prefixed(values: Any, unit: str) -> tuple[Array, str]:
    """The values in the unit's multiple that suits them, and that multiple's name."""
    largest = np.nanmax(np.abs(values), initial=0)
    power = int(np.floor(np.log10(largest) / 3 + 1e-9)) if 0 < largest < np.inf else 0
    power = power if power in PREFIXES else 0
    return np.asarray(values) / 1e3**power, PREFIXES[power] + unit


def quantity(value: float, unit: str) -> str:
    scaled, name = prefixed(value, unit)
    return f"{float(scaled):.4g} {name}"


def along(axis: Any, title: str, values: Any, unit: str, which: str = "x") -> Array:
    """Labels an axis, and returns the values in its unit."""
    scaled, name = prefixed(values, unit)
    axis.set(**{f"{which}label": f"{title} ({name})"})
    return scaled


def text_of(value: Any) -> str:
    return value.decode(errors="replace") if isinstance(value, bytes) else str(value)


def label(stored_name: str) -> str:
    """A user's name as it was typed, kept from being read as mathematics."""
    return literal(unquote(stored_name))


def symbol(component: str) -> str:
    return f"{component[0]}_{component[1]}"


def field_unit(component: str) -> str:
    return "V/m" if component[0] == "E" else "A/m"


def decibels(power: Any) -> Array:
    return np.asarray(10 * np.log10(np.maximum(power, 1e-300)))


def spread(count: int, most: int) -> list[int]:
    """Up to `most` evenly spread indices."""
    return sorted(set(np.linspace(0, count - 1, min(count, most)).round().astype(int)))


def curve_style(points: int) -> str:
    return "o-" if points < 12 else "-"


def complex_columns(name: str, values: Array) -> dict[str, Array]:
    return {f"{name} real": values.real, f"{name} imaginary": values.imag}
