import h5py
import numpy as np
import pytest

from cases import as_read, refusal
from lib import solver
from lib.solver import box
from validation.models import guide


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
    without_plates = solver.run(guide(array=[{"table": "rows.csv", "subgrid": subgrid}]), tmp_path).trace("front")
    assert abs(placed - without_plates).max() > 1e-4 * abs(placed).max()  # far above the rounding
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


def tiles(folder, table, low="-width / 2", high="width / 2", **keys):
    (folder / "t.csv").write_text(table, encoding="utf-8")
    return {
        "parameters": {"width": 2},
        "grid": {"min": [-12, -12, 0], "max": [12, 12, 4], "cell_size": 1},
        "material": {"d": {"permittivity": 2}},
        "array": [{"table": "t.csv", "object": {**box("d", [low, low, 0], [high, high, 2]), **keys}}],
        "run": {"steps": 1},
    }


@pytest.fixture(scope="module")
def two_tiles(tmp_path_factory):
    """The fingerprint of what the tables below mean, written out."""
    folder = tmp_path_factory.mktemp("tiles")
    objects = [{**box("d", [-h, -h, 0], [h, h, 2]), "offset": [x, 0, 1]} for x, h in ((-5, 2), (5, 3))]
    return as_read({**tiles(folder, ""), "array": [], "object": objects}, folder)[0]


@pytest.mark.parametrize(
    "table, code, phrase",
    [
        ("x,y,z,width\n-5,0,1 mm,4 mm\n5,0,1mm,0.6 cm\n", None, None),
        ("x;y;z;width (mm)\n-5;0;1;4\n5;0;1;0,6 cm\n", None, None),
        ("x,y,z_mm,width\n-5,0,1,4\n5,0,1,6\n", None, None),
        ("x,y,Z / cm,width/mm\n-5,0,0.1,4\n5,0,0.1,6\n", None, None),
        ("x,y,z,width\nmm,[mm],cm,mm\n-5,0,0.1,4\n5,0,0.1,6\n", None, None),
        ("x,y,z（cm）,width（mm）\n-5,0,0.1,４\n5,0,0.1,６ｍｍ\n", None, None),
        ("x_mm,y mm,z in cm,width\n-5,0,0.1,4\n5,0,0.1,6\n", None, None),
        ("x,y,z,width,f (GHz),loss (dB)\n-5,0,1,4,10,1\n5,0,1,6,10,1\n", "unused_column", "'f (GHz)', 'loss (dB)'"),
        ("x,y,z,width,lot,yield (%),θ\n-5,0,1,4,7,9,1\n5,0,1,6,,8,1\n", "unused_column", "'lot', 'yield (%)'"),
        (",x,y,z,width\na,-5,0,1,4\nb,5,0,1,6\nTotal,0,0,2,10\n", "total_row", "line 4 ('Total')"),
        ("x,y,z,width\n-5,0,1,4\n5,0,1,6\nИТОГО:,,,10\nMean,,,5\n", "total_row", "line 5 ('Mean')"),
        (",x,y,z,width\ndifference,-5,0,1,4\nsum,5,0,1,6\n", None, None),
    ],
)
def test_table_means_what_its_writer_meant(table, code, phrase, two_tiles, tmp_path):
    fingerprint, warnings = as_read(tiles(tmp_path, table), tmp_path)
    assert fingerprint == two_tiles
    assert list(warnings) == ([code] if code else [])
    assert not code or phrase in warnings[code]


def test_position_that_a_formula_names_does_not_move_the_element_twice(two_tiles, tmp_path):
    case = tiles(tmp_path, "x,y,z_mm,width\n-5,0,1,4\n5,0,1,6\n", offset=[0, 0, "z_mm"])
    assert as_read(case, tmp_path) == (two_tiles, {})


@pytest.mark.parametrize(
    "table, phrase",
    [
        ("x,y,widht\n-5,0,4\n", "'widht' (did you mean `width`?)"),
        ("x,y,z_mm\n-5,0,top\n", "column 'z_mm' needs a number"),
        ("x,y,Z_in\n-5,0,50\n", "'Z_in' (did you mean `z`?)"),
        ("x,y,width\n-5,0,wide\n", "the parameter `width` applies in its place"),
        ("x,y,width\n-5,0,1\n0,0,2\n5,0,3\n0,0,6\n", "line 5 holds the sums"),
    ],
)
def test_what_a_table_may_not_mean_is_named_in_the_report(table, phrase, tmp_path):
    diagnostics = solver.check(tiles(tmp_path, table), tmp_path)["diagnostics"]
    (warning,) = (item for item in diagnostics if item["key"] == "array.0.table")
    assert phrase in warning["message"]


def test_column_that_another_array_uses_is_not_named(tmp_path):
    case = tiles(tmp_path, "x,y,width,height\n0,0,4,3\n")
    case["array"].append({"table": "./t.csv", "object": box("d", [5, 5, 0], [7, 7, "height"])})
    assert as_read(case, tmp_path)[1] == {}


@pytest.mark.parametrize(
    "table, phrase",
    [
        ("x,y,width\n-5,0,4\n5,0,\n", "t.csv:3: column 'width' needs a number"),
        ("x,y,width\n-5,0,4 mil\n5,0,6\n", "t.csv:3: column 'width' has units in its cells, but none in '6'"),
        ("x,y,width (mm)\n-5,0,4\n5,0,6 deg\n", "is in mm, and has '6 deg'"),
        ("x,y,width (yd)\n-5,0,4\n", "unknown unit 'yd'"),
        ("x,y,width,Width\n-5,0,4,5\n", "two columns"),
        ("x_mm,y_mm,z_mm\n-5,0,top\n", "column 'z_mm' needs a number"),
        ("x,y,z (GHz)\n-5,0,1\n", "is no length"),
        ('x,y,width\n-5,0,"1,250 um"\n', "thousands separator"),
    ],
)
def test_flaw_in_a_column_that_is_used_is_refused(table, phrase, tmp_path):
    assert phrase in refusal(tiles(tmp_path, table), tmp_path)


@pytest.mark.parametrize("column", ["phi (rad)\n0,0,1.5707963267949", "phi (deg)\n0,0,90", "phi\n0,0,90°"])
def test_column_of_angles_serves_functions_and_rotations(column, tmp_path):
    case = tiles(tmp_path, f"x,y,{column}\n", -1, 1)
    case["array"][0]["object"] = [
        box("d", ["8*cos(phi) - 1", "8*sin(phi) - 1", 0], ["8*cos(phi) + 1", "8*sin(phi) + 1", 4]),
        {**box("d", [-9, -1, 0], [-7, 1, 4]), "rotation": [0, 0, "phi"]},
    ]
    solver.output_of(solver.call(["preview", solver.case_file(case, tmp_path), "-o", tmp_path]))
    with h5py.File(tmp_path / "preview.h5") as file:
        y, x = np.nonzero(np.squeeze(file["slices/z/0/permittivity"]) > 1.5)
    assert set(zip(x - 11.5, y - 11.5)) == {(a, b + c) for a in (-0.5, 0.5) for b in (-0.5, 0.5) for c in (-8, 8)}
