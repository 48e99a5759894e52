import numpy as np
import pytest
import skrf

from cases import DATA, dipole
from lib import solver
from validation import models
from validation.models import OPEN


def test_subgridded_patch_resonates_where_openems_has_it(tmp_path):
    frequency, peer = np.loadtxt(DATA / "patch_openems.csv", delimiter=",").T
    solver.run(solver.INPUTS / "patch_subgrid.toml", tmp_path, 2, {"run.decay": -40})
    network = skrf.Network(str(tmp_path / "ports.s1p"))
    assert network.f == pytest.approx(frequency)
    for band in (abs(frequency - 7.5e9) < 1e9, abs(frequency - 18e9) < 1e9):
        assert frequency[band][network.s_db[band].argmin()] == pytest.approx(
            frequency[band][peer[band].argmin()], rel=0.01
        )


@pytest.fixture(scope="module")
def whole_dipole(tmp_path_factory):
    return solver.run(dipole(), tmp_path_factory.mktemp("dipole"), 3)


def test_dipole_has_its_directivity_and_radiates_what_it_accepts(whole_dipole):
    far = {
        name: whole_dipole[f"far_field/{name}"] for name in ("directivity", "gain", "realized_gain", "e_theta", "e_phi")
    }
    assert whole_dipole.summary["warnings"] == []
    assert 10 * np.log10(far["directivity"].max()) == pytest.approx(2.14, abs=0.1)
    assert whole_dipole["far_field/efficiency"] == pytest.approx(1, abs=0.005)
    assert models.radiated_power(whole_dipole) / whole_dipole["far_field/accepted_power"] == pytest.approx(1, abs=0.01)
    assert abs(far["e_phi"]).max() < 0.01 * abs(far["e_theta"]).max()
    mismatch = 1 - abs(whole_dipole["s_parameters/s"][1, 0, 0]) ** 2
    assert far["realized_gain"].max() / far["gain"].max() == pytest.approx(mismatch, rel=1e-6)


@pytest.mark.parametrize("axis, wall, impedance_ratio", [(2, "pec", 0.5), (0, "pmc", 2)])
@pytest.mark.parametrize("is_symmetry", [False, True])
def test_half_a_dipole_on_a_wall_follows_image_theory(axis, wall, impedance_ratio, is_symmetry, whole_dipole, tmp_path):
    case = dipole(boundary={**OPEN, "xyz"[axis]: [wall, "pml"]})
    for item in (case["grid"], case["subgrid"][0], case["port"][0]):
        item["min"][axis] = 0
    case["port"][0]["impedance"] *= impedance_ratio
    case["far_field"]["symmetry"] = ["xyz"[axis]] * is_symmetry
    half = solver.run(case, tmp_path)
    theta, phi = np.radians(np.meshgrid(half["far_field/theta"], half["far_field/phi"], indexing="ij"))
    in_front = (np.cos(theta) if axis == 2 else np.sin(theta) * np.cos(phi)) > -1e-9
    expected = whole_dipole["far_field/gain"][0] * (1 if is_symmetry else 2 * in_front)
    assert half["far_field/gain"][0] == pytest.approx(expected, abs=2e-3)
    ours, theirs = (results.summary["figures"]["patterns"][0] for results in (half, whole_dipole))
    assert ours["gain_dbi"] == pytest.approx(theirs["gain_dbi"] + 10 * np.log10(1 if is_symmetry else 2), abs=0.01)
    assert ours["e_plane_beamwidth"] == pytest.approx(78 if is_symmetry or axis == 0 else 39, rel=0.025)
    assert half["s_parameters/input_impedance"] == pytest.approx(
        impedance_ratio * whole_dipole["s_parameters/input_impedance"], rel=2e-3
    )


def test_far_field_box_may_cut_a_subgrid(whole_dipole, tmp_path):
    case = dipole()
    case["subgrid"].append({"min": [9, -6, -6], "max": [15, 6, 6], "ratio": 2})
    case["far_field"].update(min=[-12, -9, -24], max=[12, 12, 24])
    results = solver.run(case, tmp_path, 2)
    assert results["far_field/directivity"] == pytest.approx(whole_dipole["far_field/directivity"], abs=0.05)
