"""Polarisation, fields at points, and the figures of patterns and ports, against closed forms."""
import numpy as np
import pytest

from cases import lit, refusal
from lib import solver, theory
from lib.solver import box
from validation.models import OPEN, current, lumped_port

FREQUENCY = 10e9
WAVENUMBER = 2 * np.pi * FREQUENCY / theory.C0 / 1000  # per mm
PULSE = {"frequency": FREQUENCY, "bandwidth": 2.5e9}  # so narrow that no phase leaves charge behind


def elements(*sources, reach=(14, 14, 14), **extra):
    """Hertzian dipoles, each as its axis, place, amplitude and phase, with 30 cells in a wavelength."""
    return {
        "format": 2,
        "grid": {"min": [-side for side in reach], "max": list(reach), "cell_size": 1},
        "boundary": {**OPEN, "pml_cells": 6},
        "source": [
            current(axis, {**PULSE, "phase": phase}, at=at, amplitude=amplitude)
            for axis, at, amplitude, phase in sources
        ],
        "far_field": {"frequencies": [FREQUENCY]},
        "run": {"duration": 1.2e-9},
        **extra,
    }


def pattern_of(results):
    (pattern,) = results.summary["figures"]["patterns"]
    return pattern


def angles_of(results):
    return np.radians(np.meshgrid(results["far_field/theta"], results["far_field/phi"], indexing="ij"))


def test_turnstile_is_right_handed_where_x_turns_towards_y(tmp_path):
    """The current along y lags, so the field turns clockwise for one who looks along +z."""
    case = elements(("x", [0, 0, 0], 1, 0), ("y", [0, 0, 0], 1, -90))
    results = solver.run(case, tmp_path)
    theta, _ = angles_of(results)
    right, left = (abs(results[f"far_field/e_{hand}hcp"][0]) for hand in "rl")
    assert right / right[0, 0] == pytest.approx((1 + np.cos(theta)) / 2, abs=0.01)
    assert left / right[0, 0] == pytest.approx((1 - np.cos(theta)) / 2, abs=0.01)
    assert right[0] == pytest.approx(np.sqrt(2) * abs(results["far_field/e_theta"][0, 0]), rel=1e-3)
    assert 1 / results["far_field/axial_ratio"][0] == pytest.approx(abs(np.cos(theta)), abs=0.01)
    pattern = pattern_of(results)
    assert (pattern["theta"], pattern["hand"]) == (0, "right") and pattern["axial_ratio_db"] < 0.1


def test_short_dipole_has_its_figures_and_its_polarisation_whatever_the_angles(tmp_path):
    case = elements(("y", [0, 0.5, 0], 1, 0))
    case["far_field"].update(theta=[20, 50], phi=[10, 45, 200])
    results = solver.run(case, tmp_path, settings={"far_field.co_polar": 90})
    pattern = pattern_of(results)
    assert pattern["directivity_dbi"] == pytest.approx(10 * np.log10(1.5), abs=0.03)
    assert theory.direction(pattern["theta"], pattern["phi"])[1] == pytest.approx(0, abs=0.01)
    assert pattern["e_plane_beamwidth"] == pytest.approx(90, abs=0.5)
    assert (pattern["hand"], pattern["front_to_back_db"]) == ("linear", pytest.approx(0, abs=0.01))
    assert [pattern[name] for name in ("h_plane_beamwidth", "side_lobe_level_db", "gain_dbi")] == [None] * 3
    assert "no H-plane beamwidth: the level never falls by 3 dB" in pattern["notes"]
    theta, phi = angles_of(results)
    co, cross = 1 - np.sin(phi) ** 2 * (1 - np.cos(theta)), np.sin(phi) * np.cos(phi) * (1 - np.cos(theta))
    assert (results["far_field/e_cross"] / results["far_field/e_co"])[0] == pytest.approx(cross / co, abs=0.005)


