import h5py
import numpy as np
import pytest

from cases import DATA, codes, message, refusal, run
from lib import solver, theory
from lib.solver import box
from validation import angle_models, models
from validation.angle_models import SLABS, fresnel, slab_case, slab_errors

ANGLE = DATA / "angle.toml"
BAND = np.linspace(10e9, 16e9, 13)
NARROW = {"s_parameters.frequencies": BAND}


def sine(degrees):
    return np.sin(np.radians(degrees))


def test_sweep_over_angles_shares_its_runs_and_matches_fresnel(tmp_path):
    brewster = np.degrees(np.arctan(2))
    angles = [0, -30, 45, brewster]
    case = solver.case_file(slab_case(SLABS["dielectric"], 0, phi=20), tmp_path)
    vary = "floquet.theta=" + ",".join(map(str, angles))
    printed = solver.output_of(solver.call(["sweep", case, "-o", tmp_path / "out", "--vary", vary], 1, NARROW))
    points = [solver.Results(folder.parent) for folder in sorted((tmp_path / "out").glob("*/results.h5"))]
    assert printed.count("planned, and up to") == 1
    for theta, point in zip(angles, points, strict=True):
        magnitude, phase = slab_errors(point["s_parameters/s"], fresnel(SLABS["dielectric"], sine(theta), BAND))
        assert magnitude < 0.01 and phase < 2
        assert not codes(point.summary) and point.summary["interpolation_error"] <= 0.005
        assert np.array_equal(point["floquet/run_wavevectors"], points[0]["floquet/run_wavevectors"])
        assert point["floquet/direction"][:, :, 0, 0] == pytest.approx(abs(theta), abs=1e-6)
    assert points[0].summary["wavevector_runs"] < 2 * len(BAND)
    assert abs(points[-1]["s_parameters/s"][:, 1, 1]).max() < 0.01


def test_one_wavevector_has_another_angle_at_each_frequency(tmp_path):
    k, f = 2 * np.pi * 8.2e9 / theory.C0, models.SLAB_FREQUENCIES
    results = solver.run({**slab_case(SLABS["Drude"], 0), "floquet": {"wavevector": [0, -k, 0]}}, tmp_path)
    s, is_open = results["s_parameters/s"], f > 8.2e9
    exact = fresnel(SLABS["Drude"], 8.2e9 / f[is_open], f[is_open])
    assert s[is_open, :, :2] == pytest.approx(exact, abs=0.005)
    assert results["floquet/absorption"][is_open, :2] == pytest.approx(1 - (abs(exact) ** 2).sum(axis=1), abs=0.005)
    assert not s[~is_open, :, :2].any() and "to 8 GHz" in message(results.summary, "below_cutoff")


def test_orders_of_a_grating_match_coupled_waves_through_a_rayleigh_anomaly(tmp_path):
    results = solver.run(angle_models.grating_case(0.5, np.linspace(15e9, 19e9, 17), 20, 25), tmp_path, 2)
    efficiency = results["floquet/efficiency"][:, :, :2]
    assert results["floquet/orders"].tolist() == [[0, 0], [-1, 0]]
    assert not efficiency[0, ..., 1].any() and efficiency[-1, 2, 0, 1] > 0.05
    assert efficiency == pytest.approx(abs(angle_models.grating_amplitudes(results, 20, 25)) ** 2, abs=0.01)
    assert efficiency.sum(axis=(1, 3)) == pytest.approx(1, abs=0.005)
    assert not codes(results.summary)


@pytest.mark.parametrize("version, walls, width", [(1, "periodic", 10), (2, "pmc", 5), (2, "pec", 5)])
def test_ports_with_a_direction_get_orders_too(version, walls, width, tmp_path):
    """Between mirror walls half of the cell stands for the whole."""
    case = angle_models.grating_case(0.25, [22e9, 24e9], 0)
    del case["floquet"]
    low, polarization = 2, int(walls == "pec")
    ports = [{**models.plane_port("yx"[polarization], low + width, z, 0.25), "min": [low, 0, z]} for z in (-4, 8)]
    case["object"] = [
        box("glass", [0, 0, 0], [4, 1, 4]),
        box("glass", [10, 0, 0], [14, 1, 4]),
        box("glass", [-20, 0, 4], [40, 1, 20]),
    ]
    settings = {"grid.min.0": low, "grid.max.0": low + width, "boundary.x": walls, "s_parameters.excite": [1]}
    results = solver.run({**case, "format": version, "port": ports}, tmp_path, 1, settings)
    exact = angle_models.grating_amplitudes(results, 0)[:, 2 + polarization, polarization]
    k = 2 * np.pi * results["floquet/frequency"][:, None] / theory.C0
    way = np.exp(-4e-3j * k * (1 + 1.5 * np.cos(np.radians(results["floquet/direction"][:, 1, :, 0]))))
    assert exact.shape == (2, 3) and results["floquet/amplitude"][:, 1, 0] == pytest.approx(exact * way, abs=0.015)


