"""Random passive circuits and small antennas over three decades, and how far their results are from those of a far
longer run."""
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from lib import solver
from lib.report import Findings
from lib.solver import Array, Case, box
from validation.models import OPEN, lumped_port

ENDING_CODES = {"not_settled", "not_decayed", "energy_levelled_off", "not_passive", "not_reciprocal", "power_imbalance"}
SEEDS = 300


def log_uniform(rng: np.random.Generator, low: float, high: float) -> float:
    return float(np.exp(rng.uniform(np.log(low), np.log(high))))


def random_part(rng: np.random.Generator) -> Case:
    values = {
        "resistance": log_uniform(rng, 1, 2000),
        "inductance": log_uniform(rng, 0.2e-9, 60e-9),
        "capacitance": log_uniform(rng, 0.05e-12, 20e-12),
    }
    chosen = rng.permutation(list(values))[: rng.integers(1, 4)]
    return {**{name: values[name] for name in chosen}, "connection": rng.choice(["series", "parallel"])}


def sweep(rng: np.random.Generator) -> Case:
    top = log_uniform(rng, 8e9, 20e9)
    return {"frequencies": np.geomspace(top / 1000, top, 61)}


def circuit(seed: int) -> Case:
    """A strip over a ground, with a part across a gap in it and up to two to the ground; in the open or in a box."""
    rng = np.random.default_rng(seed)
    width, gap = rng.integers(0, 3), rng.integers(2, 5)
    parts = [{"direction": "x", "min": [gap, 0, 1], "max": [gap + 1, width, 1], **random_part(rng)}]
    for x in rng.permutation([1, 6])[: rng.integers(3)]:
        parts.append({"direction": "z", "min": [x, 0, 0], "max": [x, rng.integers(width + 1), 1], **random_part(rng)})
    is_open = rng.random() < 0.5
    room = 8 if is_open else 2
    return {
        "grid": {"min": [-room, -room, 0], "max": [8 + room, width + room, 1 + room], "cell_size": 1},
        "boundary": {**OPEN, "z": ["pec", "pml"], "pml_cells": 5} if is_open else {},
        "object": [box("pec", [0, 0, 1], [gap, width, 1]), box("pec", [gap + 1, 0, 1], [8, width, 1])],
        "lumped": parts,
        "port": [lumped_port("z", [x, 0, 0], [x, width, 1], rng.choice([25, 50, 100])) for x in (0, 8)],
        "s_parameters": sweep(rng),
        "run": {"decay": -60},
    }


def antenna(seed: int) -> Case:
    """A monopole, an inverted L or a half loop on a ground, of which half have a part in them."""
    rng = np.random.default_rng(seed)
    height, length, kind = rng.integers(3, 6), rng.integers(2, 5), rng.integers(3)
    is_loaded = rng.random() < 0.5
    wires = [([0, 0, 1], [0, 0, 2 - is_loaded]), ([0, 0, 2], [0, 0, height])][int(is_loaded) :]
    wires += [([0, 0, height], [length, 0, height]), ([length, 0, 0], [length, 0, height])][:kind]
    band = sweep(rng)
    return {
        "grid": {"min": [-14, -16, 0], "max": [18, 16, 18], "cell_size": 1},
        "boundary": {**OPEN, "z": ["pec", "pml"]},
        "object": [box("pec", low, high) for low, high in wires],
        "lumped": [{"direction": "z", "min": [0, 0, 1], "max": [0, 0, 2], **random_part(rng)}] * is_loaded,
        "port": [lumped_port("z", [0, 0, 0], [0, 0, 1], 50)],
        "s_parameters": band,
        "far_field": {"frequencies": band["frequencies"][[48, 54, 60]], "theta": [60], "phi": [0]},
        "run": {"decay": -60},
    }


@dataclass
class Outcome:
    is_flagged: bool
    steps: int
    s_error: float  # against the longer run, as is the next
    efficiency_error: float
    power_excess: float
    s_estimate: float


def efficiency(results: solver.Results, case: Case) -> Array:
    return results["far_field/efficiency"] if "far_field" in case else np.ones(1)


def outcomes(case: Case, folder: Path) -> list[Outcome]:
    """With the defaults of format 2; and with its mesh and absorber, but the pulse and the end of format 1."""
    as_released: Case = {"format": 1, "mesh.metal": "conformal", "boundary.absorber": "tuned"}
    as_released |= {f"lumped.{i}.joined": "capacitance" in part for i, part in enumerate(case["lumped"])}
    runs = [solver.run(case, folder / str(i), settings=keys) for i, keys in enumerate([dict(format=2), as_released])]
    # The summary has the steps of the last pass.
    steps = 4 * max(max(run.summary["steps"], len(run["ports/1/current"])) for run in runs)
    longer = solver.run({**case, "format": 2, "run": {"steps": steps}}, folder / "longer")
    return [
        Outcome(
            any(warning["code"] in ENDING_CODES for warning in run.summary["diagnostics"]),
            run.summary["steps"],
            abs(run["s_parameters/s"] - longer["s_parameters/s"]).max(),
            abs(efficiency(run, case) / efficiency(longer, case) - 1).max(),
            np.linalg.norm(run["s_parameters/s"], 2, axis=(1, 2)).max() ** 2 - 1,
            run["s_parameters/settled_to"].max(),
        )
        for run in runs
    ]


def random_passive(findings: Findings) -> None:
    found = [outcomes((circuit, antenna)[seed % 3 == 2](seed), findings.scratch) for seed in range(SEEDS)]
    # The bounds are twice the tolerance of format 2, and twice what may pass without a warning in format 1.
    for name, column, bound, share in (("Format 2", 0, 0.006, 0.006), ("Format 1", 1, 0.04, 0.1)):
        silent = [row[column] for row in found if not row[column].is_flagged]
        findings.at_most(f"{name}: runs with a warning on their results", SEEDS - len(silent), None, "{:.0f}")
        findings.at_most(f"{name}: largest error in S of the others", max(run.s_error for run in silent), bound)
        findings.at_most(f"{name}: and in efficiency", max(run.efficiency_error for run in silent), share)
        findings.at_most(f"{name}: and their largest excess of power", max(run.power_excess for run in silent), 0.01)
