"""Subgrids with sub-steps, against theory and against one global step."""
import h5py
import numpy as np
import pytest

from cases import DATA, dipole, lit, refusal
from lib import solver, theory
from validation import models
from validation.models import guide

LOCAL = {"run.local_steps": True}


def substeps_of(report):
    return [region["substeps"] for region in report["regions"]]


@pytest.mark.parametrize("substeps", [2, 3, 5, 9])
def test_empty_subgrid_reflects_under_50_db(substeps, tmp_path):
    assert -120 < models.subgrid_reflection(tmp_path, {"ratio": substeps, "substeps": substeps}) < -50


def test_cavity_resonance_converges_at_second_order(tmp_path):
    errors = [abs(models.cavity_error(tmp_path, cells, {"substeps": 3})) for cells in (6, 12, 24)]
    assert errors[-1] < 1e-3
    assert np.log2(np.divide(errors[:-1], errors[1:])) == pytest.approx([2, 2], abs=0.25)


def test_audit_balances_and_no_link_supplies_energy(tmp_path):
    results = solver.run(DATA / "local_steps.toml", tmp_path, 3, {"run.precision": "double", "energy.every": 1})
    for group in ("energy", "port2/energy"):
        assert models.imbalance(results, group) < 1e-11
        peak = results[f"{group}/stored"].max()
        interfaces = [
            results[f"{group}/interfaces/{term}"] for term in ("into_coarse", "into_fine", "stored", "dissipated")
        ]
        assert abs(sum(interfaces)).max() < 1e-11 * peak
        from_parent, from_child, stored, lost = (
            results[f"{group}/links/{term}"] / peak for term in ("from_parent", "from_child", "stored", "dissipated")
        )
        assert stored.shape[1] == 7 and stored.max(axis=0).min() > 1e-9 and lost[-1].min() > 0
        assert abs(from_parent + from_child - stored - lost).max() < 1e-11
        assert min(stored.min(), np.diff(lost, axis=0).min()) >= 0
    assert b"averaged" not in results["energy/links/name"]


@pytest.mark.parametrize("counts", [(2, 1), (3, 1), (2, 3)], ids=str)
def test_every_record_of_h_in_a_subgrid_is_half_a_root_step_before_e(counts, tmp_path):
    """A sheet of current inside the subgrids launches H = -pulse / 2. Half a step is 3% of that or more."""
    frequency, point = 8e9, [1.25, 1.25, 25.25]
    outer = {"min": [0, 0, 16], "max": [2, 2, 30], "ratio": 2, "substeps": counts[0]}
    inner = {"min": [0, 0, 19], "max": [2, 2, 27], "ratio": [1, 1, counts[1]], "substeps": counts[1]}
    plane = {"name": "plane", "components": ["Hy"], "min": [0, 0, point[2]], "max": [2, 2, point[2]]}
    case = guide(2, 50, subgrid=[outer, inner], field=[{**plane, "frequencies": [frequency], "every": 70}])
    case["probe"] = [{"name": "h", "field": "Hy", "at": point, "frequencies": [frequency]}]
    results = solver.run(case, tmp_path, 2)
    waveform, delay = case["source"][0]["waveform"], 5.25e-3 / theory.C0
    time, trace = results["probes/h/time"], results.trace("h")
    assert time[1] == pytest.approx(results.summary["time_step"] / 2)
    assert abs(trace + theory.pulse(waveform, time - delay) / 2).max() < 0.01 * abs(trace).max()

    exact = -theory.pulse_spectrum(waveform, frequency) * np.exp(-2j * np.pi * frequency * delay) / 2
    assert results.spectrum("h")[0] / exact == pytest.approx(1, abs=3e-3)
    assert results["fields/plane/regions/subgrid.1/Hy"] / exact == pytest.approx(1, abs=3e-3)
    with h5py.File(tmp_path / "fields" / "plane.time.000070.h5") as frame:
        assert abs(trace[70]) > 0.1 * abs(trace).max()
        assert frame[max(filter(str.isdigit, frame))]["Hy"][()] == pytest.approx(trace[70], rel=1e-6)


