"""Writes into a folder of yeenest the pictures that fit its results, preview or sweep."""
import argparse
import csv
import re
import sys
from pathlib import Path
from typing import Iterator

import h5py

from yeenest_plot import (
    currents,
    materials,
    network,
    orders,
    outside_fields,
    pattern_3d,
    patterns,
    polarisation,
    preview,
    resonances,
    slices,
    sweeps,
    traces,
    wave_ports,
)
from yeenest_plot.ledger import Ledger
from yeenest_plot.names import FileNames
from yeenest_plot.picture import Picture

NEWEST_FORMAT = 1
KINDS = (
    network,
    orders,
    wave_ports,
    patterns,
    polarisation,
    pattern_3d,
    outside_fields,
    slices,
    currents,
    traces,
    resonances,
    materials,
)


def open_results(path: Path) -> h5py.File:
    file = h5py.File(path)
    if file.attrs.get("format", 0) not in range(1, NEWEST_FORMAT + 1):
        raise OSError(f"{path} is not from yeenest, or has a format newer than {NEWEST_FORMAT}")
    return file


def preview_pictures(path: Path) -> Iterator[Picture]:
    with open_results(path) as file:
        if (results := path.with_name("results.h5")).exists():
            with open_results(results) as other:
                if other["model/fingerprint"][0] != file["model/fingerprint"][0]:
                    print(f"warning: {path} is of another model than {results}", file=sys.stderr)
        yield from preview.pictures(file)


def result_pictures(path: Path) -> Iterator[Picture]:
    with open_results(path) as file:
        passes = {"": file, **{f"{name}_": file[name] for name in file if re.fullmatch(r"port\d+|array", name)}}
        for prefix, group in passes.items():
            for kind in KINDS:
                for picture in kind.pictures(group):
                    picture.name = prefix + picture.name[:200]
                    yield picture


SOURCES = {"preview.h5": preview_pictures, "sweep.csv": sweeps.pictures, "results.h5": result_pictures}


def export(picture: Picture, folder: Path, names: FileNames) -> Iterator[Path]:
    for suffix, columns in picture.tables.items():
        path = folder / names.claim(picture.name, f"{suffix}.csv")
        with open(path, "w", newline="", encoding="utf-8") as file:
            csv.writer(file).writerows([list(columns), *zip(*(column.tolist() for column in columns.values()))])
        yield path


def draw(folder: Path, sources: list[Path], with_tables: bool) -> None:
    ledger, names = Ledger(folder), FileNames()
    ledger.remove_outdated()
    for source in sources:
        for picture in SOURCES[source.name](source):
            image = folder / names.claim(picture.name, ".png")
            picture.figure.savefig(image)
            for path in (image, *(export(picture, folder, names) if with_tables else ())):
                ledger.enter(path, source)
                print(path, flush=True)


def main() -> int:
    parser = argparse.ArgumentParser(prog="yeenest-plot", description=__doc__)
    parser.add_argument("folder", metavar="RESULTS_DIR", type=Path)
    parser.add_argument("--csv", action="store_true", help="also write the numbers of the results, in SI units")
    arguments = parser.parse_args()
    folder = arguments.folder
    sources = [folder / name for name in SOURCES if (folder / name).exists()]
    if not sources:
        advice = "; finish its run with --restart" * any(
            (folder / name).exists() for name in ("checkpoint.h5", "point-0000")
        )
        print(f"error: {folder} holds no results.h5, preview.h5 or sweep.csv{advice}", file=sys.stderr)
        return 2
    try:
        draw(folder, sources, arguments.csv)
    except (OSError, KeyError) as error:
        print(f"error: {folder}: {error}", file=sys.stderr)
        return 1
    return 0
