import csv
import subprocess
import time
from importlib.util import find_spec

import h5py
import matplotlib.image
import numpy as np
import pytest

from cases import DATA, run
from lib import solver
from lib.solver import box
from validation.models import current, guide
from yeenest_plot.regions import frame_parts, mesh_parts, regions_of


PLOT = solver.ROOT / "scripts" / "yeenest-plot"


def plot(folder, *flags):
    names = subprocess.run([PLOT, folder, *flags], check=True, capture_output=True, text=True).stdout.splitlines()
    for name in names:
        assert not name.endswith(".png") or matplotlib.image.imread(name).std() > 0.03
    return {name.rsplit("/", 1)[1] for name in names}


def test_plot_draws_what_fits_the_results_and_exports_the_numbers(tmp_path):
    results = solver.run(DATA / "everything.toml", tmp_path)
    each_pass = {
        "pattern_0.png",
        "polarisation_0.png",
        "field_cut_0.png",
        "snapshots_cut.png",
        "probe_line.png",
        "energy.png",
    }
    assert {name for name in plot(tmp_path, "--csv") if name.endswith(".png")} == {
        "s_parameters.png",
        "smith.png",
        "impedance.png",
        *each_pass,
        *("port2_" + name for name in each_pass),
    }
    with open(tmp_path / "s_parameters.csv") as file:
        exported = [complex(float(row["S21 real"]), float(row["S21 imaginary"])) for row in csv.DictReader(file)]
    assert exported == results["s_parameters/s"][:, 1, 0].tolist() and all(exported)
    assert subprocess.run([PLOT, tmp_path / "fields"], capture_output=True).returncode == 2


def test_preview_shows_the_mesh_and_the_ranks_without_a_run(tmp_path):
    solver.output_of(solver.call(["preview", solver.INPUTS / "patch_subgrid.toml", "-o", tmp_path, "--ranks", 5], 2))
    with h5py.File(tmp_path / "preview.h5") as file:
        fine = file["slices/z/1"]
        assert fine["z"][0] == pytest.approx(0.795e-3)
        assert fine["metal"][()].sum() == 32 * 40 + 6 * 7  # the patch, and the feed line inside the subgrid
        assert file["slices/x/0/permittivity"][0, 0, 0] == pytest.approx(2.2)
        assert file["model/ranks"].shape == (5, 2, 3)
    assert plot(tmp_path) == {f"preview_{axis}.png" for axis in "xyz"}


def paraview_reader(path):
    """ParaView's reader of a series, and the times that it finds."""
    # Only a missing reader is a reason to skip; one that is there and does not load is a failure.
    if not (find_spec("vtkmodules") and find_spec("vtkmodules.vtkIOXdmf2")):
        pytest.skip("needs python3-paraview")
    from vtkmodules import vtkCommonDataModel, vtkIOXdmf2 as xdmf  # noqa: F401 (the first gives the grids their types)
    from vtkmodules.vtkCommonExecutionModel import vtkStreamingDemandDrivenPipeline

    reader = xdmf.vtkXdmfReader()
    reader.SetFileName(str(path))
    reader.UpdateInformation()
    return reader, reader.GetOutputInformation(0).Get(vtkStreamingDemandDrivenPipeline.TIME_STEPS())


def grids_at(reader, time):
    reader.UpdateTimeStep(time * 1.0001)
    blocks, grids = reader.GetOutputDataObject(0).NewIterator(), []
    while not blocks.IsDoneWithTraversal():
        grids.append(blocks.GetCurrentDataObject())
        blocks.GoToNextItem()
    return grids


def to_numpy(array):
    from vtkmodules.util.numpy_support import vtk_to_numpy

    return vtk_to_numpy(array)


# Format 2 with the physics of format 1, so that only the layout of the files differs.
PACKED = {"format": 2, "run.local_steps": False, "mesh.metal": "staircase", "boundary.absorber": "classic"}


