import numpy as np
import pytest

from cases import DATA, guide, refusal
from lib import solver, theory
from lib.solver import box


def test_help_version_and_usage_errors():
    assert "--overwrite" in solver.output_of(solver.call(["--help"]))
    assert solver.output_of(solver.call(["--version"])).startswith("yeenest 0.")
    for arguments in ([], ["rnu"], ["run"], ["run", "missing.toml"], ["check", DATA / "open.toml", "--overwrite"]):
        process = solver.call(arguments)
        assert (process.returncode, process.stderr[:7]) == (2, "error: ")


def test_meta_screen_has_the_papers_cells_and_step(tmp_path):
    report = solver.check(solver.INPUTS / "metascreen.toml", tmp_path)
    assert (report["cells"], report["time_step"], report["warnings"]) == (1_323_672, 0.1362e-12, [])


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


def subgrid(low, high, **keys):
    return {"min": low, "max": high, "ratio": 3, **keys}


@pytest.mark.parametrize(
    "keys, phrase",
    [
        ({"subgrid": [subgrid([2, 2, 8], [4, 4, 12])]}, "one cell from the absorber"),
        ({"subgrid": [subgrid([2, 2, 40], [4, 4, 44]), subgrid([4, 4, 44], [6, 6, 46])]}, "overlaps or touches"),
        (
            {"subgrid": [subgrid([2, 2, 40], [6, 6, 44]), subgrid([2, 3, 41], [4, 4, 42])]},
            "from the parent's interface",
        ),
        ({"subgrid": [subgrid([2, 2, 40], [4, 4, 44], ratio=2, interface="averaged")]}, "needs odd ratios"),
        ({"subgrid": [subgrid([2, 0, 40], [4, 4, 44])], "boundary": {"y": "periodic"}}, "one end of a periodic axis"),
        (
            {
                "subgrid": [subgrid([2, 2, 40], [4, 4, 44], interface="averaged")],
                "object": [box("pmc", [4, 4, 41], [5, 5, 42])],
            },
            "a pmc cell",
        ),
        ({"object": [box("pex", [0, 0, 0], [1, 1, 1])]}, 'did you mean "pec"'),
        ({"material": {"laser": {"conductivity": -1}}}, "gain"),
        ({"probe": [{"name": "p", "field": "Ex", "at": [1, 1, 121]}]}, "outside the grid"),
        ({"run": {}}, "nothing ends the run"),
    ],
)
def test_impossible_models_are_refused_by_name(keys, phrase, tmp_path):
    assert phrase in refusal(guide(**keys), tmp_path)


@pytest.mark.parametrize("low, high, warns", [(3, 4, False), (3 + 1 / 3, 3 + 2 / 3, True)])
def test_conforming_interface_warns_when_it_widens_metal(low, high, warns, tmp_path):
    case = guide(subgrid=[subgrid([2, 2, 40], [6, 6, 44])], object=[box("pec", [low, 4, 38], [high, 4, 42])])
    assert any("widens" in warning for warning in solver.check(case, tmp_path)["warnings"]) == warns


@pytest.mark.parametrize(
    "material",
    [
        {"permittivity": 5, "debye": [{"strength": 75, "relaxation_time": 8e-12}]},
        {"lorentz": [{"strength": 30, "frequency": 40e9, "linewidth": 1e9}]},
        {"permittivity": 2, "drude": [{"plasma_frequency": 300e9, "collision_frequency": 100e9}]},
    ],
    ids=["Debye", "Lorentz", "Drude"],
)
def test_cells_per_wavelength_count_the_poles(material, tmp_path):
    report = solver.check(guide(material={"m": material}, object=[box("m", [0, 0, 40], [8, 8, 50])]), tmp_path)
    index = np.sqrt(theory.permittivity(material, 22e9)).real
    assert report["cells_per_wavelength"] == pytest.approx(theory.C0 / 22e9 / index / 1e-3)
    assert any("cells per wavelength" in warning for warning in report["warnings"])


def test_cells_per_wavelength_count_the_densest_random_draw(tmp_path):
    case = guide(material={"m": {"random": {"permittivity": [1, 9]}}}, object=[box("m", [0, 0, 40], [8, 8, 50])])
    assert solver.check(case, tmp_path)["cells_per_wavelength"] == pytest.approx(theory.C0 / 22e9 / 3e-3)


@pytest.mark.parametrize("ranks, size", [(1, "4 GB"), (2, "2 GB"), (8, None)])
def test_traces_that_would_fill_a_ranks_memory_get_a_warning(ranks, size, tmp_path):
    line = {"name": "line", "field": "Ex", "from": [1, 1, 10.1], "to": [1, 1, 109.9], "points": 500}
    warnings = solver.check(guide(probe=[line], run={"steps": 10**6}), tmp_path, "--ranks", ranks)["warnings"]
    assert [f"a further {size} of memory" in warning for warning in warnings] == [True] * bool(size)
