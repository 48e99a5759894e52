"""Wave ports against closed forms and openEMS."""
import numpy as np

from lib import solver
from lib.record import TIMING
from lib.report import CORES, Findings
from lib.solver import INPUTS, ROOT, Array, Results
from validation import line_errors, line_models


def lines(findings: Findings) -> None:
    folder = findings.scratch
    errors = {name: line_errors.line_errors(name, folder) for name in line_errors.EMPTY_LINES}
    for name, error in errors.items():
        findings.at_most(f"{name}: reflection", error.reflection, -45, "{:.1f} dB")
        findings.at_most(f"{name}: transmission, from 0 dB", error.loss, 0.02, "{:.4f} dB")
        findings.at_most(f"{name}: impedance and index", max(error.impedance, error.index), 0.01, "{:.2%}")
    cutoff = line_errors.first_column(line_models.guide(), folder)["s_parameters/modes/1/cutoff"][0]
    findings.at_most("WR-90: cut-off", abs(cutoff / line_models.CUTOFF - 1), 0.01, "{:.2%}")
    for name, share in line_errors.planar_line_errors(folder).items():
        findings.at_most(f"{name}: impedance", share, 0.01, "{:.2%}")
    findings.at_most("Dielectric step: complex S", line_errors.step_error(folder), 0.02, "{:.4f}")
    findings.at_most("Inductive iris: complex S", line_errors.iris_error(folder), 0.02, "{:.4f}")


def converged_peer(name: str) -> Array:
    return np.asarray(np.loadtxt(ROOT / "tests" / "data" / f"{name}_openems.csv", delimiter=",")[-1, 1:])


def vertex(frequency: Array, values: Array) -> float:
    """Of the parabola through the least value and its neighbours."""
    near = slice(values.argmin() - 1, values.argmin() + 2)
    curve = np.polyfit(frequency[near] - frequency[near][1], values[near], 2)
    return float(frequency[near][1] - curve[1] / (2 * curve[0]))


def peak_of_resistance(results: Results) -> tuple[float, float]:
    resistance = results["s_parameters/input_impedance"][:, 0].real
    return vertex(results["s_parameters/frequency"], -resistance), float(resistance.max())


def fed_examples(findings: Findings) -> None:
    names = "horn", "notch", "coax_fed_patch", "probe_fed_patch"
    horn, notch, coax, probe = (solver.run(INPUTS / f"{name}.toml", findings.scratch / name, CORES) for name in names)
    gain = 10 * np.log10(horn["far_field/gain"][:, 0, 0])
    findings.at_most("Horn: gain at 9, 10 and 11 GHz", abs(gain - converged_peer("horn")).max(), 0.3, "{:.2f} dB")
    null = vertex(notch["s_parameters/frequency"], abs(notch["s_parameters/s"][:, 1, 0]) ** 2)
    findings.at_most("Notch: frequency", abs(null / converged_peer("notch")[0] - 1), 0.005, "{:.2%}")
    differences = abs(np.divide(peak_of_resistance(coax), peak_of_resistance(probe)) - 1)
    findings.at_most("Coax-fed patch: frequency of the peak of resistance", differences[0], 0.005, "{:.2%}")
    findings.at_most("Coax-fed patch: height of that peak", differences[1], 0.1, "{:.1%}")
    for name, results in (("Horn", horn), ("Notch", notch), ("Coax-fed patch", coax)):
        seconds = results.summary["seconds"]
        findings.at_most(
            f"{name}: share of the run for its modes", seconds["modes"] / seconds["total"], 0.1, "{:.1%}", TIMING
        )
