import re

import numpy as np
import pytest

from cases import DATA, codes, message, refusal, run
from lib import solver, theory
from lib.solver import box
from validation.models import OPEN, current, guide, imbalance, lumped_port

NEAR_FIELD = DATA / "faults" / "absorber_near_field.toml"
DRUDE_FILM = DATA / "faults" / "drude_in_absorber.toml"


def test_short_dipole_has_its_directivity_and_resistance_near_the_absorber(tmp_path):
    results = solver.run(NEAR_FIELD, tmp_path, 2, {"format": 2, "run.decay": -60})
    assert results["far_field/directivity"][:3].max(axis=(1, 2)) == pytest.approx(1.5, rel=0.03)
    frequency, resistance = results["s_parameters/frequency"], results["s_parameters/input_impedance"][:, 0].real
    assert resistance[0] / resistance[1] == pytest.approx((frequency[0] / frequency[1]) ** 2, rel=0.03)
    assert codes(results.summary) == []


def test_classic_absorber_near_a_short_dipole_says_how_wrong_it_is(tmp_path):
    """The run gives a directivity of 12.6 for 1.5, so 88% of the power is missing."""
    text = message(solver.check(NEAR_FIELD, tmp_path), "absorber_too_close")
    assert re.search(r'at 200 MHz .* off by (8\d%|9\d%|over 100%); leave \d+ mm .*"tuned"', text)


def test_negative_resistance_of_a_short_dipole_is_not_passive(tmp_path):
    case = solver.load(NEAR_FIELD)
    del case["far_field"]
    case["s_parameters"]["frequencies"] = np.geomspace(5e7, 2.4e9, 12)
    results = solver.run(case, tmp_path, 2, {"grid.min": [-45] * 3, "grid.max": [45] * 3})
    assert results["s_parameters/input_impedance"].real.min() < 0
    assert re.search("resistance .* is negative", message(results.summary, "not_passive"))


def test_room_that_check_asks_for_is_enough(tmp_path):
    def hertzian(room):
        return {
            "format": 2,
            "grid": {"min": [0, 0, 0], "max": [room + 8] * 3, "cell_size": 1},
            "boundary": {"x": ["pmc", "pml"], "y": ["pmc", "pml"], "z": ["pec", "pml"]},
            "source": [current("z", {"frequency": 1.5e9, "bandwidth": 3e9}, at=[0, 0, 0.5])],
            "far_field": {"frequencies": [0.25e9], "theta": [90], "phi": [0], "symmetry": ["x", "y", "z"]},
            "run": {"decay": -60},
        }

    text = message(solver.check(hertzian(8), tmp_path), "absorber_too_close")
    results = solver.run(hertzian(np.ceil(float(re.search(r"leave ([\d.]+) mm", text)[1]))), tmp_path, 2)
    assert codes(results.summary) == []
    assert results["far_field/directivity"].max() == pytest.approx(1.5, rel=0.04)


def test_line_into_the_absorber_is_matched_over_three_decades(tmp_path):
    case = guide(1, 30, s_parameters={"frequencies": np.geomspace(2e6, 2e9, 7)}, source=[], probe=[])
    case |= {"port": [lumped_port("x", [0, 0, 15], [1, 1, 15], theory.ETA0 / 2)], "run": {"decay": -60}}
    assert re.search(r'2 MHz .* "tuned"', message(solver.check(case, tmp_path), "absorber_reflects"))
    results = solver.run({**case, "format": 2}, tmp_path)
    # The port's own cell is not part of the device, and it is a share of the line.
    own = 1j * np.pi * results["s_parameters/frequency"] * 1e-3 / theory.C0
    assert results["s_parameters/s"][:, 0, 0] == pytest.approx(own / (2 - own), abs=0.003)
    assert codes(results.summary) == []


@pytest.mark.parametrize("absorber, cells, bound", [("tuned", 8, -60), ("passive", 8, -35), ("passive", 24, -50)])
def test_reflection_at_normal_incidence(absorber, cells, bound, tmp_path):
    """The standing wave between two probes, against that of a wave that only travels."""
    frequencies = np.linspace(4e9, 20e9, 5)
    probes = [{"name": str(z), "field": "Ex", "at": [0.5, 0, z], "frequencies": frequencies} for z in (30, 33)]
    case = guide(1, 70, probe=probes, run={"duration": 4e-9})
    case["boundary"] |= {"absorber": absorber, "pml_cells": [0, 0, [8, cells]]}
    results = solver.run(case, tmp_path)
    assert results["model/interior"][0, :, 2] == pytest.approx([8e-3, 70e-3 - cells * 1e-3])
    step = results.summary["time_step"]
    delay = np.exp(-6j * np.arcsin(1e-3 / (theory.C0 * step) * np.sin(np.pi * frequencies * step)))
    near, far = results.spectrum("30"), results.spectrum("33")
    assert solver.decibels((far - near * delay) / (near / delay - far)).max() < bound


