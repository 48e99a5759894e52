"""Tables of n and k or of permittivity. They are made from formulas, which the program never sees."""
import re
import shutil

import h5py
import numpy as np
import pytest

from cases import codes, message, refusal, run
from lib import solver, theory
from lib.solver import box
from validation.models import plane_port, slab_case

EV = 241.7989242e12
MICRONS = np.geomspace(0.4, 2, 70)


def gold(f):
    """Free electrons, and an interband edge that is no sum of a few poles: a continuum of them above 2.4 eV."""
    energy, lines = f[:, None] / EV, np.linspace(2.4, 6, 200)
    edge = (0.025 * lines**2 / (lines**2 - energy**2 + 0.4j * energy)).sum(axis=1)
    return 2.5 - 8.9**2 / (energy * (energy - 0.07j))[:, 0] + edge


def silicon(f):
    return 1 + 10.67 / (1 - (0.3015e-6 * f / theory.C0) ** 2) + 0j


def water(f):
    """A Cole-Cole relaxation, which is no single pole either."""
    return 5 + 74 / (1 + (2j * np.pi * f * 8.3e-12) ** 0.95)


def index_of(permittivity):
    index = np.sqrt(permittivity)
    return index.real, abs(index.imag)


def rows(*columns, separator=","):
    return "".join(separator.join(f"{value:.9g}" for value in row) + "\n" for row in zip(*columns))


def two_blocks(formula):
    n, k = index_of(formula(theory.C0 / MICRONS * 1e6))
    return "wl,n\n" + rows(MICRONS, n) + "\nwl,k\n" + rows(MICRONS, k)


def slab(folder, text, frequencies, cell, cells=16, **keys):
    """So many cells thick, with each port four cells from it. `cell` is in mm."""
    folder.mkdir(exist_ok=True)
    (folder / "table.csv").write_text(text, encoding="utf-8")
    return {
        **slab_case({"table": {"file": "table.csv", **keys} if keys else "table.csv"}, []),
        "format": 2,
        "grid": {"min": [0, 0, -16 * cell], "max": [2 * cell, 2 * cell, (cells + 16) * cell], "cell_size": cell},
        "object": [box("slab", [0, 0, 0], [2 * cell, 2 * cell, cells * cell])],
        "port": [plane_port("x", 2 * cell, z * cell) for z in (-4, cells + 4)],
        "s_parameters": {"frequencies": frequencies, "excite": [1]},
    }


LIGHT = theory.C0 / MICRONS[::-1] * 1e6
MICROWAVES = np.geomspace(1e9, 40e9, 50)
WATER = "Frequency (GHz),eps',eps''\n" + rows(MICROWAVES / 1e9, water(MICROWAVES).real, -water(MICROWAVES).imag)


@pytest.mark.parametrize(
    "formula, text, frequencies, cell, most_poles",
    [
        (gold, two_blocks(gold), LIGHT[25:64:3], 2.5e-6, 4),
        (silicon, two_blocks(silicon), LIGHT[5:30:3], 5e-6, 1),
        (water, WATER, MICROWAVES[15:42:3], 0.05, 3),
    ],
    ids=["gold", "silicon", "water"],
)
def test_slab_matches_fresnel_for_the_tables_own_values(formula, text, frequencies, cell, most_poles, tmp_path):
    case = slab(tmp_path, text, frequencies, cell)
    printed = solver.output_of(solver.call(["run", solver.case_file(case, tmp_path), "-o", tmp_path]))
    poles, percent = map(float, re.search(r"'slab': (\d+) poles?, within ([\d.]+)%", printed).groups())
    assert percent <= 0.5 and poles <= most_poles
    results = solver.Results(tmp_path)
    exact = np.array(theory.slab(formula(frequencies), 16e-3 * cell, frequencies))
    exact = (exact * np.exp(-2j * np.pi * frequencies * 8e-3 * cell / theory.C0)).T
    assert abs(results["s_parameters/s"][:, :, 0] - exact).max() < 0.01
    assert not {"poor_fit", "outside_table"} & set(codes(results.summary))
    measured, fitted = (results[f"model/materials/slab/{name}"] for name in ("measured", "fitted"))
    assert 100 * abs(fitted / measured - 1).max() == pytest.approx(percent, abs=0.005)