@pytest.mark.parametrize("substeps, low", [(2, 14), (3, 14), (3, 20)], ids=["even", "odd", "on the interface"])
def test_ports_in_grids_with_different_steps_are_reciprocal_and_lossless(substeps, low, tmp_path):
    case = models.two_port()
    case["subgrid"][0]["min"][0] = low
    one_step = solver.run(case, tmp_path / "global")["s_parameters/s"]
    s = solver.run(case, tmp_path / "local", 2, {"subgrid.0.substeps": substeps})["s_parameters/s"]
    assert abs(s - one_step).max() < 0.01
    assert np.less(models.network_errors(s), np.add(models.network_errors(one_step), 3e-4)).all()


@pytest.mark.parametrize("far_field", [{}, {"min": [-12, -12, -18], "max": [12, 12, 18]}], ids=["around", "through"])
def test_dipole_has_the_match_and_gain_of_one_step_and_radiates_all_that_it_accepts(far_field, tmp_path):
    case = dipole(far_field={"frequencies": [4.6e9], **far_field})
    one_step, local = solver.run(case, tmp_path / "global"), solver.run(case, tmp_path / "local", 2, LOCAL)
    assert local.summary["time_step"] > 2.5 * one_step.summary["time_step"]
    assert abs(local["s_parameters/s"]) == pytest.approx(abs(one_step["s_parameters/s"]), abs=0.01)
    assert abs(10 * np.log10(local["far_field/gain"].max() / one_step["far_field/gain"].max())) < 0.1
    # The two grids' steps alone would put it 0.3% high.
    assert local["far_field/efficiency"] == pytest.approx(one_step["far_field/efficiency"], abs=1e-3)


@pytest.mark.parametrize("place", ["in", "across"])
def test_slab_with_poles_in_a_unit_cell_matches_its_closed_form(place, tmp_path):
    material = models.SLABS["Lorentz"]
    case = models.slab_case(material, [{**models.slab_subgrid(place, "conforming"), "substeps": 3}])
    magnitude, degrees = models.slab_errors(material, solver.run(case, tmp_path, 2)["s_parameters/s"])
    assert magnitude < 0.005 and degrees < 0.5


def test_capacitor_on_a_link_has_its_own_value(tmp_path):
    """At a low frequency the admittance is that of the wires plus that of the part."""
    part = {"direction": "z", "min": [0, 0, 0], "max": [0, 0, 1], "capacitance": 2e-12}
    case = {
        "grid": {"min": [-4, -3, -3], "max": [4, 3, 4], "cell_size": 1},
        "subgrid": [{"min": [0, -2, -2], "max": [2, 2, 3], "ratio": 3, "substeps": 3}],
        "object": [solver.box("pec", [-2, 0, z], [0, 0, z]) for z in (0, 1)],
        "port": [models.lumped_port("z", [-2, 0, 0], [-2, 0, 1])],
        "s_parameters": {"frequencies": [50e6], "waveform": {"bandwidth": 3e9}},
        "run": {"duration": 3e-9, "precision": "double"},
    }
    bare, loaded = (
        1 / solver.run({**case, "lumped": parts}, tmp_path)["s_parameters/input_impedance"][0, 0]
        for parts in ([], [part])
    )
    assert (loaded - bare).imag / (2 * np.pi * 50e6) == pytest.approx(2e-12, rel=1e-3, abs=0)


