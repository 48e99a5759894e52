import csv

import h5py
import numpy as np
import pytest

from cases import DATA, RULES, guide, refusal
from lib import solver, theory
from lib.solver import box
from validation import models
from validation.models import SLABS, plane_port, slab_case, slab_subgrid


@pytest.mark.parametrize(
    "name, place, rule",
    [(name, place, RULES[(i + (place == "in")) % 2]) for i, name in enumerate(SLABS) for place in ("in", "across")],
)
def test_slab_matches_the_closed_form(name, place, rule, tmp_path):
    results = solver.run(
        slab_case(SLABS[name], [slab_subgrid(place, rule)]), tmp_path, settings={"s_parameters.excite": [1]}
    )
    magnitude, degrees = models.slab_errors(SLABS[name], results["s_parameters/s"])
    assert magnitude < 0.01 and degrees < 2


def test_strip_grating_matches_weinstein_and_conserves_power(tmp_path):
    _, s, exact = models.grating(tmp_path, 12)
    assert abs(s[:, :, :2] - exact).max() < 0.02
    assert (abs(s) ** 2).sum(axis=1) == pytest.approx(1, abs=0.005)


def test_ports_in_different_dielectrics_between_pec_and_pmc_walls_give_fresnels_values(tmp_path):
    case = slab_case({"permittivity": 4}, [])
    case.update(
        boundary={"x": "pec", "y": "pmc", "z": "pml"},
        object=[box("slab", [0, 0, 0], [1, 1, 10])],
        port=[plane_port("x", 1, 0), plane_port("x", 1, 1)],
    )
    turn = np.exp(-2j * np.pi * models.SLAB_FREQUENCIES * 2e-3 / theory.C0)
    expected = np.array([[-1 / 3 + 0 * turn, np.sqrt(8) / 3 * turn], [np.sqrt(8) / 3 * turn, turn**2 / 3]]).transpose(
        2, 0, 1
    )
    assert solver.run(case, tmp_path, 2)["s_parameters/s"] == pytest.approx(expected, abs=0.005)


def test_lone_port_faces_the_half_space_whichever_end_is_nearer(tmp_path):
    case = slab_case({"permittivity": 4}, [])
    case.update(object=[box("slab", [0, 0, 6], [1, 1, 10])], port=[plane_port("x", 1, 5)])
    assert abs(solver.run(case, tmp_path)["s_parameters/s"]) == pytest.approx(1 / 3, abs=0.005)


def test_sweep_resumes_after_overwrite_and_never_reuses_points_of_another_table(tmp_path):
    case = {
        **slab_case({}, []),
        "object": [],
        "array": [{"table": "t.csv", "object": box("slab", [0, 0, 0], [1, 1, "t"])}],
    }
    sweep = ["sweep", solver.case_file(case, tmp_path), "-o", tmp_path / "out", "--vary=material.slab.permittivity=2,3"]
    (tmp_path / "t.csv").write_text("x,y,t\n0,0,4\n")
    solver.output_of(solver.call(sweep))
    before = (tmp_path / "out" / "sweep.csv").read_text()
    (tmp_path / "t.csv").write_text("x,y,t\n0,0,2\n")
    assert solver.call([*sweep, "--restart"]).returncode == 2
    assert solver.call([*sweep, "--overwrite", "--wall-time=1ms"]).returncode == 75
    solver.output_of(solver.call([*sweep, "--restart"]))
    assert (tmp_path / "out" / "sweep.csv").read_text() != before


def test_tilted_patch_turns_the_polarisation_losslessly_and_reciprocally(tmp_path):
    case = {
        "grid": {"min": [0, 0, 0], "max": [10, 10, 30], "cell_size": 1},
        "boundary": {"x": "periodic", "y": "periodic", "z": ["pec", "pml"]},
        "object": [{"shape": "polygon", "material": "pec", "points": [[1, 2, 4], [2, 1, 4], [9, 8, 4], [8, 9, 4]]}],
        "port": [plane_port(direction, 10, 8) for direction in "xy"],
        "s_parameters": {"frequencies": np.linspace(8e9, 16e9, 9)},
        "run": {"decay": -60},
    }
    s = solver.run(case, tmp_path)["s_parameters/s"]
    assert abs(s[:, 1, 0]).max() > 0.9
    assert max(models.network_errors(s)) < 0.005
    case["s_parameters"]["frequencies"] = [10e9, 31e9]
    assert any(
        "above 29.98 GHz the first grating lobe" in warning for warning in solver.check(case, tmp_path)["warnings"]
    )