@pytest.mark.parametrize("has_ground", [False, True])
def test_points_have_the_near_and_far_fields_of_a_dipole(has_ground, tmp_path):
    points = np.array([[12, 3, 2], [-4, 9, 13], [0, 0, 40], [3000, -2000, 1000]])
    case = elements(("x", [0.5, 0, 4], 1, 0), subgrid=[{"min": [-2, -2, 2], "max": [3, 2, 6], "ratio": 3}])
    case["far_field"]["points"] = points
    if has_ground:
        case["grid"]["min"][2], case["boundary"]["z"] = 0, ["pec", "pml"]
    results = solver.run(case, tmp_path)
    moment = np.array([1, 0, 0]) * theory.pulse_spectrum(PULSE, FREQUENCY)
    exact = np.array(theory.current_element(moment, (points - [0.5, 0, 4]) / 1000, FREQUENCY))
    exact -= has_ground * np.array(theory.current_element(moment, (points - [0.5, 0, -4]) / 1000, FREQUENCY))
    for name, field in zip("eh", exact):
        errors = np.linalg.norm(results[f"far_field/points/{name}"][0] - field, axis=1) / np.linalg.norm(field, axis=1)
        assert errors.max() < 0.02
    assert (pattern_of(results)["front_to_back_db"] is None) == has_ground


def test_points_must_lie_outside_the_box_and_before_a_ground(tmp_path):
    case = elements(("x", [0.5, 0, 4], 1, 0), boundary={**OPEN, "z": ["pec", "pml"], "pml_cells": 6})
    assert "two cells outside" in refusal(case, tmp_path, settings={"far_field.points": [[9, 0, 0]]})
    assert "behind the ground" in refusal(case, tmp_path, settings={"far_field.points": [[90, 0, -20]]})


def test_phased_line_has_the_beam_and_side_lobes_of_its_array_factor(tmp_path):
    """Vertical elements along x. The beam is a fan that is strongest in the plane z = 0, on both sides of the line."""
    places, step = np.array([-18, -6, 6, 18]), -50
    case = elements(*(("z", [x, 0, 0.5], 1, step * i) for i, x in enumerate(places)), reach=(30, 14, 14))
    pattern = pattern_of(solver.run(case, tmp_path, settings={"far_field.theta": [0], "far_field.phi": [0]}))
    phi = np.linspace(0, 180, 18001)
    phases = WAVENUMBER * np.outer(np.cos(np.radians(phi)), places) + np.radians(step) * np.arange(4)
    power = abs(np.exp(1j * phases).sum(axis=1)) ** 2
    peak, width, _ = theory.lobes_of_cut(phi, power)
    assert (pattern["theta"], pattern["phi"]) == pytest.approx((90, peak), abs=0.3)
    assert pattern["h_plane_beamwidth"] == pytest.approx(width, rel=0.01)
    assert pattern["front_to_back_db"] == pytest.approx(10 * np.log10(16 / np.interp(180 - peak, phi, power)), abs=0.3)
    # The beam on the other side is as strong.
    assert pattern["side_lobe_level_db"] == pytest.approx(0, abs=0.01)


def test_line_over_a_ground_has_the_side_lobes_of_its_array_factor(tmp_path):
    places, height = np.array([-22, -11, 0, 11, 22]), 4
    case = elements(*(("y", [x, 0.5, height], 1, -30 * i) for i, x in enumerate(places)), reach=(34, 14, 16))
    case["grid"]["min"][2], case["boundary"]["z"] = 0, ["pec", "pml"]
    results = solver.run(case, tmp_path)
    theta = np.linspace(-90, 90, 18001)
    phases = WAVENUMBER * np.outer(np.sin(np.radians(theta)), places) - np.radians(30) * np.arange(5)
    field = np.exp(1j * phases).sum(axis=1) * np.sin(WAVENUMBER * height * np.cos(np.radians(theta)))
    peak, width, side = theory.lobes_of_cut(theta, abs(field) ** 2)
    pattern = pattern_of(results)
    assert (pattern["theta"], pattern["phi"], pattern["e_plane"]) == pytest.approx((peak, 0, 90), abs=0.2)
    assert pattern["h_plane_beamwidth"] == pytest.approx(width, rel=0.01)
    assert pattern["side_lobe_level_db"] == pytest.approx(side, abs=0.15)
    assert "no front-to-back ratio: a ground hides the back" in pattern["notes"]
    assert results["far_field/co_polar"] == [90]


