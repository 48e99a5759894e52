import re

import numpy as np
import pytest

from cases import DATA, codes, dipole, message
from lib import solver, theory
from lib.solver import box
from validation import random_passive
from validation.models import OPEN, current, guide, lumped_port

DC_BLOCK = DATA / "faults" / "dc_block.toml"


def series_capacitor(frequency, farads=100e-12):
    return 100 / (100 + 1 / (2j * np.pi * frequency * farads))


def boxed_block(farads, lowest, **run):
    """A DC block in a closed box, which takes few cells."""
    return {
        "format": 2,
        "grid": {"min": [-2, -2, 0], "max": [7, 2, 3], "cell_size": 1},
        "object": [box("pec", [0, 0, 1], [2, 0, 1]), box("pec", [3, 0, 1], [5, 0, 1])],
        "lumped": [{"direction": "x", "min": [2, 0, 1], "max": [3, 0, 1], "capacitance": farads}],
        "port": [lumped_port("z", [x, 0, 0], [x, 0, 1]) for x in (0, 5)],
        "s_parameters": {"frequencies": np.geomspace(lowest, 1e10, 31)},
        "run": run,
    }


def test_dc_block_settles_at_the_low_end_of_its_band(tmp_path):
    results = solver.run(DC_BLOCK, tmp_path, 2, {"format": 2, "s_parameters.excite": [1]})
    frequency, s21 = results["s_parameters/frequency"][:5], results["s_parameters/s"][:5, 1, 0]
    assert abs(s21) == pytest.approx(abs(series_capacitor(frequency)), abs=0.003)
    assert (results.summary["stop_reason"], codes(results.summary)) == ("decay", [])
    assert results.summary["settled_to"] == results["s_parameters/settled_to"][:, 0].max() <= 0.003


def test_dc_block_of_format_1_names_its_frequencies_and_the_remedy(tmp_path):
    summary = solver.run(DC_BLOCK, tmp_path, 2).summary
    for code in ("not_settled", "not_passive"):
        assert re.search(r"from 10 MHz to .*run\.tolerance", message(summary, code))


@pytest.mark.parametrize("farads, lowest", [(100e-12, 1e7), (1e-9, 1e6)])
def test_recorded_settling_is_the_true_error_of_a_run_cut_short(farads, lowest, tmp_path):
    """The slow tail lasts ten times as long as this run, or hardly falls during it."""
    results = solver.run(boxed_block(farads, lowest, steps=3000), tmp_path)
    frequency, s21 = results["s_parameters/frequency"][:4], results["s_parameters/s"][:4, 1, 0]
    error = abs(s21 - series_capacitor(frequency, farads))
    assert error.min() > 0.1
    assert np.all(results["s_parameters/settled_to"][:4, 0] > 0.8 * error)
    assert any("lengthen" in warning for warning in results.summary["warnings"])


@pytest.mark.parametrize("tolerance", [1e-2, 1e-3])
def test_tolerance_alone_ends_a_run(tolerance, tmp_path):
    results = solver.run(boxed_block(100e-12, 1e7, tolerance=tolerance), tmp_path, settings={"format": 1})
    s21 = results["s_parameters/s"][0, 1, 0]
    assert results.summary["stop_reason"] == "tolerance"
    assert abs(s21) == pytest.approx(abs(series_capacitor(1e7)), abs=tolerance)
    assert tolerance / 4 < results.summary["settled_to"] <= tolerance


def test_tolerance_waits_for_a_probe_and_a_field_spectrum(tmp_path):
    """In a lossy cube a current drives modes that all decay as exp(-sigma t / 2 eps)."""
    size, sigma = 8e-3, 0.01
    resonance = theory.C0 / size / np.sqrt(2)
    frequencies = resonance * np.linspace(0.98, 1.01, 7)
    case = {
        "grid": {"min": [0] * 3, "max": [8] * 3, "cell_size": 1},
        "material": {"lossy": {"conductivity": sigma}},
        "object": [box("lossy", [0] * 3, [8] * 3)],
        "source": [current("z", {"frequency": resonance, "bandwidth": resonance / 5}, min=[4, 4, 0], max=[4, 4, 8])],
        "probe": [{"name": "p", "field": "Ez", "at": [3, 3, 3.5], "frequencies": frequencies}],
        "field": [{"name": "f", "components": "Ez", "min": [0] * 3, "max": [8] * 3, "frequencies": frequencies}],
        "run": {"decay": -20, "tolerance": 0.002},
    }
    results = solver.run(case, tmp_path)
    left = np.exp(-sigma / (2 * theory.EPS0) * results.summary["steps"] * results.summary["time_step"])
    assert 0.001 < left < 0.003
    for group in ("probes/p", "fields/f"):
        assert results[f"{group}/settled_to"].max() == pytest.approx(left, rel=0.3)


