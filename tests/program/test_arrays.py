import numpy as np
import pytest

from cases import refusal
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
