import ctypes
import fcntl
import json
import os
import random
import re
import shutil
import signal
import subprocess
import time
from pathlib import Path

import h5py
import numpy as np
import pytest

from cases import DATA, lit, refusal, run
from lib import solver
from validation import models
from validation.failing_disk import FailingDisk
from yeenest_plot.regions import regions_of


EVERYTHING = DATA / "everything.toml"


def contents(folder):
    """The bytes of every number that a run has stored."""
    found = {path.name: path.read_bytes() for path in folder.glob("ports.s*p")}
    found["figures"] = solver.Results(folder).summary["figures"]
    for path in [folder / "results.h5", *folder.glob("fields/*.h5")]:
        with h5py.File(path) as file:

            def add(name, item):
                if isinstance(item, h5py.Dataset) and name != "model/case":
                    found[f"{path.name}/{name}"] = (
                        (item[()] + 0).tobytes() if item.dtype.kind != "S" else item[()].tobytes()
                    )

            file.visititems(add)
    return found


def assert_has_signals(folder):
    """Two runs that stay at zero, or end in NaN, are the same too."""
    pattern = r"energy/stored|probes/.*/(value|spectrum)|ports/\d+/\w+|s_parameters/s|far_field/(gain|rcs)"
    pattern += "|resonances/(frequency|amplitude)"
    with h5py.File(folder / "results.h5") as file:
        names = []
        file.visit(names.append)
        signals = {name: file[name][()] for name in names if re.fullmatch(rf"(port\d+/)?({pattern})", name)}
    assert len(signals) > 1
    assert [name for name, values in signals.items() if not (np.isfinite(values).all() and values.any())] == []


def assert_same(folder, expected):
    assert_has_signals(expected)
    ours, theirs = contents(folder), contents(expected)
    assert ours.keys() == theirs.keys()
    assert [name for name in ours if ours[name] != theirs[name]] == []


def three_dipoles():
    """Two ports and a lumped part, with no audit and no monitor that shortens a batch of steps. Each pins a few rows,
    and the rows around them run ahead. They lie apart along all three axes, so that they share no row, whichever way
    the rows run. On up to four ranks, each rank keeps an axis that is not cut. Port 2 lies in a subgrid."""
    gaps = [([x, y, z], [x, y, z + 1]) for x, y, z in ((8, 9, 8), (25, 27, 20), (15, 17, 13))]
    arms = [([x, y, z + start], [x, y, z + start + 2]) for (x, y, z), _ in gaps for start in (-2, 1)]
    return {
        "grid": {"min": [0, 0, 0], "max": [32, 34, 29], "cell_size": 1},
        "boundary": {**models.OPEN, "pml_cells": 4},
        "subgrid": [{"min": [24, 26, 17], "max": [26, 28, 24], "ratio": 2}],
        "object": [solver.box("pec", *arm) for arm in arms],
        "port": [models.lumped_port("z", *gap) for gap in gaps[:2]],
        "lumped": [{"direction": "z", "min": gaps[2][0], "max": gaps[2][1], "resistance": 200, "inductance": 2e-9}],
        "s_parameters": {"frequencies": [15e9, 25e9], "waveform": {"frequency": 20e9, "bandwidth": 15e9}},
        "energy": {"every": 70},
        "run": {"steps": 350},
    }


