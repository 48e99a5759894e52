"""[resonances] against the modes of a rectangular cavity, which is filled with a conductor or empty."""
import re

import h5py
import numpy as np
import pytest

from cases import codes, refusal, run
from lib import solver, theory
from validation.models import current, guide, lumped_port

EPS0 = 1 / (theory.ETA0 * theory.C0)
WIDTH, DEPTH = 60, 48
SOURCE, PROBE = (13, 11), (43, 17)
PULSE = {"frequency": 6e9, "bandwidth": 3e9}
TAU = np.sqrt(np.log(2)) / (np.pi * PULSE["bandwidth"])
LOCAL_STEPS = {"subgrid": [{"min": [38, 12, 0], "max": [48, 22, 2], "ratio": [2, 2, 1], "substeps": 2}]}


def frequency_of(m, n):
    return theory.C0 / 2e-3 * np.hypot(m / WIDTH, n / DEPTH)


def cavity(q, duration, band=(3e9, 7.5e9), **extra):
    """Its lowest mode has this Q. All modes decay at the rate sigma / (2 eps0)."""
    return {
        "format": 2,
        "grid": {"min": [0, 0, 0], "max": [WIDTH, DEPTH, 2], "cell_size": 1},
        "material": {"filling": {"conductivity": 2 * np.pi * frequency_of(1, 1) * EPS0 / q}},
        "object": [solver.box("filling", [0, 0, 0], [WIDTH, DEPTH, 2])],
        "source": [current("z", PULSE, min=[*SOURCE, 0], max=[*SOURCE, 2])],
        "probe": [{"name": "p", "field": "Ez", "at": [*PROBE, 0.5]}],
        "resonances": {"min": band[0], "max": band[1]},
        "run": {"duration": duration},
        **extra,
    }


def amplitude_of(m, n, q, time):
    """Of Ez at the probe, from a line current of 1 A."""
    shape = np.prod([np.sin(m * np.pi * x / WIDTH) * np.sin(n * np.pi * y / DEPTH) for x, y in (SOURCE, PROBE)])
    spectrum = np.sqrt(np.pi) * TAU / 2 * np.exp(-((np.pi * TAU * (frequency_of(m, n) - PULSE["frequency"])) ** 2))
    decay = np.exp(-np.pi * frequency_of(1, 1) / q * (time - 5 * TAU))
    return 4 * abs(shape) * spectrum * decay / (EPS0 * WIDTH * DEPTH * 1e-6)


@pytest.mark.parametrize("mesh", [{}, LOCAL_STEPS], ids=["one grid", "local steps"])
def test_lossy_cavity_from_a_tenth_of_its_decay_time(mesh, tmp_path):
    q, modes = 1000, [(1, 1), (2, 1), (1, 2)]
    exact = np.array([frequency_of(*mode) for mode in modes])
    case = cavity(q, 0.1 * q / (np.pi * exact[0]), **mesh)
    printed = solver.output_of(solver.call(["run", solver.case_file(case, tmp_path), "-o", tmp_path]))
    results = solver.Results(tmp_path)
    frequency, found_q = results["resonances/frequency"], results["resonances/q"]
    assert frequency[0] == pytest.approx(exact[0], rel=1e-4)
    assert frequency == pytest.approx(exact, rel=5e-4)  # the mesh slows the higher modes
    assert found_q == pytest.approx(q * exact / exact[0], rel=0.01)
    start = results["resonances/time"][0]
    assert results["resonances/amplitude"] == pytest.approx([amplitude_of(*m, q, start) for m in modes], rel=0.01)
    assert (results["resonances/q_error"] < 0.01 * found_q).all()
    assert [(one["frequency"], one["q"]) for one in results.summary["resonances"]] == list(zip(frequency, found_q))
    shown = re.findall(r"^  (\S+) \+- \S+ GHz, Q (\S+) ", printed, re.M)
    assert np.array(shown, float) == pytest.approx(np.transpose([frequency / 1e9, found_q]), rel=1e-3)
    assert codes(results.summary) == []