@pytest.mark.parametrize("layout", [{}, PACKED], ids=["separate", "packed"])
def test_paraview_reads_the_fields_and_materials_of_all_grids_in_their_places(layout, tmp_path):
    name = "a & b: c"
    results = solver.run(
        DATA / "open.toml",
        tmp_path,
        3,
        {
            **layout,
            "field": [{"name": name, "min": [4, 0, 0], "max": [18, 9, 12], "every": 100, "frequencies": [15e9]}],
            "probe": [{"name": "p", "field": "Ez", "at": [6.75, 2.5, 1.75], "frequencies": [15e9]}],
        },
    )
    for series, times, array, expected in [
        ("time", results["probes/p/time"][100::100], "Ez", results.trace("p")[300]),
        ("frequency", [15e9], "Ez_magnitude", abs(results.spectrum("p")[0])),
    ]:
        assert expected != 0
        reader, found = paraview_reader(tmp_path / "fields" / f"a & b%3A c.{series}.xdmf")
        assert found == pytest.approx(times, abs=0)
        grids = grids_at(reader, times[-1])
        assert np.array([grid.GetBounds() for grid in grids]) * 1e3 == pytest.approx(
            np.array([[4, 18, 0, 9, 0, 12], [6, 11, 2, 8, 0, 6], [7, 9, 3, 5, 1, 3], [13, 16, 0, 9, 8, 11]])
        )
        place = [0, 0, 0]
        grids[1].ComputeStructuredCoordinates([6.75e-3, 2.5e-3, 1.75e-3], place, [0.0] * 3)
        cell, data = grids[1].ComputeCellId(place), grids[1].GetCellData()
        assert to_numpy(data.GetArray(array))[cell] == pytest.approx(expected, rel=1e-6, abs=0)
        assert to_numpy(data.GetArray("permittivity"))[cell] == 2.5
        assert np.count_nonzero(to_numpy(grids[1].GetCellGhostArray())) == 4 * 6 * 4


SNAPSHOTS = {"field": [{"name": "f", "components": "Ez", "min": [4, 0, 1.75], "max": [18, 9, 1.75], "every": 20}]}


def frames_that_open(folder):
    """How many ParaView finds, once each is seen to hold the values of its file."""
    reader, times = paraview_reader(folder / "fields" / "f.time.xdmf")
    for number, moment in enumerate(times, 1):
        data = grids_at(reader, moment)[1].GetCellData()
        with h5py.File(folder / "fields" / f"f.time.{20 * number:06}.h5") as frame:
            assert frame["time"][0] == moment
            stored = frame["1/Ez"][()].ravel() if "1" in frame else frame["subgrids/Ez"][: 10 * 18]
            assert np.array_equal(to_numpy(data.GetArray("Ez")), stored, equal_nan=True)
        assert np.nanmax(to_numpy(data.GetArray("permittivity"))) == 2.5
    return len(times)


def test_snapshots_open_after_an_early_stop_and_after_the_restart(tmp_path):
    assert run(DATA / "open.toml", tmp_path, "--wall-time=1ms", ranks=2, settings=SNAPSHOTS).returncode == 75
    assert frames_that_open(tmp_path) == solver.Results(tmp_path).summary["steps"] // 20 > 1
    solver.output_of(run(DATA / "open.toml", tmp_path, "--restart", settings=SNAPSHOTS))
    assert frames_that_open(tmp_path) == 300 // 20


def test_packed_subgrids_hold_what_separate_ones_do_and_a_series_may_have_both(tmp_path):
    field = {"field": [{**SNAPSHOTS["field"][0], "frequencies": [10e9, 15e9]}], "run.steps": 140}
    separate, packed = tmp_path / "separate", tmp_path / "packed"
    solver.run(DATA / "open.toml", separate, 1, field)
    solver.run(DATA / "open.toml", packed, 1, {**field, "run.steps": 70, "checkpoint.every": 70})
    solver.output_of(run(DATA / "open.toml", packed, "--restart", ranks=3, settings={**field, **PACKED}))
    assert frames_that_open(packed) == 7

    def arrays(folder):
        with h5py.File(folder / "results.h5") as file, h5py.File(folder / "fields" / "f.time.mesh.h5") as mesh:
            parts = mesh_parts(mesh)
            regions = {**regions_of(file["fields/f"]), **dict(enumerate(parts))}
            found = {(name, key): array[()] for name, region in regions.items() for key, array in region.items()}
            found["cut"] = regions["inner"]["Ez"][1, 0, :, 2]
            for step in (60, 140):
                with h5py.File(folder / "fields" / f"f.time.{step:06}.h5") as frame:
                    found |= {(step, i): part["Ez"][()] for i, part in enumerate(frame_parts(frame, parts))}
            return found, list(file["fields/f/regions"]), list(mesh)

    (ours, *groups), (theirs, *_) = arrays(packed), arrays(separate)
    assert groups == [["root"], ["0", "subgrids"]] and ours.keys() == theirs.keys()
    assert ours["cut"].all() and ours[140, 2].all()
    assert [key for key in ours if not np.array_equal(ours[key], theirs[key], equal_nan=True)] == []


def test_snapshots_open_after_a_failure(tmp_path):
    (tmp_path / "fields" / "f.time.000080.h5").mkdir(parents=True)  # so that this frame cannot be written
    assert run(DATA / "open.toml", tmp_path, settings=SNAPSHOTS).returncode == 1
    assert frames_that_open(tmp_path) == 3


