"""Writes into a folder of yeenest the pictures that fit its results, preview or sweep."""
import argparse
import csv
import re
import sys
from pathlib import Path
from typing import Iterator

import h5py

from yeenest_plot import network, patterns, preview, slices, sweeps, traces
from yeenest_plot.picture import Picture

NEWEST_FORMAT = 1


def open_results(path: Path) -> h5py.File:
    file = h5py.File(path)
    if file.attrs.get("format", 0) not in range(1, NEWEST_FORMAT + 1):
        raise OSError(f"{path} is not from yeenest, or has a format newer than {NEWEST_FORMAT}")
    return file


def pictures_of(folder: Path) -> Iterator[Picture]:
    if (folder / "preview.h5").exists():
        with open_results(folder / "preview.h5") as file:
            yield from preview.pictures(file)
    if (folder / "sweep.csv").exists():
        yield from sweeps.pictures(folder / "sweep.csv")
    if not (folder / "results.h5").exists():
        return
    with open_results(folder / "results.h5") as file:
        passes = {"": file, **{f"{name}_": file[name] for name in file if re.fullmatch(r"port\d+", name)}}
        for prefix, group in passes.items():
            for kind in (network, patterns, slices, traces):
                for picture in kind.pictures(group):
                    picture.name = prefix + picture.name[:200]
                    yield picture


def export(picture: Picture, folder: Path) -> Iterator[Path]:
    for suffix, columns in picture.tables.items():
        path = folder / f"{picture.name}{suffix}.csv"
        with open(path, "w", newline="", encoding="utf-8") as file:
            csv.writer(file).writerows([list(columns), *zip(*(column.tolist() for column in columns.values()))])
        yield path


def main() -> int:
    parser = argparse.ArgumentParser(prog="yeenest-plot", description=__doc__)
    parser.add_argument("folder", metavar="RESULTS_DIR", type=Path)
    parser.add_argument("--csv", action="store_true", help="also write the numbers of each picture, in SI units")
    arguments = parser.parse_args()
    folder = arguments.folder
    if not any((folder / name).exists() for name in ("results.h5", "preview.h5", "sweep.csv")):
        advice = "; finish its run with --restart" * (folder / "checkpoint.h5").exists()
        print(f"error: {folder} holds no results.h5, preview.h5 or sweep.csv{advice}", file=sys.stderr)
        return 2
    try:
        for picture in pictures_of(folder):
            picture.figure.savefig(folder / f"{picture.name}.png")
            print(
                folder / f"{picture.name}.png",
                *(export(picture, folder) if arguments.csv else ()),
                sep="\n",
                flush=True,
            )
    except (OSError, KeyError) as error:
        print(f"error: {folder}: {error}", file=sys.stderr)
        return 1
    return 0