def test_circular_terms_have_the_hand_of_the_ieee(tmp_path):
    """A wave plate turned by an angle against the ports turns the right hand into the left, at twice that phase."""
    case = slab_case({"permittivity": [4, 1, 1]}, 0, phi=20)
    results = solver.run({**case, "port": [case["port"][index] for index in (1, 0, 3, 2)]}, tmp_path, 1, NARROW)
    along_x, along_y = (fresnel({"permittivity": epsilon}, 0, BAND)[:, 2, 0] for epsilon in (4, 1))
    circular = results["floquet/s_circular"]
    assert circular[:, 2, 0] == pytest.approx((along_x + along_y) / 2, abs=0.01)
    assert circular[:, 3, 0] == pytest.approx((along_x - along_y) / 2 * np.exp(2j * np.radians(20)), abs=0.01)
    assert np.isnan(circular[:, :, 2:]).all()


def test_fields_are_those_of_a_wave_of_one_volt_per_metre_at_the_angle(tmp_path):
    waveform, points = {"frequency": 13e9, "bandwidth": 4e9}, np.array([[0, 0.125, 0], [0.25, 0.125, 3]])
    case = {
        **slab_case({"permittivity": 1}, 50),
        "object": [],
        "probe": [
            {"name": "p", "field": "Ey", "from": points[0], "to": points[1], "points": 2, "frequencies": [12.2e9]}
        ],
        "s_parameters": {"frequencies": [13e9], "excite": [1, 3], "waveform": waveform},
    }
    results = solver.run(case, tmp_path)
    way = 1e-3 * (points - [0, 0, -2]) @ theory.direction(50, 0)
    exact = theory.pulse_spectrum(waveform, np.array([12.2e9])) * np.exp(-2j * np.pi * 12.2e9 * way / theory.C0)
    assert results["probes/p/spectrum"].ravel() == pytest.approx(exact, rel=0.005)
    assert abs(results["port3/probes/p/spectrum"].ravel()) == pytest.approx(abs(exact), rel=0.005)
    assert results.summary["wavevector_runs"] == 2 and not codes(results.summary)


def test_slab_is_right_at_85_degrees(tmp_path):
    results = solver.run(slab_case(SLABS["dielectric"], 85), tmp_path, 1, {"s_parameters.frequencies": [10e9]})
    exact = fresnel(SLABS["dielectric"], sine(85), np.array([10e9]))
    assert results["s_parameters/s"][:, :, :2] == pytest.approx(exact, abs=0.01)


def test_pass_waits_for_a_sharp_resonance(tmp_path):
    """Between equal mirrors with no loss, all is transmitted at the resonance. Its Q is 4,000."""
    case = {
        **slab_case({"drude": [{"plasma_frequency": 120e9}]}, 0),
        "grid": {"min": [0, 0, -8], "max": [0.5, 0.5, 24], "cell_size": 0.5},
        "object": [box("slab", [0, 0, z], [0.5, 0.5, z + 1]) for z in (-1, 14)],
        "port": angle_models.polarized_ports((0.5, 0.5), -3, 18)[::2],
        "s_parameters": {"frequencies": [9e9, *np.linspace(10.198e9, 10.208e9, 11), 11e9], "excite": [1]},
        "run": {"tolerance": 0.05},
    }
    del case["floquet"]
    assert abs(solver.run(case, tmp_path)["s_parameters/s"][:, 1, 0]).max() > 0.85


