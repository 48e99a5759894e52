import numpy as np
import pytest

from cases import DATA, codes, message, refusal
from lib import solver, theory
from lib.solver import box
from validation import models
from validation.models import imbalance, lumped_port

FAULTS = DATA / "faults"


def wide_parts(*parts, **extra):
    """A strip 4 mm wide in a closed box, with parts across a gap in it."""
    return {
        "format": 2,
        "grid": {"min": [-3, -3, 0], "max": [11, 7, 4], "cell_size": 1},
        "object": [box("pec", [0, 0, 1], [3, 4, 1]), box("pec", [5, 0, 1], [8, 4, 1])],
        "lumped": [{"direction": "x", "min": [3, 0, 1], "max": [5, 4, 1], **part} for part in parts],
        "port": [lumped_port("z", [x, 0, 0], [x, 4, 1]) for x in (0, 8)],
        "s_parameters": {"frequencies": [2e7, 5e7, 8e9], "excite": [1]},
        "run": {"decay": -60},
        **extra,
    }


def test_capacitor_as_wide_as_its_trace_does_not_ring(tmp_path):
    """Above 1 GHz it is a short, so nothing tells the strip from one without a gap but the gap's inductance."""
    case = FAULTS / "sheet_capacitor_rings.toml"
    band = {"start": 1e9, "stop": 6e9, "points": 501}
    results = solver.run(case, tmp_path, 2, {"format": 2, "s_parameters": {"frequencies": band, "excite": [1]}})
    assert results.summary["steps"] < 8200 and codes(results.summary) == []
    s21 = results["s_parameters/s"][:, 1, 0]
    assert abs(s21).min() > 0.97 and abs(np.diff(s21, 2)).max() < 1e-4
    assert "joined = true" in message(solver.check(case, tmp_path), "part_not_joined")


@pytest.mark.parametrize("subgrid", [[], [{"min": [2, -1, 0], "max": [6, 5, 2], "ratio": 2}]], ids=["root", "subgrid"])
def test_joined_parts_on_one_gap_have_their_impedance_and_balance_the_audit(subgrid, tmp_path):
    parts = {"capacitance": 30e-12, "resistance": 300}, {"capacitance": 20e-12, "inductance": 5e-9, "resistance": 40}
    case = wide_parts(parts[0], {**parts[1], "connection": "series", "direction": "-x"}, subgrid=subgrid)
    results = solver.run(case, tmp_path, 3, {"energy.audit": True, "run.precision": "double"})
    s = 2j * np.pi * results["s_parameters/frequency"][:2]
    admittance = s * 30e-12 + 1 / 300 + 1 / (40 + s * 5e-9 + 1 / (s * 20e-12))
    assert results["s_parameters/s"][:2, 1, 0] == pytest.approx(100 / (100 + 1 / admittance), abs=0.01)
    assert imbalance(results) < 1e-11


def test_part_that_cannot_be_joined_says_why(tmp_path):
    case = wide_parts({"capacitance": 1e-10}, subgrid=[{"min": [2, 2, 0], "max": [6, 6, 2], "ratio": 2}])
    assert "meets the interface" in message(solver.check(case, tmp_path), "part_not_joined")
    assert "cannot be joined" in refusal(case, tmp_path, settings={"lumped.0.joined": True})
    assert "part_not_joined" not in codes(solver.check(case, tmp_path, settings={"lumped.0.joined": False}))
    overlapping = wide_parts({"capacitance": 1e-10}, {"capacitance": 1e-10, "max": [5, 2, 1]})
    assert "shares some of its edges" in message(solver.check(overlapping, tmp_path), "part_not_joined")


@pytest.mark.parametrize("case_format", [1, 2])
def test_turned_port_gives_the_phase_of_the_line(case_format, tmp_path):
    case, coarser = FAULTS / "port_polarity.toml", {"grid.cell_size": [0.5, 0.25, 0.25]}
    assert 'direction = "-z"' in message(
        solver.check(case, tmp_path, settings={"format": case_format}), "ports_opposed"
    )
    results = solver.run(case, tmp_path, 2, {"format": case_format, "port.1.direction": "-z", **coarser})
    assert "ports_opposed" not in codes(results.summary)
    expected = np.exp(-2j * np.pi * 1e9 * 30e-3 / theory.C0)
    assert results["s_parameters/s"][0, [1, 0], [0, 1]] == pytest.approx(expected, abs=0.06)


@pytest.mark.parametrize("kind", ["lumped", "plane"])
def test_turning_a_port_changes_the_sign_of_its_transmission_alone(kind, tmp_path):
    case = wide_parts({"resistance": 50}) if kind == "lumped" else models.slab_case(models.SLABS["dielectric"], [])
    case["s_parameters"].pop("excite", None)
    s = solver.run(case, tmp_path)["s_parameters/s"]
    turned = solver.run(case, tmp_path, settings={"port.1.direction": "-" + case["port"][1]["direction"]})
    assert abs(s[:, 1, 0]).max() > 0.1
    assert turned["s_parameters/s"] == pytest.approx(s * [[1, -1], [-1, 1]], abs=1e-12)
