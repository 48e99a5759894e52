import struct

import numpy as np
import pytest
import skrf

from cases import DATA, current, refusal
from lib import solver
from lib.solver import box
from validation import models
from validation.models import OPEN, lumped_port


def test_subgridded_patch_resonates_where_openems_has_it(tmp_path):
    frequency, peer = np.loadtxt(DATA / "patch_openems.csv", delimiter=",").T
    solver.run(solver.INPUTS / "patch_subgrid.toml", tmp_path, 2, {"run.decay": -40})
    network = skrf.Network(str(tmp_path / "ports.s1p"))
    assert network.f == pytest.approx(frequency)
    for band in (abs(frequency - 7.5e9) < 1e9, abs(frequency - 18e9) < 1e9):
        assert frequency[band][network.s_db[band].argmin()] == pytest.approx(
            frequency[band][peer[band].argmin()], rel=0.01
        )


def dipole(**extra):
    """31 mm long, with a resonance near 4.5 GHz."""
    return {
        "grid": {"min": [-42, -42, -51], "max": [42, 42, 51], "cell_size": 3},
        "boundary": OPEN,
        "subgrid": [{"min": [-6, -6, -21], "max": [6, 6, 21], "ratio": 3}],
        "object": [box("pec", [0, 0, 1], [0, 0, 15]), box("pec", [0, 0, -15], [0, 0, -1])],
        "port": [lumped_port("z", [0, 0, -1], [0, 0, 1], 73)],
        "s_parameters": {"frequencies": [3.5e9, 4.6e9, 5.5e9]},
        "far_field": {"frequencies": [4.6e9]},
        "run": {"decay": -60},
        **extra,
    }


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
    assert half["s_parameters/input_impedance"] == pytest.approx(
        impedance_ratio * whole_dipole["s_parameters/input_impedance"], rel=2e-3
    )


def test_far_field_box_may_cut_a_subgrid(whole_dipole, tmp_path):
    case = dipole()
    case["subgrid"].append({"min": [9, -6, -6], "max": [15, 6, 6], "ratio": 2})
    case["far_field"].update(min=[-12, -9, -24], max=[12, 12, 24])
    results = solver.run(case, tmp_path, 2)
    assert results["far_field/directivity"] == pytest.approx(whole_dipole["far_field/directivity"], abs=0.05)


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
def test_empty_total_field_box_leaks_under_60_db(propagation, polarization, tmp_path):
    assert models.leak(tmp_path, propagation, polarization, 3) < -60


def lit(**extra):
    wave = {
        "type": "plane_wave",
        "propagation": [0, 0, 1],
        "polarization": [1, 0, 0],
        "min": [-4] * 3,
        "max": [4] * 3,
        "amplitude": 2,
        "waveform": {"frequency": 15e9, "bandwidth": 10e9, "delay": 150e-12},
    }
    return {
        "grid": {"min": [-12] * 3, "max": [12] * 3, "cell_size": 1},
        "boundary": {**OPEN, "pml_cells": 4},
        "source": [wave],
        "probe": [{"name": "inside", "field": "Ex", "at": [0.5, 0, -4]}],
        "run": {"duration": 0.4e-9},
        **extra,
    }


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


def test_lossless_two_port_is_reciprocal_and_passive(tmp_path):
    results = solver.run(models.two_port(), tmp_path)
    assert max(models.network_errors(results["s_parameters/s"])) < 0.01
    assert skrf.Network(str(tmp_path / "ports.s2p")).s == pytest.approx(results["s_parameters/s"], abs=1e-9)


@pytest.mark.parametrize("x", [20, 14, 12], ids=["in a subgrid", "on its interface", "in the root"])
def test_port_reads_a_load_on_its_own_edges(x, tmp_path):
    case = models.two_port()
    del case["object"]
    case["port"] = [lumped_port("z", [x, 1, 1], [x, 4, 4] if x == 20 else [x, 4, 2])]
    gap = {key: case["port"][0][key] for key in ("direction", "min", "max")}
    omega = 2j * np.pi * case["s_parameters"]["frequencies"]

    def admittance(*parts):
        return (
            1
            / solver.run({**case, "lumped": [{**gap, **part} for part in parts]}, tmp_path)[
                "s_parameters/input_impedance"
            ][:, 0]
        )

    values = {"resistance": 30, "inductance": 2e-9, "capacitance": 1e-12}
    stray = admittance()
    assert admittance(values) - stray == pytest.approx(1 / 30 + 1 / (omega * 2e-9) + omega * 1e-12, rel=0.02)
    assert 1 / (admittance({**values, "connection": "series"}) - stray) == pytest.approx(
        30 + omega * 2e-9 + 1 / (omega * 1e-12), rel=0.02
    )


