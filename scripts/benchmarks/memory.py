"""The memory of what does not go with a rank's cells, beside the figure of `check`, on few ranks and on many."""
import subprocess
import time
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Callable

import numpy as np

from lib import solver
from lib.report import Findings
from lib.solver import Case

FEW, MANY = 4, 32
PULSE = {"frequency": 5e9, "bandwidth": 4e9}
TRIANGLES = 500_000


def band(points: int) -> Case:
    return {"start": 4e9, "stop": 6e9, "points": points}


def cube(cells: int, **tables: Any) -> Case:
    source = {"type": "current", "direction": "z", "min": [21, 21, 21], "max": [21, 21, 22], "waveform": PULSE}
    return {"grid": {"min": [0] * 3, "max": [cells] * 3, "cell_size": 1}, "source": [source], **tables}


def write_torus(path: Path, triangles: int) -> None:
    """As a binary STL, about the point (20, 20, 20)."""
    count = round(np.sqrt(triangles / 2))
    u, v = np.meshgrid(*[2 * np.pi * np.arange(count) / count] * 2)
    points = 20 + np.stack([(12 + 4 * np.cos(v)) * np.cos(u), (12 + 4 * np.cos(v)) * np.sin(u), 4 * np.sin(v)], axis=-1)
    a, b, c, d = (np.roll(points, shift, (0, 1)).reshape(-1, 3) for shift in ((0, 0), (0, 1), (1, 1), (1, 0)))
    facets = np.zeros(2 * len(a), [("normal", "<f4", 3), ("corners", "<f4", (3, 3)), ("spare", "<u2")])
    facets["corners"] = np.concatenate([np.stack([a, b, c], 1), np.stack([a, c, d], 1)])
    path.write_bytes(bytes(80) + len(facets).to_bytes(4, "little") + facets.tobytes())


def mesh(large: bool, folder: Path) -> Case:
    write_torus(folder / "torus.stl", TRIANGLES if large else 200)
    return cube(40, object=[{"shape": "mesh", "file": "torus.stl", "material": "pec"}])


