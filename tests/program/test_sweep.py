import csv

import numpy as np
import pytest

from lib import solver, theory
from lib.solver import box
from validation import models
from validation.models import guide, slab_case
from yeenest_plot import sweeps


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
    solver.output_of(solver.call([*arguments, "--restart", "--groups=2"], 3))
    assert [solver.Results(folder).summary["ranks"] for folder in sorted(tmp_path.glob("out/point-*"))] == [2, 1, 2, 1]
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


def test_picture_keeps_each_points_own_frequencies(tmp_path):
    spectra = {"2": [0.5e9, 0.8e9], "3": [1e9, 2e9, 3e9]}
    rows = [f"{points},S11,{f},{f / 4e9},0\n" for points, frequencies in spectra.items() for f in frequencies]
    (tmp_path / "sweep.csv").write_text("points,quantity,frequency,magnitude,phase\n" + "".join(rows))
    (picture,) = sweeps.pictures(tmp_path / "sweep.csv")
    level = picture.figure.axes[0]
    assert level.get_xlabel() == "Frequency (GHz)"
    for line, frequencies in zip(level.lines, spectra.values(), strict=True):
        assert line.get_xydata() == pytest.approx(np.array([[f / 1e9, 20 * np.log10(f / 4e9)] for f in frequencies]))


def test_sweep_of_short_points_stops_between_them(tmp_path):
    path = solver.case_file(guide(run={"steps": 50}), tmp_path)
    sweep = ["sweep", path, "-o", tmp_path / "out", "--vary=source.0.amplitude=1,2,3", "--restart", "--wall-time=1ms"]
    legs = [solver.call(sweep, ranks) for ranks in (1, 2, 1)]
    assert [leg.returncode for leg in legs] == [75, 75, 0]
    assert legs[1].stderr.count("add --restart") == 1
    magnitudes = np.loadtxt(tmp_path / "out" / "sweep.csv", delimiter=",", skiprows=1, usecols=3)
    assert magnitudes / magnitudes[0] == pytest.approx([1, 2, 3])
    assert "holds no checkpoint" not in legs[2].stderr
    solver.output_of(solver.call([*sweep[:4], "--vary=source.0.amplitude=5", "--overwrite"]))
    assert sorted(path.name for path in (tmp_path / "out").iterdir()) == ["point-0000", "sweep.csv"]
