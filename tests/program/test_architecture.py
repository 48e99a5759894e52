"""Holds the source to the table of folders in docs/architecture.md."""
import re
from collections import Counter

import pytest

from lib.solver import ROOT

FOLDERS = re.findall(r"^\| `([a-z_/]+)/` \|", (ROOT / "docs" / "architecture.md").read_text(), re.M)
SOURCES = {
    str(path.relative_to(ROOT)): path.read_text()
    for top in ("include", "decomposition", "src")
    for path in (ROOT / top).rglob("*.?pp")
}


def folder_of(path):
    return re.sub("^yeenest", "include/yeenest", path.rpartition("/")[0])


def includes(text):
    return re.findall(r'^#include "(.*)"', text, re.M)


def test_a_folder_includes_only_from_those_above_it():
    assert set(map(folder_of, SOURCES)) == set(FOLDERS)
    assert [
        (path, header)
        for path, text in SOURCES.items()
        for header in includes(text)
        if FOLDERS.index(folder_of(header)) > FOLDERS.index(folder_of(path))
    ] == []


def test_the_program_sees_only_the_public_api_and_the_helpers_for_words_and_units():
    headers = {header for path, text in SOURCES.items() if folder_of(path) == "src/cli" for header in includes(text)}
    assert {header for header in headers if folder_of(header) not in ("include/yeenest", "src/cli")} == {
        "src/base/text.hpp",
        "src/base/units.hpp",
    }


@pytest.mark.parametrize(
    "use, home",
    [
        (r"<(petsc|slepc)\w*\.h>", "src/stability"),
        (r"<hdf5\.h>", "src/output"),
        (r"\bMPI_[A-Z][a-z_]+\(", "decomposition"),
        (r"<toml\+\+/", "src/case/toml"),
    ],
    ids=["PETSc", "HDF5", "MPI", "toml++"],
)
def test_a_library_is_used_in_one_folder(use, home):
    assert {folder_of(path) for path, text in SOURCES.items() if re.search(use, text)} == {home}


def files_with(pattern):
    return {path for path, text in SOURCES.items() if re.search(pattern, text)}


def test_the_library_keeps_to_the_ranks_of_its_session():
    assert files_with(r"Communicator::world|\b(MPI|PETSC)_COMM_WORLD\b") == {
        "decomposition/communicator.hpp",
        "decomposition/mpi_runtime.cpp",
        "src/stability/petsc.cpp",
    }
    assert {path for path in files_with("<mpi.h>") if path.startswith("include/")} == {"include/yeenest/mpi.hpp"}


def test_a_listing_fits_a_screen():
    assert max(Counter(map(folder_of, SOURCES)).values()) <= 30


def test_a_meshed_model_is_checked_in_one_folder():
    # The case's folders check what needs no mesh, and run/ its own folder and how the run ended.
    folders = set(map(folder_of, files_with(r"\b(refuse|warn|warn_once|located)\(")))
    assert {folder for folder in folders if not folder.startswith("src/case")} == {
        "src/base",
        "src/plan/checks",
        "src/run",
        "src/run/pass",
    }


def test_few_files_know_the_kinds_of_port():
    assert files_with(r"PortType::") == {
        "include/yeenest/case.hpp",
        "src/case/sections/port.cpp",
        "src/materials/scene/aperture.cpp",
        "src/plan/checks/ports.cpp",
        "src/ports/placed_port.cpp",
    }
    assert set(map(folder_of, files_with(r"\b(LumpedPort|PlanePort)\b"))) == {"src/ports", "src/plan/checks"}
