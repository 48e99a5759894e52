"""What the pictures of antennas, currents and ports show. They are drawn in this process, and only some are saved."""
import json

import h5py
import numpy as np
import pytest

from lib import solver, theory
from lib.solver import box
from validation.models import guide
from yeenest_plot import cli, currents, metal, slices, wave_ports


def pictures_in(folder):
    return {picture.name: picture for picture in cli.result_pictures(folder / "results.h5")}


def curves_of(axis):
    return {line.get_label(): line.get_ydata() for line in axis.lines}


def stored(folder, datasets):
    with h5py.File(folder / "results.h5", "w") as file:
        file.attrs["format"] = 1
        file.update(datasets)
        if "model" in file:
            file["model"].attrs["length_unit"] = "mm"


@pytest.mark.parametrize("turns", range(3))
def test_mirror_carries_the_opposite_of_the_current_that_lights_it(turns, tmp_path):
    """A sheet with the current K sends H = K / 2, which doubles on the mirror. The axes take turns."""

    def turned(values):
        return np.roll(values, turns).tolist()

    f, along, size = 10e9, "xyz"[turns], [4, 4, 50]
    case = guide(4, 50, format=2, probe=[], object=[box("pec", turned([0, 0, 35]), turned([4, 4, 35]))])
    case["grid"] = {"min": [0, 0, 0], "max": turned(size), "cell_size": 1}
    case["boundary"] = dict(zip("xyz", turned(["pec", "pmc", "pml"])))
    case["source"][0] |= {"direction": along, "min": turned([0, 0, 20]), "max": turned([4, 4, 20])}
    case["subgrid"] = [{"min": turned([1, 1, 32]), "max": turned([3, 3, 38]), "ratio": 2, "substeps": 2}]
    corners = {"min": turned([0, 0, 33]), "max": turned([4, 4, 37])}
    case["field"] = [{"name": "f", "components": ["Hx", "Hy", "Hz"], **corners, "frequencies": [f]}]
    solver.run(case, tmp_path)
    with h5py.File(tmp_path / "results.h5") as file:
        (picture,) = currents.pictures(file)
    picture.figure.draw_without_rendering()
    table, tau = picture.tables[""], np.sqrt(np.log(2)) / (np.pi * 10e9)
    gaussians = np.exp(-((np.pi * tau * (f + np.array([12e9, -12e9]))) ** 2))
    pulse = 0.5j * np.sqrt(np.pi) * tau * (gaussians[0] - gaussians[1])
    exact = -pulse * np.exp(-2j * np.pi * f * (5 * tau + 0.015 / theory.C0))
    found = table[f"J{along} real"] + 1j * table[f"J{along} imaginary"]
    assert found / exact == pytest.approx(np.ones(12 + 16), abs=0.02)


@pytest.mark.parametrize("mesh", ["staircase", "conformal"])
def test_outline_follows_a_strip_through_an_interface_and_shows_it_edge_on(mesh, tmp_path):
    case = guide(8, 40, mesh={"metal": mesh}, probe=[], run={"steps": 1})
    case |= {
        "object": [box("pec", [4, 3, 12], [4, 5, 28])],
        "subgrid": [{"min": [2, 1, 22], "max": [6, 7, 30], "ratio": 3}],
        "field": [
            {"name": "along", "min": [4, 0, 0], "max": [4, 8, 40], "frequencies": [10e9]},
            {"name": "across", "min": [0, 3.5, 0], "max": [8, 3.5, 40], "frequencies": [10e9]},
        ],
    }
    solver.run(case, tmp_path, 2)
    with h5py.File(tmp_path / "results.h5") as file:
        for name, corners, length in (("along", [[3, 12], [5, 28]], 36), ("across", [[4, 12], [4, 28]], 16)):
            regions = file[f"fields/{name}/regions"]
            plane = slices.plane_of(file["model"], regions["root"])
            segments = np.concatenate([metal.metal_segments(plane, region) for region in regions.values()])
            assert [segments.min(axis=(0, 1)), segments.max(axis=(0, 1))] == pytest.approx(np.array(corners))
            assert abs(np.diff(segments, axis=1)).sum() == pytest.approx(length)


