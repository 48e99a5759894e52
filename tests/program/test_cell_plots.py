"""What the pictures of unit cells show: orders, maps of the angle, and S between TE and TM ports."""
import shutil

import h5py
import numpy as np
import pytest

from lib import solver
from validation import angle_models
from yeenest_plot import cli, sweeps

FREQUENCIES = np.array([8e9, 10e9, 11e9, 12e9])
ANGLES = [40, 0, 20]
LOSSY = angle_models.SLABS["lossy"]


def pictures_in(folder):
    return {picture.name: picture for picture in cli.result_pictures(folder / "results.h5")}


def sweep_pictures(folder):
    return {picture.name: picture for picture in sweeps.pictures(folder / "sweep.csv")}


def curves_of(picture):
    picture.figure.draw_without_rendering()
    return {line.get_label(): line.get_ydata() for line in picture.figure.axes[0].lines}


def exact_shares(theta, frequencies):
    return abs(angle_models.fresnel(LOSSY, np.sin(np.radians(theta)), frequencies)) ** 2


@pytest.fixture(scope="module")
def swept(tmp_path_factory):
    """A lossy slab, whose angles are out of order."""
    folder = tmp_path_factory.mktemp("swept")
    case = angle_models.slab_case(LOSSY, "2 * half") | {"parameters": {"half": 0}}
    case["s_parameters"]["frequencies"] = FREQUENCIES
    halves = "parameters.half=" + ",".join(str(angle // 2) for angle in ANGLES)
    solver.output_of(solver.call(["sweep", solver.case_file(case, folder), "--vary", halves, "-o", folder / "out"]))
    return folder / "out"


@pytest.fixture
def copied(swept, tmp_path):
    return shutil.copytree(swept, tmp_path / "out")


def test_angle_map_has_fresnel_s_shares_and_no_empty_panel(swept):
    pictures = sweep_pictures(swept)
    assert list(pictures) == ["sweep_angle", "sweep_S11", "sweep_S22", "sweep_S31", "sweep_S42"]
    pictures["sweep_angle"].figure.draw_without_rendering()
    maps = {axis.get_title(): axis.collections[0] for axis in pictures["sweep_angle"].figure.axes if axis.get_title()}
    exact = np.array([exact_shares(angle, FREQUENCIES) for angle in sorted(ANGLES)])
    expected = {f"$|S_{{{to}{own}}}|^2$": exact[..., to - 1, own - 1] for to, own in ((1, 1), (3, 1), (2, 2), (4, 2))}
    expected |= {f"Absorbed, port {own} driven": 1 - exact[..., own - 1].sum(axis=-1) for own in (1, 2)}
    assert maps.keys() == expected.keys()
    for title, mesh in maps.items():
        assert np.ravel(mesh.get_array()).tolist() == pytest.approx(expected[title].ravel(), abs=0.01)
        assert mesh.get_coordinates()[:, 0, 1].tolist() == [0, 10, 30, 40]


@pytest.mark.parametrize("incidence", [[40, 0], [20, 30], None], ids=["same angle", "phi too", "older results"])
def test_sweep_that_is_not_of_one_angle_has_no_map(incidence, copied):
    with h5py.File(copied / "point-0002" / "results.h5", "r+") as file:
        del file["floquet/incidence"]
        if incidence:
            file["floquet/incidence"] = incidence
    assert list(sweep_pictures(copied)) == ["sweep_S11", "sweep_S22", "sweep_S31", "sweep_S42"]


def test_pictures_of_te_and_tm_ports_have_their_shares_and_impedances(swept):
    pictures, exact = pictures_in(swept / "point-0000"), exact_shares(40, FREQUENCIES)
    reflected, transmitted = exact[:, 1, 1], exact[:, 3, 1]
    assert curves_of(pictures["orders_2"]) == {
        "reflected (0, 0)": pytest.approx(reflected, abs=0.01),
        "transmitted (0, 0)": pytest.approx(transmitted, abs=0.01),
        "absorbed": pytest.approx(1 - reflected - transmitted, abs=0.01),
    }
    assert "orders_3" not in pictures
    assert list(curves_of(pictures["s_parameters"])) == ["$S_{11}$", "$S_{31}$", "$S_{22}$", "$S_{42}$"]
    ohms = [float(text.get_text().split()[-2]) for text in pictures["smith"].figure.axes[0].get_legend().texts]
    assert ohms == pytest.approx(376.73 * np.cos(np.radians(40)) ** np.array([-1, 1]), rel=0.002)


def test_one_order_without_loss_is_not_drawn(copied):
    with h5py.File(copied / "point-0000" / "results.h5", "r+") as file:
        file["floquet/absorption"][:, :2] = [0.004, 0.006]
    assert [name for name in pictures_in(copied / "point-0000") if "orders" in name] == ["orders_2"]


def test_weak_orders_of_a_wide_grating_lit_from_above_are_summed(tmp_path):
    case = angle_models.grating_case(0.5, [44e9, 46e9], 0) | {"run": {"decay": -30}}
    case["s_parameters"]["excite"] = [3]
    results = solver.run(case, tmp_path)
    picture = pictures_in(tmp_path)["orders_3"]
    curves, power = curves_of(picture), results["floquet/power"][:, :, 2]
    # Three orders propagate in the vacuum below, and five in the glass above.
    assert len(picture.tables[""]) == 8 + 2
    assert curves["transmitted (0, 0)"] == pytest.approx(power[:, 0, 0])
    assert curves["2 more, summed"].max() <= 2 * min(own.max() for name, own in curves.items() if "(" in name)
    assert sum(own for name, own in curves.items() if name != "absorbed") == pytest.approx(power.sum(axis=(1, 2)))
