import numpy as np
import pytest

from cases import DATA, refusal
from lib import solver
from lib.theory import C0
from validation.models import current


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


def test_subgrids_solved_side_by_side_have_their_closed_forms(tmp_path):
    """The largest takes two ranks, and the last waits for a second round."""
    boxes = [
        ([1, 1, 1], [9, 9, 9], 5),
        ([11, 1, 1], [13, 4, 3], 3),
        ([11, 6, 1], [14, 8, 4], 2),
        ([11, 1, 6], [13, 3, 9], 4),
    ]
    case = {
        "grid": {"min": [0] * 3, "max": [16, 10, 10], "cell_size": 1},
        "subgrid": [{"min": low, "max": high, "ratio": ratio} for low, high, ratio in boxes],
        "run": {"steps": 1},
    }
    regions = solver.check(case, tmp_path, "--cfl", ranks=4)["regions"]
    # With free edges on all sides, cubic cells of vacuum have just the classical limit.
    limits = [region["singular_value_limit"] * C0 * np.sqrt(3) * 1e3 for region in regions[1:]]
    assert limits == pytest.approx([1 / ratio for _, _, ratio in boxes], rel=1e-5)


def test_ranks_share_a_search_that_needs_every_cell(tmp_path):
    """The material's bound is below any of its cells, but for the one that lies in the last share."""
    case = {
        "grid": {"min": [0] * 3, "max": [72] * 3, "cell_size": 1},
        "material": {"rough": {"random": {"permittivity": [2, 9]}}, "light": {"permittivity": 2.000001}},
        "object": [solver.box("rough", [0] * 3, [72] * 3), solver.box("light", [71] * 3, [72] * 3)],
        "run": {"steps": 1},
    }
    one, three = (solver.check(case, tmp_path, ranks=ranks)["regions"][0]["classical_limit"] for ranks in (1, 3))
    assert one == three == pytest.approx(np.sqrt(2.000001 / 3) * 1e-3 / C0, rel=1e-12, abs=0)