@pytest.mark.parametrize(
    "settings, phrase",
    [
        ({"material.slab.drude": [{"plasma_frequency": 1e9, "collision_frequency": -1}]}, "gain"),
        ({"material.slab.lorentz": [{"strength": -1, "frequency": 1e9}]}, "gain"),
        ({"boundary.x": "pmc"}, "periodic or pec walls on x"),
        ({"port.0.max.0": 0.5}, "spans the whole grid"),
        ({"subgrid": [{"min": [0, 0, -3], "max": [1, 1, 0], "ratio": 2}]}, "cannot cut a subgrid"),
        ({"object.0.min.2": -6}, "one lossless medium"),
        ({"object.0.min.2": -3}, "object.0 lies behind it"),
    ],
)
def test_unit_cells_that_cannot_work_are_refused(settings, phrase, tmp_path):
    assert phrase in refusal(slab_case(SLABS["dielectric"], []), tmp_path, settings=settings)


def test_audit_balances_with_poles_ports_and_parts_on_both_kinds_of_interface(tmp_path):
    results = solver.run(DATA / "everything.toml", tmp_path, 3, {"run.precision": "double"})
    for group in ("energy", "port2/energy"):
        stored, supplied, dissipated, absorbed = (
            results[f"{group}/{name}"] for name in ("stored", "supplied", "dissipated", "absorbed")
        )
        assert abs(supplied - dissipated - absorbed - stored).max() < 1e-11 * stored.max()
        terms = [results[f"{group}/interfaces/{term}"] for term in ("into_coarse", "into_fine", "stored", "dissipated")]
        assert abs(sum(terms)).max() < 1e-11 * stored.max()


@pytest.mark.parametrize("rule", RULES)
def test_undamped_poles_of_any_strength_keep_their_energy(rule, tmp_path):
    poles = {
        "drude": [{"plasma_frequency": 1e13}],
        "lorentz": [{"strength": 50, "frequency": 2e12}, {"strength": 2, "frequency": 3e9}],
    }
    stored = solver.run(
        solver.INPUTS / "modes.toml",
        tmp_path,
        settings={
            "material.poles": poles,
            "object": [box("poles", [4, 1, 1], [6, 4, 3])],
            "subgrid.0.interface": rule,
            "run.precision": "double",
            "energy.every": 1000,
        },
    )["energy/stored"]
    assert stored[1:] / stored[1] == pytest.approx(1, abs=1e-10)


def test_sweep_gathers_one_table_and_resumes(tmp_path):
    path = solver.case_file(slab_case({"permittivity": 2}, []), tmp_path)
    arguments = ["sweep", path, "-o", tmp_path / "out", "--vary", "material.slab.permittivity=2:4:2", "--quiet"]
    assert (
        "with material.slab.permittivity=2, object.0.max.2=x"
        in solver.call([*arguments, "--vary=object.0.max.2=4,x"]).stderr
    )
    assert not (tmp_path / "out").exists()
    arguments += ["--vary", "object.0.max.2=4,0.2 cm", "--set", "s_parameters.excite=1"]
    assert solver.call([*arguments, "--wall-time", "1ms"]).returncode == 75
    solver.output_of(solver.call([*arguments, "--restart"], 2))
    with open(tmp_path / "out" / "sweep.csv") as file:
        rows = [row for row in csv.DictReader(file) if row["quantity"] == "S11"]
    assert len(rows) == 4 * len(models.SLAB_FREQUENCIES)
    for row in rows:
        f, thickness = float(row["frequency"]), {"4": 4e-3, "0.2 cm": 2e-3}[row["object.0.max.2"]]
        exact = theory.slab(float(row["material.slab.permittivity"]), thickness, f)[0] * np.exp(
            -2j * np.pi * f * 4e-3 / theory.C0
        )
        assert float(row["magnitude"]) * np.exp(1j * np.radians(float(row["phase"]))) == pytest.approx(exact, abs=0.01)
    assert solver.call(arguments).returncode == 2


