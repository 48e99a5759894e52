import numpy as np
import pytest

from cases import DATA
from lib import solver
from lib.solver import box
from validation.models import RULES, current, guide, imbalance


AUDIT = {"energy.audit": True, "energy.every": 5, "run.precision": "double"}


@pytest.mark.parametrize(
    "name, ranks, averaged",
    [
        ("oracle/case0.toml", 3, [0, 1]),
        ("oracle/case1.toml", 2, [0, 1]),
        ("oracle/case6.toml", 5, []),
        ("oracle/case15.toml", 4, []),
        ("oracle/local1.toml", 3, []),
        ("oracle/local15.toml", 1, []),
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
    assert process.stderr.count("not finite at step 1 near") == 1
    assert float(process.stderr.split("near [")[1].split("]")[0].split(",")[2]) == pytest.approx(90, abs=5)
    assert not (tmp_path / "results.h5").exists()


def test_audit_balances_with_poles_ports_and_parts_on_both_kinds_of_interface(tmp_path):
    results = solver.run(DATA / "everything.toml", tmp_path, 3, {"run.precision": "double"})
    for group in ("energy", "port2/energy"):
        assert imbalance(results, group) < 1e-11
        terms = [results[f"{group}/interfaces/{term}"] for term in ("into_coarse", "into_fine", "stored", "dissipated")]
        assert abs(terms[1]).max(axis=0).min() > 1e-9 * results[f"{group}/stored"].max()
        assert abs(sum(terms)).max() < 1e-11 * results[f"{group}/stored"].max()


@pytest.mark.parametrize("rule", RULES)
def test_undamped_poles_of_any_strength_keep_their_energy(rule, tmp_path):
    poles = {
        "drude": [{"plasma_frequency": 1e13}],
        "lorentz": [{"strength": 50, "frequency": 2e12}, {"strength": 2, "frequency": 3e9}],
    }
    places = {"air": 3 - 5 / 3, "poles": 3 + 5 / 3}  # equally far from the source
    results = solver.run(
        solver.INPUTS / "modes.toml",
        tmp_path,
        settings={
            "material.poles": poles,
            "object": [box("poles", [4, 1, 1], [6, 4, 3])],
            "subgrid.0.interface": rule,
            "run.precision": "double",
            "energy.every": 1000,
            "probe": [{"name": name, "field": "Ez", "at": [x, 3, 2.5]} for name, x in places.items()],
        },
    )
    stored = results["energy/stored"]
    assert stored[1:] / stored[1] == pytest.approx(1, abs=1e-10)
    # Vacuum keeps its energy too. The Drude pole has a permittivity near -1e7 in the band, and keeps the field out.
    assert abs(results.trace("poles")).max() < 1e-3 * abs(results.trace("air")).max()
