"""Unit cells that are lit at an angle, and their errors."""
import numpy as np

from lib import solver, theory
from lib.coupled_waves import Grating
from lib.solver import Array, Case, box
from validation import models

SLABS: dict[str, Case] = {
    "dielectric": {"permittivity": 4},
    "lossy": models.SLABS["dielectric"],
    "Drude": models.SLABS["Drude"],
}

# A ridge on a substrate. At 20 degrees order -1 appears at 16.3 GHz in that, and at 22.3 GHz in vacuum.
GRATING = Grating(period=10e-3, width=4e-3, height=4e-3, ridge=2.25, above=2.25)


def polarized_ports(size: tuple[float, float], *planes: float) -> list[Case]:
    """TE and TM on each plane in turn."""
    return [
        {"type": "plane", "polarization": polarization, "min": [0, 0, z], "max": [*size, z]}
        for z in planes
        for polarization in ("te", "tm")
    ]


def slab_case(material: Case, theta: float, phi: float = 0) -> Case:
    return {
        **models.slab_case(material, []),
        "grid": {"min": [0, 0, -6], "max": [0.25, 0.25, 10], "cell_size": 0.25},
        "object": [box("slab", [0, 0, 0], [0.25, 0.25, 4])],
        "port": polarized_ports((0.25, 0.25), -2, 6),
        "floquet": {"theta": theta, "phi": phi},
        "s_parameters": {"frequencies": models.SLAB_FREQUENCIES, "excite": [1, 2]},
    }


def fresnel(material: Case, sine: Array | float, f: Array = models.SLAB_FREQUENCIES) -> Array:
    """The first two columns of S of that slab, from tangential E."""
    epsilon, k0 = theory.permittivity(material, f), 2 * np.pi * f / theory.C0
    outside, inside = np.sqrt(1 - sine**2 + 0 * f), np.sqrt(epsilon - sine**2 + 0j)
    passage, way = np.exp(-1j * k0 * inside * 4e-3), np.exp(-1j * k0 * outside * 4e-3)
    s = np.zeros((len(f), 4, 2), complex)
    for port, ratio in enumerate((inside / outside, epsilon * outside / inside)):
        face = (1 - ratio) / (1 + ratio)
        echoes = 1 - (face * passage) ** 2
        s[:, port, port] = way * face * (1 - passage**2) / echoes
        s[:, port + 2, port] = way * (1 - face**2) * passage / echoes
    return s


def slab_errors(s: Array, exact: Array) -> tuple[float, float]:
    """Of the magnitudes, and in degrees of the phases of those above 0.1."""
    found, has_phase = s[:, :, :2], abs(exact) > 0.1
    phases = np.angle(found[has_phase] / exact[has_phase], deg=True)
    return float(np.abs(np.abs(found) - np.abs(exact)).max()), float(np.abs(phases).max())


def grating_case(cell: float, frequencies: Array, theta: float, phi: float = 0) -> Case:
    """GRATING, with ports 4 mm from its faces."""
    return {
        "grid": {"min": [0, 0, -6 - 10 * cell], "max": [10, cell, 10 + 10 * cell], "cell_size": cell},
        "boundary": {"x": "periodic", "y": "periodic", "z": "pml", "pml_cells": 10},
        "material": {"glass": {"permittivity": GRATING.ridge}},
        "object": [box("glass", [0, 0, 0], [4, cell, 4]), box("glass", [0, 0, 4], [10, cell, 10 + 10 * cell])],
        "port": polarized_ports((10, cell), -4, 8),
        "floquet": {"theta": theta, "phi": phi},
        "s_parameters": {"frequencies": frequencies, "excite": [1, 2]},
        "run": {"tolerance": 0.003},
    }


def grating_amplitudes(results: solver.Results, theta: float, phi: float = 0) -> Array:
    """By coupled waves, as the first two columns of /floquet/amplitude but at the grating's faces."""
    orders = results["floquet/orders"][:, 0]
    return np.array([GRATING.amplitudes(f, theta, phi, orders).reshape(4, 2, -1) for f in results["floquet/frequency"]])