def test_port_may_lie_on_conformal_metal_or_on_a_pmc(tmp_path):
    def reflection(material, size, plane):
        case = {
            "format": 2,
            "grid": {"min": [0, 0, -14], "max": [4, 4, 14], "cell_size": 1},
            "boundary": {"x": "periodic", "y": "periodic", "z": "pml"},
            "object": [box(material, [0, 0, 0], size)],
            "port": [{**angle_models.polarized_ports((4, 4), plane)[0], "facing": "+"}],
            "s_parameters": {"frequencies": [8e9]},
            "run": {"tolerance": 0.003},
        }
        return solver.run(case, tmp_path)["s_parameters/s"].item() * np.exp(-4e-3j * np.pi * 8e9 * plane / theory.C0)

    assert reflection("pec", [2.7, 2.7, 0], 0) == pytest.approx(reflection("pec", [2.7, 2.7, 0], -3), abs=0.002)
    assert reflection("pmc", [4, 4, 2], 0) == pytest.approx(1, abs=0.005)


@pytest.fixture(scope="module")
def fed_cell(tmp_path_factory):
    return solver.run(ANGLE, tmp_path_factory.mktemp("fed"))


def test_fed_cell_receives_from_where_it_sends_to(fed_cell, tmp_path):
    """S at an angle is the transpose of S at the opposite one. That has one frequency, so is not interpolated."""
    opposite = solver.run(
        ANGLE, tmp_path, 1, {"floquet.theta": -20, "s_parameters.frequencies": [15e9 + 1e9 / 3], "probe": []}
    )
    s = fed_cell["s_parameters/s"][2]
    assert fed_cell["floquet/interpolation_error"][2] > 0 and abs(s[2, 1]) > 0.05
    assert s[1:, 1:] == pytest.approx(opposite["s_parameters/s"][0, 1:, 1:].T, abs=0.005)


def test_scan_is_the_same_on_other_ranks_and_across_restarts(fed_cell, tmp_path):
    assert run(ANGLE, tmp_path, "--wall-time=1ms", "--groups=2", ranks=3).returncode == 75
    solver.output_of(
        run(ANGLE, tmp_path, "--restart", ranks=2, settings={"floquet.most_runs": 2, "checkpoint.every": 10**6})
    )
    assert "angle_not_resolved" in codes(solver.Results(tmp_path).summary)
    solver.output_of(run(ANGLE, tmp_path, "--restart", "--groups=2", ranks=2))
    assert solver.Results(tmp_path).summary["groups"] == 2
    with h5py.File(fed_cell.folder / "results.h5") as file:
        names = [f"{group}/{name}" for group in ("floquet", "s_parameters", "probes/p") for name in file[group]]
    for name in names:
        assert np.array_equal(solver.Results(tmp_path)[name], fed_cell[name], equal_nan=True), name


def test_power_that_no_port_counts_and_a_short_run_are_named(tmp_path):
    case = slab_case({"permittivity": [4, 1, 1]}, 0, phi=45)
    results = solver.run({**case, "port": case["port"][::2]}, tmp_path, 1, NARROW)
    assert codes(results.summary) == ["power_without_port"]
    assert results["floquet/power"].sum(axis=(1, 3)) == pytest.approx(1, abs=0.005)
    short = solver.run(
        {**slab_case(SLABS["dielectric"], 80), "run": {"duration": 1.5e-9}},
        tmp_path,
        1,
        {"s_parameters.frequencies": [9e9, 12e9]},
    )
    assert "lengthen the run" in message(short.summary, "not_settled")


@pytest.mark.parametrize(
    "text, settings",
    {
        "between -90 and 90": {"floquet.theta": 90},
        "cannot go with `wavevector`": {"floquet.wavevector": [1, 0, 0]},
        "needs `theta`": {"floquet": {"wavevector": [1, 0, 0], "phi": 3}},
        "along y, whose walls are not periodic": {"boundary.y": "pec"},
        "cannot go with `polarization`": {"port.0.direction": "x"},
        "at one frequency only": {"probe.0.frequencies": [15e9, 16e9]},
        "cannot go with [resonances]": {"resonances": {"min": 1e9, "max": 2e10}},
        "put both on one plane": {"port.1.min.2": 10, "port.1.max.2": 10},
    }.items(),
)
def test_what_an_angle_cannot_take_is_refused(text, settings, tmp_path):
    assert text in refusal(ANGLE, tmp_path, settings=settings)
