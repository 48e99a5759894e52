"""The permittivity of each measured material, beside that of the poles that were fitted to it."""
from typing import Any, Iterator

from yeenest_plot.picture import Picture, along, complex_columns, label
from yeenest_plot.style import panels


def pictures(group: Any) -> Iterator[Picture]:
    for name, fit in group.get("model/materials", {}).items():
        frequency, measured, fitted = (fit[key][()] for key in ("frequency", "measured", "fitted"))
        figure, (real, loss) = panels(1, 2, size=(5.5, 2.4), sharex=True)
        x = along(loss, "Frequency", frequency, "Hz")
        for axis, title, factor in ((real, "Real part", 1), (loss, "Loss (imaginary part)", 1j)):
            axis.plot(x, (factor * measured).real, "o", ms=3, label="table")
            axis.plot(x, (factor * fitted).real, label="poles")
            axis.set_ylabel(title)
        real.set_title(f"Relative permittivity of {label(name)}")
        real.legend()
        columns = {"frequency": frequency, **complex_columns("table", measured), **complex_columns("poles", fitted)}
        yield Picture(f"material_{name}", figure, {"": columns})