def coupled_strips():
    """Each rank has a part of the wide capacitors, of which one takes sub-steps. The spectra end the run."""
    band = [8e9, 20e9]
    strips = [([x, -3, 1], [x + 3, 3, 1]) for x in (-5, -1, 3)]
    return {
        "format": 2,
        "grid": {"min": [-12, -9, 0], "max": [12, 9, 10], "cell_size": 1},
        "boundary": {**models.OPEN, "z": ["pec", "pml"], "pml_cells": [[3, 4], 3, 4]},
        "subgrid": [{"min": [0, -4, 0], "max": [4, 4, 2], "ratio": 2, "substeps": 2}],
        "material": {"plasma": {"drude": [{"plasma_frequency": 30e9, "collision_frequency": 5e9}]}},
        "object": [solver.box("plasma", [-12, -2, 3], [0, 2, 4]), *(solver.box("pec", *strip) for strip in strips)],
        "lumped": [{"direction": "x", "min": [x, -3, 1], "max": [x + 1, 3, 1], "capacitance": 2e-12} for x in (-2, 2)],
        "port": [models.lumped_port(way, [x, -3, 0], [x, 3, 1]) for way, x in (("z", -5), ("-z", 6))],
        "s_parameters": {"frequencies": band, "amplitudes": [1, 0.5], "phases": [0, 70]},
        "far_field": {"frequencies": band, "theta": [30], "phi": [0], "points": [[20, 5, 30]]},
        "probe": [{"name": "p", "field": "Hy", "from": [-4, 0, 2], "to": [4, 0, 2], "points": 30, "frequencies": band}],
        "field": [{"name": "f", "components": "Ez", "min": [-6, -6, 2], "max": [6, 6, 2], "frequencies": band}],
        "energy": {"every": 30},
        "run": {"decay": -20, "tolerance": 0.002},
    }


def ringing_box():
    """A table and a Gaussian's derivative drive it, and the probes lie on several ranks and in a subgrid."""
    table = {"shape": "table", "samples": [[0, 0], [20e-12, 1], [60e-12, -1], [80e-12, 0]], "delay": 0.35e-9}
    return {
        "format": 2,
        "grid": {"min": [0, 0, 0], "max": [20, 16, 2], "cell_size": 1},
        "subgrid": [{"min": [3, 3, 0], "max": [9, 8, 2], "ratio": 2, "substeps": 2}],
        "source": [
            models.current("z", table, min=[5, 5, 0], max=[5, 5, 2]),
            models.current("z", {"shape": "gaussian_derivative", "bandwidth": 10e9}, min=[14, 9, 0], max=[14, 9, 2]),
        ],
        "probe": [
            {"name": name, "field": name, "from": [1, 2, 1], "to": [19, 13, 1], "points": 9} for name in ("Ez", "Hx")
        ],
        "resonances": {"min": 8e9, "max": 22e9},
        "run": {"steps": 700},
    }


WEDGE = {"shape": "mesh", "file": str(DATA / "wedge.obj"), "material": "pec"}

FEATURES = {
    "a table, a derivative and resonances": (ringing_box(), {}),
    "plane wave of a sine, through a subgrid": (
        lit(subgrid=[{"min": [-1] * 3, "max": [2] * 3, "ratio": 2, "substeps": 2}]),
        {"source.0.waveform": {"shape": "sine", "frequency": 15e9, "ramp": 0.4e-9}, "run": {"steps": 500}},
    ),
    "lumped ports among rows that run ahead": (three_dipoles(), {}),
    "ports, poles, parts, far field, fields and audit": (EVERYTHING, {}),
    "periodic nested subgrids in double": (DATA / "open.toml", {"run.precision": "double", "run.steps": 500}),
    "plane wave and cross-section": (
        lit(far_field={"frequencies": [15e9]}, object=[solver.box("pec", [-1] * 3, [2] * 3)]),
        {"run": {"steps": 500, "courant": 0.4}},
    ),
    "sub-steps with all that they can hold": (DATA / "local_steps.toml", {}),
    "sub-steps across a periodic seam": (
        models.slab_case(models.SLABS["Drude"], [{**models.slab_subgrid("in", "conforming"), "substeps": 4}]),
        {"run.decay": -30},
    ),
    "joined parts, passive walls and a tolerance": (coupled_strips(), {}),
    "wave ports": (DATA / "wave_ports.toml", {"energy.audit": False, "run.steps": 220}),
    "ports that are driven together": (coupled_strips(), {"s_parameters.together": True}),
    "a mesh that the ranks share, and a turned copy": (
        lit(object=[WEDGE, {**WEDGE, "second_rotation": [10, 20, 170]}], mesh={"metal": "conformal"}),
        {"run": {"steps": 500}},
    ),
    "Bloch walls": (DATA / "bloch.toml", {"energy.audit": False, "run.steps": 500}),
    "plane ports and decay": (models.slab_case(models.SLABS["Drude"], []), {"run.decay": -30}),
}


