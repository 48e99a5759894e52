import numpy as np
import pytest
import skrf

from cases import DATA, codes, message, refusal
from lib import line_theory, solver, theory
from lib.solver import box, decibels
from validation import line_errors
from validation import line_models as lines
from validation import models

MIXED = DATA / "wave_ports.toml"


def one_pass(case):
    """The far port's load then shows in S11, for no second pass takes it out."""
    return {**case, "s_parameters": {**case["s_parameters"], "excite": [1]}}


def briefly(case, folder):
    """For the modes alone."""
    return solver.run({**one_pass(case), "run": {"steps": 1}}, folder)


def turned(case):
    """From z to x."""

    def corners(item):
        return {key: np.roll(value, 1) if key in ("min", "max", "cells") else value for key, value in item.items()}

    return {**case, "grid": corners(case["grid"]), **{key: list(map(corners, case[key])) for key in ("object", "port")}}


@pytest.mark.parametrize("name", line_errors.EMPTY_LINES)
def test_empty_line_is_matched_and_has_its_impedance_and_index(name, tmp_path):
    errors = line_errors.line_errors(name, tmp_path)
    assert errors.reflection < -45 and errors.loss < 0.02
    assert max(errors.impedance, errors.index) < 0.01
    assert errors.phase < 0.01


def test_lossy_guide_along_x_attenuates_as_its_index_and_theory_say(tmp_path):
    results = solver.run(
        {**one_pass(turned(lines.guide("steel"))), "material": {"steel": {"conductivity": 1e6}}}, tmp_path
    )
    f = results["s_parameters/frequency"]
    exact = line_theory.guide_attenuation(lines.WIDTH * 1e-3, lines.HEIGHT * 1e-3, 1e6, f)
    assert -np.log(abs(results["s_parameters/s"][:, 1, 0])) / 0.03 == pytest.approx(exact, rel=0.05)
    assert -results["s_parameters/effective_index"][:, 0].imag * 2 * np.pi * f / theory.C0 == pytest.approx(
        exact, rel=0.03
    )
    assert results["s_parameters/modes/1/cutoff"][0] == pytest.approx(lines.CUTOFF, rel=0.01)
    assert codes(results.summary) == []


def test_coax_with_a_pole_has_its_complex_index_and_impedance(tmp_path):
    filling = {"permittivity": 2, "debye": [{"strength": 1, "relaxation_time": 20e-12}]}
    results = briefly({**lines.coax(), "material": {"teflon": filling}}, tmp_path)
    index = np.sqrt(theory.permittivity(filling, results["s_parameters/frequency"]))
    assert results["s_parameters/effective_index"][:, 0] == pytest.approx(index, rel=1e-3)
    in_vacuum = line_theory.coax_impedance(**{**lines.COAX, "epsilon": 1})
    assert results["s_parameters/port_impedance"][:, 0] == pytest.approx(in_vacuum / index, rel=0.01)


def test_striplines_and_a_coplanar_line_have_their_impedances(tmp_path):
    assert max(line_errors.planar_line_errors(tmp_path).values()) < 0.01


def test_ground_that_is_not_the_frame_leaves_the_impedance_as_it_is(tmp_path):
    def impedance(case):
        results = briefly(case, tmp_path)
        return results["s_parameters/port_impedance"][0, 0], codes(results.summary)

    between_pmc = {**lines.stripline([(1.5, 0.04)]), "boundary": {"x": "pmc"}}
    assert impedance(between_pmc)[0] == pytest.approx(line_theory.stripline_impedance(1.5, 2, 1), rel=0.01)

    wide = lines.mirrored(lines.widening(1.2, 0.1, 12))
    free = {**lines.on_lines(wide, wide, 2, 0.5, (0.5e9, 2e9)), "boundary": {"x": "pml", "y": "pml", "pml_cells": 1}}
    twin, warnings = impedance({**free, "object": [lines.rod("pec", 0.4, (x, 0.03)) for x in (-0.77, 0.83)]})
    assert twin == pytest.approx(theory.ETA0 / np.pi * np.arccosh(2), rel=0.01) and "other_modes" not in warnings

    board = [box("laminate", [-5, -0.5, -9], [5, 0, 9]), lines.strip(10, 0, -0.5), lines.strip(1.13, 0, 0)]
    on_board = impedance({**free, "material": {"laminate": {"permittivity": 3.66}}, "object": board})[0]
    assert on_board == pytest.approx(theory.microstrip_impedance(1.13, 0.5, 3.66), rel=0.02)


def test_step_and_iris_match_theory_on_their_shifted_planes(tmp_path):
    assert max(line_errors.step_error(tmp_path), line_errors.iris_error(tmp_path)) < 0.02


