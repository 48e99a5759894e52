"""Measures speed and memory beside openEMS and Meep, and rewrites the tables of docs/performance.md."""
import argparse
import sys

from benchmarks import growth, speed
from lib.report import CORES, Findings, conclude
from lib.solver import ROOT

STUDIES = {study.__name__: study for study in [speed.speed, speed.subgridded, growth.growth, growth.projection]}


def main() -> int:
    parser = argparse.ArgumentParser(prog="scripts/benchmark", description=__doc__)
    parser.add_argument("--only", action="append", choices=STUDIES, help="a study to run; all by default")
    parser.add_argument("--cores", type=int, default=CORES, help="ranks or threads of each solver")
    arguments = parser.parse_args()
    done = [Findings(name, ROOT / "results" / "benchmark" / name) for name in arguments.only or STUDIES]
    for findings in done:
        STUDIES[findings.name](findings, arguments.cores)
        findings.publish("performance.md")
    return conclude(done)


if __name__ == "__main__":
    sys.exit(main())
