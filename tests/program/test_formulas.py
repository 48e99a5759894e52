"""Formulas, and parameters with units."""
import math
import re

import pytest

from cases import refusal
from lib import solver

ANGLES = {"phi": "60 deg", "psi": "0.5 rad", "half": "phi / 2", "to_radians": "pi / 180", "n": 0}


def probed(formulas, parameters=None):
    return {
        "parameters": parameters or {},
        "grid": {"min": [-100, 0, 0], "max": [100, 1, 1], "cells": [2, 1, 1]},
        "probe": [{"name": "p", "field": "Ex", "at": [[formula, 0, 0] for formula in formulas]}],
        "run": {"steps": 1},
    }


def assert_values(expected, folder, parameters=None):
    """Each formula places a point of a probe. Returns the warnings about units."""
    results = solver.run(probed(expected, parameters), folder)
    values = dict(zip(expected, results["probes/p/position"][:, 0] * 1e3))
    assert values == pytest.approx(expected, rel=1e-12, abs=1e-14)
    return [item for item in results.summary["diagnostics"] if item["code"] == "doubtful_unit"]


def test_fractions_are_formulas(tmp_path):
    expected = {"9/4": 2.25, "-1 / 3": -1 / 3, "1+2": 3, "pi/2": math.pi / 2, "1/16 in": 25.4 / 16, "1e+1/4": 2.5}
    assert assert_values(expected, tmp_path) == []
    cube = {"grid": {"min": [0, 0, 0], "max": [1, 1, 1], "cell_size": 1}, "run": {"steps": 1}}
    assert solver.check(cube, tmp_path, "--set", "grid.cell_size=1/3")["cells"] == 27


def test_every_function_of_the_manual_has_its_meaning(tmp_path):
    x = 0.3
    usual = "sin cos tan asin acos atan sinh cosh tanh asinh atanh sqrt exp log log2 log10 radians degrees".split()
    expected = {f"{name}({x})": getattr(math, name)(x) for name in usual}
    for name in ("sin", "cos", "tan"):
        expected |= {f"{name}d({a})": getattr(math, name)(math.radians(a)) for a in (20, 110, -200, 700)}
        expected[f"a{name}d({x})"] = math.degrees(getattr(math, "a" + name)(x))
    expected |= {"atan2(1, -2)": math.atan2(1, -2), "atan2d(1, 1)": 45, "acosh(2)": math.acosh(2), "ln(2)": math.log(2)}
    expected |= {"abs(-2)": 2, "sign(-2)": -1, "rint(1.7)": 2, "min(3, 1, 2)": 1, "max(3, 1)": 3, "sum(1, 2)": 3}
    expected |= {"avg(1, 2)": 1.5, "sign(sind(180)) + sign(cosd(-90))": 0, "(1 < 2 && 2 != 3) ? 4 : 5": 4}
    assert assert_values(expected, tmp_path) == []
    table = solver.output_of(solver.call(["keys"])).partition("| Functions |")[2].partition("\n\n")[0]
    listed = re.findall(r"`(\w+)", "".join(re.findall(r"^\|[^|]*", table, re.M)))
    assert set(listed) == set(re.findall(r"(\w+)\(", " ".join(expected)))


def test_parameters_take_units(tmp_path):
    parameters = {"width": "62 mil", "twice": "2 * width", "f": "2.4 GHz", "c": "3pF", "m": "0.002 m", "t": "1/16 in"}
    expected = {"2 + width": 2 + 62 * 0.0254, "twice": 124 * 0.0254, "f / 1e9": 2.4, "c * 1e12": 3, "m": 2, "t": 1.5875}
    assert assert_values(expected, tmp_path, parameters) == []


def test_an_angle_reaches_each_function_in_the_unit_that_it_takes(tmp_path):
    expected = {
        **dict.fromkeys(["cos(phi)", "COS(-Phi)", "cosd(phi)", "cos(radians(phi))", "sin(half)", "sin(phi/2)"], 0.5),
        **dict.fromkeys(["cos(phi*pi/180)", "cos(phi * to_radians)", "cos(2*pi*phi/360)", "sin(phi + pi/2)"], 0.5),
        "cos(phi / 57.3)": math.cos(60 / 57.3),
        "cos(19 * phi * to_radians)": 0.5,
        "cosd(phi + 60)": -0.5,
        "cos(n * phi)": 1,
        "cos(1.5)": math.cos(1.5),
        "sin(psi + 1)": math.sin(1.5),
        "tan(phi - psi)": math.tan(math.pi / 3 - 0.5),
        "sin(psi * cos(phi))": math.sin(0.25),
        "8 * radians(psi)": 4,
        "phi / 10": 6,
    }
    assert assert_values(expected, tmp_path, ANGLES) == []


def test_a_unit_that_may_be_misread_is_named(tmp_path):
    expected = {"cos(phi + 30)": math.cos(math.pi / 3 + 30), "2 * psi": math.degrees(1), "phi": 60}
    expected["cos(phi * sqrt(2))"] = math.cos(math.pi / 3 * math.sqrt(2))
    warnings = assert_values(expected, tmp_path, ANGLES)
    for warning, remedy in zip(warnings, ["cosd()", "radians(psi)", "given in deg", "cosd()"], strict=True):
        assert remedy in warning["message"]


@pytest.mark.parametrize(
    "formula, parameters, phrase",
    [
        ("1", {"h": 2, "w": "2h"}, "write `* h`"),
        ("1", {"w": "2 furlong"}, "unknown unit 'furlong'"),
        ("1", {"w": "2 %"}, "write 0.02"),
        ("1", {"w": "3 - j4"}, "is complex"),
        ("2-3", {}, "spaces round the minus sign"),
        ("1 + 62 mil", {}, "a name in [parameters]"),
        ("1/0", {}, "(it is inf)"),
    ],
)
def test_advice_keeps_the_meaning(formula, parameters, phrase, tmp_path):
    assert phrase in refusal(probed([formula], parameters), tmp_path)
