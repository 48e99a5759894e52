import numpy as np
import pytest

from cases import lit
from lib import solver
from validation import models


@pytest.mark.parametrize("material, epsilon, bound", [("glass", 4, 0.5), ("pec", None, 1)])
def test_sphere_in_a_subgrid_matches_the_mie_series(material, epsilon, bound, tmp_path):
    results = solver.run(
        solver.INPUTS / "sphere.toml",
        tmp_path,
        2,
        {"object.0.material": material, "subgrid.0.ratio": 3, "field": [], "far_field.frequencies": [5e9]},
    )
    assert models.mie_error(results, 0.016, epsilon).max() < bound


@pytest.mark.parametrize("propagation, polarization", [([0, 0, -1], [0, 1, 0]), ([1, -2, 3], [2, 1, 0])])
def test_empty_total_field_box_holds_the_closed_form_and_leaks_under_60_db(propagation, polarization, tmp_path):
    error, leak = models.empty_box_errors(tmp_path, propagation, polarization, 3)
    assert error < -60
    assert leak < -60


@pytest.mark.parametrize("where", ["root", "subgrid", "periodic", "walls"])
def test_plane_wave_has_its_amplitude_and_timing_and_enters_the_audit(where, tmp_path):
    case = lit(energy={"audit": True, "every": 10})
    case["run"]["precision"] = "double"
    case["probe"].append({"name": "outside", "field": "Ex", "at": [0.5, 0, 5]})
    if where == "subgrid":
        case["subgrid"] = [{"min": [-6] * 3, "max": [6] * 3, "ratio": 2}]
    if where in ("periodic", "walls"):
        case["boundary"].update(zip("xy", ["periodic"] * 2 if where == "periodic" else ["pec", "pmc"]))
        case["source"][0].update(min=[-12, -12, -4], max=[12, 12, 4])
    results = solver.run(case, tmp_path, 3)
    t = results["probes/inside/time"] - 150e-12
    expected = 2 * np.exp(-((t * np.pi * 10e9) ** 2) / np.log(2)) * np.sin(2 * np.pi * 15e9 * t)
    assert results.trace("inside") == pytest.approx(expected, abs=1e-4)
    assert abs(results.trace("outside")).max() < 1e-4
    books = {name: results[f"energy/{name}"] for name in ("stored", "supplied", "absorbed")}
    assert abs(books["supplied"] - books["absorbed"] - books["stored"]).max() < 1e-11 * books["stored"].max()


def test_phase_turns_the_carrier_of_a_plane_wave(tmp_path):
    """The probe lies where the wave enters its box."""
    case = lit()
    case["source"][0]["waveform"]["phase"] = 60
    results = solver.run(case, tmp_path)
    late, tau = results["probes/inside/time"] - 150e-12, np.sqrt(np.log(2)) / (np.pi * 10e9)
    expected = 2 * np.exp(-((late / tau) ** 2)) * np.sin(2 * np.pi * 15e9 * late + np.pi / 3)
    assert results.trace("inside") == pytest.approx(expected, abs=0.02)
