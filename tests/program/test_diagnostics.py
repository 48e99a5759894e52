import json
import re

import pytest

from cases import DATA, dipole, lit, refusal
from lib import solver
from lib.solver import box
from validation.models import current, guide, lumped_port


def mistakes(case, folder, ranks=1):
    """The codes and keys with which a case is refused. People get the same messages as programs."""
    process = solver.call(["check", solver.case_file(case, folder), "--json"], ranks)
    assert process.returncode == 2, process.stderr
    errors = json.loads(process.stdout)["errors"]
    assert re.findall("^error: (.*)", process.stderr, re.M) == [error["message"] for error in errors]
    return [(error["code"], error["key"]) for error in errors]


@pytest.mark.parametrize("ranks", [1, 3])
def test_mistakes_in_the_keys_come_together(ranks, tmp_path):
    case = guide(
        material={"glass": {"permittivity": -2, "conductivity": -1}},
        object=[{"shape": "sphere", "material": "glas", "center": [4, 4], "raduis": 1}, {"shape": "ball"}],
        run={"duration": "3 GHz"},
    )
    case["probe"][0]["at"][2] = 500
    assert sorted(mistakes(case, tmp_path, ranks)) == [
        ("active_medium", "material.glass.conductivity"),
        ("out_of_range", "material.glass.permittivity"),
        ("outside_grid", "probe.0"),
        ("unknown_key", "object.0.raduis"),
        ("unknown_material", "object.0.material"),
        ("wrong_value", "object.0.center"),
        ("wrong_value", "object.1.shape"),
        ("wrong_value", "run.duration"),
    ]


@pytest.mark.parametrize("ranks", [1, 3])
def test_mistakes_in_the_meshed_model_come_together(ranks, tmp_path):
    (tmp_path / "sail.obj").write_text("v 9 0 0\nv 12 0 0\nv 9 3 3\nf 1 2 3\n")
    case = dipole(port=[lumped_port("z", [0, 0, -3], [0, 0, 3]), lumped_port("z", [2, 0, 0.1], [2, 0, 0.3])])
    case["material"] = {"glass": {"permittivity": 2}}
    case["object"].append({"shape": "mesh", "material": "glass", "file": "sail.obj"})
    case["far_field"]["frequencies"] = [4.6]
    assert mistakes(case, tmp_path, ranks) == [
        ("gap_shorted", "port.0"),
        ("gap_empty", "port.1"),
        ("open_mesh", "object.2.file"),
        ("too_many_steps", "far_field.frequencies"),
    ]


def test_subgrids_that_cannot_stand_come_together_without_those_inside_them(tmp_path):
    spans = [(8, 14), (10, 12), (40, 44), (44, 46), (60.1, 60.2)]
    subgrids = [{"min": [2, 2, low], "max": [6, 6, high], "ratio": 2} for low, high in spans]
    assert sorted(mistakes(guide(subgrid=subgrids), tmp_path)) == [
        ("subgrid_empty", "subgrid.4"),
        ("subgrid_too_close", "subgrid.0"),
        ("subgrid_too_close", "subgrid.2"),
    ]


@pytest.mark.parametrize(
    "name, right, wrong",
    [
        ("everything", "[grid]", "[gird]"),
        ("everything", "cell_size", "cellsize"),
        ("everything", "cell_size = 1", "cell_size = 0"),
        ("everything", "[material.resonant]", "[materal.resonant]"),
        ("everything", "permittivity = 2", "permittivity = -2"),
        ("everything", "[boundary]", "[boundry]"),
        ("everything", 'x = "pml"', 'x = "pnl"'),
        ("everything", "[[port]]", "[[prot]]"),
        ("everything", "[s_parameters]", "[s_paramters]"),
        ("everything", 'start = "10 GHz"', 'strat = "10 GHz"'),
        ("everything", "width / 3", "widht / 3"),
        ("everything", "length_unit", "lenght_unit"),
        ("everything", "steps = 450", "stepz = 450"),
        ("everything", "strength = 0.5, frequency", "strength = 0.5, frequncy"),
        ("sources", '"plane_wave"', '"planewave"'),
        ("sources", "pitch = [40", "pich = [40"),
        ("sources", "propagation = [1, 2, 0]", "propagation = [0, 0, 0]"),
    ],
)
def test_one_slip_gives_one_message(name, right, wrong, tmp_path):
    for file in ("wedge.obj", "elements.csv"):
        (tmp_path / file).symlink_to(DATA / file)
    (tmp_path / "slip.toml").write_text((DATA / f"{name}.toml").read_text().replace(right, wrong))
    assert "slip.toml:" in refusal(tmp_path / "slip.toml", tmp_path)


