"""Names of any script and with any signs: in limits, messages, overrides, files and tables."""
import csv
import re
import unicodedata

import numpy as np
import pytest

from cases import as_read, refusal
from lib import solver
from lib.solver import box
from yeenest_plot import cli, sweeps

BAND = ["10 GHz", "20 GHz"]


def cavity(*probes, **extra):
    return {
        "parameters": {"a": 2},
        "grid": {"min": [0, 0, 0], "max": [8, 8, 8], "cells": 8},
        "material": {"n": {"permittivity": "a"}},
        "object": [box("n", [0, 0, 0], [8, 8, 1])],
        "port": [{"type": "lumped", "direction": "z", "min": [1, 1, 0], "max": [1, 1, 8]}],
        "s_parameters": {"frequencies": BAND},
        "probe": [
            {"name": name, "field": "Ez", "at": [2 + index / 4, 3, 3], "frequencies": BAND}
            for index, name in enumerate(probes)
        ],
        "run": {"steps": 150},
        **extra,
    }


def cut(name, z=4):
    return {"name": name, "components": "Ez", "min": [0, 0, z], "max": [8, 8, z], "every": 100}


def test_limits_count_characters(tmp_path):
    assert solver.check(cavity("天" * 200, field=[cut("я" * 60)]), tmp_path)["cells"] == 512
    assert "has 201 characters; it must have from 1 to the limit of 200" in refusal(cavity("天" * 201), tmp_path)
    assert "has 61 characters; it must have from 1 to the limit of 60" in refusal(
        cavity(field=[cut("я" * 61)]), tmp_path
    )


@pytest.mark.parametrize(
    "known, typed, is_near", [("天线基板", "天线板", True), ("Подложка", "ПОДЛОЖКА", True), ("铜", "银", False)]
)
def test_nearest_name_is_found_by_characters(known, typed, is_near, tmp_path):
    message = refusal(cavity(material={known: {}}, object=[box(typed, [0, 0, 0], [1, 1, 1])]), tmp_path)
    assert (f'did you mean "{known}"' in message) == is_near


def test_columns_line_up_under_names_of_any_script(tmp_path):
    names = ["馈电点周围的细网格区域和边界", "сетка у точки питания"]
    subgrids = [{"name": name, "min": [3, 3, z], "max": [5, 5, z + 2], "ratio": 2} for name, z in zip(names, (2, 5))]
    text = solver.output_of(solver.call(["check", solver.case_file(cavity(subgrid=subgrids), tmp_path)]))
    lines = [line for line in text.splitlines() if line.startswith(("region", "root", *names))]
    assert len(lines) == 4
    assert len({sum(1 + (unicodedata.east_asian_width(c) == "W") for c in line) for line in lines}) == 1


def test_set_reaches_a_name_with_a_space_or_a_dot(tmp_path):
    def case(values, *probes):
        names = ["FR4", "FR4.5", "my board", "a=b", "Rogers 4.3 (thin)"]
        return cavity(*probes, material={n: {"permittivity": v} for n, v in zip(names, values)}, object=[])

    wanted = case([2, 3, 4, 5, 6], "p", "at 1.5 mm")
    wanted["probe"][1]["at"][0] = 7
    settings = [
        "material.FR4.permittivity=2",
        "material.FR4.5.permittivity=3",
        'material."my board".permittivity=4',
        "material.'a=b'.permittivity=5",
        "material.Rogers 4.3 (thin).permittivity=6",
        "probe.at 1.5 mm.at.0=7",
    ]
    assert as_read(case([1] * 5, "p", "at 1.5 mm"), tmp_path, *(f"--set={s}" for s in settings)) == as_read(
        wanted, tmp_path
    )
    assert "did you mean `inner`?" in refusal(cavity("inner"), tmp_path, "--set=probe.iner.at.0=1")


def sweep(case, folder, variation="parameters.a=2,3"):
    solver.output_of(solver.call(["sweep", solver.case_file(case, folder), "-o", folder, "--vary", variation]))
    with open(folder / "sweep.csv", newline="", encoding="utf-8") as file:
        return list(csv.DictReader(file))


@pytest.fixture
def plot(monkeypatch):
    """Lists the files of yeenest-plot --csv. Its pictures stay blank, since rendering is slow."""
    monkeypatch.setattr("matplotlib.figure.Figure.savefig", lambda _, path: path.touch())

    def files(folder, source):
        cli.draw(folder, [folder / source], with_tables=True)
        return {path.name for path in folder.iterdir()}

    return files