def test_snapshots_open_after_a_kill(tmp_path):
    arguments = ["run", DATA / "open.toml", "-o", tmp_path, "--quiet"]
    with subprocess.Popen(solver.command(arguments, 1, {**SNAPSHOTS, "run.steps": 10**5})) as process:
        while process.poll() is None and not (tmp_path / "fields" / "f.time.000100.h5").exists():
            time.sleep(0.001)
        process.kill()
    assert frames_that_open(tmp_path) >= len(list(tmp_path.glob("fields/f.time.0*.h5"))) - 1 >= 4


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
                # As ratios, which two zeros do not pass.
                spectrum, snapshot = results[f"fields/v/regions/{region}/{field}"][0], frame[f"{part}/{field}"]
                assert spectrum[index] / results.spectrum(region + field)[0] == pytest.approx(1, abs=1e-4)
                assert snapshot[index] / results.trace(region + field)[600] == pytest.approx(1, abs=1e-6)
        assert np.isnan(frame["0/Ex"]).sum() == 4**3


def test_users_names_stay_text(tmp_path):
    name, folder = '../a/b <&"$x_\\> é', tmp_path / "dossier d'été"
    case = guide(subgrid=[{"name": name, "min": [2, 2, 40], "max": [6, 6, 44], "ratio": 2}], run={"steps": 200})
    case["probe"][0]["name"] = name
    case["field"] = [{"name": name, "min": [0, 4, 20], "max": [8, 4, 50], "frequencies": [10e9], "every": 100}]
    results = solver.run(case, folder, 2)
    assert results.trace('%2E.%2Fa%2Fb <&"$x_\\> é').any()
    assert solver.check(case, folder)["regions"][1]["name"] == name
    subprocess.run([solver.ROOT / "scripts" / "yeenest-plot", folder, "--csv"], check=True)
    assert [path.name for path in tmp_path.iterdir()] == [folder.name]
    assert len(list(folder.glob("*.png"))) == 4


@pytest.mark.parametrize("axis, position", [(2, 42), (2, 41.8), (2, 41.2), (2, 44), (1, 7.8), (1, 0), (0, 4), (0, 8)])
def test_plane_reads_every_component_where_a_probe_does_on_any_rank_count(axis, position, tmp_path):
    case = guide(
        length=60,
        boundary={"x": "pec", "y": "periodic", "z": "pml"},
        subgrid=[{"name": "fine", "min": [2, 2, 40], "max": [6, 6, 44], "ratio": 2}],
        source=[current(direction, {"frequency": 30e9, "bandwidth": 20e9}, at=[2.7, 1.2, 39.3]) for direction in "xz"],
        run={"steps": 100, "precision": "double"},
    )
    low, high, point = [0, 0, 38], [8, 8, 46], [1.5, 2.5, 40.5]
    low[axis] = high[axis] = point[axis] = position
    components = ["Ex", "Ey", "Ez", "Hx", "Hy", "Hz"]
    case["field"] = [{"name": "f", "components": components, "min": low, "max": high, "every": 100}]
    if axis == 0:
        point[1] = 1.5
    case["probe"] = [{"name": name, "field": name, "at": point} for name in components]
    index = tuple(0 if a == axis else int(point[a] - low[a]) for a in (2, 1, 0))
    frames = []
    for ranks in (1, 8):
        results = solver.run(case, tmp_path, ranks)
        with h5py.File(tmp_path / "fields" / "f.time.000100.h5") as frame:
            frames.append(
                [frame[f"{part}/{name}"][()].tobytes() for part in frame if part != "time" for name in components]
            )
            read = [frame[f"0/{name}"][index] for name in components]
        assert np.count_nonzero(read) >= 3
        assert read == pytest.approx([results.trace(name)[100] for name in components], rel=1e-6, abs=0)
    assert frames[0] == frames[1]


def test_pictures_of_replaced_results_go_but_edited_files_stay(tmp_path):
    solver.output_of(solver.call(["preview", DATA / "open.toml", "-o", tmp_path]))
    solver.run(guide(run={"steps": 100}), tmp_path)
    assert "of another model" in solver.execute([PLOT, tmp_path, "--csv"]).stderr
    (tmp_path / "preview.h5").unlink()
    plot(tmp_path)
    assert (tmp_path / "probe_front.csv").exists()
    (tmp_path / "energy.csv").write_text("mine")
    solver.run(guide(run={"steps": 100}, probe=[]), tmp_path)
    plot(tmp_path)
    assert {path.name for path in tmp_path.iterdir() if path.suffix in (".png", ".csv")} == {"energy.png", "energy.csv"}
