"""Wavelengths in place of frequencies."""
import numpy as np
import pytest

from lib import solver, theory
from lib.solver import box
from validation.models import current


def optical(frequencies, waveform, poles):
    return {
        "length_unit": "nm",
        "parameters": {"design": "1.55 um"},
        "grid": {"min": [0, 0, 0], "max": [200, 200, 200], "cells": 4},
        "material": {"m": poles},
        "object": [box("m", [0, 0, 0], [200, 200, 200])],
        "source": [current("z", waveform, at=[100, 100, 75])],
        "probe": [{"name": "p", "field": "Ez", "at": [100, 100, 75], "frequencies": frequencies}],
        "run": {"steps": 400, "precision": "double"},
    }


def test_wavelengths_give_the_model_of_their_frequencies(tmp_path):
    def hertz(nm):
        return theory.C0 / np.asarray(nm) * 1e9

    by_length = optical(
        ["1200 nm", {"start": "1.4 um", "stop": "1700 nm", "points": 4}, "design", "1.2 * design", "300 THz"],
        {"frequency": "design", "bandwidth": "400 nm"},
        {"lorentz": [{"strength": 1, "frequency": "800 nm", "linewidth": "40 nm"}]},
    )
    by_length["resonances"] = {"min": "1400 nm", "max": "1700 nm"}
    frequencies = [*hertz([1860, 1700, 1600, 1550, 1500, 1400, 1200]), 300e12]
    by_frequency = optical(
        frequencies,
        {"frequency": hertz(1550), "bandwidth": hertz(1550) * 400 / 1550},
        {"lorentz": [{"strength": 1, "frequency": hertz(800), "linewidth": hertz(800) / 20}]},
    )
    found, expected = solver.run(by_length, tmp_path / "a"), solver.run(by_frequency, tmp_path / "b")
    assert found["probes/p/frequency"] == pytest.approx(frequencies, rel=1e-12)
    assert found["resonances/band"] == pytest.approx(hertz([1700, 1400]))
    assert abs(found.trace("p") - expected.trace("p")).max() < 1e-9 * abs(expected.trace("p")).max()


def test_a_length_is_refused_where_it_has_no_sense(tmp_path):
    drude = {"plasma_frequency": "140 nm", "collision_frequency": "18 um"}
    lorentz = {"strength": 1, "frequency": "800 nm", "linewidth": "5 um"}
    case = optical(["0 nm"], {"bandwidth": "100 nm"}, {"drude": [drude], "lorentz": [lorentz]})
    errors = solver.call(["check", solver.case_file(case, tmp_path)]).stderr
    assert errors.count("error: ") == 4
    for phrase in ("collision_frequency: is a diff", "bandwidth: is a diff", "over half of that", "must be positive"):
        assert phrase in errors
