import numpy as np
import pytest

from cases import dipole, lit, refusal
from lib import solver, theory
from lib.solver import box
from validation.models import current, guide, lumped_port


def subgrid(low, high, **keys):
    return {"min": low, "max": high, "ratio": 3, **keys}


@pytest.mark.parametrize(
    "keys, phrase",
    [
        ({"subgrid": [subgrid([2, 2, 8], [4, 4, 12])]}, "one cell from the absorber"),
        ({"subgrid": [subgrid([2, 2, 40], [4, 4, 44]), subgrid([4, 4, 44], [6, 6, 46])]}, "overlaps or touches"),
        (
            {"subgrid": [subgrid([2, 2, 40], [6, 6, 44]), subgrid([2, 3, 41], [4, 4, 42])]},
            "from the parent's interface",
        ),
        ({"subgrid": [subgrid([2, 2, 40], [4, 4, 44], ratio=2, interface="averaged")]}, "needs odd ratios"),
        ({"subgrid": [subgrid([2, 0, 40], [4, 4, 44])], "boundary": {"y": "periodic"}}, "one end of a periodic axis"),
        (
            {
                "subgrid": [subgrid([2, 2, 40], [4, 4, 44], interface="averaged")],
                "object": [box("pmc", [4, 4, 41], [5, 5, 42])],
            },
            "a pmc cell",
        ),
        ({"object": [box("pex", [0, 0, 0], [1, 1, 1])]}, 'did you mean "pec"'),
        ({"material": {"laser": {"conductivity": -1}}}, "gain"),
        ({"probe": [{"name": "p", "field": "Ex", "at": [1, 1, 121]}]}, "outside the grid"),
        ({"run": {}}, "nothing ends the run"),
    ],
)
def test_impossible_models_are_refused_by_name(keys, phrase, tmp_path):
    assert phrase in refusal(guide(**keys), tmp_path)


@pytest.mark.parametrize("low, high, warns", [(3, 4, False), (3 + 1 / 3, 3 + 2 / 3, True)])
def test_conforming_interface_warns_when_it_widens_metal(low, high, warns, tmp_path):
    case = guide(subgrid=[subgrid([2, 2, 40], [6, 6, 44])], object=[box("pec", [low, 4, 38], [high, 4, 42])])
    assert any("widens" in warning for warning in solver.check(case, tmp_path)["warnings"]) == warns


@pytest.mark.parametrize(
    "material",
    [
        {"permittivity": 5, "debye": [{"strength": 75, "relaxation_time": 8e-12}]},
        {"lorentz": [{"strength": 30, "frequency": 40e9, "linewidth": 1e9}]},
        {"permittivity": 2, "drude": [{"plasma_frequency": 300e9, "collision_frequency": 100e9}]},
    ],
    ids=["Debye", "Lorentz", "Drude"],
)
def test_cells_per_wavelength_count_the_poles(material, tmp_path):
    report = solver.check(guide(material={"m": material}, object=[box("m", [0, 0, 40], [8, 8, 50])]), tmp_path)
    index = np.sqrt(theory.permittivity(material, 22e9)).real
    assert report["cells_per_wavelength"] == pytest.approx(theory.C0 / 22e9 / index / 1e-3)
    assert any("cells per wavelength" in warning for warning in report["warnings"])


def test_cells_per_wavelength_count_the_densest_random_draw(tmp_path):
    case = guide(material={"m": {"random": {"permittivity": [1, 9]}}}, object=[box("m", [0, 0, 40], [8, 8, 50])])
    assert solver.check(case, tmp_path)["cells_per_wavelength"] == pytest.approx(theory.C0 / 22e9 / 3e-3)


@pytest.mark.parametrize("ranks, size", [(1, "4 GB"), (2, "2 GB"), (8, None)])
def test_traces_that_would_fill_a_ranks_memory_get_a_warning(ranks, size, tmp_path):
    line = {"name": "line", "field": "Ex", "from": [1, 1, 10.1], "to": [1, 1, 109.9], "points": 500}
    warnings = solver.check(guide(probe=[line], run={"steps": 10**6}), tmp_path, "--ranks", ranks)["warnings"]
    assert [f"a further {size} of memory" in warning for warning in warnings] == [True] * bool(size)


@pytest.mark.parametrize(
    "low, high, phrase",
    [
        ([0, 0, -3], [0, 0, 3], "is shorted"),
        ([0, 0, 0.1], [0, 0, 0.3], "is empty"),
        ([0, 0, 60], [0, 0, 63], "outside the grid"),
        ([30, 0, 0], [30, 0, 3], "in the absorber"),
    ],
)
def test_ports_that_cannot_work_are_errors(low, high, phrase, tmp_path):
    assert phrase in refusal(dipole(port=[lumped_port("z", low, high)]), tmp_path)


def test_ports_and_subgrids_off_the_lines_are_snapped_and_reported(tmp_path):
    settings = {"port.0.min": [0.2, 0, -1.1], "port.0.max.0": 0.2, "subgrid.0.max.0": 6.5}
    warnings = solver.check(dipole(), tmp_path, settings=settings)["warnings"]
    assert [warning.split(": ", 1)[1] for warning in warnings] == [
        "subgrid.0: snapped to grid lines: [-6, -6, -21] mm to [6, 6, 21] mm",
        "port.0: snapped to grid lines: [0, 0, -1] mm to [0, 0, 1] mm",
    ]


