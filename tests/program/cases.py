"""Models and helpers that several tests share."""
from lib import solver

DATA = solver.ROOT / "tests" / "data"
RULES = ["conforming", "averaged"]


def current(direction, waveform, **where):
    return {"type": "current", "direction": direction, "waveform": waveform, **where}


def guide(width=8, length=120, frequencies=(10e9,), **extra):
    """A TEM guide of 1 mm cells along z, with E along x, a current sheet at z = 20 and a probe at z = 30."""
    return {
        "grid": {"min": [0, 0, 0], "max": [width, width, length], "cells": [width, width, length]},
        "boundary": {"x": "pec", "y": "pmc", "z": "pml"},
        "source": [current("x", {"frequency": 12e9, "bandwidth": 10e9}, min=[0, 0, 20], max=[width, width, 20])],
        "probe": [{"name": "front", "field": "Ex", "at": [0.5, 1, 30], "frequencies": frequencies}],
        "run": {"duration": 1.5e-9, "precision": "double"},
        **extra,
    }


def refusal(case, folder, *flags, settings=None, ranks=1, action="check"):
    """The one message with which a case is refused."""
    output = ["-o", folder / "out"] * (action == "run")
    process = solver.call([action, solver.case_file(case, folder), *output, *flags], ranks, settings)
    assert process.returncode == 2, process.stderr
    errors = [line for line in process.stderr.splitlines() if line.startswith("error: ")]
    assert len(errors) == 1, process.stderr
    return errors[0]
