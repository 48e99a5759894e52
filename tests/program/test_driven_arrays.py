"""Ports that are driven as an array: in one pass, from the stored passes, and by `yeenest steer`."""
import csv

import numpy as np
import pytest

from cases import codes, refusal
from lib import solver, theory
from lib.solver import box
from validation.models import OPEN, guide, lumped_port, plane_port

FREQUENCY = 10e9
WEIGHTS = {"amplitudes": [1, 0.6, 0], "phases": [20, -70, 0]}
INCIDENT = np.array(WEIGHTS["amplitudes"]) * np.exp(1j * np.radians(WEIGHTS["phases"]))


def array_case(ports, objects, reach, **extra):
    return {
        "format": 2,
        "grid": {"min": [-side for side in reach], "max": list(reach), "cell_size": 2},
        "boundary": {**OPEN, "pml_cells": 5},
        "object": objects,
        "port": ports,
        "s_parameters": {"frequencies": [9e9, FREQUENCY, 11e9], "waveform": {"frequency": FREQUENCY, "bandwidth": 4e9}},
        "far_field": {"frequencies": [FREQUENCY], "theta": {"start": 0, "stop": 180, "points": 19}},
        "run": {"decay": -60},
        **extra,
    }


def three_dipoles():
    """They differ in impedance and polarity, and one takes sub-steps."""
    places = (-8, 0, 8)
    case = array_case(
        [lumped_port(way, [x, 0, -1], [x, 0, 1], ohms) for x, way, ohms in zip(places, ("z", "-z", "z"), (73, 40, 50))],
        [box("pec", [x, 0, low], [x, 0, low + 6]) for x in places for low in (-7, 1)],
        (28, 20, 27),
        subgrid=[{"min": [-12, -4, -9], "max": [-4, 4, 9], "ratio": 2, "substeps": 2}],
    )
    case["s_parameters"].update(WEIGHTS)
    case["far_field"]["points"] = [[50, 20, 10]]
    return case


@pytest.fixture(scope="module")
def passes(tmp_path_factory):
    return solver.run(three_dipoles(), tmp_path_factory.mktemp("passes"))


def steer(results, *flags, ranks=1):
    return solver.call(["steer", results.folder, *flags], ranks)


def as_flags(**lists):
    return [f"--{name}={','.join(map(str, values))}" for name, values in lists.items()]


def array_pattern(results):
    (pattern,) = [pattern for pattern in results.summary["figures"]["patterns"] if pattern["array"]]
    return pattern


def test_crossed_dipoles_in_quadrature_are_circular_on_their_axis(tmp_path):
    """The dipole along y lies 1 mm above the other, so along +z its wave has a lead that its feed must take back."""
    lead = 360 * FREQUENCY / theory.C0 * 1e-3
    case = array_case(
        [lumped_port("x", [-1, 0, -1], [1, 0, -1], 73), lumped_port("y", [0, -1, 0], [0, 1, 0], 73)],
        [box("pec", [low, 0, -1], [low + 6, 0, -1]) for low in (-7, 1)]
        + [box("pec", [0, low, 0], [0, low + 6, 0]) for low in (-7, 1)],
        (28, 28, 21),
        subgrid=[{"min": [-10, -10, -3], "max": [10, 10, 3], "ratio": 2, "substeps": 2}],
    )
    case["s_parameters"].update(phases=[0, -90 - lead], together=True)
    results = solver.run(case, tmp_path)
    far = {name: results[f"array/far_field/{name}"][0, :, 0] for name in ("e_rhcp", "e_lhcp", "axial_ratio")}
    assert solver.decibels(far["axial_ratio"][0]) < 0.1
    assert abs(far["e_lhcp"][0]) < 0.01 * abs(far["e_rhcp"][0]) and abs(far["e_lhcp"][-1]) > abs(far["e_rhcp"][-1])
    assert far["axial_ratio"][-1] == pytest.approx(np.tan(np.radians(45 + lead)), rel=0.01)
    assert codes(results.summary) == []


def test_one_pass_gives_the_array_that_the_stored_passes_give(passes, tmp_path):
    """On such coarse cells a port's wave is not quite its pulse, so the passes are summed for the waves that came."""
    together = solver.run(three_dipoles(), tmp_path, settings={"s_parameters.together": True})
    assert codes(together.summary) == codes(passes.summary) == [] and not list(tmp_path.glob("ports.s*p"))
    waves = together["far_field/for_arrays/incident"][0]
    waves *= INCIDENT[0] / waves[0]
    assert waves == pytest.approx(INCIDENT, abs=0.01)
    flags = as_flags(amplitudes=abs(waves), phases=np.angle(waves, deg=True))
    solver.output_of(steer(passes, *flags, "-o", tmp_path / "sum"))
    summed = solver.Results(tmp_path / "sum")
    assert together["array/active_reflection"][1, :2] == pytest.approx(
        summed["array/active_reflection"][1, :2], abs=1e-3
    )
    for name in ("realized_gain", "directivity", "e_theta", "points/e"):
        ours, theirs = (results[f"array/far_field/{name}"] for results in (together, summed))
        assert abs(ours) == pytest.approx(abs(theirs), abs=0.005 * abs(theirs).max()), name
    assert [(port["port"], port["active"]) for port in together.summary["figures"]["ports"]] == [(1, True), (2, True)]