@pytest.mark.parametrize("thickness, low", [(4, 2), (4, -2), (0, 0)], ids=["pole in front", "pole behind", "film"])
def test_pole_or_film_on_a_link_converges_at_second_order(thickness, low, tmp_path):
    f = np.array([10e9])
    material, reflection = {"sheet_resistance": 50}, -1 / (1 + 2 * 50 / theory.ETA0)
    if thickness:
        material = {"lorentz": [{"strength": 3, "frequency": 1e12, "linewidth": 0}]}
        reflection = theory.slab(theory.permittivity(material, f), thickness * 1e-3, f)[0]
    errors = []
    for size in (1, 0.5, 0.25):
        subgrid = {"min": [0, 0, low], "max": [size, size, low + 4], "ratio": [1, 1, 3], "substeps": 3}
        case = models.slab_case(material, [subgrid])
        case["grid"] = {"min": [0, 0, -20], "max": [size, size, 20], "cell_size": size}
        case["object"][0]["max"][2] = thickness
        case["port"] = [models.plane_port("x", size, -8)]
        case["s_parameters"] = {"frequencies": f, "waveform": {"frequency": 10e9, "bandwidth": 4e9}}
        s = solver.run(case, tmp_path)["s_parameters/s"][:, 0, 0]
        errors.append(abs(s - reflection * np.exp(-2j * np.pi * f * 16e-3 / theory.C0))[0])
    assert errors[-1] < 1.5e-3
    assert np.log2(np.divide(errors[:-1], errors[1:])) == pytest.approx([2, 2], abs=0.25)


def test_plane_wave_inside_a_subgrid_takes_its_step(tmp_path):
    case = lit(subgrid=[{"min": [-6] * 3, "max": [6] * 3, "ratio": 2, "substeps": 2}])
    case["probe"].append({"name": "outside", "field": "Ex", "at": [0.5, 0, 7]})
    results = solver.run(case, tmp_path, 3)
    exact = 2 * theory.pulse(case["source"][0]["waveform"], results["probes/inside/time"])
    assert abs(results.trace("inside") - exact).max() < 2e-3
    assert abs(results.trace("outside")).max() < 2e-3


def siblings(**extra):
    subgrids = [{"min": [x, 4, 4], "max": [x + 3, 7, 7], "ratio": ratio} for x, ratio in ((3, 2), (9, 5), (15, 1))]
    return {
        "grid": {"min": [0, 0, 0], "max": [60, 60, 60], "cell_size": 1},
        "subgrid": [*subgrids, {"min": [4, 5, 5], "max": [5, 6, 6], "ratio": 3}],
        "run": {"steps": 10},
        **extra,
    }


def test_format_2_gives_each_grid_its_own_step_and_format_1_says_what_that_would_save(tmp_path):
    one_step, local = solver.check(siblings(), tmp_path), solver.check(siblings(format=2), tmp_path)
    assert substeps_of(one_step) == [1] * 5
    assert substeps_of(local) == [1, 2, 5, 1, 3]
    steps = [region["time_step"] for region in local["regions"]]
    assert local["time_step"] / np.array(steps) == pytest.approx([1, 2, 5, 1, 6])
    assert all(0.9 < region["time_step"] / region["classical_limit"] <= 0.99 for region in local["regions"])
    verdicts = solver.check(
        siblings(format=2),
        tmp_path,
        "--cfl",
        settings={"grid.max": [20, 9, 9], "subgrid.0.substeps": 2, "subgrid.1.substeps": 5, "subgrid.3.substeps": 3},
    )["subsystems"]
    links = [part for part in verdicts if part["name"].startswith("link of")]
    assert [(link["proven_dissipative"], link["largest_step"]) for link in links] == [(True, None)] * 3

    work = [report["partition"][0]["cost"] / report["time_step"] for report in (one_step, local)]
    assert one_step["local_step_gain"] == pytest.approx(work[0] / work[1], rel=1e-3)
    assert "local_step_gain" not in local
    text = solver.output_of(solver.call(["check", solver.case_file(siblings(), tmp_path)]))
    assert f"`run.local_steps = true` would take {work[0] / work[1]:.1f} times less work" in text

    results = solver.run(siblings(format=2), tmp_path)
    summary = results.summary
    assert list(results["model/substeps"]) == [2, 5, 1, 3]
    updates = np.dot([region["cells"] for region in local["regions"]], [1, 2, 5, 1, 6])
    assert summary["cells_per_second"] * summary["seconds"]["stepping"] == pytest.approx(10 * updates)