@pytest.mark.parametrize("feature", FEATURES)
def test_run_resumed_on_other_rank_counts_is_bit_identical(feature, tmp_path):
    case, settings = solver.case_file(FEATURES[feature][0], tmp_path), FEATURES[feature][1]
    solver.run(case, tmp_path / "whole", 1, settings)
    for leg in range(30):
        process = run(
            case, tmp_path / "legs", "--restart", "--wall-time=1ms", ranks=[3, 1, 4, 2][leg % 4], settings=settings
        )
        if process.returncode != 75:
            break
        assert not (tmp_path / "legs" / "results.h5").exists()
    assert (process.returncode, leg >= 2) == (0, True), process.stderr
    assert solver.Results(tmp_path / "legs").summary["resumed_from_step"] > 0
    assert_same(tmp_path / "legs", tmp_path / "whole")
    assert not list((tmp_path / "legs").glob("checkpoint*"))


def test_rows_that_run_ahead_of_lumped_ports_change_no_bit(tmp_path):
    """The audit keeps all rows at one step. A fault of running ahead could be the same on every rank count."""
    in_step = solver.run(three_dipoles(), tmp_path / "in step", 1, {"energy.audit": True})
    assert_has_signals(in_step.folder)
    expected = contents(in_step.folder)
    for ranks in (1, 2, 3):
        ours = contents(solver.run(three_dipoles(), tmp_path / str(ranks), ranks).folder)
        assert {"ports.s2p", "results.h5/port2/ports/1/current", "results.h5/energy/stored"} <= ours.keys()
        assert [name for name in ours if ours[name] != expected[name]] == ["results.h5/model/fingerprint"]


def test_finished_run_can_be_lengthened_but_not_shortened(tmp_path):
    solver.run(EVERYTHING, tmp_path / "whole")
    solver.run(EVERYTHING, tmp_path / "out", 2, {"run.steps": 233, "checkpoint.every": "1 h"})
    assert "before the checkpoint's step 233" in refusal(
        EVERYTHING, tmp_path, "--restart", settings={"run.steps": 9}, action="run"
    )
    solver.output_of(run(EVERYTHING, tmp_path / "out", "--restart", ranks=3))
    assert_same(tmp_path / "out", tmp_path / "whole")


def start(case, folder, ranks, settings, *flags):
    return subprocess.Popen(
        solver.command(["run", case, "-o", folder, "--quiet", *flags], ranks, settings),
        stdin=subprocess.DEVNULL,
        stderr=subprocess.PIPE,
        text=True,
    )


def wait_for(condition, process):
    deadline = time.monotonic() + 120
    while not condition():
        assert process.poll() is None and time.monotonic() < deadline
        time.sleep(0.0003)


def ranks_of(process):
    return [
        int(pid)
        for task in Path(f"/proc/{process.pid}/task").iterdir()
        for pid in (task / "children").read_text().split()
    ]


def test_rank_killed_at_twenty_random_moments_always_leaves_a_run_that_resumes(tmp_path):
    settings, moments, out = {"run.steps": 10**6, "checkpoint.every": 50}, random.Random(1), tmp_path / "out"
    during_writes = 0
    for kill in range(20):
        draft = out / "checkpoint.h5.partial"
        draft.unlink(missing_ok=True)
        process = start(DATA / "open.toml", out, 2 + kill % 2, settings, "--restart")
        if kill == 10:  # a slow disk may not have finished any checkpoint so far
            wait_for((out / "checkpoint.h5").exists, process)
        wait_for(draft.exists, process)
        time.sleep(moments.uniform(0, 0.04) * (kill % 3 > 0))
        os.kill(moments.choice(ranks_of(process)), signal.SIGKILL)
        process.communicate(timeout=60)
        assert process.returncode != 0
        during_writes += draft.exists()
    assert during_writes > 0
    with h5py.File(out / "checkpoint.h5") as file:
        length = {"run.steps": file["place"][2] + 100}
    solver.run(DATA / "open.toml", tmp_path / "whole", 1, length)
    solver.output_of(run(DATA / "open.toml", out, "--restart", ranks=2, settings=length))
    assert solver.Results(out).summary["resumed_from_step"] > 0
    assert_same(out, tmp_path / "whole")


