import numpy as np
import pytest
from scipy.signal.windows import chebwin

from lib import solver
from lib.solver import box, decibels
from lib.theory import C0, EPS0, ETA0, pulse_spectrum
from validation import models
from validation.models import RULES, current, guide


@pytest.mark.parametrize("rule", RULES)
def test_cavity_resonance_converges_at_second_order(rule, tmp_path):
    errors = [abs(models.cavity_error(tmp_path, cells, {"interface": rule})) for cells in (6, 12, 24)]
    assert errors[-1] < 1e-3
    assert np.log2(np.divide(errors[:-1], errors[1:])) == pytest.approx([2, 2], abs=0.25)


@pytest.mark.parametrize("rule", RULES)
def test_empty_subgrid_reflects_under_50_db(rule, tmp_path):
    assert -120 < models.subgrid_reflection(tmp_path, {"ratio": 3, "interface": rule}) < -50


@pytest.mark.parametrize("rule", RULES)
@pytest.mark.parametrize("z", [60, 62], ids=["on a face", "through the sides"])
def test_pec_sheet_through_an_interface_leaks_nothing(rule, z, tmp_path):
    case = guide(
        subgrid=[{"min": [2, 2, 60], "max": [6, 6, 66], "ratio": 3, "interface": rule}],
        object=[box("pec", [0, 0, z], [8, 8, z])],
    )
    case["source"].append(current("z", {"bandwidth": 20e9}, at=[3, 3, z - 0.5], amplitude=1e-6))
    case["probe"] += [
        {"name": name, "field": name, "from": [1, 2, z + 1], "to": [6, 5, 75], "points": 20}
        for name in ("Ex", "Ey", "Ez")
    ]
    results = solver.run(case, tmp_path, 3)
    assert abs(results.trace("front")).max() > 10
    assert not any(results[f"probes/{name}/value"].any() for name in ("Ex", "Ey", "Ez"))


@pytest.mark.parametrize("material", ["copper", "dielectric"])
def test_block_cut_by_an_interface_errs_less_than_the_coarse_grid(material, tmp_path):
    small = {"grid.min": [-25, -15, -15], "grid.max": [25, 15, 15], "boundary.pml_cells": 5, "run.duration": 4e-9}
    _, coarse, fine, placed = models.traverse(tmp_path, 1, {**small, "object.0.material": material})
    coarse_error = abs(coarse - fine).max()
    assert coarse_error < abs(fine).max()
    for rule in RULES:
        low, enclosed, high = placed[rule]
        assert 0 < models.cut_error(low, enclosed, high) < coarse_error
        assert abs(enclosed - fine).max() < coarse_error  # for the three could be wrong alike


def test_only_the_averaged_rule_resonates_below_the_fundamental(tmp_path):
    level = {}
    for rule in RULES:
        results = solver.run(solver.INPUTS / "modes.toml", tmp_path, settings={"subgrid.0.interface": rule})
        ringing = results.trace("inside")[500:]
        spectrum = abs(np.fft.rfft((ringing - ringing.mean()) * chebwin(len(ringing), 150)))
        frequency = np.fft.rfftfreq(len(ringing), results.summary["time_step"])
        fundamental = spectrum[abs(frequency - 3.0e9) < 0.03e9].max()
        level[rule] = decibels(spectrum[(frequency > 0.1e9) & (frequency < 2.9e9)].max() / fundamental)
    assert level["conforming"] < -100
    assert level["averaged"] > -10


@pytest.mark.parametrize("permittivity, stretch", [(1, 1), (4, 1), (1, 1.03)], ids=["vacuum", "dielectric", "graded"])
def test_absorber_reflects_under_60_db_from_10_to_100_cells_per_wavelength(permittivity, stretch, tmp_path):
    frequencies = C0 / np.sqrt(permittivity) / (1e-3 * np.geomspace(100, 10, 20))
    lines = np.append(np.arange(-900, 40), 40 + np.cumsum(np.append(0, stretch ** -np.arange(12.0))))
    spectra = []
    for z in (lines, np.append(lines[:-8], lines[-9] + np.diff(lines)[-9] * np.arange(1, 1500))):
        case = guide(
            2,
            frequencies=frequencies,
            material={"fill": {"permittivity": permittivity}},
            object=[box("fill", [0, 0, -900], [2, 2, 3000])],
        )
        case["grid"]["z"] = z
        case["source"][0]["waveform"] = {"frequency": frequencies[-1] / 2, "bandwidth": frequencies[-1] / 3}
        case["run"].update(duration=4e-9 * np.sqrt(permittivity), time_step=1.5e-12)
        spectra.append(solver.run(case, tmp_path).spectrum("front"))
    # A change of cell size reflects by itself, absorber or not: (k dz)² / 8 times the relative change.
    grading = (2 * np.pi * frequencies * np.sqrt(permittivity) * 1e-3 / C0) ** 2 / 8 * (stretch - 1)
    assert decibels(abs(spectra[0] / spectra[1] - 1) - grading).max() < -60