def test_array_of_crossed_dipoles_shows_its_hands_its_shape_and_its_reflections(tmp_path):
    """As `steer` stores an array: with no model. The field is that of the current x - j y."""
    theta, phi = np.arange(0, 181, 15), np.arange(0, 360, 15)
    cosine, turn = np.cos(np.radians(theta))[None, :, None], np.exp(-1j * np.radians(phi))
    e_theta, e_phi = cosine * turn, -1j * turn + 0 * cosine
    right, left = (1 + cosine) * turn / np.sqrt(2), (cosine - 1) * turn / np.sqrt(2)
    far = {"frequency": [1e9], "theta": theta, "phi": phi, "e_theta": e_theta, "e_phi": e_phi, "co_polar": [0]}
    far |= {"e_rhcp": right, "e_lhcp": left, "axial_ratio": abs(turn / cosine)}
    far |= {"e_co": e_theta * turn.real + e_phi * turn.imag, "e_cross": e_phi * turn.real - e_theta * turn.imag}
    far["directivity"] = 0.75 * (abs(e_theta) ** 2 + abs(e_phi) ** 2)
    array = {"frequency": [1e9, 2e9], "active_reflection": [[0.1j, np.nan]] * 2, "total_reflection": [0.1] * 2}
    stored(tmp_path, {f"array/{k}": v for k, v in (array | {f"far_field/{k}": v for k, v in far.items()}).items()})
    pictures = pictures_in(tmp_path)
    assert set(pictures) == {f"array_{n}" for n in ("active_reflection", "pattern_0", "polarisation_0", "pattern_3d_0")}
    hands, _, parts, _, ratio, _ = pictures["array_polarisation_0"].figure.axes
    on_axis = len(theta)
    assert curves_of(hands)["right-hand"][on_axis] == pytest.approx(10 * np.log10(1.5))
    assert curves_of(hands)["left-hand"][on_axis] < -50
    assert curves_of(parts)["cross-polar"][on_axis] == pytest.approx(10 * np.log10(0.75))
    assert ratio.lines[0].get_ydata()[on_axis + 4] == pytest.approx(20 * np.log10(2))
    assert curves_of(pictures["array_active_reflection"].figure.axes[0])["port 1"] == pytest.approx([-20, -20])
    pictures["array_pattern_3d_0"].figure.draw_without_rendering()


def test_wave_port_shows_its_mode_and_its_match(tmp_path):
    lines = np.array([0, 3, 6, 9, 11, 12, 13, 14, 17, 20]) * 1e-3
    x, frequency = (lines[1:] + lines[:-1]) / 2, np.linspace(8e9, 12e9, 5)
    index, field = np.sqrt(1 - (7.5e9 / frequency[:, None]) ** 2) + 0j, np.tile(np.sin(np.pi * x / 0.02), (1, 2, 1))
    mode = {"frequency": [1e10], "x": x, "y": [2.5e-3, 7.5e-3], "z": [0], "Ey": field}
    mode |= dict.fromkeys(("Ex", "Ez", "metal"), 0 * field)
    network = {"frequency": frequency, "s": np.full((5, 1, 1), 0.1j), "reference_impedance": [500]}
    network |= {"effective_index": index, "port_impedance": 377 / index, "input_impedance": 377 / index}
    network |= {f"modes/1/{name}": values for name, values in mode.items()}
    model = {"model/length_unit": [1e-3], "model/ports": [[[0, 0, 0], [0.02, 0.01, 0]]]}
    stored(tmp_path, model | {f"s_parameters/{name}": values for name, values in network.items()})
    band = {"low": 9e9, "high": None, "fractional_width": None}
    port = {"port": 1, "active": False, "match": {"frequency": 10.5e9, "reflection_db": -20}, "band": band}
    (tmp_path / "summary.json").write_text(json.dumps({"figures": {"ports": [{**port, "bands": [band]}]}}))
    pictures = pictures_in(tmp_path)
    assert set(pictures) == {"s_parameters", "smith", "impedance", "wave_ports", "mode_1"}
    levels = pictures["s_parameters"].figure.axes[0]
    assert levels.get_title() == "Port 1: −20.0 dB at 10.5 GHz\nUnder −10 dB from 9 GHz"
    assert levels.lines[1].get_xydata() == pytest.approx(np.array([[10.5, -20]]))
    assert wave_ports.lines_around(x, 0) == pytest.approx(lines)
    assert pictures["mode_1"].figure.axes[0].get_xlim() == pytest.approx((0, 20))
    pictures["mode_1"].figure.draw_without_rendering()
