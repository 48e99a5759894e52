import json
import os
import subprocess

import h5py

from cases import DATA, refusal, run
from lib import solver
from validation.models import guide


def test_results_are_kept_and_an_unwritable_folder_is_found_before_stepping(tmp_path):
    results = solver.run(DATA / "open.toml", tmp_path / "out", settings={"run.steps": 5})
    assert "--overwrite" in refusal(DATA / "open.toml", tmp_path, action="run", ranks=2)
    with h5py.File(results.folder / "results.h5") as file:
        assert (file.attrs["format"], file.attrs["stop_reason"]) == (1, b"steps")
        assert b"steps = 5" in file["model/case"][()] and "yeenest_version" in file.attrs
    process = run(
        DATA / "open.toml", results.folder / "summary.json" / "below", ranks=2, settings={"run.steps": 10**6}
    )
    assert process.returncode == 2 and process.stderr.count("cannot write results here") == 1


def test_failure_on_one_rank_ends_all_with_one_message(tmp_path):
    # The second rank starts in another folder, where the case file is missing.
    solver.case_file(guide(), tmp_path)
    command = solver.command(["run", "case.toml", "-o", tmp_path / "out"])
    process = subprocess.run(
        [
            *solver.launcher(2)[:1],
            *solver.launcher(2)[3:],
            "-np",
            "1",
            "-wdir",
            tmp_path,
            *command,
            ":",
            "-np",
            "1",
            "-wdir",
            DATA,
            *command,
        ],
        capture_output=True,
        text=True,
        timeout=60,
    )
    assert process.returncode == 2 and process.stderr.count("error: case.toml: cannot be read") == 1


def test_launcher_of_another_mpi_is_detected(tmp_path):
    for rank, messages in (("0", 1), ("1", 0)):
        process = subprocess.run(
            solver.command(["run", DATA / "open.toml", "-o", tmp_path / "out"]),
            capture_output=True,
            text=True,
            env={**os.environ, "PMI_SIZE": "4", "PMI_RANK": rank},
        )
        assert (process.returncode, process.stderr.count("belongs to another MPI")) == (2, messages)
    assert not (tmp_path / "out").exists()


def test_models_past_the_limits_or_the_memory_are_refused_with_an_estimate(tmp_path):
    assert "TB of memory" in refusal(
        solver.INPUTS / "speed_box.toml", tmp_path, settings={"grid.cells": 20000}, action="run"
    )
    repeated = {**solver.box("pec", [0] * 3, [1] * 3), "repeat": {"count": [1000] * 3, "pitch": [1] * 3}}
    assert "1,000,000,000 items; the limit" in refusal(guide(object=[repeated]), tmp_path)


def test_slurm_example_requeues_itself_until_done(tmp_path):
    tools = tmp_path / "bin"
    tools.mkdir()
    for name, text in (
        ("scontrol", f'echo "$@" >> {tmp_path}/calls'),
        ("mpirun", 'exec "$@"'),
        ("srun", 'echo "$1" >> calls; shift; exec "$@"'),
    ):
        (tools / name).write_text(f"#!/bin/sh\n{text}\n")
        (tools / name).chmod(0o755)
    environment = {
        **os.environ,
        "PATH": f"{tools}:{os.environ['PATH']}",
        "YEENEST": str(solver.PROGRAM),
        "WALL_TIME": "1ms",
        "SLURM_JOB_ID": "7",
    }
    for launcher in ({}, {"LAUNCHER": "srun --mpi=pmix"}):
        subprocess.run(
            ["bash", solver.ROOT / "scripts" / "requeue.sbatch", DATA / "open.toml", tmp_path / "my results"],
            env={**environment, **launcher},
            cwd=tmp_path,
            check=True,
        )
    assert (tmp_path / "calls").read_text() == "requeue 7\n--mpi=pmix\n"
    assert json.loads((tmp_path / "my results" / "summary.json").read_text())["finished"]


def test_touchstone_file_of_the_users_own_is_kept(tmp_path):
    (tmp_path / "out").mkdir()
    (tmp_path / "out" / "ports.s2p").write_text("measured")
    assert "holds ports.s2p already" in refusal(DATA / "everything.toml", tmp_path, action="run")
    solver.output_of(run(DATA / "open.toml", tmp_path / "out"))
    assert (tmp_path / "out" / "ports.s2p").read_text() == "measured"


def test_overwriting_run_that_stops_early_leaves_no_results_of_the_old_model(tmp_path):
    solver.run(DATA / "everything.toml", tmp_path, settings={"run.steps": 5})
    assert run(DATA / "open.toml", tmp_path, "--overwrite", "--wall-time=1ms").returncode == 75
    assert sorted(path.name for path in tmp_path.glob("*.*")) == ["checkpoint.h5", "summary.json"]
