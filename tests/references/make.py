"""Makes a stored reference again, in a folder of your choice. See tests/references/README.md."""
import argparse
import shutil
import tempfile
from pathlib import Path

import numpy as np

import drone as drone_shape
import oracle as assembled_model
import oracle_local as assembled_local_model
import random_case
from benchmarks import peer_openems
from lib import solver
from validation import metalens_design, peer_feeds, reflectarray_design

ORACLE_SEEDS = (0, 1, 2, 3, 6, 15)
LOCAL_SEEDS = (0, 1, 6, 15)


def oracle_case(folder, seed, local=False):
    path = folder / f"{'local' if local else 'case'}{seed}.toml"
    path.write_text(random_case.toml(random_case.make(seed, local)))
    model = (assembled_local_model if local else assembled_model).load(path)
    times, traces = model.run()
    columns = np.column_stack([np.arange(len(times)), model.stored, *traces.values()])
    header = ",".join(["step", "stored", *traces])
    np.savetxt(path.with_suffix(".csv"), columns[:: (len(times) - 1) // 40], "%.13g", ",", header=header, comments="")


def oracle(folder):
    for seed in ORACLE_SEEDS:
        oracle_case(folder, seed)
    for seed in LOCAL_SEEDS:
        oracle_case(folder, seed, local=True)


def patch_openems(folder):
    case = solver.load(solver.INPUTS / "patch.toml")
    (port,), band = case["port"], case["s_parameters"]["frequencies"]
    frequency = np.linspace(band["start"], band["stop"], band["points"])
    # openEMS looks at its energy by the clock, so its own rule ends no two runs alike. The stored run took these steps.
    engine, _geometry = peer_openems.engine_for(case, 25209, case["s_parameters"]["waveform"])
    feed = engine.AddLumpedPort(
        1, port["impedance"], port["min"], port["max"], port["direction"], 1, priority=len(case["object"]) + 1
    )
    with tempfile.TemporaryDirectory() as scratch:
        engine.Run(scratch)
        feed.CalcPort(scratch, frequency)
    levels = np.round(solver.decibels(feed.uf_ref / feed.uf_inc), 3)
    (folder / "patch_openems.csv").write_text(
        "# |S11| of inputs/patch.toml in openEMS 0.0.35\n# frequency (Hz),S11 (dB)\n"
        + "".join(f"{f:g},{level}\n" for f, level in zip(frequency, levels))
    )


def feeds_openems(folder):
    for name, study in peer_feeds.STUDIES.items():
        (folder / f"{name}_openems.csv").write_text(study.table())


def format1(folder):
    """With a wall time of 1 ms, each job stops at its first chance: at step 200 of the first pass, and at steps 0 and
    200 of the second."""
    run = ["run", "tests/data/format1/case.toml", "--quiet", "-o"]
    solver.output_of(solver.execute(solver.command([*run, folder / "finished"]), cwd=solver.ROOT))
    with tempfile.TemporaryDirectory() as scratch:
        for _ in range(3):
            job = solver.execute(solver.command([*run, scratch, "--restart", "--wall-time=1ms"]), cwd=solver.ROOT)
            if job.returncode != 75:
                raise RuntimeError(f"the job did not stop with a checkpoint:\n{job.stderr}")
        (folder / "stopped").mkdir()
        for name in ("checkpoint.h5", "checkpoint.pass1.h5"):
            shutil.copy(Path(scratch, name), folder / "stopped")


def format2(folder):
    results_and_checkpoint(solver.ROOT / "tests" / "data" / "format2" / "case.toml", folder)


def links(folder):
    results_and_checkpoint(solver.ROOT / "tests" / "data" / "links" / "case.toml", folder)


def results_and_checkpoint(case, folder):
    with tempfile.TemporaryDirectory() as scratch:
        shutil.copy(solver.run(case, Path(scratch)).folder / "results.h5", folder)
        solver.run(case, Path(scratch), settings={"run.steps": 100, "checkpoint.every": 100})
        shutil.copy(Path(scratch, "checkpoint.h5"), folder)


def metalens(folder):
    with tempfile.TemporaryDirectory() as scratch:
        (folder / "metalens.csv").write_text(
            metalens_design.table(*metalens_design.pillar_transmissions(Path(scratch)))
        )


def reflectarray(folder):
    with tempfile.TemporaryDirectory() as scratch:
        (folder / "reflectarray.csv").write_text(
            reflectarray_design.table(*reflectarray_design.element_phases(Path(scratch)))
        )


def drone(folder):
    (folder / "drone.stl").write_bytes(drone_shape.stl())


def main():
    makers = {
        maker.__name__: maker
        for maker in (oracle, patch_openems, feeds_openems, format1, format2, links, reflectarray, metalens, drone)
    }
    parser = argparse.ArgumentParser(prog="scripts/make-reference", description=__doc__)
    parser.add_argument("name", choices=makers)
    parser.add_argument("folder", type=Path, help="a new or empty folder")
    arguments = parser.parse_args()
    folder = arguments.folder.resolve()
    if folder.exists() and (not folder.is_dir() or any(folder.iterdir())):
        parser.error(f"{folder} is not an empty folder; a stored reference is never overwritten")
    folder.mkdir(parents=True, exist_ok=True)
    makers[arguments.name](folder)
    print(f"Wrote {', '.join(sorted(path.name for path in folder.iterdir()))} into {folder}")


if __name__ == "__main__":
    main()
