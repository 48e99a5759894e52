import csv
import itertools

import h5py
import numpy as np
import pytest

from cases import DATA, codes, lit, message, refusal
from lib import solver
from lib.theory import C0
from validation import models
from yeenest_plot.regions import regions_of

BLOCH = DATA / "bloch.toml"
DOUBLE = {"run.precision": "double"}


def three_by_three(cell):
    """The cell nine times over between plain periodic walls, with its sources behind by the right phases."""
    case = {key: value for key, value in cell.items() if key != "floquet"}
    shifts = [np.array([6 * i, 5 * j, 0]) for i in range(3) for j in range(3)]

    def moved(item, shift):
        return {
            key: value + shift if key in ("min", "max", "at", "from", "to") else value for key, value in item.items()
        }

    def lagging(source, shift):
        phase = source["waveform"].get("phase", 0) - np.degrees(1e-3 * shift @ cell["floquet"]["wavevector"])
        return {**moved(source, shift), "waveform": {**source["waveform"], "phase": phase}}

    layer, inner, averaged = cell["subgrid"]
    slab, strip, rod = cell["object"]
    return {
        **case,
        "grid": {**cell["grid"], "max": [18, 15, 22]},
        "subgrid": [{**subgrid, "max": [18, 15, subgrid["max"][2]]} for subgrid in (layer, averaged)]
        + [moved({**inner, "max": [18, 3, 4]}, shift) for shift in shifts[:3]],
        "object": [slab, *(moved(strip, shift) for shift in shifts[:3]), *(moved(rod, shift) for shift in shifts[::3])],
        "source": [lagging(source, shift) for source in cell["source"] for shift in shifts],
        "port": [moved(cell["port"][0], shift) for shift in shifts],
    }


def test_cell_with_a_third_of_a_turn_equals_three_cells(tmp_path):
    cell = solver.load(BLOCH)
    one = solver.run(BLOCH, tmp_path / "one", 3, DOUBLE)
    nine = solver.run(three_by_three(cell), tmp_path / "nine", 1, DOUBLE)
    for name in ["probes/p/value", "probes/h/value", "ports/1/voltage"]:
        assert one[name] == pytest.approx(nine[name], abs=1e-11 * np.nanmax(abs(nine[name])), nan_ok=True), name
    with h5py.File(one.folder / "results.h5") as small, h5py.File(nine.folder / "results.h5") as large:
        for region, component in itertools.product(("root", "layer"), ("Ez", "Hy")):
            ours, theirs = (regions_of(file["fields/wall"])[region][component][()] for file in (small, large))
            assert ours == pytest.approx(theirs, abs=1e-11 * np.nanmax(abs(theirs)), nan_ok=True), (region, component)
    assert 9 * one["energy/stored"] == pytest.approx(nine["energy/stored"], rel=1e-9)
    assert models.imbalance(one, "energy") < 1e-11


def test_wall_without_a_phase_keeps_one_copy(tmp_path):
    fine = {"grid.cell_size": 0.25}  # so that the fields outweigh the ports and the scene, which both copies share
    plain, shifted = (solver.check(BLOCH, tmp_path, settings={**fine, "floquet.wavevector": [k, 0, 0]}) for k in (0, 1))
    assert shifted["bytes_per_rank"] > 1.9 * plain["bytes_per_rank"]


def test_sweep_of_the_wavevector_gives_the_bands_of_a_layered_medium(tmp_path):
    """Along layers of indices 1 and 3, each half a period thick, cos(k L) = cos(p) cos(3 p) - 5/3 sin(p) sin(3 p)."""
    case = {
        "format": 2,
        "grid": {"min": [0, 0, 0], "max": [10, 0.1, 0.1], "cell_size": 0.1},
        "boundary": {"x": "periodic", "y": "periodic", "z": "periodic"},
        "floquet": {"wavevector": [0, 0, 0]},
        "material": {"dense": {"permittivity": 9}},
        "object": [solver.box("dense", [2.03, -1, -1], [7.03, 1, 1])],
        "source": [
            {
                "type": "current",
                "direction": "z",
                "at": [3.1, 0, 0.05],
                "waveform": {"frequency": 8e9, "bandwidth": 8e9},
            }
        ],
        "probe": [{"name": "p", "field": "Ez", "at": [6.2, 0, 0.05]}],
        "resonances": {"min": 1e9, "max": 14e9},
        "run": {"duration": 3e-9},
    }
    solver.output_of(
        solver.call(
            [
                "sweep",
                solver.case_file(case, tmp_path),
                "-o",
                tmp_path / "out",
                "--vary",
                "floquet.wavevector.0=100:300:3",
            ]
        )
    )
    with open(tmp_path / "out" / "sweep.csv") as file:
        k, f = np.array([[row["floquet.wavevector.0"], row["frequency"]] for row in csv.DictReader(file)], float).T
    angle = 2 * np.pi * f / C0 * 5e-3
    assert list(k) == [100, 100, 200, 200, 300, 300]
    assert np.cos(angle) * np.cos(3 * angle) - 5 / 3 * np.sin(angle) * np.sin(3 * angle) == pytest.approx(
        np.cos(k / 100), abs=0.005
    )
    solver.output_of(solver.execute([solver.ROOT / "scripts" / "yeenest-plot", tmp_path / "out"]))
    assert (tmp_path / "out" / "sweep_resonance.png").exists()


@pytest.mark.parametrize(
    "text, settings",
    {
        "must be 0 along z": {"floquet.wavevector": [0, 0, 1]},
        "that the cells of region": {"run.time_step": 1e-11},
        "needs a carrier": {"source.0.waveform": {"bandwidth": 1e10}},
        "cannot reach the high Bloch wall of x": {"port.0.max": [6, 2, 1]},
    }.items(),
)
def test_what_bloch_walls_cannot_take_is_refused(text, settings, tmp_path):
    assert text in refusal(BLOCH, tmp_path, settings=settings)


def test_waves_from_outside_are_refused(tmp_path):
    floquet = {"floquet": {"wavevector": [10, 0, 0]}}
    assert "plane wave cannot go" in refusal(
        lit(boundary={**models.OPEN, "x": "periodic", "pml_cells": 4}, **floquet), tmp_path
    )
    slab = models.slab_case(models.SLABS["Drude"], [])
    process = solver.call(["check", solver.case_file({**slab, **floquet}, tmp_path)])
    assert process.returncode == 2 and "is for normal incidence" in process.stderr


def test_wide_pulse_and_grazing_order_are_named(tmp_path):
    assert "leave a charge" in message(solver.check(BLOCH, tmp_path), "bloch_pulse_too_wide")
    narrow = {f"source.{index}.waveform.bandwidth": 8e9 for index in (0, 1)}
    assert "bloch_pulse_too_wide" not in codes(solver.check(BLOCH, tmp_path, settings=narrow))
    low = solver.check(BLOCH, tmp_path, settings={**narrow, "probe.0.frequencies": [2e9]})
    assert "opposite wavevector" in message(low, "bloch_pulse_too_wide")
    grazing = np.hypot(*solver.load(BLOCH)["floquet"]["wavevector"][:2]) * C0 / (2 * np.pi)
    report = solver.check(BLOCH, tmp_path, settings={"probe.0.frequencies": [1.002 * grazing]})
    assert "grazes the absorber" in message(report, "absorber_reflects")
