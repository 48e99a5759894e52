"""Runs yeenest on case files or on cases written as dictionaries, and reads what it wrote."""
import json
import os
import subprocess
import tomllib
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Sequence

import h5py
import numpy as np
from numpy.typing import NDArray

ROOT = Path(__file__).resolve().parents[2]
INPUTS = ROOT / "inputs"
PROGRAM = Path(os.environ.get("YEENEST", ROOT / "build" / "yeenest"))

Case = dict[str, Any]
Array = NDArray[Any]


def toml_value(value: Any) -> str:
    if isinstance(value, dict):
        return "{ " + ", ".join(f"{json.dumps(key)} = {toml_value(item)}" for key, item in value.items()) + " }"
    if isinstance(value, (list, tuple, np.ndarray)):
        return "[" + ", ".join(map(toml_value, value)) + "]"
    return json.dumps(value.item() if isinstance(value, np.generic) else value, ensure_ascii=False)


def load(path: Path) -> Case:
    with open(path, "rb") as file:
        return tomllib.load(file)


def case_file(case: Case | Path, folder: Path) -> Path:
    """The file of a case; a dictionary is written into the folder, in millimetres unless it says otherwise."""
    if isinstance(case, Path):
        return case
    folder.mkdir(parents=True, exist_ok=True)
    path = folder / "case.toml"
    keys = {"format": 1, "length_unit": "mm", **case}
    path.write_text("".join(f"{key} = {toml_value(value)}\n" for key, value in keys.items()), encoding="utf-8")
    return path


def launcher(ranks: int) -> list[str]:
    if ranks == 1:
        return []
    crowded = ranks > len(os.sched_getaffinity(0))
    return [
        "mpirun",
        "-np",
        str(ranks),
        "--oversubscribe",
        *["--bind-to", "none"] * crowded,
        *["--allow-run-as-root"] * (os.geteuid() == 0),
    ]


def command(arguments: Sequence[object], ranks: int = 1, settings: Case | None = None) -> list[str]:
    """All ranks of a run cut one grid, unless the arguments have --groups: studies and tests choose them for that."""
    words = list(map(str, arguments))
    if ranks > 1 and words[:1] in (["run"], ["sweep"]) and not any(word.startswith("--groups") for word in words):
        words.append("--groups=1")
    overrides = [f"--set={key}={toml_value(value)}" for key, value in (settings or {}).items()]
    return [*launcher(ranks), str(PROGRAM), *words, *overrides]


def execute(words: Sequence[object], **options: Any) -> subprocess.CompletedProcess[str]:
    """Runs any program to its end, and keeps what it prints."""
    return subprocess.run(
        list(map(str, words)),
        stdin=subprocess.DEVNULL,
        capture_output=True,
        encoding="utf-8",
        errors="replace",
        **options,
    )


def call(arguments: Sequence[object], ranks: int = 1, settings: Case | None = None) -> subprocess.CompletedProcess[str]:
    return execute(command(arguments, ranks, settings))


def output_of(process: subprocess.CompletedProcess[str]) -> str:
    if process.returncode != 0:
        raise RuntimeError(f"{' '.join(process.args)} ended with status {process.returncode}:\n{process.stderr}")
    return process.stdout


@dataclass
class Results:
    folder: Path

    @property
    def summary(self) -> Any:
        return json.loads((self.folder / "summary.json").read_text(encoding="utf-8"))

    def __getitem__(self, dataset: str) -> Array:
        with h5py.File(self.folder / "results.h5") as file:
            return np.array(file[dataset])

    def trace(self, probe: str) -> Array:
        return self[f"probes/{probe}/value"][:, 0]

    def spectrum(self, probe: str) -> Array:
        return self[f"probes/{probe}/spectrum"][:, 0]


def run(case: Case | Path, folder: Path, ranks: int = 1, settings: Case | None = None) -> Results:
    output_of(call(["run", case_file(case, folder), "-o", folder, "--quiet", "--overwrite"], ranks, settings))
    return Results(folder)


def check(case: Case | Path, folder: Path, *flags: object, ranks: int = 1, settings: Case | None = None) -> Any:
    return json.loads(output_of(call(["check", case_file(case, folder), "--json", *flags], ranks, settings)))


def box(material: str, low: Sequence[float], high: Sequence[float]) -> Case:
    return {"shape": "box", "material": material, "min": low, "max": high}


def decibels(ratio: Any) -> Any:
    return 20 * np.log10(np.maximum(np.abs(ratio), 1e-300))