def test_given_counts_and_steps_stand_and_the_others_fit_them(tmp_path):
    def counts(settings):
        return substeps_of(solver.check(siblings(), tmp_path, settings=settings))

    assert counts({"subgrid.1.substeps": 7}) == [1, 1, 7, 1, 1]
    assert counts({**LOCAL, "subgrid.0.substeps": 6})[1::3] == [6, 1]
    averaged = solver.check(siblings(format=2), tmp_path, settings={"subgrid.1.interface": "averaged"})
    assert substeps_of(averaged)[2] == 1
    assert "averaged_limits_step" in [warning["code"] for warning in averaged["diagnostics"]]
    # The limits are 1.926 ps over the refinement.
    assert counts({**LOCAL, "run.time_step": 0.9e-12}) == [1, 1, 3, 1, 3]
    assert counts({**LOCAL, "run.time_step": 0.3e-12}) == [1] * 5
    assert solver.check(siblings(), tmp_path, settings={"run.time_step": 0.3e-12})["local_step_gain"] == 1


def test_cut_cells_shorten_the_step_of_their_own_grid_alone(tmp_path):
    ball = {"shape": "sphere", "material": "pec", "center": [10.53, 5.47, 5.51], "radius": 1.1}
    plain, cut = (solver.check(siblings(format=2, object=objects), tmp_path) for objects in ([], [ball]))
    assert cut["regions"][2]["classical_limit"] < 0.9 * plain["regions"][2]["classical_limit"]
    assert cut["regions"][2]["substeps"] > 5
    assert cut["time_step"] > 0.99 * plain["time_step"]


@pytest.mark.parametrize(
    "settings, words",
    [
        (
            {"subgrid.1.substeps": 2, "subgrid.1.interface": "averaged"},
            'subgrid.1.substeps: a subgrid with the "averaged"',
        ),
        ({"subgrid.1.substeps": 0}, "subgrid.1.substeps: must be from 1"),
        ({**LOCAL, "subgrid.1.substeps": 2, "run.time_step": 1e-12}, "region 'subgrid.1' allow with its 2 sub-steps"),
        ({**LOCAL, "grid.max": [20, 9, 9], "run.time_step": 2e-12}, "region 'root'"),
    ],
)
def test_sub_steps_that_cannot_work_are_refused(settings, words, tmp_path):
    assert words in refusal(siblings(), tmp_path, settings=settings)


def test_checkpoint_of_other_sub_steps_is_refused(tmp_path):
    settings = {**LOCAL, "run.time_step": 0.9e-12, "checkpoint.every": 10}
    solver.run(siblings(), tmp_path / "out", settings=settings)
    other = {**settings, "subgrid.1.substeps": 4}
    assert "with other time step or sub-steps" in refusal(
        siblings(), tmp_path, "--restart", settings=other, action="run"
    )


def test_partition_weighs_sub_steps_and_check_names_the_most_ranks_that_can_share_them(tmp_path):
    case = siblings(format=2, subgrid=[{"min": [4, 4, 4], "max": [10, 10, 10], "ratio": 6}])
    few, many = (solver.check(case, tmp_path, "--ranks", ranks) for ranks in (2, 1000))
    cells = [np.prod(np.subtract(rank["end_cell"], rank["first_cell"])) for rank in few["partition"]]
    assert few["imbalance"] < 1.1 and max(cells) > 5 * min(cells)
    assert "ranks_unbalanced" not in [warning["code"] for warning in few["diagnostics"]]

    (message,) = [warning["message"] for warning in many["diagnostics"] if warning["code"] == "ranks_unbalanced"]
    costs = [rank["cost"] for rank in many["partition"]]
    assert f"more than {int(np.ceil(sum(costs) / max(costs)))} ranks" in message
