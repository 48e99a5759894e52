"""Runs each `sh` block of the manual; `toml` blocks add to the page's case file. `console` blocks need a cluster, root
or a long time."""
import os
import re

import pytest
import skrf

from lib import solver

PAGES = sorted((solver.ROOT / "docs").glob("*.md"))


def follow(page, folder):
    (folder / "inputs").symlink_to(solver.INPUTS)
    environment = {
        **os.environ,
        "PATH": f"{solver.PROGRAM.parent}:{os.environ['PATH']}",
        "OMPI_MCA_rmaps_base_oversubscribe": "1",
        "OMPI_ALLOW_RUN_AS_ROOT": "1",
        "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1",
    }
    printed = ""
    for language, text in re.findall(r"^```(sh|toml)\n(.*?)^```", page.read_text(), re.S | re.M):
        if language == "toml":
            with open(folder / "monopole.toml", "a") as file:
                file.write(text + "\n")
        else:
            printed += solver.output_of(solver.execute(["bash", "-ec", text], cwd=folder, env=environment))
    return printed


@pytest.mark.parametrize(
    "page",
    [page for page in PAGES if "```sh" in page.read_text() and page.stem != "tutorial"],
    ids=lambda page: page.stem,
)
def test_examples_run(page, tmp_path):
    assert follow(page, tmp_path)


def test_tutorial_gives_a_quarter_wave_monopole(tmp_path):
    assert "pattern_0.png" in follow(solver.ROOT / "docs" / "tutorial.md", tmp_path)
    network = skrf.Network(str(tmp_path / "results" / "fine" / "ports.s1p"))
    assert network.f[network.s_db.argmin()] == pytest.approx(0.95 * 299792458 / (4 * 0.030), rel=0.03)


def test_case_reference_is_the_programs_own():
    assert (solver.ROOT / "docs" / "case-reference.md").read_text() == solver.output_of(solver.call(["keys"]))


def test_links_lead_somewhere():
    for page in [solver.ROOT / "README.md", *PAGES]:
        for target in re.findall(r"\]\(([^)#]+)", page.read_text()):
            assert (page.parent / target).exists(), f"{page.name}: {target}"
