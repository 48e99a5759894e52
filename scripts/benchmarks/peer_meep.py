"""Times one of the speed cases in Meep, under mpirun: python3 -m benchmarks.peer_meep CASE STEPS.

Meep's unit of length is the case's cell of 1 mm. Debian builds Meep in double precision.
"""
import sys
import time
from pathlib import Path

import meep
import numpy as np

from lib.solver import load
from lib.theory import C0, ETA0


def main(path: str, steps: str) -> None:
    case = load(Path(path))
    size = np.array(case["grid"]["max"], float)
    block, fill, source = case["object"][0], case["material"]["block"], case["source"][0]

    def extent(item: dict[str, list[float]]) -> dict[str, object]:
        low, high = np.array(item["min"]), np.array(item["max"])
        return {"center": meep.Vector3(*(low + high - size) / 2), "size": meep.Vector3(*high - low)}

    medium = meep.Medium(
        epsilon=fill["permittivity"], D_conductivity=fill["conductivity"] * ETA0 * 1e-3 / fill["permittivity"]
    )
    pulse = meep.GaussianSource(
        source["waveform"]["frequency"] * 1e-3 / C0, fwidth=5 * source["waveform"]["bandwidth"] * 1e-3 / C0
    )
    meep.verbosity(0)
    start = time.perf_counter()
    simulation = meep.Simulation(
        cell_size=meep.Vector3(*size),
        resolution=1,
        geometry=[meep.Block(material=medium, **extent(block))],
        boundary_layers=[meep.PML(8)] * (case["boundary"]["x"] == "pml"),
        eps_averaging=False,
        sources=[meep.Source(pulse, meep.Ez, **extent(source))],
    )
    simulation.init_sim()
    simulation.fields.step()  # the first step allocates
    ready = time.perf_counter()
    for _ in range(int(steps)):
        simulation.fields.step()
    if meep.am_master():
        print(f"seconds {ready - start} {time.perf_counter() - ready}")


if __name__ == "__main__":
    main(*sys.argv[1:])