def monopole():
    return {
        "grid": {"min": [-22, -22, 0], "max": [22, 22, 22], "cell_size": 1},
        "boundary": {**OPEN, "z": ["pec", "pml"]},
        "object": [box("pec", [0, 0, 1], [0, 0, 6])],
        "port": [lumped_port("z", [0, 0, 0], [0, 0, 1])],
    }


def test_small_lossless_antenna_radiates_what_it_accepts(tmp_path):
    case = {
        **monopole(),
        "s_parameters": {"frequencies": [1e9, 15e9]},
        "far_field": {"frequencies": [1e9, 2e9], "theta": [90], "phi": [0]},
        "run": {"decay": -40, "tolerance": 0.01},
    }
    results = solver.run(case, tmp_path / "settled", 2, {"format": 2})
    assert results["far_field/efficiency"] == pytest.approx(1, abs=0.02)
    assert codes(results.summary) == []
    early = solver.run({**case, "run": {"decay": -40}}, tmp_path / "early", 2).summary
    assert re.search(r"1 GHz.*run\.tolerance", message(early, "power_imbalance"))


def test_resistance_of_a_small_antenna_settles_without_a_far_field(tmp_path):
    """A short monopole's resistance goes as the square of the frequency, and is a ten-thousandth of its reactance."""
    case = {**monopole(), "format": 2, "s_parameters": {"frequencies": [0.7e9, 1.4e9, 15e9]}, "run": {"decay": -30}}
    resistance = solver.run(case, tmp_path, settings={"energy.every": 20})["s_parameters/input_impedance"][:, 0].real
    assert resistance[1] / resistance[0] == pytest.approx(4, rel=0.2)


def test_port_too_tall_for_one_current_is_named_as_the_cause(tmp_path):
    case = {
        "grid": {"min": [-12, -12, 0], "max": [18, 12, 20], "cell_size": 1},
        "boundary": {**OPEN, "z": ["pec", "pml"], "pml_cells": 6},
        "object": [box("pec", [0, 0, 9], [6, 0, 9]), box("pec", [6, 0, 1], [6, 0, 9])],
        "port": [lumped_port("z", [0, 0, 0], [0, 0, 9], 200), lumped_port("z", [6, 0, 0], [6, 0, 1], 200)],
        "s_parameters": {"frequencies": np.linspace(2e9, 16e9, 8)},
        "run": {"decay": -60},
    }
    results = solver.run(case, tmp_path, settings={"format": 2})
    s = results["s_parameters/s"]
    assert abs(s[:, 0, 1] - s[:, 1, 0]).max() > 0.02
    assert re.search("to 16 GHz.*lumped port may be too large", message(results.summary, "not_reciprocal"))


def test_frequency_that_no_pulse_reaches_does_not_hold_up_a_run(tmp_path):
    case = guide(1, 50, frequencies=[1e3, 10e9], format=2, run={"decay": -60})
    summary = solver.run(case, tmp_path).summary
    assert summary["steps"] * summary["time_step"] < 2e-9 and "outside_pulse_band" in codes(summary)


def test_default_pulse_of_format_2_covers_the_far_field(tmp_path):
    case = dipole(far_field={"frequencies": [9e9]})
    assert "outside_pulse_band" in codes(solver.check(case, tmp_path))
    assert "outside_pulse_band" not in codes(solver.check({**case, "format": 2}, tmp_path))


@pytest.mark.parametrize("seed", range(4))
def test_random_circuit_is_settled_and_passive_or_says_so(seed, tmp_path):
    with_tolerance, without = random_passive.outcomes(random_passive.circuit(seed), tmp_path)
    assert not with_tolerance.is_flagged
    assert with_tolerance.s_error < 0.006 and with_tolerance.power_excess < 0.01
    assert without.is_flagged or without.s_error < 0.04