def lumped_ports(large: bool, folder: Path) -> Case:
    places = [(4 + 8 * (i % 4), 4 + 8 * (i // 4)) for i in range(8)]
    ports = [{"type": "lumped", "direction": "z", "min": [x, y, 0], "max": [x, y, 1]} for x, y in places]
    return cube(32, source=[], port=ports, s_parameters={"frequencies": band(10000 if large else 3)})


def wave_ports(large: bool, folder: Path) -> Case:
    """Guides side by side."""
    corners = [(40 * (i % 8), 40 * (i // 8)) for i in range(32)]
    return {
        "grid": {"min": [0] * 3, "max": [320, 160, 10], "cell_size": [0.5, 0.5, 1] if large else [4, 4, 1]},
        "port": [{"type": "wave", "min": [x + 4, y + 4, 0], "max": [x + 40, y + 28, 0]} for x, y in corners],
        "s_parameters": {"frequencies": [5e9, 5.5e9], "excite": [1]},
    }


def patterns(large: bool, folder: Path) -> Case:
    count = 801 if large else 3
    angles = {"theta": {"start": 0, "stop": 180, "points": count}, "phi": {"start": 0, "stop": 360, "points": count}}
    far_field = {"frequencies": [5e9], "min": [19] * 3, "max": [23] * 3, **angles}
    return cube(40, boundary=dict.fromkeys("xyz", "pml"), far_field=far_field)


def probes(large: bool, folder: Path) -> Case:
    """Lines through all of the grid."""
    ends = [
        ([0.5, 5 + 10 * (i % 4), 5 + 10 * (i // 4)], [39.5, 5 + 10 * (i % 4), 5 + 10 * (i // 4)]) for i in range(16)
    ]
    line = {"field": "Ez", "points": 2000 if large else 8, "frequencies": band(1000 if large else 3)}
    return cube(40, probe=[{"name": f"p{i}", "from": low, "to": high, **line} for i, (low, high) in enumerate(ends)])


def subgrids(large: bool, folder: Path) -> Case:
    repeat = {"count": [12 if large else 1] * 3, "pitch": [8] * 3}
    return cube(96 if large else 32, subgrid=[{"min": [2] * 3, "max": [6] * 3, "ratio": 3, "repeat": repeat}])


MODELS: dict[str, Callable[[bool, Path], Case]] = {
    "A mesh of 500,000 triangles": mesh,
    "8 lumped ports at 10,000 frequencies": lumped_ports,
    "32 wave ports": wave_ports,
    "A pattern of 801² directions": patterns,
    "32,000 probe points at 1,000 frequencies": probes,
    "1,728 subgrids": subgrids,
}


def status_of(process: Path) -> dict[str, str]:
    """Empty once the process has ended."""
    with suppress(OSError):
        return dict(line.split(":", 1) for line in (process / "status").read_text().splitlines())
    return {}


def peaks_of(launcher: subprocess.Popen[bytes], ranks: int) -> dict[str, list[float]]:
    """Of each rank, descending: its resident memory, and the part of that which is its own. The summary's figure
    would miss the last files that a run writes."""
    peaks: dict[str, dict[Path, float]] = {"VmHWM": {}, "RssAnon": {}}
    while launcher.poll() is None:
        for process in Path("/proc").glob("[0-9]*") if len(peaks["VmHWM"]) < ranks else list(peaks["VmHWM"]):
            status = status_of(process)
            if status.keys() >= peaks.keys() and int(status["PPid"]) == launcher.pid:
                for name, seen in peaks.items():
                    seen[process] = max(seen.get(process, 0), 1024 * float(status[name].split()[0]))
        time.sleep(0.05)
    if launcher.returncode != 0:
        raise RuntimeError(f"{launcher.args!r} ended with status {launcher.returncode}")
    return {name: sorted(seen.values(), reverse=True) for name, seen in peaks.items()}


@dataclass
class Memory:
    figure: float
    peak: float
    second: float  # the private memory of the rank with the second most


def memory_of(case: Case, folder: Path, ranks: int) -> Memory:
    path = solver.case_file({**case, "run": {"steps": 8}}, folder)
    words = solver.command(["run", path, "-o", folder / "out", "--quiet", "--overwrite"], ranks)
    with open(folder / "log.txt", "wb") as log:
        peaks = peaks_of(subprocess.Popen(words, stdin=subprocess.DEVNULL, stdout=log, stderr=log), ranks)
    (folder / "out" / "results.h5").unlink()
    peak = max(peaks["VmHWM"][0], solver.Results(folder / "out").summary["peak_bytes_per_rank"]["max"])
    return Memory(solver.check(path, folder, "--ranks", ranks)["bytes_per_rank"], peak, peaks["RssAnon"][1])


def growth_of(model: Callable[[bool, Path], Case], folder: Path, ranks: int) -> Memory:
    """Over a tiny model of the same kind, which has the libraries' share."""
    folder.mkdir(parents=True, exist_ok=True)
    tiny, large = (memory_of(model(is_large, folder), folder, ranks) for is_large in (False, True))
    return Memory(large.figure - tiny.figure, large.peak - tiny.peak, max(0, large.second - tiny.second))


def memory(findings: Findings, ranks: int) -> None:
    """Its counts of ranks are fixed, and need no cores of their own."""
    rows = []
    for title, model in MODELS.items():
        few, many = (growth_of(model, findings.scratch, count) for count in (FEW, MANY))
        error = max(abs(own.figure / own.peak - 1) for own in (few, many))
        findings.at_least(f"{title}: 1 less the figure's largest error", 1 - error, 0.8, "{:.2f}")
        findings.at_most(f"{title}: peak on {MANY} ranks over that on {FEW}", many.peak / few.peak, 1.05, "{:.2f}")
        if model is mesh:
            copies = 1 + max(few.second, many.second) / (72 * TRIANGLES)
            findings.at_most(f"{title}: 1 plus the copies of it on a rank but the first", copies, 1.05, "{:.2f}")
        megabytes = (f"{value / 1e6:.0f}" for own in (few, many) for value in (own.figure, own.peak, own.second))
        rows.append((title, *megabytes))
    columns = (f"{what}, {count} ranks" for count in (FEW, MANY) for what in ("Figure", "Peak", "Next rank"))
    findings.add_table(["Model (MB)", *columns], rows)
