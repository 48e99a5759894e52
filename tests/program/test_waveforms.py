"""The sine, the Gaussian's derivative and the table, against their formulas."""
import numpy as np
import pytest

from cases import codes, lit, refusal, run
from lib import solver, theory
from validation import models
from validation.models import guide

TAU = np.sqrt(np.log(2)) / (np.pi * 4e9)


def sine(t):
    risen = np.clip((t - 0.05e-9) / 0.4e-9, 0, 1)
    return (risen - np.sin(2 * np.pi * risen) / (2 * np.pi)) * np.sin(2 * np.pi * 10e9 * (t - 0.05e-9) + np.pi / 6)


def derivative(t):
    x = t / TAU - 5
    return -np.sqrt(2 * np.e) * x * np.exp(-(x**2))


def chirp(t):
    x = np.clip(t / 0.6e-9, 0, 1)
    return np.sin(np.pi * x) ** 4 * np.sin(2 * np.pi * (2 * x + 2 * x**2))


def table_of(signal, times):
    return {"shape": "table", "samples": np.transpose([times, signal(times)])}


SHAPES = {
    "sine": ({"shape": "sine", "frequency": 10e9, "ramp": 0.4e-9, "delay": 0.05e-9, "phase": 30}, sine),
    "derivative": ({"shape": "gaussian_derivative", "bandwidth": 4e9}, derivative),
    "table": (
        {**table_of(chirp, 0.6e-9 * np.linspace(0, 1, 400) ** 1.2), "delay": 0.1e-9},
        lambda t: chirp(t - 0.1e-9),
    ),
}


@pytest.mark.parametrize("shape", SHAPES)
def test_current_sheet_in_a_subgrid_with_local_steps_radiates_its_waveform(shape, tmp_path):
    waveform, signal = SHAPES[shape]
    case = guide(2, 50, format=2, subgrid=[{"min": [0, 0, 17], "max": [2, 2, 23], "ratio": 2, "substeps": 2}])
    case["source"][0]["waveform"] = waveform
    del case["probe"][0]["frequencies"]
    results = solver.run(case, tmp_path)
    exact = -theory.ETA0 / 2 * signal(results["probes/front/time"] - 0.01 / theory.C0)
    assert abs(results.trace("front") - exact).max() < 0.01 * abs(exact).max()
    assert codes(results.summary) == []


@pytest.mark.parametrize("shape", SHAPES)
def test_plane_wave_carries_its_waveform_and_stays_in_its_box(shape, tmp_path):
    waveform, signal = SHAPES[shape]
    case = lit(run={"duration": 1.5e-9})
    case["source"][0] |= {"waveform": waveform, "propagation": [0, 3, 4]}
    case["probe"] = [
        {"name": "inside", "field": "Ex", "at": [0.5, 1, 2]},
        {"name": "outside", "field": "Ex", "from": [0.5, -6, 6], "to": [0.5, 6, 6], "points": 7},
    ]
    results = solver.run(case, tmp_path)
    exact = 2 * signal(results["probes/inside/time"] - (0.6 * 5e-3 + 0.8 * 6e-3) / theory.C0)
    assert abs(results.trace("inside") - exact).max() < 0.005 * abs(exact).max()
    assert abs(results["probes/outside/value"]).max() < 1e-4 * abs(exact).max()


@pytest.mark.parametrize(
    "waveform",
    [
        {"shape": "gaussian_derivative", "bandwidth": 10e9},
        {"shape": "table", "samples": [[0, 0], ["13 ps", 1], ["39 ps", -1], ["52 ps", 0]]},
    ],
    ids=["derivative", "table"],
)
def test_s_parameters_do_not_depend_on_the_shape(waveform, tmp_path):
    material = models.SLABS["dielectric"]
    results = solver.run(
        models.slab_case(material, []), tmp_path, settings={"format": 2, "s_parameters.waveform": waveform}
    )
    size, degrees = models.slab_errors(material, results["s_parameters/s"])
    assert size < 0.005 and degrees < 1 and codes(results.summary) == []