def test_lock_that_a_killed_rank_left_in_open_mpi_does_not_hang_the_next_run(tmp_path):
    """The lock is named after the file and is common to the machine, so this takes a file that few tests write."""
    lock, library = b"OMPIO_preview.h5.partial", ctypes.CDLL(None)
    case = {"grid": {"min": [0, 0, 0], "max": [4, 4, 4], "cell_size": 1}, "run": {"steps": 10}}
    command = solver.command(["preview", solver.case_file(case, tmp_path), "-o", tmp_path / "out"], 2)
    library.sem_open(lock, os.O_CREAT, 0o600, 0)
    try:
        solver.output_of(solver.execute(["timeout", 60, *command]))
    finally:
        library.sem_unlink(lock)
    assert (tmp_path / "out" / "preview.h5").exists()


@pytest.mark.parametrize("ranks, sent", [(2, signal.SIGUSR1), (1, signal.SIGINT)])
def test_signal_stops_the_run_with_a_checkpoint_and_no_partial_file(ranks, sent, tmp_path):
    process = start(DATA / "open.toml", tmp_path, ranks, {"run.steps": 10**6, "checkpoint.every": 1000})
    wait_for((tmp_path / "checkpoint.h5").exists, process)
    assert "another run is writing" in run(DATA / "open.toml", tmp_path, "--overwrite").stderr
    process.send_signal(sent)
    assert "add --restart" in process.communicate(timeout=60)[1]
    assert process.returncode == 75
    assert sorted(path.name for path in tmp_path.iterdir()) == ["checkpoint.h5", "summary.json"]
    assert solver.Results(tmp_path).summary["stop_reason"] == "signal"


@pytest.fixture
def stopped(tmp_path):
    assert run(DATA / "open.toml", tmp_path / "out", "--wall-time=1ms").returncode == 75
    return tmp_path / "out" / "checkpoint.h5"


def test_damaged_or_foreign_checkpoint_is_refused_with_the_cause_and_kept(stopped, tmp_path):
    def resume(**options):
        return refusal(DATA / "open.toml", tmp_path, "--restart", action="run", **options)

    good = stopped.read_bytes()
    assert "pass --restart" in refusal(DATA / "open.toml", tmp_path, action="run")
    assert "different model, with other materials" in resume(settings={"material.substrate.conductivity": 0.3}, ranks=2)
    assert "different model, with other settings" in resume(settings={"mesh.metal": "conformal"})
    with h5py.File(stopped) as file:
        in_fields, in_keys = (file[name].id.get_offset() + 5 for name in ("fields", "interface/values/keys"))
    in_header, in_table = 100, len(good) - 40

    def flipped(place):
        return good[:place] + bytes([good[place] ^ 1]) + good[place + 1 :]

    for damaged, cause in [
        (good[:-1000], "cut off"),
        (b"", "cut off"),
        (good[:-16] + b"\3" + good[-15:], "has format 3"),
        *((flipped(place), "checksum") for place in (in_header, in_fields, in_keys, in_table)),
    ]:
        stopped.write_bytes(damaged)
        assert cause in resume(ranks=2)
        assert stopped.read_bytes() == damaged


def test_folder_that_another_machine_holds_is_refused_until_its_lock_is_gone(tmp_path):
    """Of a job elsewhere, only the record lock is seen. A job that is killed leaves the file without it."""
    short, path = {"run.steps": 1}, tmp_path / ".yeenest.lock"
    with open(path, "w") as file:
        fcntl.lockf(file, fcntl.LOCK_EX)
        assert "another run is writing" in run(DATA / "open.toml", tmp_path, settings=short).stderr
    assert path.exists()
    solver.output_of(run(DATA / "open.toml", tmp_path, settings=short))
    assert not path.exists()