@pytest.mark.parametrize(
    "case, phrase",
    [
        (lit(subgrid=[{"min": [2, 2, 2], "max": [6, 6, 6], "ratio": 2}]), "cannot cut or touch a subgrid"),
        (lit(object=[box("pec", [0, 0, 0], [6, 1, 0])]), "must lie in vacuum"),
        (lit(object=[box("pec", [0, 0, 0], [6, 0, 0])]), "must lie in vacuum"),
        (lit(object=[box("pec", [0, 0, -6], [0, 0, 0])]), "must lie in vacuum"),
        (lit(far_field={"frequencies": [15e9], "min": [-3] * 3, "max": [6] * 3}), "must enclose source.0"),
        (dipole(boundary={"x": "pml", "y": "pml"}), "one end of z"),
        (dipole(source=[current("z", {"bandwidth": 1e9}, at=[3, 3, 3])]), "cannot go with a [[source]]"),
    ],
)
def test_combinations_that_cannot_work_are_refused_by_name(case, phrase, tmp_path):
    assert phrase in refusal(case, tmp_path)


@pytest.mark.parametrize(
    "case, phrase",
    [
        (dipole(object=[box("pec", [0, 0, 2], [0, 0, 15])]), "is open: its end at [0, 0, 1] mm"),
        (dipole(object=[box("pec", [-9, -9, 10], [9, 9, 10])]), "is not joined to the rest"),
        (lit(object=[box("pec", [-2, -2, 6], [2, 2, 6])]), "the wave does not light it"),
        (dipole(object=[box("pec", [0, 0, 1], [0, 0, 39])]), "its box meets an object"),
        (guide(object=[box("pec", [2, 2, 40], [5.9, 6, 40])]), "ends between the lines along x"),
        (guide(object=[box("pec", [2, 1.5, 40], [6, 6, 40])]), "ends between the lines along y"),
        (guide(boundary={}, run={"decay": -60}), "no wall absorbs"),
        (
            lit(source=[], boundary={"x": "periodic"}, object=[box("pec", [9, -2, 6], [14, 2, 6])]),
            "does not wrap round",
        ),
    ],
)
def test_models_that_the_mesh_changes_get_a_warning(case, phrase, tmp_path):
    assert any(phrase in warning for warning in solver.check(case, tmp_path)["warnings"])


def test_plane_wave_that_a_wall_would_reflect_is_named_whether_or_not_its_box_touches(tmp_path):
    case = lit(boundary={"x": "pml", "y": "pml", "z": ["pec", "pml"], "pml_cells": 4})
    assert "lit by the direct wave alone" in solver.check(case, tmp_path)["warnings"][0]
    case["far_field"] = {"frequencies": [15e9]}
    assert "the cross-section would be wrong" in refusal(case, tmp_path)
    case["source"][0].update(propagation=[1, 0, 0], polarization=[0, 0, 1])
    assert solver.check(case, tmp_path)["warnings"] == []
    case["source"][0].update(propagation=[1, 0, -1], polarization=[0, 1, 0], min=[-4, -4, -12])
    assert "its box ends on a wall of z" in refusal(case, tmp_path)


@pytest.mark.parametrize(
    "loss_per_step, precision, warns", [(9e-7, "single", 1), (2e-6, "single", 0), (1e-9, "double", 0)]
)
def test_loss_that_single_precision_would_round_gets_a_warning(loss_per_step, precision, warns, tmp_path):
    case = guide(
        material={"m": {"conductivity": loss_per_step * theory.EPS0 / 1e-12}, "unused": {"conductivity": 1e-12}},
        object=[box("m", [0, 0, 40], [8, 8, 50])],
        run={"steps": 1, "time_step": 1e-12, "precision": precision},
    )
    assert ["material.m: loses" in warning for warning in solver.check(case, tmp_path)["warnings"]] == [True] * warns


def test_memory_estimate_counts_the_coefficients_of_a_random_material(tmp_path):
    plain = solver.check(guide(100), tmp_path)
    rough = solver.check(
        guide(100, material={"m": {"random": {"conductivity": [0, 1]}}}, object=[box("m", [0, 0, 0], [100, 100, 120])]),
        tmp_path,
    )
    assert rough["bytes_per_rank"] - plain["bytes_per_rank"] > 6 * 8 * plain["cells"]


def test_metal_on_the_finest_lines_or_just_past_them_is_not_between_lines(tmp_path):
    objects = [box("pec", [3 + 1 / 3, 3, 42], [4 + 2 / 3, 5.02, 42]), box("pec", [-1.5, 1, 60], [3.05, 9.5, 115.5])]
    report = solver.check(guide(subgrid=[subgrid([2, 2, 40], [6, 6, 44])], object=objects), tmp_path)
    assert [item["code"] for item in report["diagnostics"]] == ["sheet_widened"]
