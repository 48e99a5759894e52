"""Runs the long studies, and rewrites their tables and figures in docs/validation.md."""
import argparse
import sys

from lib.report import Findings, conclude
from lib.solver import ROOT
from validation import antennas, metasurfaces, paper

STUDIES = {
    study.__name__: study
    for study in [
        paper.stability,
        paper.traverse,
        paper.metascreen,
        antennas.patch,
        antennas.dipole,
        antennas.spheres,
        antennas.ports,
        antennas.platform,
        metasurfaces.slabs,
        metasurfaces.grating,
        metasurfaces.poles,
        metasurfaces.plasmonic,
        metasurfaces.reflectarray,
    ]
}


def main() -> int:
    parser = argparse.ArgumentParser(prog="scripts/validate", description=__doc__)
    parser.add_argument("study", nargs="*", help=f"some of {', '.join(STUDIES)}; all by default")
    names = parser.parse_args().study or list(STUDIES)
    if unknown := set(names) - set(STUDIES):
        parser.error(f"no study is named {unknown.pop()}; there are {', '.join(STUDIES)}")
    done = [Findings(name, ROOT / "results" / "validation" / name) for name in names]
    for findings in done:
        STUDIES[findings.name](findings)
        findings.publish("validation.md")
    return conclude(done)


if __name__ == "__main__":
    sys.exit(main())