@pytest.mark.parametrize("ranks", [1, 3])
def test_full_disk_is_one_error_that_leaves_the_last_checkpoint_usable(ranks, stopped):
    good, limit = stopped.read_bytes(), f"--fsize={stopped.stat().st_size // 2}"
    command = solver.command(
        ["run", DATA / "open.toml", "-o", stopped.parent, "--restart", "--set=checkpoint.every=50"]
    )
    # A bound on the size of files fails writes as a full disk does; shared memory is a file too, so it is left out.
    process = subprocess.run(
        [*solver.launcher(ranks), "prlimit", limit, *command],
        capture_output=True,
        text=True,
        timeout=120,
        env={**os.environ, "OMPI_MCA_btl": "self,tcp", "OMPI_MCA_btl_tcp_if_include": "lo", "PMIX_MCA_gds": "hash"},
    )
    assert process.returncode == 1, process.stderr
    assert process.stderr.count("error: ") == 1 and "last checkpoint is intact" in process.stderr
    assert stopped.read_bytes() == good and not list(stopped.parent.glob("*.partial"))
    solver.output_of(run(DATA / "open.toml", stopped.parent, "--restart"))


def test_stored_files_of_format_1_still_open(tmp_path):
    """The stored results are of the whole run, and the stored checkpoint is from the middle of its second pass."""
    stored = DATA / "format1"
    shutil.copytree(stored / "stopped", tmp_path / "out")
    solver.output_of(run(stored / "case.toml", tmp_path / "out", "--restart", ranks=2))
    resumed, finished = solver.Results(tmp_path / "out"), solver.Results(
        shutil.copytree(stored / "finished", tmp_path / "old")
    )
    assert resumed.summary["resumed_from_step"] == 200
    for name in (
        "s_parameters/s",
        "port2/probes/line/value",
        "port2/far_field/gain",
        "port2/fields/cut/regions/feed/Ez",
        "port2/energy/supplied",
    ):
        assert resumed[name] == pytest.approx(finished[name], abs=1e-4 * np.nanmax(abs(finished[name])), nan_ok=True)
    subprocess.run([solver.ROOT / "scripts" / "yeenest-plot", finished.folder], check=True)
    assert (finished.folder / "smith.png").exists()


@pytest.mark.parametrize("folder", ["format2", "links", "absorber", "terminations", "quadrature", "records"])
def test_stored_case_of_format_2_still_resumes(folder, tmp_path):
    stored = solver.Results(DATA / folder)
    shutil.copy(stored.folder / "checkpoint.h5", tmp_path)
    solver.output_of(run(stored.folder / "case.toml", tmp_path, "--restart", ranks=2))
    resumed = solver.Results(tmp_path)
    assert resumed.summary["resumed_from_step"] == 100
    assert resumed.trace("p") == pytest.approx(stored.trace("p"), abs=1e-4 * abs(stored.trace("p")).max())


@pytest.mark.parametrize("name", ["list.h5", "rows.h5"])
def test_stored_traces_of_orders_still_resume(name, tmp_path):
    stored = solver.Results(DATA / "orders")
    shutil.copy(stored.folder / name, tmp_path / "checkpoint.h5")
    solver.output_of(run(stored.folder / "case.toml", tmp_path, "--restart", ranks=3))
    resumed = solver.Results(tmp_path)
    assert resumed.summary["resumed_from_step"] > 0
    assert resumed["s_parameters/s"] == pytest.approx(stored["s_parameters/s"], abs=1e-4, nan_ok=True)


def test_stored_results_with_packed_subgrids_still_open():
    with h5py.File(DATA / "records" / "results.h5") as file:
        inner = regions_of(file["fields/f"])["inner"]
        assert inner["x"] * 1e3 == pytest.approx(np.linspace(1.5, 2, 4))
        assert inner["Ez"].shape == (1, 1, 3, 3) and (abs(inner["Ez"][0]) > 0).all()


def test_disk_that_fails_once_never_costs_the_last_checkpoint(tmp_path):
    """Each kind of call, on the root and on another rank; scripts/validate tries them all."""
    disk = FailingDisk(tmp_path / "disk", 2)
    last = {(call.rank, call.kind, call.file): call for call in disk.prepare()}
    old, new = "checkpoint.h5", "checkpoint.h5.partial"
    kinds = [(0, "pread", new), (0, "pwrite", new), (0, "ftruncate", new), (0, "fsync", new)]
    kinds += [(1, "pread", old), (1, "pwrite", new), (1, "fsync", new), (1, "close", new)]
    assert [disk.outcome(tmp_path / "out", last[kind]) for kind in kinds] == ["refused"] * len(kinds)