def test_each_probe_has_its_own_files(tmp_path, plot):
    long = "天" * 199
    results = solver.run(cavity("n", "n_spectrum", "Ж", "ж", long + "a", long + "b"), tmp_path)
    files = {name for name in plot(tmp_path, "results.h5") if name.startswith("probe_")}
    assert len({name.casefold() for name in files}) == 6 * 3
    assert {"probe_n.csv", "probe_n.png", "probe_n_spectrum.png", "probe_Ж.csv", "probe_ж~2.csv"} < files
    assert (tmp_path / "probe_n_spectrum.csv").read_text().startswith("frequency,")
    trace = np.loadtxt(tmp_path / "probe_n_spectrum~2.csv", delimiter=",", skiprows=1, usecols=1)
    assert trace == pytest.approx(results.trace("n_spectrum"))


def test_each_quantity_of_a_sweep_has_its_own_rows_and_picture(tmp_path, plot):
    case = cavity("E+", "E-", "S11", "line[1]", "line", "S21")
    case["probe"][4]["at"] = [[5, 5, 3], [6, 6, 3]]
    rows = sweep(case, tmp_path)
    names = ["S11", "E+", "E-", "probe S11", "probe line[1]", "line[0]", "line[1]", "S21"]
    assert [row["quantity"] for row in rows] == [name for name in names for _ in BAND] * 2
    assert float(rows[6]["magnitude"]) == pytest.approx(abs(solver.Results(tmp_path / "point-0000").spectrum("S11")[0]))
    assert {"sweep_S11.png", "sweep_E_.png", "sweep_E_~2.png", "sweep_probe_S11.png"} < plot(tmp_path, "sweep.csv")
    assert [sweeps.magnitude_title(tmp_path, name) for name in names] == [
        None,
        *(f"$|E_z|$ at {name} (V/m per Hz)" for name in names[1:]),
    ]


def test_names_are_text_in_a_spreadsheet_and_as_typed_in_a_plot(tmp_path, monkeypatch):
    names = ["=1+1", "'=1+1", "+x", "-5 dB", "@SUM(A1)", " =1+1", 'a,"b"', "x;=1+1", "-1-2", "+E1", "1-2", "a%20b"]
    case = cavity(*names, material={"FR 4.5": {"permittivity": "3 + a"}}, object=[])
    rows = sweep(case, tmp_path, "parameters.a=-1.5")
    assert {row["parameters.a"] for row in rows} == {"-1.5"}
    cells = list(dict.fromkeys(row["quantity"] for row in rows))[1:]
    assert len(cells) == len(names) and {'a,"b"', "1-2", "a%20b"} < set(cells)
    assert [cell for cell in cells if re.search(r"(^|;) *[-=+@]", cell)] == []
    monkeypatch.setattr(sweeps, "MOST_QUANTITIES", 20)
    titles = [picture.figure.axes[0].get_ylabel() for picture in sweeps.pictures(tmp_path / "sweep.csv")]
    assert titles[1:] == [f"$|E_z|$ at {name} (V/m per Hz)" for name in names]


def test_vary_reaches_a_quoted_name_and_takes_a_key_once(tmp_path):
    case = cavity(material={"FR 4.5": {}}, object=[box("FR 4.5", [0, 0, 0], [8, 8, 4])])
    key = 'material."FR 4.5".permittivity'
    rows = sweep(case, tmp_path, key + "=2,3")
    assert [row[key] for row in rows] == ["2", "2", "3", "3"] and rows[0]["phase"] != rows[2]["phase"]
    twice = ["--vary=parameters.a=2,3", "--vary=parameters.A=4", "-o", tmp_path / "twice"]
    assert "varied twice" in refusal(cavity(), tmp_path, *twice, action="sweep")


def test_each_field_record_has_its_own_files(tmp_path):
    names = ["a", "a.port2", "Срез", "срез", "𠀀" * 59 + "a", "𠀀" * 59 + "b", "a.port3"]
    case = cavity(field=[cut(name, z + 0.5) for z, name in enumerate(names)])
    case["port"].append({**case["port"][0], "min": [7, 7, 0], "max": [7, 7, 8]})
    solver.run(case, tmp_path)
    stems = [path.name.removesuffix(".time.xdmf") for path in (tmp_path / "fields").glob("*.xdmf")]
    assert len({stem.casefold() for stem in stems}) == 2 * len(names)
    assert {"a", "a.port2", "a.port2~2", "a.port2~2.port2", "Срез", "срез~2", "a.port3"} < set(stems)
