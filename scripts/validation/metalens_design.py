"""The design behind inputs/metalens.csv: a quarter of 24 x 24 pillars that focus red light. Lengths are in nm."""
from pathlib import Path

import numpy as np

from lib import solver
from lib.solver import INPUTS, Array

WAVELENGTH = 633
FOCAL_LENGTH = 12_000  # from the tops of the pillars
HEIGHT = 800
PITCH = 300
HALF_WIDTH = 12 * PITCH
WAVENUMBER = 2 * np.pi / WAVELENGTH


def lens_phase(x: Array, y: Array, distance: float) -> Array:
    """The lead in radians with which all parts of the aperture arrive in step at that distance."""
    return np.asarray(WAVENUMBER * (np.sqrt(x**2 + y**2 + distance**2) - distance))


def pillar_transmissions(folder: Path) -> tuple[Array, Array]:
    """Diameters and their S21, from a parameter sweep of the unit cell."""
    cell, diameters = INPUTS / "metalens_cell.toml", "parameters.diameter=80:250:18"
    solver.output_of(solver.call(["sweep", cell, "--vary", diameters, "-o", folder, "--overwrite", "--quiet"]))
    rows = np.loadtxt(folder / "sweep.csv", str, delimiter=",", skiprows=1)
    diameter, size, phase = rows[rows[:, 1] == "S21"][:, [0, 3, 4]].astype(float).T
    return diameter, size * np.exp(1j * np.radians(phase))


def table(diameter: Array, transmission: Array) -> str:
    """The CSV text of the diameters whose waves add up best at the focal length."""
    centres = np.arange(PITCH / 2, HALF_WIDTH, PITCH)
    x, y = (values.ravel() for values in np.meshgrid(centres, centres))
    # A pillar delays the wave all along its height, so the lens acts from its middle.
    phase = lens_phase(x, y, FOCAL_LENGTH + HEIGHT / 2)
    wanted = phase[:, None] + np.radians(np.arange(0, 360, 5))[:, None, None]
    # [common phase, pillar, diameter]: how much of each choice arrives in step.
    shares = (transmission * np.exp(-1j * wanted)).real
    chosen = diameter[shares[shares.max(axis=2).sum(axis=1).argmax()].argmax(axis=1)]
    return "x (nm),y (nm),diameter (nm)\n" + "".join(f"{a:g},{b:g},{d:g}\n" for a, b, d in zip(x, y, chosen))
