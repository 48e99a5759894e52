"""The memory figure of `check`, and the refusal of a run that cannot fit."""
import re

import pytest

from benchmarks.memory import write_torus
from cases import dipole, refusal
from lib import solver
from validation.models import current, lumped_port

PROBE = {"name": "p", "field": "Ez", "from": [5, 5, 5], "to": [9, 9, 9]}
SUBGRIDS = {"min": [2] * 3, "max": [3] * 3, "ratio": 2, "repeat": {"count": [10, 10, 1], "pitch": [3] * 3}}


def cavity(cells=40, **extra):
    return {
        "grid": {"min": [0] * 3, "max": [40] * 3, "cells": cells},
        "source": [current("z", {"frequency": 5e9, "bandwidth": 2e9}, at=[20, 20, 20.5])],
        "run": {"steps": 10},
        **extra,
    }


def band(points):
    return {"start": 1e9, "stop": 2e9, "points": points}


@pytest.mark.parametrize(
    "case, key, expected",
    [
        # A complex number for each point and frequency.
        (cavity(probe=[{**PROBE, "points": 10**5, "frequencies": band(10**6)}]), "probe.0", 16 * 1e11),
        (cavity(probe=[{**PROBE, "points": 1000}], run={"steps": 10**9}), "probe.0", 8 * 1e12),
        (cavity(46400), "grid", 6 * 4 * 46400**3),
        # A time, four totals, and four terms of each subgrid.
        (cavity(subgrid=[SUBGRIDS], run={"steps": 10**10}, energy={"every": 1, "audit": True}), "energy", 405 * 8e10),
    ],
    ids=["spectra", "traces", "more rows than an int counts", "energy"],
)
def test_run_that_cannot_fit_is_refused_with_its_bytes_and_the_limit(case, key, expected, tmp_path):
    message = refusal(case, tmp_path, action="run")
    needed, limit = (int(digits.replace(",", "")) for digits in re.findall(r"\(([\d,]+) bytes\)", message))
    assert f" {key}: needs " in message
    assert limit < needed == pytest.approx(expected, rel=0.002)


def test_figure_past_the_largest_integer_stays_there(tmp_path):
    field = {"name": "f", "min": [0] * 3, "max": [40] * 3, "frequencies": band(10**6)}
    assert "over 9,223,372,036,854,775,807 bytes" in refusal(cavity(46400, field=[field]), tmp_path, action="run")


def test_steps_that_decay_may_cut_short_cost_nothing_in_advance(tmp_path):
    case = cavity(probe=[{**PROBE, "points": 1000}], run={"steps": 10**9, "decay": -60})
    report = solver.check(case, tmp_path)
    assert report["bytes_per_rank"] < 2 * 6 * 4 * 40**3
    assert "long_traces" in [item["code"] for item in report["diagnostics"]]


def test_first_rank_alone_holds_a_pattern(tmp_path):
    angles = {"start": 0, "stop": 180, "points": 5000}
    case = dipole(far_field={"frequencies": [4e9, 5e9], "theta": angles, "phi": angles})
    figures = [rank["bytes"] for rank in solver.check(case, tmp_path, "--ranks", 2)["partition"]]
    assert figures[0] == pytest.approx(5000**2 * 3 * 16, rel=0.01)
    assert figures[1] < figures[0] / 100


def test_ranks_take_turns_to_keep_the_traces_of_ports(tmp_path):
    ports = [lumped_port("z", [x, 5, 0], [x, 5, 1], 50) for x in range(2, 10)]
    case = cavity(source=[], port=ports, s_parameters={"frequencies": [5e9]}, run={"steps": 10**8})
    figures = [
        rank["bytes"]
        for rank in solver.check({**case, "energy": {"every": 10**8}}, tmp_path, "--ranks", 4)["partition"]
    ]
    # Four sums a step for two ports, and a copy of one port's while it is written.
    assert figures == pytest.approx([3 * 4 * 8e8] * 4, rel=0.001)


def test_mesh_is_counted_on_the_first_rank_alone(tmp_path):
    write_torus(tmp_path / "torus.stl", 20000)
    torus = {"shape": "mesh", "file": "torus.stl", "material": "pec"}
    case = cavity(10, object=[torus, {**torus, "second_rotation": [0, 0, 5]}])
    first, second = (rank["bytes"] for rank in solver.check(case, tmp_path, ranks=2)["partition"])
    # As it was read and turned, and each of those mended.
    assert 4 * 72 * 20000 < first < 6 * 72 * 20000
    assert second < 72 * 20000 / 10