def test_absorber_takes_a_microstrip_and_oblique_waves(tmp_path):
    traces = []
    for half in (20, 70):
        traces.append(
            solver.run(
                {
                    "grid": {"min": [-half, -half, 0], "max": [half, half, half], "cell_size": 1},
                    "boundary": {"x": "pml", "y": "pml", "z": ["pec", "pml"]},
                    "material": {"substrate": {"permittivity": 3}},
                    "object": [box("substrate", [-99, -99, 0], [99, 99, 2]), box("pec", [-2, -99, 2], [2, 99, 2])],
                    "source": [current("z", {"frequency": 12e9, "bandwidth": 8e9}, min=[0, 0, 0], max=[0, 0, 2])],
                    "probe": [{"name": "p", "field": "Ez", "from": [0, 9, 0.5], "to": [9, 9, 6.5], "points": 4}],
                    "run": {"duration": 0.5e-9},
                },
                tmp_path,
            )["probes/p/value"]
        )
    assert decibels(abs(traces[0] - traces[1]).max(axis=0) / abs(traces[1]).max(axis=0)).max() < -50


@pytest.mark.parametrize("low, high", [(20, 20), (19.7, 20.3)], ids=["sheet", "volume"])
@pytest.mark.parametrize("sides", ["pmc", "periodic"])
def test_extended_current_through_a_subgrid_launches_half_eta_times_its_strength(low, high, sides, tmp_path):
    case = guide(frequencies=[4e9], subgrid=[{"min": [2, 2, 17], "max": [6, 7, 23], "ratio": 3}])
    case["boundary"]["y"] = sides
    case["source"][0].update(min=[0, 0, low], max=[8, 8, high], amplitude=1 if low == high else 1e3 / (high - low))
    case["probe"].append({**case["probe"][0], "name": "magnetic", "field": "Hy"})
    results = solver.run(case, tmp_path)
    expected = -pulse_spectrum(case["source"][0]["waveform"], 4e9) * np.exp(-2j * np.pi * 4e9 * 0.010 / C0) / 2
    assert results.spectrum("front")[0] / (ETA0 * expected) == pytest.approx(1, abs=3e-3)
    assert results.spectrum("magnetic")[0] / expected == pytest.approx(1, abs=3e-3)


def test_point_and_line_currents_radiate_as_a_hertzian_dipole(tmp_path):
    waveform, frequency, distance = {"frequency": 8e9, "bandwidth": 6e9}, 8e9, 0.014
    k = 2 * np.pi * frequency / C0
    field = (
        -np.exp(-1j * k * distance)
        / (4 * np.pi * EPS0 * 2j * np.pi * frequency * distance**3)
        * (1 + 1j * k * distance - (k * distance) ** 2)
    )
    for where in ({"at": [0.1, 0, 0.2], "amplitude": 1e-3}, {"min": [0.1, 0, -0.3], "max": [0.1, 0, 0.7]}):
        results = solver.run(
            {
                "grid": {"min": [-26] * 3, "max": [26] * 3, "cell_size": 1},
                "boundary": dict.fromkeys("xyz", "pml"),
                "subgrid": [{"min": [-3] * 3, "max": [3] * 3, "ratio": 2}],
                "source": [current("z", waveform, **where)],
                "probe": [{"name": "p", "field": "Ez", "at": [0.1, 14, 0.2], "frequencies": [frequency]}],
                "run": {"duration": 0.8e-9},
            },
            tmp_path,
        )
        assert results.spectrum("p")[0] / (1e-3 * field * pulse_spectrum(waveform, frequency)) == pytest.approx(
            1, abs=0.02
        )