def test_depth_of_a_wall_is_checked(tmp_path):
    assert "at least 1 on each pml wall" in refusal(guide(), tmp_path, settings={"boundary.pml_cells": [8, 8, [0, 8]]})
    assert "takes 121 of its 120" in refusal(guide(), tmp_path, settings={"boundary.pml_cells": [8, 8, [1, 120]]})


@pytest.mark.parametrize("ranks", [1, 3])
def test_growth_is_a_failure_with_its_place_and_cause(ranks, tmp_path):
    process = run(DRUDE_FILM, tmp_path, ranks=ranks)
    assert process.returncode == 1
    assert re.search(r'warning: .*object\.0.*negative permittivity.*"tuned"', process.stderr)
    place = re.search(r'error: the energy grows .* near \[(\S+), .* (low|high) x .*object\.0.*"tuned"', process.stderr)
    assert abs(float(place[1])) > 200
    assert not (tmp_path / "results.h5").exists()


@pytest.mark.parametrize("cells, warnings", [(8, ["absorber_reflects"]), (16, [])])
def test_drude_film_that_runs_into_the_absorber_is_an_endless_film(cells, warnings, tmp_path):
    """At the third frequency the film's waves are six cells long, and the mesh alone is far off."""
    results = solver.run(DRUDE_FILM, tmp_path / "film", settings={"format": 2, "boundary.pml_cells": [cells, 1, 8]})
    assert (results.summary["stop_reason"], codes(results.summary)) == ("decay", warnings)
    free = solver.run(DRUDE_FILM, tmp_path / "free", settings={"format": 2, "object": []})
    frequency = results["probes/p/frequency"]
    epsilon = theory.permittivity(solver.load(DRUDE_FILM)["material"]["ag"], frequency)
    expected = [theory.line_dipole_over_film(*pair, 20e-9, 25e-9, 100e-9) for pair in zip(epsilon, frequency)]
    assert (results.spectrum("p") / free.spectrum("p"))[:2] == pytest.approx(expected[:2], rel=0.1)


def test_run_that_ends_while_it_grows_says_so(tmp_path):
    summary = solver.run(DRUDE_FILM, tmp_path, settings={"run": {"steps": 1400}, "energy.every": 50}).summary
    assert "object.0" in message(summary, "energy_climbing")


@pytest.mark.parametrize("every", [1, 200])
def test_dc_part_that_comes_back_from_the_absorber_is_no_growth(every, tmp_path):
    """The pulse has left before step 200."""
    source = current("x", {"bandwidth": 20e9}, min=[0, 0, 15], max=[1, 1, 15])
    results = solver.run(
        guide(1, 30, source=[source], probe=[], energy={"every": every}, run={"steps": 9000}), tmp_path
    )
    assert results.summary["stop_reason"] == "steps" and "energy_climbing" not in codes(results.summary)


@pytest.mark.parametrize("wall", ["pml", "pec"])
def test_room_is_checked_for_a_lossy_antenna_and_in_a_corner(wall, tmp_path):
    case = {
        "format": 2,
        "grid": {"min": [-16, -16, 0], "max": [16, 16, 18], "cell_size": 1},
        "boundary": {**OPEN, "x": [wall, "pml"], "z": ["pec", "pml"]},
        "material": {"copper": {"conductivity": 5.8e7}},
        "object": [{"shape": "wire", "material": "copper", "points": [[0, 0, 1], [0, 0, 5]], "radius": 0.1}],
        "port": [lumped_port("z", [0, 0, 0], [0, 0, 1])],
        "s_parameters": {"frequencies": [1e8, 5e9]},
        "run": {"decay": -60},
    }
    assert "radiation resistance" in message(solver.check(case, tmp_path), "absorber_too_close")


def test_passive_absorber_is_proven_and_never_gives_energy_back(tmp_path):
    """A plasma and a metal run into every wall."""
    case = {
        "grid": {"min": [-9] * 3, "max": [9] * 3, "cell_size": 1},
        "boundary": {**OPEN, "pml_cells": [4, [3, 5], 4], "absorber": "passive"},
        "material": {"plasma": {"drude": [{"plasma_frequency": 40e9, "collision_frequency": 0}]}},
        "object": [box("plasma", [-9, -9, 0], [9, 9, 2]), box("pec", [2, 2, -9], [3, 3, 9])],
        "source": [current("z", {"frequency": 25e9, "bandwidth": 15e9}, at=[0, 0, 2.5])],
        "energy": {"audit": True, "every": 10},
        "run": {"steps": 3000, "precision": "double", "courant": 1},
    }
    assert all(part["proven_dissipative"] for part in solver.check(case, tmp_path, "--cfl")["subsystems"])
    results = solver.run(case, tmp_path, 2)
    assert imbalance(results) < 1e-11
    absorbed, supplied = results["energy/absorbed"], results["energy/supplied"]
    assert absorbed.min() >= 0 and 0.1 * supplied[-1] < absorbed[-1] < supplied[-1]
