"""Objects that cross a periodic wall. An endless lattice does not know where its cell was cut out."""
import h5py
import numpy as np
import pytest

from cases import codes, message
from lib import solver
from lib.solver import box
from validation.models import plane_port

BOARD = box("board", [0, 0, -1], [8, 8, 0])
ELEMENTS = {
    "ring": [BOARD, box("pec", [1.3, 1.3, 0], [6.7, 6.7, 0]), box("vacuum", [3.2, 2.6, 0], [5.4, 5.4, 0])],
    "solids and wires": [
        {"shape": "sphere", "material": "board", "center": [4.2, 4.1, 0], "radius": 2.3},
        {"shape": "cylinder", "material": "pec", "from": [4, 4, -1], "to": [4, 4, 1], "radius": 1.6},
        {"shape": "wire", "material": "pec", "points": [[1.4, 3, 4], [6.3, 3, 4]], "radius": 0.1},
        {"shape": "wire", "material": "pec", "points": [[1.4, 6, -4], [4.6, 6, -4], [4.6, 7, -4]], "radius": 0.1},
    ],
}


def cell(objects, shift=(0, 0, 0), **extra):
    return {
        "format": 2,
        "grid": {"min": [0, 0, -14], "max": [8, 8, 14], "cell_size": 1},
        "boundary": {"x": "periodic", "y": "periodic", "z": "pml", "pml_cells": 6},
        "material": {"board": {"permittivity": 3}},
        "object": [{**item, "offset": shift} for item in objects],
        "port": [plane_port("x", 8, z) for z in (-6, 6)],
        "s_parameters": {"frequencies": np.linspace(8e9, 24e9, 5), "excite": [1]},
        "run": {"steps": 400, "time_step": 1e-12},
        **extra,
    }


@pytest.mark.parametrize("name", ELEMENTS)
def test_a_shifted_cell_has_the_same_s_parameters(name, tmp_path):
    extra = {"subgrid": [{"min": [0, 0, -2], "max": [8, 8, 2], "ratio": 2}]} if name == "ring" else {}
    centred = solver.run(cell(ELEMENTS[name], **extra), tmp_path / "centred")
    shifted = solver.run(cell(ELEMENTS[name], [5, -3, 0], **extra), tmp_path / "shifted", 1 + (name == "ring"))
    s = centred["s_parameters/s"][:, :, 0]
    assert abs(s[:, 0]).max() > 0.2
    assert shifted["s_parameters/s"][:, :, 0] == pytest.approx(s, abs=1e-4)
    assert codes(shifted.summary) == codes(centred.summary)


def fingerprint(case, folder):
    solver.output_of(solver.call(["preview", solver.case_file(case, folder), "-o", folder]))
    with h5py.File(folder / "preview.h5") as file:
        return file["model/fingerprint"][0]


def test_a_cell_that_was_whole_keeps_its_fingerprint(tmp_path):
    """So its checkpoints resume. Those of a cell that wrapping changes do not."""

    def is_as_if_cut_off(objects):
        cut_off = [{**item, "wrap": False} for item in objects]
        return fingerprint(cell(objects), tmp_path) == fingerprint(cell(cut_off), tmp_path)

    disc = {"shape": "cylinder", "material": "board", "from": [0, 0, -3], "to": [0, 0, -2], "radius": 50}
    ball = {"shape": "sphere", "material": "pec", "center": [0, 4, 3], "radius": 1.5}
    whole = [box("board", [-99, -1, -1], [99, 9, 0]), disc, {**ball, "repeat": {"shifts": [[0, 0, 0], [8, 0, 0]]}}]
    assert is_as_if_cut_off([*whole, box("pec", [6, 1, 0], [10, 3, 0]), box("pec", [0, 1, 0], [2, 3, 0])])
    assert not is_as_if_cut_off([ball])


def test_what_is_cut_off_gets_a_warning(tmp_path):
    step = box("board", [-99, 0, -1], [3, 8, 0])
    assert "`wrap = false` if the cut is meant" in message(solver.check(cell([step]), tmp_path), "cut_by_periodic_wall")
    patches = [box("pec", [6, 1, 0], [10, 3, 0]), {**box("pec", [6, 5, 0], [10, 7, 0]), "wrap": True}]
    warnings = solver.check(cell(patches, format=1), tmp_path)["diagnostics"]
    assert [item["key"] for item in warnings if item["code"] == "cut_by_periodic_wall"] == ["object.0"]


def wire_with_its_other_part(x):
    ends = [([x + shift - 3.1, 3, 5], [x + shift + 3.2, 3, 5]) for shift in ((0, 10) if x == 0 else (0,))]
    return [{"shape": "cylinder", "material": "pec", "from": low, "to": high, "radius": 0.05} for low, high in ends]


def film_on_a_wall(x):
    return [solver.box("pec", [x or 10, 1, 4], [x or 10, 6, 6]), solver.box("film", [x, 1, 4], [x + 3.7, 6, 4])]


@pytest.mark.parametrize("objects", [wire_with_its_other_part, film_on_a_wall])
def test_thin_metal_acts_on_the_seam_as_it_does_inside(objects, tmp_path):
    def trace(x):
        pulse = {"frequency": 15e9, "bandwidth": 8e9}
        case = {
            "format": 2,
            "grid": {"min": [0, 0, 0], "max": [10, 10, 10], "cell_size": 1},
            "boundary": {"x": "periodic", "y": "periodic"},
            "material": {"film": {"sheet_resistance": 100}},
            "object": objects(x),
            "source": [{"type": "current", "direction": "x", "at": [x + 2.5, 2, 7], "waveform": pulse}],
            "probe": [{"name": "p", "field": "Ex", "at": [x + 1.5, 3, 4]}],
            "run": {"steps": 300, "time_step": 1e-12},
        }
        return solver.run(case, tmp_path).trace("p")

    inside = trace(5)
    assert trace(0) == pytest.approx(inside, abs=1e-4 * abs(inside).max())
