"""How far the guides and lines are from their closed forms."""
from dataclasses import dataclass
from pathlib import Path
from typing import Callable

import numpy as np

from lib import line_theory, solver, theory
from lib.solver import Array, Case, decibels
from validation import line_models as lines


def guide_constants(f: Array) -> tuple[Array, Array]:
    index = line_theory.guide_index(lines.CUTOFF, f)
    return theory.ETA0 / index, index


def coax_constants(f: Array) -> tuple[Array, Array]:
    return np.full_like(f, line_theory.coax_impedance(**lines.COAX)), np.full_like(f, np.sqrt(lines.COAX["epsilon"]))


def microstrip_constants(f: Array) -> tuple[Array, Array]:
    """The impedance is the static one, which holds to 0.6% over the band."""
    width, height, epsilon = lines.MICROSTRIP.values()
    index = line_theory.microstrip_index(1e-3 * width, 1e-3 * height, epsilon, f)
    return np.full_like(f, theory.microstrip_impedance(width, height, epsilon)), index


EMPTY_LINES: dict[str, tuple[Callable[[], Case], Callable[[Array], tuple[Array, Array]]]] = {
    "WR-90": (lines.guide, guide_constants),
    "Coax": (lines.coax, coax_constants),
    "Microstrip in a box": (lines.microstrip, microstrip_constants),
    "Open microstrip": (lines.open_microstrip, microstrip_constants),
}


@dataclass
class LineErrors:
    """The worst over the band: two in decibels, and three as shares."""

    reflection: float
    loss: float
    impedance: float
    index: float
    phase: float


def first_column(case: Case, folder: Path, settings: Case | None = None) -> solver.Results:
    """The far port's load shows in S11, for no second pass takes it out."""
    return solver.run(case, folder, 1, {"s_parameters.excite": [1], **(settings or {})})


def line_errors(name: str, folder: Path) -> LineErrors:
    model, constants = EMPTY_LINES[name]
    case = model()
    results = first_column(case, folder)
    f, s = results["s_parameters/frequency"], results["s_parameters/s"]
    impedance, index = constants(f)
    angle = 2e-3 * np.pi * f / theory.C0 * index.real * (case["port"][1]["min"][2] - case["port"][0]["min"][2])
    return LineErrors(
        decibels(s[:, 0, 0]).max(),
        abs(decibels(s[:, 1, 0])).max(),
        abs(results["s_parameters/port_impedance"][:, 0] / impedance - 1).max(),
        abs(results["s_parameters/effective_index"][:, 0] / index - 1).max(),
        abs(np.angle(s[:, 1, 0] * np.exp(1j * angle)) / angle).max(),
    )


def planar_line_errors(folder: Path) -> dict[str, float]:
    """Of the impedances at the lowest frequency."""

    def error(case: Case, exact: list[float]) -> float:
        impedances = first_column(case, folder, {"run": {"steps": 1}})["s_parameters/port_impedance"]
        return float(abs(impedances[0, : len(exact)] / exact - 1).max())

    return {
        "Stripline": error(lines.stripline([(1.5, 0.04)]), [line_theory.stripline_impedance(1.5, 2, 1)]),
        "Coupled striplines, common and differential": error(
            lines.stripline([(1.3, -0.9), (1.3, 0.9)]), line_theory.coupled_stripline_impedances(1.3, 0.5, 2)
        ),
        "Coplanar line": error(lines.coplanar(0.85, 0.43, 9.8), [line_theory.coplanar_impedance(0.85, 0.43, 9.8)]),
    }


def step_error(folder: Path) -> float:
    results = solver.run(lines.step(2.2, 13.2), folder)
    empty, filled = (line_theory.guide_index(lines.CUTOFF, results["s_parameters/frequency"], eps) for eps in (1, 2.2))
    through = 2 * np.sqrt(empty * filled)
    exact = np.array([[empty - filled, through], [through, filled - empty]]) / (empty + filled)
    return float(abs(results["s_parameters/s"] - np.moveaxis(exact, 2, 0)).max())


def iris_error(folder: Path) -> float:
    results = solver.run(lines.iris(12), folder)
    through = line_theory.iris_transmission(1e-3 * lines.WIDTH, 12e-3, results["s_parameters/frequency"])
    return float(abs(results["s_parameters/s"] - (through[:, None, None] - np.eye(2))).max())
