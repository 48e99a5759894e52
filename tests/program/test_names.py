"""Names of any script and with any signs: in limits, messages, overrides, files and tables."""
import unicodedata

import pytest

from cases import refusal
from lib import solver
from lib.solver import box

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


def fingerprint(case, folder, *flags):
    solver.output_of(solver.call(["run", solver.case_file(case, folder), "-o", folder, "--overwrite", *flags]))
    return solver.Results(folder)["model/fingerprint"][0]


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
    assert fingerprint(case([1] * 5, "p", "at 1.5 mm"), tmp_path, *(f"--set={s}" for s in settings)) == fingerprint(
        wanted, tmp_path
    )
    assert "did you mean `inner`?" in refusal(cavity("inner"), tmp_path, "--set=probe.iner.at.0=1")