def test_formulas_are_not_blamed_for_a_misspelt_table_of_parameters(tmp_path):
    case = guide(parameter={"side": 2}, object=[box("pec", [0, 0, 0], ["side", "side", "side"])])
    assert mistakes(case, tmp_path) == [("unknown_key", "parameter")]


def test_a_flood_of_mistakes_is_cut_short(tmp_path):
    found = mistakes(guide(object=[box("pex", [0, 0, 0], [1, 1, 1])] * 50), tmp_path)
    assert [code for code, _ in found] == ["unknown_material"] * 20 + ["more_mistakes"]


PULSE = {"frequency": 12e9, "bandwidth": 10e9}


@pytest.mark.parametrize(
    "where, is_idle",
    [
        ({"at": [3.5, 3, 51]}, True),
        ({"min": [3, 2, 50], "max": [5, 6, 52]}, True),
        ({"min": [3, 2, 50], "max": [5, 6, 53]}, False),
        ({"at": [3.5, 3, 61]}, True),
        ({"at": [3.5, 3, 71]}, True),
        ({"at": [3.5, 3, 30], "amplitude": 0}, True),
        ({"at": [3.5, 3, 52.1]}, False),
    ],
    ids=[
        "in pec",
        "volume in pec",
        "partly in pec",
        "in pmc",
        "on metal on an interface",
        "no amplitude",
        "beside pec",
    ],
)
def test_check_says_that_a_source_drives_nothing_just_where_the_fields_stay_zero(where, is_idle, tmp_path):
    case = guide(
        source=[current("x", PULSE, **where)],
        subgrid=[{"min": [2, 2, 71], "max": [6, 6, 74], "ratio": 2}],
        object=[
            box("pec", [2, 2, 50], [6, 6, 52]),
            box("pmc", [2, 2, 60], [6, 6, 62]),
            box("pec", [2, 2, 71], [6, 6, 71]),
        ],
        probe=[],
        run={"steps": 200},
    )
    found = solver.check(case, tmp_path, ranks=2)["diagnostics"]
    expected = [("sheet_widened", "object.2")] + [("drives_nothing", "source.0")] * is_idle
    assert [(item["code"], item["key"]) for item in found] == expected
    results = solver.run(case, tmp_path)
    assert results.summary["diagnostics"] == found
    assert (results["energy/stored"][-1] == 0) == is_idle


def test_check_says_that_a_plane_wave_without_amplitude_drives_nothing(tmp_path):
    found = solver.check(lit(), tmp_path, settings={"source.0.amplitude": 0})["diagnostics"]
    assert ("drives_nothing", "source.0") in [(item["code"], item["key"]) for item in found]


def test_refused_model_does_not_ask_for_singular_values(tmp_path):
    """Neither they nor the edges of this part would fit in memory."""
    part = {"direction": "z", "min": [0, 0, 0], "max": [3000, 3000, 3000], "resistance": 50}
    case = {
        "grid": {"min": part["min"], "max": part["max"], "cell_size": 1},
        "boundary": {"x": "pml"},
        "lumped": [part],
        "run": {"steps": 1, "time_step": "singular_value"},
    }
    assert mistakes(case, tmp_path) == [("in_absorber", "lumped.0")]


def test_run_adds_only_how_it_ended_to_what_check_says(tmp_path):
    report = solver.check(DATA / "everything.toml", tmp_path)
    summary = solver.run(DATA / "everything.toml", tmp_path, 2).summary
    assert [item["code"] for item in report["diagnostics"]] == [
        "false_resonances",
        "thin_metal",
        "thin_layer",
        "sheet_widened",
        "metal_staircased",
        "cells_too_coarse",
    ]
    assert [item for item in summary["diagnostics"] if item["code"] != "not_decayed"] == report["diagnostics"]
    assert [item["message"] for item in summary["diagnostics"]] == summary["warnings"]


def test_check_warns_of_a_model_that_run_would_refuse_for_its_memory(tmp_path):
    huge = {"settings": {"grid.cells": 20000}}
    (warning,) = solver.check(solver.INPUTS / "speed_box.toml", tmp_path, **huge)["diagnostics"]
    assert warning["code"] == "out_of_memory"
    assert refusal(solver.INPUTS / "speed_box.toml", tmp_path, action="run", **huge) == "error: " + warning["message"]
    assert solver.check(solver.INPUTS / "speed_box.toml", tmp_path, "--ranks", 512, **huge)["diagnostics"] == []


def test_manual_lists_each_code_of_the_source_once():
    listed = re.findall(r"^\| `(\w+)` \|", (solver.ROOT / "docs" / "diagnostics.md").read_text(), re.M)
    used = {
        code for path in (solver.ROOT / "src").rglob("*.?pp") for code in re.findall(r'Code\{"(\w+)"', path.read_text())
    }
    assert sorted(listed) == sorted(used)
