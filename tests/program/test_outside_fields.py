"""Exact fields on lines and planes outside the grid."""
import numpy as np

from cases import dipole
from lib import solver, theory
from validation.models import OPEN, current
from yeenest_plot import cli, outside_fields

FREQUENCY = 10e9
WAVELENGTH = 1000 * theory.C0 / FREQUENCY
PULSE = {"frequency": FREQUENCY, "bandwidth": 5e9}


def test_a_dipoles_field_is_within_1_percent_at_one_and_at_ten_wavelengths(tmp_path):
    line = {"name": "out", "from": [0.8 * WAVELENGTH, 0, 0.6 * WAVELENGTH], "to": [8 * WAVELENGTH, 0, 6 * WAVELENGTH]}
    planes = [
        {"name": name, "min": [-far / 2, far, -far], "max": [far, far, far / 2], "points": [4, 7]}
        for name, far in (("near", WAVELENGTH), ("a/far", 10 * WAVELENGTH))
    ]
    case = {
        "format": 2,
        "grid": {"min": [-12] * 3, "max": [12] * 3, "cell_size": 1},
        "boundary": {**OPEN, "pml_cells": 6},
        "source": [current("z", PULSE, at=[0, 0, 0.5])],
        "far_field": {"frequencies": [FREQUENCY], "theta": 90, "phi": 0, "line": [line], "plane": planes},
        "run": {"duration": 0.8e-9},
    }
    results, shared = solver.run(case, tmp_path), solver.run(case, tmp_path / "shared", 3)
    assert np.allclose(results["far_field/planes/near/position"][2, 3], np.array([1, 1, -0.5]) * WAVELENGTH / 1000)
    moment = np.array([0, 0, 1]) * theory.pulse_spectrum(PULSE, FREQUENCY)
    for group in ("far_field/lines/out", "far_field/planes/near", "far_field/planes/a%2Ffar"):
        points = results[f"{group}/position"].reshape(-1, 3)
        for name, exact in zip("eh", theory.current_element(moment, points - [0, 0, 0.5e-3], FREQUENCY)):
            found = results[f"{group}/{name}"]
            assert (np.linalg.norm(found.reshape(-1, 3) - exact, axis=1) / np.linalg.norm(exact, axis=1)).max() < 0.01
            assert np.array_equal(found, shared[f"{group}/{name}"])
    with cli.open_results(tmp_path / "results.h5") as file:
        assert {picture.name for picture in outside_fields.pictures(file)} >= {"line_out_0", "plane_near_0"}


def test_an_array_adds_up_the_fields_of_its_passes(tmp_path):
    case = dipole(subgrid=[], object=[], run={"steps": 60})
    case["port"] = [{**case["port"][0], "min": [x, 0, 0], "max": [x, 0, 3]} for x in (-6, 6)]
    case["s_parameters"]["phases"] = [0, 90]
    plane = {"name": "p", "min": [0, 0, 90], "max": [50, 50, 90], "points": [2, 3]}
    case["far_field"].update(theta=90, phi=0, points=[50, 50, 90], plane=[plane])
    results = solver.run(case, tmp_path)
    corner, point = results["array/far_field/planes/p/e"][0, -1, -1], results["array/far_field/points/e"][0, 0]
    assert point.any() and np.array_equal(corner, point)


def test_lines_and_planes_that_cannot_work_are_refused(tmp_path):
    def errors(**keys):
        case = dipole(far_field={"frequencies": [4.6e9], **keys})
        return solver.call(["check", solver.case_file(case, tmp_path)]).stderr

    text = errors(
        plane=[{"name": "a", "min": [90] * 3, "max": [99] * 3}],
        line=[{"name": "a", "from": [90] * 3, "to": [99] * 3, "points": 1}],
    )
    assert "equal along one axis" in text and "at least 2" in text
    text = errors(line=[{"name": "a", "from": [0, 0, -99], "to": [0, 0, 99]}])
    assert "far_field.line.0: " in text and "two cells outside" in text