def test_round_guide_has_x_then_y_polarisation_and_then_tm01(tmp_path):
    results = solver.run(one_pass(lines.round_guide(10.3, [1, 2, 3])), tmp_path)
    cutoffs = [results[f"s_parameters/modes/{port}/cutoff"][0] for port in (1, 2, 3)]
    assert cutoffs == pytest.approx(np.array([1.84118, 1.84118, 2.40483]) * theory.C0 / (2 * np.pi * 10.3e-3), rel=0.01)
    means = np.array([[results[f"s_parameters/modes/{port}/E{axis}"].mean() for axis in "xy"] for port in (1, 2)])
    assert means / means[0, 0] == pytest.approx(np.eye(2), abs=0.01)
    assert abs(results["s_parameters/s"][:, 3:, 0]) == pytest.approx(np.tile([1, 0, 0], (15, 1)), abs=0.01)
    assert "mode 3 is cut off below 11.1" in message(results.summary, "below_cutoff")


def test_stored_mode_is_a_half_sine_of_one_volt(tmp_path):
    results = briefly(lines.walled_guide(), tmp_path)
    area = lines.WIDTH * lines.HEIGHT * 1e-6
    exact = np.sqrt(2 / area) * np.sin(np.pi * results["s_parameters/modes/1/x"] / (lines.WIDTH * 1e-3))
    assert results["s_parameters/modes/1/Ey"][0, 1] == pytest.approx(exact, rel=0.005)


def test_load_of_a_lossy_line_empties_soon_however_low_the_band(tmp_path):
    case = lines.stripline([(1.5, 0.04)])
    case["object"][0]["material"] = "copper"
    case["s_parameters"]["frequencies"] = [1e6, 1e9, 10e9]
    summary = solver.run(
        {**case, "material": {"copper": {"conductivity": 5.8e7}}, "run": {"decay": -60, "duration": 20e-9}}, tmp_path
    ).summary
    assert summary["stop_reason"] == "decay"


def test_wave_below_its_cutoff_decays_and_is_named(tmp_path):
    f = np.linspace(4e9, 12e9, 9)
    case = {**lines.walled_guide(), "s_parameters": {"frequencies": f}}
    results = solver.run(case, tmp_path)
    exact = np.exp(-2j * np.pi * f / theory.C0 * 0.03 * line_theory.guide_index(lines.CUTOFF, f))
    assert results["s_parameters/s"][:, 1, 0] == pytest.approx(exact, rel=0.01)
    assert "cut off below 6.55" in message(results.summary, "below_cutoff")
    assert "not_passive" not in codes(results.summary)
    for port in results.summary["figures"]["ports"]:
        assert port["resonances"] == [] and (port["match"] is None or port["match"]["frequency"] > lines.CUTOFF)
    assert "drive it too" in message(solver.run(one_pass(case), tmp_path).summary, "port_reflects")


def test_short_on_the_reference_plane_has_no_resonance_and_no_band(tmp_path):
    case = {**lines.walled_guide(), "s_parameters": {"frequencies": np.linspace(5e9, 12e9, 15)}}
    results = solver.run({**case, "port": [{**case["port"][0], "reference_shift": 30}]}, tmp_path)
    assert results["s_parameters/s"][4:, 0, 0] == pytest.approx(-1, abs=0.01)
    (port,) = results.summary["figures"]["ports"]
    assert (port["resonances"], port["bands"]) == ([], [])


def test_ports_in_subgrids_with_local_steps_agree_with_theory(tmp_path):
    case = lines.walled_guide(30, (24, 4, 30))
    ends = [{"min": [0, 0, z], "max": [lines.WIDTH, lines.HEIGHT, z + 5], "ratio": 2} for z in (0, 25)]
    results = solver.run(
        one_pass({**case, "subgrid": [{**end, "substeps": n} for end, n in zip(ends, (2, 3))]}), tmp_path, 2
    )
    s, f = results["s_parameters/s"], results["s_parameters/frequency"]
    assert decibels(s[:, 0, 0]).max() < -45 and abs(decibels(s[:, 1, 0])).max() < 0.02
    assert s[:, 1, 0] == pytest.approx(
        np.exp(-0.06j * np.pi * f / theory.C0 * line_theory.guide_index(lines.CUTOFF, f)), abs=0.02
    )


def test_port_inside_the_model_sends_nothing_backwards(tmp_path):
    case = one_pass(lines.guide())
    case["port"][0] = lines.wave_port((-13, -6), (13, 7), 10)
    case["probe"] = [{"name": name, "field": "Ey", "at": [0, 0, z]} for name, z in (("behind", 5), ("ahead", 15))]
    results = solver.run(case, tmp_path)
    assert not results.trace("behind").any() and results.trace("ahead").any()
    assert abs(decibels(results["s_parameters/s"][:, 1, 0])).max() < 0.02


def test_port_in_the_near_field_of_an_iris_is_named(tmp_path):
    case = {**lines.walled_guide(), "object": [box("pec", [0, 0, 4], [11, lines.HEIGHT, 4])]}
    assert "near field of a discontinuity" in message(solver.run(case, tmp_path).summary, "power_imbalance")


def test_audit_balances_with_wave_ports(tmp_path):
    results = solver.run(MIXED, tmp_path, 3, {"run.precision": "double"})
    for group in ("energy", "port2/energy", "port3/energy"):
        assert models.imbalance(results, group) < 1e-11