def test_scatterer_has_its_peak_cross_section_and_a_frequency_beyond_the_grid_has_a_note(tmp_path):
    case = lit(far_field={"frequencies": [15e9, 110e9]}, object=[box("pec", [-2] * 3, [2] * 3)])
    results = solver.run(case, tmp_path)
    pattern = pattern_of(results)
    assert pattern["rcs_dbsm"] == pytest.approx(10 * np.log10(results["far_field/rcs"][0].max()), abs=0.01)
    # A small conductor scatters most towards the source.
    assert (pattern["theta"], pattern["directivity_dbi"]) == (pytest.approx(180, abs=0.1), None)
    assert "at 110 GHz" in results.summary["figures"]["notes"][0]


def circuit(connection, frequencies, **values):
    """A port and a part side by side in a box so small that it adds only pH and fF."""
    return {
        "grid": {"min": [0, 0, 0], "max": [3, 2, 1], "cell_size": 1},
        "boundary": {"x": "pmc", "y": "pmc"},
        "length_unit": "um",
        "port": [lumped_port("z", [1, 1, 0], [1, 1, 1])],
        "lumped": [{"direction": "z", "min": [2, 1, 0], "max": [2, 1, 1], "connection": connection, **values}],
        "s_parameters": {"frequencies": frequencies},
        "run": {"decay": -100, "precision": "double"},
    }


@pytest.mark.parametrize("connection, resistance, reactance", [("series", 40, 200), ("parallel", 62.5, 12.5)])
def test_resonator_has_its_figures_between_the_listed_frequencies(connection, resistance, reactance, tmp_path):
    """The two are duals about 50 ohm. With u = f/f0 - f0/f, |S|² = (10² + (200 u)²) / (90² + (200 u)²)."""
    center = 50e9
    values = {"inductance": reactance / (2 * np.pi * center), "capacitance": 1 / (2 * np.pi * center * reactance)}
    case = circuit(connection, [30e9, 41e9, 80e9], resistance=resistance, **values)
    printed = solver.output_of(solver.call(["run", solver.case_file(case, tmp_path), "-o", tmp_path]))
    (port,) = solver.Results(tmp_path).summary["figures"]["ports"]
    assert port["resonances"] == [
        {
            "frequency": pytest.approx(center, rel=2e-3),
            "kind": connection,
            "resistance": pytest.approx(resistance, rel=5e-3),
        }
    ]
    assert port["match"] == {
        "frequency": pytest.approx(center, rel=2e-3),
        "reflection_db": pytest.approx(solver.decibels(1 / 9), abs=0.1),
        "at_end_of_range": False,
    }
    u = np.sqrt((90**2 / 10 - 10**2) / 0.9) / 200
    edges = center * (np.sqrt(1 + u**2 / 4) + np.array([-u, u]) / 2)
    assert [port["band"]["low"], port["band"]["high"]] == pytest.approx(edges, rel=2e-3)
    assert port["band"]["fractional_width"] == pytest.approx(np.ptp(edges) / edges.mean(), rel=0.01)
    assert f"({connection}, " in printed and "-19.1 dB at " in printed


def test_band_that_runs_off_the_range_has_no_edge_there(tmp_path):
    """|S| of 50 ohm in series with L is -10 dB where the reactance is 100/3 ohm."""
    case = circuit("series", [20e9, 80e9], resistance=50, inductance=100 / 3 / (2 * np.pi * 50e9))
    (port,) = solver.run(case, tmp_path).summary["figures"]["ports"]
    assert port["band"] == {"low": None, "high": pytest.approx(50e9, rel=0.02), "fractional_width": None}
    assert (port["resonances"], port["match"]["frequency"], port["match"]["at_end_of_range"]) == ([], 20e9, True)
