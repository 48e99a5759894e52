"""Models and helpers that several tests share."""
from lib import solver
from lib.solver import box
from validation.models import OPEN, lumped_port


DATA = solver.ROOT / "tests" / "data"


def refusal(case, folder, *flags, settings=None, ranks=1, action="check"):
    """The one message with which a case is refused."""
    output = ["-o", folder / "out"] * (action == "run")
    process = solver.call([action, solver.case_file(case, folder), *output, *flags], ranks, settings)
    assert process.returncode == 2, process.stderr
    errors = [line for line in process.stderr.splitlines() if line.startswith("error: ")]
    assert len(errors) == 1, process.stderr
    return errors[0]


def as_read(case, folder, *flags):
    """The fingerprint of a case's model, which is equal only if every number is, and its warnings by their codes."""
    solver.output_of(solver.call(["run", solver.case_file(case, folder), "-o", folder, "--overwrite", *flags]))
    results = solver.Results(folder)
    return results["model/fingerprint"][0], {
        item["code"]: item["message"] for item in results.summary["diagnostics"] if item["code"] != "no_source"
    }


def dipole(**extra):
    """31 mm long, with a resonance near 4.5 GHz."""
    return {
        "grid": {"min": [-42, -42, -51], "max": [42, 42, 51], "cell_size": 3},
        "boundary": OPEN,
        "subgrid": [{"min": [-6, -6, -21], "max": [6, 6, 21], "ratio": 3}],
        "object": [box("pec", [0, 0, 1], [0, 0, 15]), box("pec", [0, 0, -15], [0, 0, -1])],
        "port": [lumped_port("z", [0, 0, -1], [0, 0, 1], 73)],
        "s_parameters": {"frequencies": [3.5e9, 4.6e9, 5.5e9]},
        "far_field": {"frequencies": [4.6e9]},
        "run": {"decay": -60},
        **extra,
    }


def lit(**extra):
    wave = {
        "type": "plane_wave",
        "propagation": [0, 0, 1],
        "polarization": [1, 0, 0],
        "min": [-4] * 3,
        "max": [4] * 3,
        "amplitude": 2,
        "waveform": {"frequency": 15e9, "bandwidth": 10e9, "delay": 150e-12},
    }
    return {
        "grid": {"min": [-12] * 3, "max": [12] * 3, "cell_size": 1},
        "boundary": {**OPEN, "pml_cells": 4},
        "source": [wave],
        "probe": [{"name": "inside", "field": "Ex", "at": [0.5, 0, -4]}],
        "run": {"duration": 0.4e-9},
        **extra,
    }


def run(case, folder, *flags, ranks=1, settings=None):
    return solver.call(["run", case, "-o", folder, "--quiet", *flags], ranks, settings)


def codes(report):
    """Of the warnings in a summary, or in a report of `check`."""
    return [warning["code"] for warning in report["diagnostics"]]


def message(report, code):
    return next(warning["message"] for warning in report["diagnostics"] if warning["code"] == code)