def test_job_goes_on_if_its_checkpoint_was_quicker_than_it_remembered(stopped):
    out, summary = stopped.parent, solver.Results(stopped.parent).summary
    assert summary["seconds"]["checkpoint"] > 0
    (out / "summary.json").write_text(json.dumps({**summary, "seconds": {"checkpoint": 1e5}}))
    longer = {"run.steps": summary["steps"] + 400}
    solver.output_of(run(DATA / "open.toml", out, "--restart", "--wall-time=10h", settings=longer))
    assert solver.Results(out).summary["seconds"]["checkpoint"] < 1e5


def test_wall_time_puts_a_checkpoint_before_the_far_field_and_names_a_job_that_gets_nowhere(stopped, tmp_path):
    solver.output_of(
        run(EVERYTHING, tmp_path / "far", "--wall-time=10h", settings={"run.steps": 20, "s_parameters.excite": [1]})
    )
    assert "checkpoint" in solver.Results(tmp_path / "far").summary["seconds"]
    again = run(
        DATA / "open.toml",
        stopped.parent,
        "--restart",
        "--wall-time=1ms",
        settings={"run.steps": 10**6, "checkpoint.every": 1},
    )
    assert again.returncode == 75 and "got only from step" in again.stderr


def test_passes_too_short_for_a_conference_still_stop_in_time(tmp_path):
    short = {"run.steps": 60}
    solver.run(EVERYTHING, tmp_path / "whole", 1, short)
    assert run(EVERYTHING, tmp_path / "out", "--wall-time=1ms", settings=short).returncode == 75
    solver.output_of(run(EVERYTHING, tmp_path / "out", "--restart", "--wall-time=1ms", ranks=2, settings=short))
    assert_same(tmp_path / "out", tmp_path / "whole")


def test_finished_pass_of_a_killed_job_is_kept_and_used(tmp_path):
    short = {"run.steps": 60}
    solver.run(EVERYTHING, tmp_path / "whole", 1, short)
    run(EVERYTHING, tmp_path / "out", "--wall-time=1ms", settings=short)
    (tmp_path / "out" / "checkpoint.h5").unlink()
    assert "pass --restart" in refusal(EVERYTHING, tmp_path, settings=short, action="run")
    process = run(EVERYTHING, tmp_path / "out", "--restart", "--wall-time=1ms", settings=short)
    assert process.returncode == 0 and "from step 0" not in process.stderr
    assert_same(tmp_path / "out", tmp_path / "whole")


def test_deep_ghosts_change_no_record_across_a_restart(tmp_path):
    """The audit keeps every ghost one cell deep; tests/unit/sweep_cost_test.cpp shows that the others are deeper."""
    case, folder = DATA / "interior.toml", tmp_path / "deep"
    solver.run(case, tmp_path / "audited", 1, {"energy.audit": True})
    solver.run(case, folder, 1, {"run.steps": 37, "checkpoint.every": []})
    solver.output_of(run(case, folder, "--restart", ranks=2))
    assert solver.Results(folder).summary["resumed_from_step"] == 37
    assert_has_signals(folder)
    ours, theirs = contents(folder), contents(tmp_path / "audited")
    records = [name for name in theirs if re.search("probes/|^cut|energy/stored", name)]
    assert len(records) > 5 and [name for name in records if ours[name] != theirs[name]] == []


def test_restart_lists_the_stored_frames_before_it_takes_a_step(tmp_path):
    field = {"name": "f", "components": "Ez", "min": [0, 0, 1], "max": [20, 16, 1], "every": 1000}
    case = solver.case_file({**ringing_box(), "field": [field], "checkpoint": {"every": []}}, tmp_path)
    solver.run(case, tmp_path / "out", 1, {"run.steps": 1000})
    index = tmp_path / "out" / "fields" / "f.time.xdmf"
    listed = index.read_text()
    index.write_text("names datasets that the new mesh lacks")
    assert run(case, tmp_path / "out", "--restart", "--wall-time=1ms", settings={"run.steps": 3000}).returncode == 75
    assert solver.Results(tmp_path / "out").summary["steps"] < 2000 and index.read_text() == listed
