"""Runs a case on several rank counts, here or as Slurm jobs, and gives a table and a plot.

A strong study keeps the case as it is. A weak one refines its root grid, so that each rank keeps about as many
cells; efficiency is cell updates per second and rank, over those of the first count.
"""
import argparse
import shlex
import sys
from pathlib import Path

import numpy as np

from lib import solver
from lib.report import CORES, table
from yeenest_plot.style import panels


def settings_for(arguments: argparse.Namespace, ranks: int) -> solver.Case:
    case = solver.load(arguments.case)
    # Only the steps end a timing run, and a refined grid needs a time step of its own.
    settings: solver.Case = {"run": {"steps": arguments.steps, "precision": case["run"].get("precision", "single")}}
    if arguments.study == "weak":
        grid = case["grid"]
        if set(grid) & set("xyz"):
            sys.exit("error: a weak study needs a uniform root grid, given by min, max and cells or cell_size")
        cells = np.array(solver.check(arguments.case, arguments.output, "--ranks", 1)["partition"][0]["end_cell"])
        settings["grid"] = {
            "min": grid["min"],
            "max": grid["max"],
            "cells": np.rint(cells * np.cbrt(ranks / arguments.ranks[0])).astype(int),
        }
    return settings


def write_job(arguments: argparse.Namespace, ranks: int, folder: Path) -> Path:
    command = solver.command(
        ["run", arguments.case.resolve(), "-o", folder.resolve(), "--overwrite", "--groups=1"],
        settings=settings_for(arguments, ranks),
    )
    launcher = shlex.join(shlex.split(arguments.launcher)) if arguments.launcher else f"mpirun -np {ranks}"
    path: Path = arguments.output / f"job-{ranks}.sbatch"
    path.write_text(
        f"#!/bin/bash\n#SBATCH --job-name=yeenest-{arguments.study}-{ranks}\n#SBATCH --ntasks={ranks}\n"
        f"#SBATCH --exclusive\n#SBATCH --time=00:30:00\n{launcher} {shlex.join(command)}\n",
        encoding="utf-8",
    )
    return path


def report(arguments: argparse.Namespace, folders: dict[int, Path]) -> None:
    runs = {
        ranks: solver.Results(folder).summary for ranks, folder in folders.items() if (folder / "summary.json").exists()
    }
    for ranks in folders.keys() - runs.keys():
        print(f"warning: the run on {ranks} ranks has no results yet", file=sys.stderr)
    if not runs:
        sys.exit("error: there is nothing to collect")
    counts = np.array(list(runs))
    speeds = np.array([run["cells_per_second"] for run in runs.values()]) / 1e6
    ideal = speeds[0] * counts / counts[0]
    text = table(
        ["Ranks", "Cells", "Stepping (s)", "Mcells/s", "Efficiency", "Waiting"],
        [
            (
                ranks,
                f"{run['cells']:,}",
                f"{run['seconds']['stepping']:.2f}",
                f"{speed:.0f}",
                f"{speed / best:.0%}",
                f"{run['phases']['waiting']['mean'] / run['seconds']['stepping']:.0%}",
            )
            for (ranks, run), speed, best in zip(runs.items(), speeds, ideal)
        ],
    )
    (arguments.output / "scaling.md").write_text(text + "\n")
    figure, (axis,) = panels()
    axis.loglog(counts, ideal, "k:", label="ideal")
    axis.loglog(counts, speeds, "o-", label="measured")
    axis.set(xlabel="Ranks", ylabel="Mcells/s", title=f"{arguments.study.capitalize()} scaling", xmargin=0.05)
    axis.set_xticks(counts, counts)
    axis.set_xticks([], minor=True)
    axis.legend()
    figure.savefig(arguments.output / "scaling.png")
    print(f"{text}\n\nSee {arguments.output / 'scaling.png'}")


def main() -> None:
    parser = argparse.ArgumentParser(prog="scripts/scaling", description=__doc__)
    parser.add_argument("study", choices=["strong", "weak"])
    parser.add_argument("case", type=Path)
    parser.add_argument("--ranks", type=int, nargs="+", default=[2**n for n in range(CORES.bit_length())])
    parser.add_argument("--steps", type=int, default=400)
    parser.add_argument("-o", "--output", type=Path, help="default: results/scaling-STUDY")
    parser.add_argument("--launcher", help='for the job files, as in "srun --mpi=pmix"; default: mpirun')
    mode = parser.add_mutually_exclusive_group()
    mode.add_argument("--slurm", action="store_true", help="write a job file for each count, and run nothing")
    mode.add_argument("--collect", action="store_true", help="report on jobs that have run")
    arguments = parser.parse_args()
    arguments.output = arguments.output or Path("results") / f"scaling-{arguments.study}"
    arguments.output.mkdir(parents=True, exist_ok=True)
    folders = {ranks: arguments.output / f"ranks-{ranks}" for ranks in arguments.ranks}
    if arguments.slurm:
        for ranks, folder in folders.items():
            print("sbatch", shlex.quote(str(write_job(arguments, ranks, folder))))
        print("# When they have run, repeat this command with --collect in place of --slurm.")
        return
    if not arguments.collect:
        for ranks, folder in folders.items():
            solver.run(arguments.case, folder, ranks, settings_for(arguments, ranks))
    report(arguments, folders)


if __name__ == "__main__":
    try:
        main()
    except (RuntimeError, OSError) as error:
        sys.exit(f"error: {error}")
