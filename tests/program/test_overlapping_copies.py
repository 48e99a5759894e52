import pytest

from lib import solver
from lib.solver import box

CUBE = box("pec", [1, 1, 1], [2, 2, 2])


def findings(objects, folder, **extra):
    case = {"grid": {"min": [0] * 3, "max": [40] * 3, "cells": 40}, "object": objects, "run": {"steps": 10}, **extra}
    return {(item["key"], item["code"]): item["message"] for item in solver.check(case, folder)["diagnostics"]}


@pytest.mark.parametrize("case_format", [1, 2])
def test_heap_of_copies_is_blamed_on_its_pitch_and_hides_no_other_finding(case_format, tmp_path):
    heap = {**CUBE, "repeat": {"count": [60, 60, 1], "pitch": [0.003, 0.003, 0]}}
    found = findings([heap, box("vacuum", [0, 0, 0], [9, 9, 1])], tmp_path, format=case_format)
    assert "[0.003, 0, 0]" in found["object.0", "copies_overlap"]
    assert ("object.1", "no_effect") in found


def test_only_copies_that_lie_mostly_on_each_other_get_the_warning(tmp_path):
    wire = {"shape": "wire", "material": "pec", "points": [[10, 10, 10], [30, 30, 10]], "radius": 0.1}
    objects = [
        {**CUBE, "repeat": {"count": [3, 3, 1], "pitch": [3, 0.003, 0]}},
        {**CUBE, "repeat": {"count": [3, 3, 1], "pitch": [1, 0.9, 0]}},
        {**wire, "repeat": {"count": [3, 1, 1], "pitch": [2, 0, 0]}},
    ]
    assert [key for key, code in findings(objects, tmp_path) if code == "copies_overlap"] == ["object.0"]