def test_decay_waits_for_the_end_of_a_table(tmp_path):
    """The fields die away between its two pulses."""
    pulse = np.array([[0, 0], [20e-12, 1], [60e-12, -1], [80e-12, 0]])
    samples = np.vstack([pulse, pulse + [3e-9, 0]])
    frequency = np.array([5e9, 7.1e9])
    case = guide(2, 50, frequency, format=2, run={"decay": -50})
    case["source"][0]["waveform"] = {"shape": "table", "samples": samples}
    results = solver.run(case, tmp_path)
    # The second derivative of straight lines is a row of impulses.
    kinks = np.diff(np.diff(samples[:, 1]) / np.diff(samples[:, 0]), prepend=0, append=0)
    spectrum = np.exp(-2j * np.pi * np.outer(frequency, samples[:, 0])) @ kinks / (2 * np.pi * frequency) ** 2
    assert abs(results.spectrum("front")) == pytest.approx(theory.ETA0 / 2 * abs(spectrum), rel=0.01)
    assert results.summary["stop_reason"] == "decay"


def driven_by(waveform, **extra):
    case = guide(2, 50, **{"probe": [], "run": {"steps": 300}, **extra})
    case["source"][0]["waveform"] = waveform
    return case


@pytest.mark.parametrize(
    "text",
    [
        "0,0\n0.5e-9,1.5\n1e-9,0\n",
        "A title\r\n\r\ntime (ps);volts\r\n0;0\r\n500;1,5\r\n1000;0\r\n",
        "t/ns   value\n0   0\n  5e-1   1.5\n1 0",
        "volts\ttime\n(V)\t(ns)\n0\t0\n1.5\t0.5\n0\t1\n",
    ],
)
def test_file_is_read_with_its_unit_of_time(text, tmp_path):
    (tmp_path / "pulse.csv").write_text(text, newline="")
    results = solver.run(driven_by({"shape": "table", "file": "pulse.csv"}), tmp_path)
    assert results["model/samples/source.0.waveform"] == pytest.approx(
        np.array([[0, 0], [0.5e-9, 1.5], [1e-9, 0]]), rel=1e-15, abs=0
    )


@pytest.mark.parametrize("rows, line", [("NaN,0\n1,1\n2,0", 2), ("0,0\n#N/A,1\n2,0", 3), ("0,0\n1,\n2,1", 3)])
def test_damaged_row_of_a_file_is_not_passed_over(rows, line, tmp_path):
    (tmp_path / "pulse.csv").write_text("time (ns),value\n" + rows)
    assert f"pulse.csv:{line}: " in refusal(driven_by({"shape": "table", "file": "pulse.csv"}), tmp_path)


def test_restart_refuses_a_changed_table(tmp_path):
    case = solver.case_file(driven_by({"shape": "table", "file": "pulse.csv"}), tmp_path)
    (tmp_path / "pulse.csv").write_text("0,0\n1e-10,1\n2e-10,0\n")
    assert run(case, tmp_path / "out", "--wall-time=1ms").returncode == 75
    (tmp_path / "pulse.csv").write_text("0,0\n1e-10,1.001\n2e-10,0\n")
    assert "source" in refusal(case, tmp_path, "--restart", action="run")


def test_spectrum_of_a_sine_is_not_called_settled(tmp_path):
    case = guide(2, 50)
    case["source"][0]["waveform"] = SHAPES["sine"][0]
    summary = solver.run(case, tmp_path).summary
    assert (codes(summary), summary["settled_to"]) == (["not_decayed"], 1)


@pytest.mark.parametrize(
    "case, words",
    [
        (driven_by({"shape": "sine"}), "needs a `frequency`"),
        (driven_by({"shape": "sine", "frequency": 1e10, "bandwidth": 1e9}), "does not go with"),
        (driven_by({"shape": "sine", "frequency": 1e10, "ramp": 2}), "ramp"),
        (driven_by({"shape": "sine", "frequency": 1e10}, run={"decay": -40}), "a sine never ends"),
        (driven_by({"shape": "gaussian_derivative"}), "bandwidth"),
        (driven_by({"shape": "table"}), "two samples or more"),
        (driven_by({"shape": "table", "file": "none.csv"}), "none.csv"),
        (driven_by({"shape": "table", "samples": [[0, 0], [2e-9, 1], [1e-9, 0]]}), "must ascend"),
        (driven_by({"shape": "table", "samples": [[-1e-9, 0], [0, 1], [1e-9, 0]]}), "`delay` of 1e-09 s"),
        (driven_by({"shape": "table", "samples": [[0, 0], [1, 1], [2, 0]]}), "source.0.waveform"),
        (lit(source=[{**lit()["source"][0], "waveform": table_of(np.ones_like, np.array([0, 1e-10]))}]), "leaks"),
    ],
)
def test_bad_input_is_refused(case, words, tmp_path):
    assert words in refusal(case, tmp_path)
