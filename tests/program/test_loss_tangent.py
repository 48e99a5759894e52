"""The conductivity of a loss tangent, and the advice for a complex permittivity."""
import re
import shutil

import h5py
import numpy as np
import pytest

from cases import DATA, refusal, run
from lib import solver, theory
from lib.solver import box
from validation.models import SLAB_FREQUENCIES, slab_case

F = 10e9
TANGENT = {"loss_tangent": {"value": 0.02, "frequency": F}}
PER_PERMITTIVITY = 2 * np.pi * F * 8.8541878128e-12


def filled(material):
    return {
        "grid": {"min": [0, 0, 0], "max": [4, 4, 4], "cells": 4},
        "material": {"m": material},
        "object": [box("m", [0, 0, 0], [4, 4, 4])],
        "run": {"steps": 1},
    }


def conductivity(material, folder):
    process = solver.call(["preview", solver.case_file(filled(material), folder), "-o", folder])
    solver.output_of(process)
    with h5py.File(folder / "preview.h5") as file:
        return file["slices/z/0/conductivity"][()]


@pytest.mark.parametrize(
    "keys, whole",
    [
        ({}, 2),
        ({"debye": [{"strength": 70, "relaxation_time": 8e-12}]}, 2 + 70 / (1 + 2j * np.pi * F * 8e-12)),
        ({"lorentz": [{"strength": 3, "frequency": 2 * F, "linewidth": F}]}, 2 + 3 * 4 / (4 - 1 + 1j)),
        ({"lorentz": [{"strength": 3, "frequency": F}]}, 2),
        ({"drude": [{"plasma_frequency": F, "collision_frequency": F / 2}]}, 2 - 1 / (1 - 0.5j)),
        ({"drude": [{"plasma_frequency": 3 * F}]}, 2 - 9),
        ({"random": {"permittivity": [6, 10]}}, 8),
        ({"random": {"permittivity": [6, 10], "conductivity": [0, 0]}}, 8),
    ],
)
def test_loss_tangent_takes_the_whole_permittivity(keys, whole, tmp_path):
    expected = PER_PERMITTIVITY * abs(np.real(whole)) * 0.02
    assert conductivity({"permittivity": 2, **TANGENT, **keys}, tmp_path) == pytest.approx(expected, rel=1e-6)


def test_negative_real_part_is_named(tmp_path):
    report = solver.check(filled({**TANGENT, "drude": [{"plasma_frequency": 3 * F}]}), tmp_path)
    assert (
        "is -8 at 10 GHz" in {item["code"]: item["message"] for item in report["diagnostics"]}["negative_permittivity"]
    )


def test_slab_with_a_pole_has_the_loss_of_its_tangent(tmp_path):
    material = {"lorentz": [{"strength": 3, "frequency": 20 * F}], "loss_tangent": {"value": 0.2, "frequency": F}}
    case = {**slab_case(material, []), "s_parameters": {"frequencies": [F], "excite": 1}}
    exact = theory.slab((1 + 3 / (1 - 1 / 400)) * (1 - 0.2j), 4e-3, F)
    assert abs(solver.run(case, tmp_path)["s_parameters/s"][0, :, 0]) == pytest.approx(np.abs(exact), abs=0.005)


@pytest.mark.parametrize("text", ["4.4-0.088j", "4.4 - j0.088", "(4.4+0.088i)"])
def test_advice_for_a_complex_permittivity_keeps_its_loss(text, tmp_path):
    assert "permittivity = 4.4 and loss_tangent = { value = 0.02," in refusal(filled({"permittivity": text}), tmp_path)


def test_advice_for_a_metal_or_one_axis_gives_the_same_value(tmp_path):
    advice = refusal(filled({"permittivity": "-20+1.5j"}), tmp_path)
    collision, plasma = map(float, re.findall(r"_frequency = (\S+) f", advice))
    assert 1 - plasma**2 / (1 - 1j * collision) == pytest.approx(-20 - 1.5j)
    advice = refusal(filled({"permittivity": [2, 2, "3-0.5j"]}), tmp_path)
    assert float(re.search(r"add (\S+) S/m", advice)[1]) * F / 1e9 == pytest.approx(PER_PERMITTIVITY * 0.5)


def test_checkpoint_of_the_first_release_goes_on_with_its_own_loss_and_says_so(tmp_path):
    """Its case has a loss tangent with poles. test_restart.py compares the results."""
    case, out = DATA / "format1" / "case.toml", shutil.copytree(DATA / "format1" / "stopped", tmp_path / "out")
    other = run(case, out, "--restart", settings={"material.resonant.loss_tangent.value": 0.02})
    assert other.returncode == 2 and "other materials" in other.stderr
    for flag, is_earlier in (("--restart", True), ("--overwrite", False)):
        solver.output_of(run(case, out, flag))
        assert (
            "uncorrected_loss" in [item["code"] for item in solver.Results(out).summary["diagnostics"]]
        ) == is_earlier


def test_a_tangent_holds_over_its_band(tmp_path):
    """The only causal permittivity with one tangent at all frequencies is a power of i f."""
    f, tangent = SLAB_FREQUENCIES, 0.1
    material = {"permittivity": 4.4, "loss_tangent": {"value": tangent, "frequency": 1e9, "band": [1e9, 20e9]}}
    case = slab_case(material, [])
    (fit,) = solver.check(case, tmp_path)["material_fits"]
    assert fit["loss_error"] <= 0.02 and fit["poles"] <= 4
    angle = np.arctan(tangent)
    exact = np.array(theory.slab(4.4 / np.cos(angle) * (1j * f / 1e9) ** (-2 * angle / np.pi), 4e-3, f))
    exact = (exact * np.exp(-2j * np.pi * f * 4e-3 / theory.C0)).T
    s = solver.run(case, tmp_path, settings={"s_parameters.excite": [1]})["s_parameters/s"][:, :, 0]
    assert abs(s - exact).max() < 0.01
    assert (abs(s) ** 2).sum(axis=1) == pytest.approx((abs(exact) ** 2).sum(axis=1), abs=0.005)
    assert "for all axes" in refusal(case, tmp_path, settings={"material.slab.permittivity": [4, 4, 5]})