def test_forms_of_a_table_give_the_same_permittivity(tmp_path):
    f = LIGHT[:40:4]
    eps = gold(f)
    (n, k), nm = index_of(eps), theory.C0 / f * 1e9
    forms = [
        ("Gold film\n\nWavelength [nm];n;k\n" + rows(nm, n, k, separator=";").replace(".", ","), {}),
        ("# energy (eV)  eps1  eps2\n" + rows(f / EV, eps.real, -eps.imag, separator="  "), {}),
        ("k\tλ\tn\n-\tµm\t-\n" + rows(k, nm / 1000, n, separator="\t"), {}),
        ("freq_THz,Re(ε),Im(ε)\n" + rows(f / 1e12, eps.real, eps.imag), {"loss_sign": "negative"}),
        (rows(nm, f, n, k), {"columns": ["wavelength (nm)", "-", "n", "k"]}),
    ]
    case = slab(tmp_path, "", f, 1e-5)
    for index, (text, keys) in enumerate(forms):
        (tmp_path / f"{index}.csv").write_text(text, encoding="utf-8")
        case["material"][f"form{index}"] = {"table": {"file": f"{index}.csv", **keys}}
    case.update(run={"steps": 1}, material={**case["material"], "slab": {"permittivity": 2}})
    results = solver.run(case, tmp_path)
    for index in range(len(forms)):
        assert results[f"model/materials/form{index}/frequency"] == pytest.approx(f, rel=1e-7)
        assert results[f"model/materials/form{index}/measured"] == pytest.approx(eps, rel=1e-7)


def test_bad_tables_are_refused_with_their_line(tmp_path):
    tables = {
        "wl,n,k\n1,2,0.1\n2,2,-0.1\n": ":3: 'k' is -0.1, which means gain",
        "wavelength,n,k\n1,2,0\n2,2,0\n": ":2: column 'wavelength' has no unit",
        "1,2,0\n2,2,0\n": ":1: no header names",
        "wl,n,alpha\n1,2,5\n2,2,5\n": "'alpha' may be the loss",
        "wl,n\n1,2\n2,2\nwl,alpha\n1.5,9\n": ":4: 'wl, alpha' stands between rows",
        "wl,n,k\n": "no rows below the header",
        "wl,n,k\n1,2,0\n2,,0\n": ":3: column 'n' needs a number",
        "wl,n,k\n1,2,0\n1,3,0\n": ":3: '1' is in the table twice",
    }
    case = slab(tmp_path, WATER, [10e9], 0.05)
    case["material"]["slab"]["permittivity"] = 2
    for index, text in enumerate(tables):
        (tmp_path / f"{index}.csv").write_text(text)
        case["material"][f"bad{index}"] = {"table": f"{index}.csv"}
    errors = solver.call(["check", solver.case_file(case, tmp_path)]).stderr
    assert [phrase for phrase in [*tables.values(), "cannot go with `table`"] if phrase not in errors] == []


def test_a_poor_fit_and_a_band_beyond_the_table_are_reported(tmp_path):
    # Without loss, a permittivity cannot fall with frequency.
    case = slab(tmp_path, "f (GHz),permittivity\n" + rows([2, 4, 6, 8], [5, 4, 3, 2]), [4e9, 10e9], 0.25)
    report = solver.check(case, tmp_path)
    assert "covers 2 GHz to 8 GHz" in message(report, "outside_table") and "poor_fit" in codes(report)
    assert "check the unit" in refusal(case, tmp_path, settings={"s_parameters.frequencies": [20e9]})


def test_a_restart_and_the_stored_case_keep_the_poles_that_ran(tmp_path):
    """Resonances widen the band, and so change the fit as another release might."""
    case = slab(tmp_path, WATER, [9e9, 10e9], 0.05)
    case.update(probe=[{"name": "p", "field": "Ex", "at": [0, 0, 0.4], "frequencies": [9e9]}], checkpoint={"every": []})
    path, wider = solver.case_file(case, tmp_path), {"resonances": {"min": 1e9, "max": 30e9}}
    solver.output_of(run(path, tmp_path / "resumed", settings={"run": {"steps": 300}}))
    solver.output_of(run(path, tmp_path / "resumed", "--restart", ranks=2, settings={"run": {"steps": 600}, **wider}))
    resumed = solver.Results(tmp_path / "resumed")
    assert resumed.summary["resumed_from_step"] == 300 and "poor_fit" in codes(resumed.summary)
    with h5py.File(resumed.folder / "results.h5") as file:
        (tmp_path / "stored.toml").write_bytes(np.ravel(file["model/case"][()])[0])
    shutil.move(tmp_path / "table.csv", tmp_path / "gone.csv")
    again = solver.run(tmp_path / "stored.toml", tmp_path / "again")
    assert again.trace("p").any() and np.array_equal(again.trace("p"), resumed.trace("p"))