def test_array_reflects_as_its_s_parameters_say_and_radiates_the_rest(passes):
    outgoing = passes["s_parameters/s"] @ INCIDENT
    active = passes["array/active_reflection"]
    assert active[:, :2] == pytest.approx(outgoing[:, :2] / INCIDENT[:2]) and np.isnan(active[:, 2]).all()
    radiated = (abs(INCIDENT) ** 2 - abs(outgoing[1]) ** 2).sum() / 2
    assert passes["array/far_field/radiated_power"][0] == pytest.approx(radiated, rel=0.01)
    assert array_pattern(passes)["active_reflection_db"] == [*map(pytest.approx, solver.decibels(active[1, :2])), None]


def test_correlation_of_lossless_antennas_follows_from_their_s_parameters(passes):
    """What does not come back is radiated, so the patterns' products are the entries of 1 - S* S."""
    s = passes["s_parameters/s"][1]
    products = np.eye(3) - s.conj().T @ s
    expected = abs(products) ** 2 / np.outer(products.diagonal(), products.diagonal()).real
    assert passes["far_field/envelope_correlation"][0] == pytest.approx(expected, abs=0.01)
    (worst,) = passes.summary["figures"]["correlations"]
    assert worst["envelope_correlation"] == pytest.approx(np.triu(expected, 1).max(), abs=0.01)


def test_steer_repeats_the_array_of_a_run_to_the_bit(passes, tmp_path):
    assert "Pattern of the array" in solver.output_of(steer(passes, *as_flags(**WEIGHTS), "-o", tmp_path, ranks=2))
    steered = solver.Results(tmp_path)
    for name in ("active_reflection", "far_field/e_rhcp", "far_field/gain", "far_field/points/h"):
        assert steered[f"array/{name}"].tobytes() == passes[f"array/{name}"].tobytes()
    assert array_pattern(steered) == array_pattern(passes)


def test_short_elements_are_steered_and_correlated_as_their_distance_says(tmp_path):
    """Bare ports scatter next to nothing, and so radiate as Hertzian dipoles."""
    case = array_case([lumped_port("z", [x, 0, -1], [x, 0, 1]) for x in (-4, 4)], [], (22, 18, 19))
    results = solver.run(case, tmp_path)
    x = 2 * np.pi * FREQUENCY / theory.C0 * 8e-3
    overlap = 1.5 * (np.sin(x) / x + np.cos(x) / x**2 - np.sin(x) / x**3)
    assert results["far_field/envelope_correlation"][0, 0, 1] == pytest.approx(overlap**2, abs=0.02)
    solver.output_of(steer(results, "--towards", "90,60"))
    steered = solver.Results(tmp_path / "steered")
    assert steered.summary["phases"] == pytest.approx([0, -np.degrees(x) / 2], abs=2)
    assert steered["array/far_field/directivity"][0, 9, 12] == pytest.approx(
        3 / (1 + overlap * np.cos(x / 2)), rel=0.02
    )


@pytest.mark.parametrize(
    "flags, words",
    [
        (["--phases", "1,2"], "give 3 phases"),
        (["--amplitudes", "0,0,0"], "all zero"),
        (["--phases", "0,x,0"], "--phases 0,x,0"),
        (["--towards", "90,0", "--phases", "0,0,0"], "not both"),
        (["--towards", "90,0", "--frequency", "3GHz"], "such as 10 GHz"),
    ],
)
def test_steer_refuses_what_does_not_suit_the_results(flags, words, passes, tmp_path):
    process = steer(passes, *flags, "-o", tmp_path)
    assert process.returncode == 2 and words in process.stderr and not list(tmp_path.iterdir())


def test_steer_never_replaces_a_run_and_needs_one(passes, tmp_path):
    assert "the results of a run" in steer(passes, "-o", passes.folder, "--overwrite").stderr
    assert "holds no results.h5" in steer(solver.Results(tmp_path)).stderr


@pytest.mark.parametrize(
    "settings, words",
    [
        ({"phases": [0, 90]}, "one value for each port"),
        ({"amplitudes": [1, -1, 1]}, "cannot be negative"),
        ({"excite": [1]}, "must be 0 for port 2"),
        ({"excite": [1, 2], "together": True}, "cannot go with `excite`"),
        ({"waveform": {"bandwidth": 12e9}, "together": True}, "with a carrier"),
    ],
)
def test_array_that_cannot_be_driven_is_refused(settings, words, tmp_path):
    case = three_dipoles()
    case["s_parameters"].update(settings)
    assert words in refusal(case, tmp_path)


def test_waves_that_meet_in_a_guide_are_swept_and_a_lost_phase_gets_a_warning(tmp_path):
    """In an empty guide each port's active reflection is the other's wave over its own."""
    case = guide(width=2, length=60)
    del case["source"], case["probe"]
    case["port"] = [plane_port("x", 2, z) for z in (20, 40)]
    case["s_parameters"] = {"frequencies": [8e9, 10e9], "together": True, "amplitudes": [1, "a"], "phases": [0, 60]}
    case.update(parameters={"a": 1}, run={"decay": -60})
    path = solver.case_file(case, tmp_path)
    solver.output_of(solver.call(["sweep", path, "-o", tmp_path / "sweep", "--vary", "parameters.a=0.5"]))
    with open(tmp_path / "sweep" / "sweep.csv") as file:
        rows = [row for row in csv.DictReader(file) if row["quantity"] == "active S1"]
    found = [float(row["magnitude"]) * np.exp(1j * np.radians(float(row["phase"]))) for row in rows]
    delay = 2 * np.pi * np.array([8e9, 10e9]) * 0.02 / theory.C0
    assert found == pytest.approx(0.5 * np.exp(1j * (np.pi / 3 - delay)), abs=0.01)
    wide = solver.run(path, tmp_path, settings={"s_parameters.frequencies": [0.5e9, 10e9]})
    assert "array_drive" in codes(wide.summary)
