"""What scripts/test-toolchain asks of a build: IEEE arithmetic, and the same bits on any number of ranks."""
import re
import sys
import tempfile
from pathlib import Path

import h5py

from lib import solver

DATA = solver.ROOT / "tests" / "data"
CASES = ("everything", "local_steps", "sources", "wave_ports", "bloch")


def numbers_in(folder: Path) -> dict[str, bytes]:
    with h5py.File(folder / "results.h5") as file:
        names: list[str] = []
        file.visit(names.append)
        datasets = {name: file[name] for name in names if isinstance(file[name], h5py.Dataset)}
        # Adding zero makes the two zeros alike.
        return {name: (data[()] + 0).tobytes() for name, data in datasets.items() if data.dtype.kind in "fci"}


def is_the_same_on_all(case: str, folder: Path) -> bool:
    found = []
    for ranks, groups in ((1, 1), (2, 1), (3, 2)):
        command = ["run", DATA / f"{case}.toml", "-o", folder, "--overwrite", f"--groups={groups}"]
        solver.output_of(solver.call(command, ranks, {"run.steps": 150, "energy.audit": False}))
        found.append(numbers_in(folder))
    return bool(solver.Results(folder)["energy/stored"][-1] > 0) and found[0] == found[1] == found[2]


def notices_overflow(folder: Path) -> bool:
    process = solver.call(["run", DATA / "open.toml", "-o", folder], settings={"source.0.amplitude": 1e38})
    return process.returncode == 1 and "not finite" in process.stderr


def leaves_denormals() -> bool:
    files = [solver.PROGRAM, solver.PROGRAM.parent / "libyeenest.so"]
    return not re.search(r"\bset_fast_math\b", solver.output_of(solver.execute(["nm", *files])))


def main() -> int:
    with tempfile.TemporaryDirectory() as scratch:
        holds = {
            f"{case} is the same on 1, 2 and 3 ranks": is_the_same_on_all(case, Path(scratch) / case) for case in CASES
        }
        holds["a field that is not finite is noticed"] = notices_overflow(Path(scratch) / "overflow")
    holds["crtfastmath is not linked"] = leaves_denormals()
    for claim, is_true in holds.items():
        print("ok    " if is_true else "FAILED", claim)
    return 0 if all(holds.values()) else 1


if __name__ == "__main__":
    sys.exit(main())
