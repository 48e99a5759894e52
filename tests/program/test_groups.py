"""Passes that are stepped side by side, and the time that their results take. test_angles.py and test_sweep.py have
wavevectors and points."""
import os
import signal

from cases import refusal, run
from lib import solver
from test_restart import EVERYTHING, assert_same, ranks_of, start, wait_for

ENDLESS = {"run.steps": 10**6, "checkpoint.every": 40, "field": []}


def checkpoints_in(folder):
    return sorted(path.name for path in folder.glob("checkpoint*"))


def test_groups_that_stop_resume_and_lengthen_give_the_bits_of_one_rank(tmp_path):
    short = {"run.steps": 210, "energy.audit": False, "checkpoint.every": 10**6}
    longer, out = {**short, "run.steps": 230}, tmp_path / "out"
    assert run(EVERYTHING, out, "--groups=2", "--wall-time=1ms", ranks=3, settings=short).returncode == 75
    assert checkpoints_in(out) == ["checkpoint.fields2.h5", "checkpoint.h5"]
    solver.output_of(run(EVERYTHING, out, "--restart", settings=short))
    assert solver.Results(out).summary["resumed_from_step"] == 200
    solver.output_of(run(EVERYTHING, out, "--restart", "--groups=2", ranks=2, settings=longer))
    assert checkpoints_in(out) == ["checkpoint.h5", "checkpoint.pass1.h5"]
    assert [solver.Results(out).summary[key] for key in ("groups", "resumed_from_step", "steps")] == [2, 210, 230]
    assert_same(out, solver.run(EVERYTHING, tmp_path / "whole", 1, longer).folder)


def test_signal_to_one_rank_and_an_error_in_one_group_stop_all_groups(tmp_path):
    process = start(EVERYTHING, tmp_path, 3, ENDLESS, "--groups=auto")
    wait_for(lambda: all((tmp_path / f"checkpoint.fields{n}.h5").exists() for n in (1, 2)), process)
    os.kill(sorted(ranks_of(process))[1], signal.SIGUSR1)
    assert process.communicate(timeout=60)[1].count("Stopped by signal") == 1 and process.returncode == 75
    assert checkpoints_in(tmp_path) == ["checkpoint.fields2.h5", "checkpoint.h5"]

    first, second = ((tmp_path / name).read_bytes() for name in ("checkpoint.h5", "checkpoint.fields2.h5"))
    (tmp_path / "checkpoint.fields2.h5.partial" / "in the way").mkdir(parents=True)
    process = start(EVERYTHING, tmp_path, 2, ENDLESS, "--groups=2", "--restart")
    errors = process.communicate(timeout=60)[1]
    assert process.returncode == 1 and errors.count("error: ") == 1 and "checkpoint.fields2.h5" in errors
    assert (tmp_path / "checkpoint.fields2.h5").read_bytes() == second
    assert (tmp_path / "checkpoint.fields1.h5").read_bytes() != first


def test_check_splits_the_ranks_where_halos_outweigh_the_work_and_the_memory_allows(tmp_path):
    def choice(*flags, steps=10**4):
        return solver.check(EVERYTHING, tmp_path, *flags, settings={"run.steps": steps})["rank_groups"]

    assert choice("--ranks=200")["groups"] == 2
    assert choice("--ranks=200", steps=10)["groups"] == 1
    assert choice("--ranks=200", "--groups=9", steps=10)["groups"] == 2
    assert "at least 1" in refusal(EVERYTHING, tmp_path, "--groups=0")

    # The machine has room for one pass, and not for two.
    memory = os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGESIZE")
    case = {
        "grid": {"min": [0] * 3, "max": [1e3] * 3, "cells": round((0.7 * memory / 24) ** (1 / 3))},
        "port": [{"type": "lumped", "direction": "z", "min": [x, 500, 0], "max": [x, 500, 20]} for x in (300, 700)],
        "s_parameters": {"frequencies": [1e9]},
        "run": {"steps": 10},
    }
    limited = solver.check(case, tmp_path, "--groups=2", ranks=2)["rank_groups"]
    assert (limited["groups"], limited["limited_by_memory"]) == (1, True)


def test_far_field_that_cannot_end_in_time_is_not_begun(tmp_path):
    few = {"run.steps": 10}
    angles = {f"far_field.{name}": {"start": 0, "stop": 90, "points": 4000} for name in ("theta", "phi")}
    many = {**few, **angles}
    assert run(EVERYTHING, tmp_path / "out", "--wall-time=20s", settings=many).returncode == 75
    message = refusal(EVERYTHING, tmp_path, "--restart", "--wall-time=20s", settings=many, action="run")
    assert "the far field takes about" in message
    solver.output_of(run(EVERYTHING, tmp_path / "out", "--restart", "--wall-time=20s", settings=few))
    assert solver.Results(tmp_path / "out").summary["cells_per_second"] == 0


def test_finished_passes_alone_resume_and_keep_where_the_energy_climbs(tmp_path):
    ports = [
        {"type": "lumped", "direction": "z", "min": [x, 0, 40], "max": [x, 0, 50], "impedance": 1e5} for x in (0, 50)
    ]
    case = {
        "length_unit": "nm",
        "grid": {"min": [-300, 0, -200], "max": [300, 10, 200], "cell_size": 10},
        "boundary": {"x": "pml", "y": "periodic", "z": "pml"},
        "material": {"silver": {"drude": [{"plasma_frequency": 1.5e15, "collision_frequency": 5e12}]}},
        "object": [solver.box("silver", [-300, 0, 0], [300, 10, 20])],
        "port": ports,
        "s_parameters": {"frequencies": [7e14, 8e14, 9e14]},
        "energy": {"every": 50},
        "checkpoint": {"every": []},
        "run": {"steps": 2000},
    }
    out = tmp_path / "out"
    warnings = solver.run(case, out).summary["warnings"]
    assert "most near" in " ".join(warnings)
    (out / "checkpoint.h5").unlink()
    solver.output_of(run(out / "case.toml", out, "--restart"))
    assert solver.Results(out).summary["warnings"] == warnings