@pytest.mark.parametrize("q, duration", [(20, 8e-9), (1000, 3e-9), (1e5, 8e-9), (20, 100e-9)])
def test_errors_cover_the_distance_to_the_modes_of_the_mesh(q, duration, tmp_path):
    """Yee's scheme has z² (1 + s) - 2 z cos(w dt) + (1 - s) = 0 for a mode z^n, with s = sigma dt / (2 eps0)."""
    results = solver.run(cavity(q, duration), tmp_path, settings={"grid.cell_size": 2, "probe.0.at": [42, 18, 1]})
    dt = results.summary["time_step"]
    s = np.pi * frequency_of(1, 1) / q * dt
    halves = np.sin(np.pi * np.array([(1, 1), (2, 1), (1, 2)]) / [WIDTH, DEPTH]) * theory.C0 * dt / 2e-3
    angle = np.arccos((1 - 2 * (halves**2).sum(axis=1)) / np.sqrt(1 - s**2))
    found = {name: results[f"resonances/{name}"] for name in ("frequency", "frequency_error", "q", "q_error")}
    # Single precision rounds the scheme's factors to 6e-8, and with them the cavity itself.
    assert (abs(found["frequency"] - angle / (2 * np.pi * dt)) < found["frequency_error"] + 2e-7 * angle / dt).all()
    assert (abs(angle / (2 * found["q"]) - np.arctanh(s)) < s * found["q_error"] / found["q"] + 6e-8).all()
    assert found["frequency_error"][0] < 1e-4 * found["frequency"][0]


def test_lossless_cavity_gets_only_a_least_q(tmp_path):
    case = cavity(1, 4e-9, band=(3e9, 5e9), object=[], material={})
    case["probe"] = [{"name": "line", "field": "Hy", "from": [5, 17, 0.5], "to": [55, 17, 0.5], "points": 26}]
    (found,) = solver.run(case, tmp_path).summary["resonances"]
    assert (found["q"], found["probe"]) == (None, "line") and found["least_q"] > 1e5
    assert found["frequency"] == pytest.approx(frequency_of(1, 1), rel=1e-4)


def test_each_pass_of_s_parameters_has_its_own(tmp_path):
    """Ports of 1 megohm and 2 mm each take V² / (2 R) from the mode."""
    ports = [lumped_port("z", [*at, 0], [*at, 2], 1e6) for at in (SOURCE, (30, 24))]
    case = cavity(1, 8e-9, band=(3e9, 5e9), object=[], material={}, source=[], port=ports)
    results = solver.run({**case, "s_parameters": {"frequencies": [4e9], "waveform": PULSE}}, tmp_path)
    coupling = 1 + (np.sin(np.pi * SOURCE[0] / WIDTH) * np.sin(np.pi * SOURCE[1] / DEPTH)) ** 2
    q = 2 * np.pi * frequency_of(1, 1) * EPS0 * WIDTH * DEPTH * 1e-6 / 4 * 1e6 / (2e-3 * coupling)
    assert [one["port"] for one in results.summary["resonances"]] == [1, 2]
    assert [*results["resonances/q"], *results["port2/resonances/q"]] == pytest.approx([q, q], rel=0.01)


def test_a_crowd_of_modes_in_a_short_trace_is_not_guessed_at(tmp_path):
    case = cavity(1000, 1.5e-9, band=(20e9, 30e9))
    case["source"][0]["waveform"] = {"frequency": 25e9, "bandwidth": 10e9}
    results = solver.run(case, tmp_path)
    assert "resonances_unresolved" in codes(results.summary)
    assert len(results["resonances/frequency"]) == 0 < len(results["resonances/unresolved"])


@pytest.mark.parametrize(
    "case, code",
    [
        (cavity(1000, 4e-9, band=(1e9, 3e9)), "no_resonances"),
        (guide(resonances={"min": 5e9, "max": 15e9}), "resonances_unresolved"),
        (cavity(1000, 0.9e-9), "no_ring_down"),
    ],
    ids=["below the first mode", "a pulse that only passes", "ends with the pulse"],
)
def test_finding_none_is_said(case, code, tmp_path):
    results = solver.run(case, tmp_path)
    assert codes(results.summary).count(code) == 1 and results.summary["resonances"] == []
    with h5py.File(tmp_path / "results.h5") as file:
        assert file["resonances/frequency"].shape == (0,)


@pytest.mark.parametrize(
    "settings, words",
    [
        ({"resonances.max": 1e9}, "must be above `min`"),
        ({"resonances.max": 1e12}, "resonances.max"),
        ({"resonances": {"min": 3, "max": 8}}, "resonances.max"),
        ({"probe": []}, "needs a [[probe]]"),
        ({"source.0.waveform": {"shape": "sine", "frequency": 4e9}}, "a sine never ends"),
    ],
)
def test_bad_input_is_refused(settings, words, tmp_path):
    assert words in refusal(cavity(1000, 4e-9), tmp_path, settings=settings)


def test_they_can_be_asked_for_after_the_run(tmp_path):
    case = cavity(1000, 4e-9, checkpoint={"every": "1 h"})
    solver.run({key: value for key, value in case.items() if key != "resonances"}, tmp_path)
    solver.output_of(run(solver.case_file(case, tmp_path), tmp_path, "--restart"))
    summary = solver.Results(tmp_path).summary
    assert summary["resumed_from_step"] == summary["steps"]
    assert summary["resonances"][0]["frequency"] == pytest.approx(frequency_of(1, 1), rel=1e-4)
