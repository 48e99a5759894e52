"""The reflectance of inputs/plasmonic.toml in Meep: python3 -m validation.meep_cell CELL_SIZE_NM. Prints JSON.

Lengths are in micrometres. Meep needs an empty run for the incident power. It samples dispersive media at points,
so faces on its lines would make the patch a cell too large; a quarter of a cell off them, every component sees
its true size.
"""
import json
import sys
import time
from typing import Any

import meep
import numpy as np

THZ = 1 / 299.792458
FREQUENCIES = np.linspace(150, 450, 61) * THZ


def simulation_of(cell_size: float, geometry: list[Any]) -> tuple[Any, Any]:
    sheet = meep.Vector3(0.4, 0.4, 0)
    simulation = meep.Simulation(
        cell_size=meep.Vector3(0.4, 0.4, 0.96),
        resolution=1e3 / cell_size,
        geometry=geometry,
        k_point=meep.Vector3(),
        ensure_periodicity=False,
        boundary_layers=[meep.PML(0.16, direction=meep.Z)],
        sources=[
            meep.Source(
                meep.GaussianSource(300 * THZ, fwidth=500 * THZ), meep.Ex, center=meep.Vector3(z=0.28), size=sheet
            )
        ],
    )
    return simulation, simulation.add_flux(FREQUENCIES, meep.FluxRegion(center=meep.Vector3(z=0.2), size=sheet))


def step(simulation: Any) -> None:
    simulation.run(until_after_sources=meep.stop_when_fields_decayed(2, meep.Ex, meep.Vector3(z=0.2), 1e-5))


def main(cell_size: str) -> None:
    meep.verbosity(0)
    start = time.perf_counter()
    empty, flux = simulation_of(float(cell_size), [])
    step(empty)
    incident, fields = np.array(meep.get_fluxes(flux)), empty.get_flux_data(flux)
    metal = meep.Medium(
        epsilon=4, E_susceptibilities=[meep.DrudeSusceptibility(frequency=1500 * THZ, gamma=100 * THZ, sigma=1)]
    )
    shift = meep.Vector3(1, 1, 1) * (float(cell_size) / 4e3)
    filled, flux = simulation_of(
        float(cell_size),
        [
            meep.Block(
                meep.Vector3(meep.inf, meep.inf, 1),
                center=shift + meep.Vector3(z=-0.5),
                material=meep.Medium(epsilon=2.25),
            ),
            meep.Block(meep.Vector3(0.2, 0.2, 0.06), center=shift + meep.Vector3(z=0.03), material=metal),
        ],
    )
    filled.load_minus_flux_data(flux, fields)
    step(filled)
    reflectance = -np.array(meep.get_fluxes(flux)) / incident
    if meep.am_master():
        print(json.dumps({"reflectance": reflectance.tolist(), "seconds": time.perf_counter() - start}))


if __name__ == "__main__":
    main(*sys.argv[1:])
