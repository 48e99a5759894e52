import pytest

from cases import DATA, refusal
from lib import solver
from validation.models import guide


def test_help_version_and_usage_errors():
    assert "--overwrite" in solver.output_of(solver.call(["--help"]))
    assert solver.output_of(solver.call(["--version"])).startswith("yeenest 0.")
    for arguments in ([], ["rnu"], ["run"], ["run", "missing.toml"], ["check", DATA / "open.toml", "--overwrite"]):
        process = solver.call(arguments)
        assert (process.returncode, process.stderr[:7]) == (2, "error: ")


def test_meta_screen_has_the_papers_cells_and_step(tmp_path):
    report = solver.check(solver.INPUTS / "metascreen.toml", tmp_path)
    assert (report["cells"], report["time_step"]) == (1_323_672, 0.1362e-12)
    assert [item["code"] for item in report["diagnostics"]] == ["metal_loss_lost"]


@pytest.mark.parametrize("path", sorted(solver.INPUTS.glob("*.toml")), ids=lambda path: path.stem)
def test_every_input_is_valid(path, tmp_path):
    assert solver.check(path, tmp_path, "--ranks", 2)["cells"] > 0


def test_run_says_what_it_does_and_writes_its_summary(tmp_path):
    text = solver.output_of(solver.call(["run", DATA / "open.toml", "-o", tmp_path], 2))
    for phrase in ("cells  ", "time step", "steps  ", "cells per wavelength", "memory", "Mcells/s", " left", "energy"):
        assert phrase in text
    assert "\x1b" not in text
    results = solver.Results(tmp_path)
    assert {key: results.summary[key] for key in ("steps", "ranks", "stop_reason", "resumed_from_step")} == {
        "steps": 300,
        "ranks": 2,
        "stop_reason": "steps",
        "resumed_from_step": 0,
    }
    assert results["probes/electric/value"].shape == (301, 23)
    assert results["probes/magnetic/time"][0] == -results.summary["time_step"] / 2


def test_one_message_for_all_ranks_gives_file_line_key_and_remedy(tmp_path):
    path = tmp_path / "typo.toml"
    path.write_text((DATA / "open.toml").read_text().replace("pml_cells", "pml_cels"))
    message = refusal(path, tmp_path, ranks=3, action="run")
    assert f"{path}:14: boundary.pml_cels: unknown key; did you mean `pml_cells`?" in message
    assert not (tmp_path / "out").exists()


def test_more_ranks_than_cells_is_refused(tmp_path):
    case = {"grid": {"min": [0, 0, 0], "max": [1, 1, 1], "cells": [2, 2, 1]}, "run": {"steps": 1}}
    assert "cannot be cut into 5 ranks; use at most 4" in refusal(case, tmp_path, ranks=5, action="run")


@pytest.mark.parametrize(
    "setting, phrase",
    [
        ("material.board.epsilon=3", "did you mean `permittivity`?"),
        ("object.0.priority=3", "unknown key. The keys here are"),
        ("material.board.loss_tangent=0.01", "its keys are value, frequency"),
        ("Side=7", "write parameters.Side"),
        ("parameters.sied=7", "did you mean `side`?"),
        ("run.decay=1e-5", "is in dB"),
    ],
)
def test_slips_of_a_newcomer_get_their_remedy(setting, phrase, tmp_path):
    assert phrase in refusal(solver.INPUTS / "fss.toml", tmp_path, "--set", setting)


@pytest.mark.parametrize(
    "setting, phrase",
    [
        ("grid.cells.0=10000001", "gives 10000001 cells along x; it must give from 1 to the limit of 10000000"),
        ("grid.cells=[10000000,5000001,2]", "has 100000020000000 cells; the limit is 100000000000000"),
        ("probe.0.at.2=120.000001", "z = 120.000001 mm, and the grid runs from 0 mm to 120 mm"),
        ("source.0.max.2=19.999999", "19.999999 mm against 20 mm"),
        ("run.courant=1.0000001", "(it is 1.0000001)"),
        ("run.steps=100.0000001", "(it is 100.0000001)"),
        ("material.m.permittivity=9.9999999e-7", "from 1e-6 to 1e12 (it is 9.9999999e-07)"),
        ("object={shape='sphere',material='pec',center=[1,1,1],radius=-0.25}", "must be positive (it is -0.25)"),
        ("probe.0.frequencies={start=1,stop=2,points=1000001}", "1000001 values; the limit is 1000000"),
    ],
)
def test_refusal_gives_the_exact_figure_and_the_limit(setting, phrase, tmp_path):
    assert phrase in refusal(guide(), tmp_path, "--set", setting)
