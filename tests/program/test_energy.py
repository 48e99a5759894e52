import numpy as np
import pytest

from cases import DATA, current, guide, refusal
from lib import solver
from lib.theory import C0

AUDIT = {"energy.audit": True, "energy.every": 5, "run.precision": "double"}


def imbalance(results):
    stored, supplied, dissipated, absorbed = (
        results[f"energy/{name}"] for name in ("stored", "supplied", "dissipated", "absorbed")
    )
    return abs(supplied - dissipated - absorbed - stored).max() / stored.max()


@pytest.mark.parametrize(
    "name, ranks, averaged",
    [
        ("oracle/case0.toml", 3, [0, 1]),
        ("oracle/case1.toml", 2, [0, 1]),
        ("oracle/case6.toml", 5, []),
        ("oracle/case15.toml", 4, []),
        ("open.toml", 3, [1, 2]),
    ],
)
def test_audit_balances(name, ranks, averaged, tmp_path):
    results = solver.run(DATA / name, tmp_path, ranks, AUDIT)
    peak = results["energy/stored"].max()
    assert results["energy/dissipated"][-1] > 1e-4 * peak
    assert (results["energy/absorbed"][-1] > 1e-5 * peak) == (name == "open.toml")
    assert imbalance(results) < 1e-11

    coarse, fine, stored, dissipated = (
        results[f"energy/interfaces/{term}"] / peak for term in ("into_coarse", "into_fine", "stored", "dissipated")
    )
    assert abs(fine).max(axis=0).min() > 1e-9
    assert abs(coarse + fine + stored + dissipated).max() < 1e-11
    assert abs(coarse + fine)[:, averaged].max(initial=0) < 1e-11
    assert min(stored.min(), np.diff(dissipated, axis=0).min()) > -1e-13
    assert (np.delete(stored, averaged, axis=1).max(axis=0) > 1e-9).all()


@pytest.mark.parametrize("ranks", [1, 3])
@pytest.mark.parametrize("wall", ["pec", "pmc"])
def test_singular_value_limit_matches_the_closed_forms(wall, ranks, tmp_path):
    cells, size = np.array([23, 14, 31]), np.array([1, 0.7, 1.3])
    case = {
        "grid": {"min": [0, 0, 0], "max": cells * size, "cells": cells},
        "boundary": dict.fromkeys("xyz", wall),
        "run": {"steps": 1},
    }
    factor = np.sin(np.pi * (cells - 1) / (2 * cells)) if wall == "pec" else 1
    root = solver.check(case, tmp_path, "--cfl", ranks=ranks)["regions"][0]
    assert root["singular_value_limit"] * C0 * np.linalg.norm(factor / size * 1e3) == pytest.approx(1, abs=1e-5)
    assert root["classical_limit"] * C0 * np.linalg.norm(1e3 / size) == pytest.approx(1, abs=1e-12)


def test_check_names_the_limiting_region_and_the_unproven_absorber():
    text = solver.output_of(solver.call(["check", DATA / "open.toml", "--cfl"], 2))
    assert "Region 'inner' limits the time step" in text
    assert "outside the proof" in next(line for line in text.splitlines() if line.startswith("absorber"))


def thin_cell_case():
    """One thin cell, which the classical limit is needlessly afraid of."""
    return {
        "grid": {"x": [0, 1, 2, 3, 3.1, 4.1, 5.1, 6.1], "y": list(range(7)), "z": list(range(7))},
        "source": [current("z", {"frequency": 30e9, "bandwidth": 20e9}, at=[3, 2, 2.5])],
        "run": {"steps": 20000},
    }


def test_singular_value_step_is_longer_stable_and_the_same_on_any_rank_count(tmp_path):
    default = solver.check(thin_cell_case(), tmp_path)["time_step"]
    one, three = (
        solver.run(thin_cell_case(), tmp_path / str(ranks), ranks, {"run.time_step": "singular_value"})
        for ranks in (1, 3)
    )
    assert one.summary["time_step"] == three.summary["time_step"] > 2 * default
    assert one["energy/stored"][-1] / one["energy/stored"][5] == pytest.approx(1, abs=1e-3)


def test_numeric_step_needs_the_singular_values_consent(tmp_path):
    limit = solver.check(thin_cell_case(), tmp_path, "--cfl")["regions"][0]["singular_value_limit"]
    assert (
        solver.check(thin_cell_case(), tmp_path, settings={"run.time_step": 0.999 * limit})["time_step"]
        == 0.999 * limit
    )
    message = refusal(thin_cell_case(), tmp_path, settings={"run.time_step": 1.001 * limit})
    assert "region 'root'" in message and f"{limit:.6g}"[:4] in message


def test_decay_ends_the_run(tmp_path):
    results = solver.run(guide(run={"decay": -50}, energy={"every": 10}), tmp_path, 2)
    level = 10 * np.log10(results["energy/stored"][-2:] / results["energy/stored"].max())
    assert results.summary["stop_reason"] == "decay"
    assert level[0] > -50 > level[1]


def test_charge_left_behind_is_reported_not_waited_for(tmp_path):
    case = guide(run={"decay": -60}, source=[current("x", {"bandwidth": 10e9}, at=[3.5, 4, 60])])
    summary = solver.run(case, tmp_path).summary
    assert summary["stop_reason"] == "energy_levelled_off"
    assert any("DC part" in warning for warning in summary["warnings"])


def test_non_finite_field_ends_the_run_with_its_step_and_place(tmp_path):
    case = guide(
        source=[current("x", {"bandwidth": 1e11, "delay": 0}, at=[3.5, 4, 90], amplitude=1e40)], run={"steps": 999}
    )
    process = solver.call(["run", solver.case_file(case, tmp_path), "-o", tmp_path], 3)
    assert process.returncode == 1
    assert process.stderr.count("not finite at step 8 near") == 1
    assert float(process.stderr.split("near [")[1].split("]")[0].split(",")[2]) == pytest.approx(90, abs=5)
    assert not (tmp_path / "results.h5").exists()