def test_table_and_repeat_place_what_could_be_written_out(tmp_path):
    (tmp_path / "rows.csv").write_text("x,y,z,w\n4,4,50,2\n4,4,60,1\n")
    subgrid = {"min": [-2, -2, -2], "max": [2, 2, 2], "ratio": 2}
    plate = box("pec", ["-w/2", "-w/2", 0], ["w/2", "w/2", 0])
    placed = solver.run(guide(array=[{"table": "rows.csv", "subgrid": subgrid, "object": plate}]), tmp_path, 2).trace(
        "front"
    )
    written = solver.run(
        guide(
            subgrid=[
                {"min": [2, 2, 48], "max": [6, 6, 52], "ratio": 2, "repeat": {"count": [1, 1, 2], "pitch": [0, 0, 10]}}
            ],
            object=[box("pec", [3, 3, 50], [5, 5, 50]), box("pec", [3.5, 3.5, 60], [4.5, 4.5, 60])],
        ),
        tmp_path,
    ).trace("front")
    assert np.array_equal(placed, written)
    (tmp_path / "rows.csv").write_text("x,y,z,w\n4,4,50,2\n4,4,60,-1\n")
    assert "below `min`" in refusal(guide(array=[{"table": "rows.csv", "object": plate}]), tmp_path)


def test_small_array_steers_as_its_table_says_on_any_rank_count(tmp_path):
    rows = (solver.INPUTS / "reflectarray.csv").read_text().splitlines()
    (tmp_path / "row.csv").write_text("\n".join([rows[0], *(row.replace(",-112.5,", ",0,") for row in rows[1:17])]))
    settings = {
        "array.0.table": str(tmp_path / "row.csv"),
        "grid.min.1": -27,
        "grid.max.1": 27,
        "source.0.min.1": -10.5,
        "source.0.max.1": 10.5,
        "field": [],
        "run.decay": -20,
        **{f"object.{i}.{end}.1": y for i in (0, 1) for end, y in (("min", -7.5), ("max", 7.5))},
    }
    one, five = (
        solver.run(solver.INPUTS / "reflectarray.toml", tmp_path / str(n), n, settings)["far_field/rcs"] for n in (1, 5)
    )
    assert one[0, :, 0].argmax() / 2 == pytest.approx(25, abs=1.5)
    assert np.array_equal(one, five)


def test_field_spectra_and_snapshots_agree_with_probes_in_all_grids(tmp_path):
    case = guide(
        subgrid=[{"name": "fine", "min": [2, 2, 40], "max": [6, 6, 44], "ratio": 2}],
        object=[box("pec", [3, 3, 42], [5, 4, 42])],
    )
    case["field"] = [
        {
            "name": "v",
            "components": ["Ex", "Hy"],
            "min": [1, 1, 38],
            "max": [7, 8, 46],
            "frequencies": [10e9],
            "every": 600,
        }
    ]
    # A narrow pulse leaves the guide's higher modes at rest, so the fields have died away when the run ends.
    case["source"][0]["waveform"] = {"frequency": 10e9, "bandwidth": 2.5e9}
    places = {"root": ([2.5, 1.5, 41.5], (3, 0, 1)), "fine": ([2.25, 3.75, 42.25], (4, 3, 0))}
    case["probe"] = [
        {"name": region + field, "field": field, "at": at, "frequencies": [10e9]}
        for region, (at, _) in places.items()
        for field in ("Ex", "Hy")
    ]
    results = solver.run(case, tmp_path, 5)
    with h5py.File(tmp_path / "fields" / "v.time.000600.h5") as frame:
        for part, (region, (_, index)) in enumerate(places.items()):
            for field in ("Ex", "Hy"):
                assert results[f"fields/v/regions/{region}/{field}"][0][index] == pytest.approx(
                    results.spectrum(region + field)[0], rel=1e-4, abs=0
                )
                assert frame[f"{part}/{field}"][index] == pytest.approx(results.trace(region + field)[600], rel=1e-6)
        assert np.isnan(frame["0/Ex"]).sum() == 4**3