@pytest.mark.parametrize("impedances", [(1e-3, 1e6), (1e6, 1e-3)])
def test_extreme_ports_and_parts_stay_stable(impedances, tmp_path):
    case = models.two_port(impedances=impedances)
    case["lumped"] = [
        {"direction": "z", "min": [x, 5, 0], "max": [x, 5, 1], key: value}
        for x, key, value in [
            (6, "inductance", 1e-15),
            (14, "capacitance", 1),
            (16, "inductance", 1),
            (17, "capacitance", 1e-20),
        ]
    ]
    stored = solver.run(case, tmp_path, settings={"run": {"steps": 30000}, "energy.every": 3000})["energy/stored"]
    assert 0 < stored[2:].max() <= stored[1] * 1.0001


def test_touchstone_of_many_ports_keeps_their_order_and_marks_undriven_ones(tmp_path):
    case = models.two_port()
    case["port"] += [{**lumped_port("z", [x, 4, 0], [x, 4, 1]), "name": "a\n# Hz é"} for x in (6, 9, 12)]
    results = solver.run(case, tmp_path, settings={"s_parameters.excite": [4, 2], "run.duration": 0.9e-9})
    assert skrf.Network(str(tmp_path / "ports.s5p")).s == pytest.approx(
        np.nan_to_num(results["s_parameters/s"]), abs=1e-9
    )
    assert np.isnan(results["s_parameters/s"][0, 0]).tolist() == [True, False, True, False, True]
    assert (tmp_path / "ports.s5p").read_text(encoding="ascii").count("not driven") == 3
    assert any("before the fields had died away" in warning for warning in results.summary["warnings"])


def test_touchstone_of_unequal_ports_is_the_same_network(tmp_path):
    results = solver.run(models.two_port(impedances=(50, 75)), tmp_path)
    network = skrf.Network(str(tmp_path / "ports.s2p"))

    def impedances(s, references):
        root = np.diag(np.sqrt(references))
        return root @ (np.eye(2) + s) @ np.linalg.inv(np.eye(2) - s) @ root

    assert impedances(network.s, network.z0[0]) == pytest.approx(
        impedances(results["s_parameters/s"], [50, 75]), rel=1e-6
    )
    solver.run(models.two_port(impedances=(50, 75)), tmp_path, settings={"s_parameters.excite": [2]})
    assert "[Reference]\n50 75\n" in (tmp_path / "ports.s2p").read_text()


@pytest.mark.parametrize(
    "low, high, phrase",
    [
        ([0, 0, -3], [0, 0, 3], "is shorted"),
        ([0, 0, 0.1], [0, 0, 0.3], "is empty"),
        ([0, 0, 60], [0, 0, 63], "outside the grid"),
        ([30, 0, 0], [30, 0, 3], "in the absorber"),
    ],
)
def test_ports_that_cannot_work_are_errors(low, high, phrase, tmp_path):
    assert phrase in refusal(dipole(port=[lumped_port("z", low, high)]), tmp_path)


def test_ports_and_subgrids_off_the_lines_are_snapped_and_reported(tmp_path):
    settings = {"port.0.min": [0.2, 0, -1.1], "port.0.max.0": 0.2, "subgrid.0.max.0": 6.5}
    warnings = solver.check(dipole(), tmp_path, settings=settings)["warnings"]
    assert [warning.split(": ", 1)[1] for warning in warnings] == [
        "subgrid.0: snapped to grid lines: [-6, -6, -21] mm to [6, 6, 21] mm",
        "port.0: snapped to grid lines: [0, 0, -1] mm to [0, 0, 1] mm",
    ]


