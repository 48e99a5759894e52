"""Measures speed and memory beside openEMS and Meep, and holds them to docs/performance.md. The exit status is 1 if
something got worse."""
import argparse
import sys
from functools import partial

from benchmarks import cluster, conformal, growth, local_steps, memory, speed, transfers, unit_cells
from lib.report import CORES, DOCS, add_record_flags, run_studies
from lib.solver import ROOT

STUDIES = {
    study.__name__: study
    for study in [
        speed.speed,
        speed.subgridded,
        cluster.interior,
        local_steps.local_steps,
        conformal.conformal,
        unit_cells.unit_cells,
        growth.growth,
        memory.memory,
        transfers.transfers,
        cluster.projection,
    ]
}


def main() -> int:
    parser = argparse.ArgumentParser(prog="scripts/benchmark", description=__doc__)
    parser.add_argument("--only", action="append", choices=STUDIES, help="a study to run; all by default")
    parser.add_argument("--cores", type=int, default=CORES, help="ranks or threads of each solver")
    add_record_flags(parser)
    arguments = parser.parse_args()
    studies = {name: partial(STUDIES[name], ranks=arguments.cores) for name in arguments.only or STUDIES}
    return run_studies(studies, DOCS / "performance.md", ROOT / "results" / "benchmark", arguments)


if __name__ == "__main__":
    sys.exit(main())
