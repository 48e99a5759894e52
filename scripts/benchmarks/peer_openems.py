"""Times a case in openEMS: python3 -m benchmarks.peer_openems CASE STEPS THREADS FOLDER.

It takes boxes, currents and walls with bare numbers, in millimetres. openEMS has no pmc volumes, so those are
left out. Its own report of the stepping time goes to the standard output.
"""
import sys
import time
from pathlib import Path
from typing import Any

import numpy as np

from lib.solver import Array, Case, load


def lines_of(grid: Case, axis: int) -> Array:
    ranges = grid.get("xyz"[axis]) or [
        {"start": grid["min"][axis], "stop": grid["max"][axis], "points": grid["cells"][axis] + 1}
    ]
    lines: Array = np.hstack(
        [np.linspace(r["start"], r["stop"], r["points"]) if isinstance(r, dict) else r for r in ranges]
    )
    return np.array(sorted(set(lines.round(9))))


def engine_for(case: Case, steps: int, waveform: Case) -> tuple[Any, Any]:
    """The engine and the geometry of a case, with nothing yet that drives it."""
    # Debian's openEMS uses aliases that NumPy has dropped.
    vars(np).update(float=float, int=int, complex=complex)
    import CSXCAD
    import openEMS

    geometry = CSXCAD.ContinuousStructure()
    geometry.GetGrid().SetDeltaUnit(1e-3)
    for axis in range(3):
        geometry.GetGrid().SetLines("xyz"[axis], lines_of(case["grid"], axis))
    materials: dict[str, Case] = {"vacuum": {}, **case["material"]}
    fills = {
        name: geometry.AddMaterial(name, epsilon=keys.get("permittivity", 1), kappa=keys.get("conductivity", 0))
        for name, keys in materials.items()
    }
    fills["pec"] = geometry.AddMetal("pec")
    for priority, item in enumerate(case["object"], 1):
        if item["material"] != "pmc":
            fills[item["material"]].AddBox(item["min"], item["max"], priority=priority)

    engine = openEMS.openEMS(NrTS=steps, EndCriteria=1e-30)
    engine.SetCSX(geometry)
    engine.SetGaussExcite(waveform["frequency"], 1.8 * waveform["bandwidth"])  # its width is taken at -20 dB
    walls = {"pec": "PEC", "pml": f"PML_{case['boundary'].get('pml_cells', 8)}"}
    engine.SetBoundaryCond([walls[wall] for axis in "xyz" for wall in np.broadcast_to(case["boundary"][axis], 2)])
    return engine, geometry


def main(path: str, steps: str, threads: str, folder: str) -> None:
    case = load(Path(path))
    source = case["source"][0]
    engine, geometry = engine_for(case, int(steps), source["waveform"])
    drive = geometry.AddExcitation("drive", exc_type=0, exc_val=np.eye(3)["xyz".index(source["direction"])])
    drive.AddBox(source["min"], source["max"], priority=len(case["object"]) + 1)
    start = time.perf_counter()
    engine.Run(folder, numThreads=int(threads))
    print(f"total seconds {time.perf_counter() - start}")


if __name__ == "__main__":
    main(*sys.argv[1:])
