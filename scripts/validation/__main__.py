"""Runs the long studies, and holds them to docs/validation.md. The exit status is 1 if something got worse."""
import argparse
import sys

from lib.report import DOCS, add_record_flags, run_studies
from lib.solver import ROOT
from validation import angles, antennas, beams, bloch, feeds, local_steps, metal, metalens, metasurfaces, paper
from validation import failing_disk, random_passive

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
        beams.helix,
        beams.patch_array,
        random_passive.random_passive,
        feeds.lines,
        feeds.fed_examples,
        local_steps.links,
        local_steps.local_antennas,
        metal.coarse_metal,
        metal.microstrip,
        metal.coarse_surfaces,
        metal.random_cavities,
        metasurfaces.slabs,
        angles.oblique_slabs,
        metasurfaces.grating,
        angles.grating_orders,
        metasurfaces.poles,
        metasurfaces.plasmonic,
        metasurfaces.reflectarray,
        metalens.metalens,
        bloch.scan_blindness,
        failing_disk.failing_disk,
    ]
}


def main() -> int:
    parser = argparse.ArgumentParser(prog="scripts/validate", description=__doc__)
    parser.add_argument("study", nargs="*", help=f"some of {', '.join(STUDIES)}; all by default")
    add_record_flags(parser)
    arguments = parser.parse_args()
    names = arguments.study or list(STUDIES)
    if unknown := set(names) - set(STUDIES):
        parser.error(f"no study is named {unknown.pop()}; there are {', '.join(STUDIES)}")
    studies = {name: STUDIES[name] for name in names}
    return run_studies(studies, DOCS / "validation.md", ROOT / "results" / "validation", arguments)


if __name__ == "__main__":
    sys.exit(main())