def test_touchstone_file_states_its_modes_or_is_renormalised(tmp_path):
    case = lines.walled_guide()
    results = solver.run(case, tmp_path)
    text = (tmp_path / "ports.s2p").read_text()
    stated = [[float(word) for word in line.split()[3:]] for line in text.splitlines() if "! Port Impedance" in line]
    impedance = results["s_parameters/port_impedance"]
    assert "NOT renormalised" in text and np.array(stated) == pytest.approx(impedance.view(float))
    assert skrf.Network(str(tmp_path / "ports.s2p")).s == pytest.approx(results["s_parameters/s"], abs=1e-9)

    solver.run(case, tmp_path, settings={"s_parameters.touchstone_impedance": 50})
    network = skrf.Network(str(tmp_path / "ports.s2p"))
    index = line_theory.guide_index(lines.CUTOFF, network.f)
    ratio, angle = theory.ETA0 / index / 50, 0.06 * np.pi * network.f / theory.C0 * index
    assert (network.z0 == 50).all()
    assert 1 / network.s[:, 1, 0] == pytest.approx(np.cos(angle) + 0.5j * (ratio + 1 / ratio) * np.sin(angle), abs=0.1)


@pytest.mark.parametrize("impedance", ["20-150j", "0.02 - j0.15 kohm", [20, -150]])
def test_complex_reference_gives_power_waves(impedance, tmp_path):
    case = models.two_port()
    case["port"] = [{**case["port"][0], "impedance": impedance}]
    results = solver.run({**case, "run": {"steps": 300}}, tmp_path)
    z = results["s_parameters/input_impedance"][:, 0]
    assert results["s_parameters/s"][:, 0, 0] == pytest.approx((z - (20 + 150j)) / (z + (20 - 150j)))
    network = skrf.Network(str(tmp_path / "ports.s1p"))
    assert (network.z0 == 20).all() and network.s[:, 0, 0] == pytest.approx((z - 20) / (z + 20))


def with_port(**keys):
    case = lines.walled_guide()
    return {**case, "port": [{**case["port"][0], **keys}, case["port"][1]]}


FULL = [lines.WIDTH, lines.HEIGHT]
REFUSED = {
    "a wave port is a rectangle": with_port(max=[*FULL, 2]),
    "needs two cells": with_port(facing="-"),
    "must be from 1 to 20": with_port(mode=0),
    "lies on the same edges": with_port(min=[0, 0, 30], max=[*FULL, 30]),
    "give the ports the same": with_port(min=[0, 0, 30], max=[10, 10, 30]),
    "spans the periodic axis x": {**with_port(), "boundary": {"x": "periodic"}, "port": with_port()["port"][:1]},
    "has no gain there": {
        **with_port(),
        "port": with_port()["port"][:1],
        "boundary": {"x": ["pec", "pml"], "y": ["pec", "pml"], "z": ["pec", "pml"], "pml_cells": 1},
        "grid": {"min": [0, 0, 0], "max": [30, 20, 30], "cell_size": 1},
        "object": [box("pec", [0, 0, 0], [25, 12, 9]), box("vacuum", [0, 0, 0], [*FULL, 9])],
        "far_field": {"frequencies": [6e9]},
    },
    "is all metal": {**with_port(), "object": [box("pec", [0, 0, 0], [*FULL, 3])]},
    "too near the interface": {**with_port(), "subgrid": [{"min": [0, 0, 1], "max": [*FULL, 9], "ratio": 2}]},
    "lies in the window of port.0": {
        **with_port(),
        "lumped": [{"direction": "y", "min": [11.43, 0, 0], "max": [11.43, 10.16, 0], "resistance": 50}],
    },
    "must be driven": {
        **with_port(),
        "s_parameters": {"frequencies": [1e10], "excite": [1], "touchstone_impedance": 50},
    },
}


@pytest.mark.parametrize("text", REFUSED)
def test_port_that_cannot_work_is_refused(text, tmp_path):
    assert text in refusal(REFUSED[text], tmp_path)


WARNED = {
    "other_modes": {**with_port(), "s_parameters": {"frequencies": [10e9, 14e9]}},
    "line_not_uniform": {**with_port(), "object": [box("pec", [0, 0, 1], [5, lines.HEIGHT, 9])]},
    "window_too_small": {**lines.microstrip(), "port": [lines.wave_port((-1.5, 0), (1.5, 1.5), 0)]},
    "line_leaks": {
        **lines.open_microstrip(2.5),
        "object": [*lines.open_microstrip()["object"], *(lines.strip(40, x, 0.508) for x in (-21, 21))],
    },
    "mode_inexact": {**lines.microstrip(), "material": {"laminate": {"permittivity": 11.9, "conductivity": 1}}},
}


@pytest.mark.parametrize("code", WARNED)
def test_port_whose_waves_mislead_is_named(code, tmp_path):
    assert code in codes(solver.check(WARNED[code], tmp_path))