@pytest.mark.parametrize(
    "case, phrase",
    [
        (lit(subgrid=[{"min": [2, 2, 2], "max": [6, 6, 6], "ratio": 2}]), "cannot cut or touch a subgrid"),
        (lit(object=[box("pec", [0, 0, 0], [6, 1, 0])]), "must lie in vacuum"),
        (lit(far_field={"frequencies": [15e9], "min": [-3] * 3, "max": [6] * 3}), "must enclose source.0"),
        (dipole(boundary={"x": "pml", "y": "pml"}), "one end of z"),
        (dipole(source=[current("z", {"bandwidth": 1e9}, at=[3, 3, 3])]), "cannot go with a [[source]]"),
    ],
)
def test_combinations_that_cannot_work_are_refused_by_name(case, phrase, tmp_path):
    assert phrase in refusal(case, tmp_path)


@pytest.mark.parametrize(
    "case, phrase",
    [
        (dipole(object=[box("pec", [0, 0, 2], [0, 0, 15])]), "is open: its end at [0, 0, 1] mm"),
        (dipole(object=[box("pec", [-9, -9, 10], [9, 9, 10])]), "is not joined to the rest"),
        (lit(object=[box("pec", [-2, -2, 6], [2, 2, 6])]), "the wave does not light it"),
        (
            lit(source=[], boundary={"x": "periodic"}, object=[box("pec", [9, -2, 6], [14, 2, 6])]),
            "does not wrap round",
        ),
    ],
)
def test_models_that_the_mesh_changes_get_a_warning(case, phrase, tmp_path):
    assert any(phrase in warning for warning in solver.check(case, tmp_path)["warnings"])


CORNERS = np.array([[x, y, z] for z in (0, 3) for y in (0, 2) for x in (0, 1)], float)
QUADS = [[0, 2, 3, 1], [4, 5, 7, 6], [0, 1, 5, 4], [2, 6, 7, 3], [0, 4, 6, 2], [1, 3, 7, 5]]
TRIANGLES = CORNERS[[[q[0], q[i], q[i + 1]] for q in QUADS for i in (1, 2)]]
PLY_HEADER = (
    "ply\nformat {} 1.0\nelement vertex 8\nproperty float x\nproperty float y\nproperty float z\n"
    "element face 6\nproperty list uchar int vertex_indices\nend_header\n"
)
POINTS = ["{} {} {}\n".format(*corner) for corner in CORNERS]
MESH_FILES = {
    "binary.stl": b"solid, but binary".ljust(80)
    + struct.pack("<I", 12)
    + b"".join(struct.pack("<12fH", 0, 0, 0, *t.ravel(), 0) for t in TRIANGLES),
    "text.STL": (
        "solid a\n"
        + "".join(
            "facet normal 0 0 0\nouter loop\n"
            + "".join("vertex {} {} {}\n".format(*p) for p in t)
            + "endloop\nendfacet\n"
            for t in TRIANGLES
        )
        + "endsolid a\n"
    ).encode(),
    "brick é.obj": (
        "".join("v " + p for p in POINTS) + "".join("f {} {} {} {}\n".format(*np.add(q, 1)) for q in QUADS)
    ).encode(),
    "text.ply": (
        PLY_HEADER.format("ascii") + "".join(POINTS) + "".join("4 {} {} {} {}\n".format(*q) for q in QUADS)
    ).encode(),
    "binary.ply": PLY_HEADER.format("binary_little_endian").encode()
    + CORNERS.astype("<f4").tobytes()
    + b"".join(struct.pack("<B4i", 4, *q) for q in QUADS),
}


@pytest.mark.parametrize("name", MESH_FILES)
def test_mesh_files_equal_the_box_and_are_refused_when_cut_off(name, tmp_path):
    mesh = {
        "shape": "mesh",
        "material": "glass",
        "file": name,
        "unit": "0.1 cm",
        "rotation": [0, 0, 90],
        "offset": [1, -1, -2],
    }
    case = lit(material={"glass": {"permittivity": 5}}, object=[mesh])
    assert "cannot be read" in refusal(case, tmp_path)
    (tmp_path / name).write_bytes(MESH_FILES[name][:-7])
    assert "cut off" in refusal(case, tmp_path)
    (tmp_path / name).write_bytes(MESH_FILES[name])
    expected = solver.run({**case, "object": [box("glass", [-1, -1, -2], [1, 0, 1])]}, tmp_path).trace("inside")
    assert np.array_equal(solver.run(case, tmp_path, 2).trace("inside"), expected)
