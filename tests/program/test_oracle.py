import numpy as np
import pytest

from cases import DATA
from lib import solver

CASES = sorted((DATA / "oracle").glob("*.toml"))


@pytest.mark.parametrize(
    "case, ranks", zip(CASES, [1, 5, 2, 12, 3, 4, 2, 7, 12, 1], strict=True), ids=[case.stem for case in CASES]
)
def test_probes_and_energy_match_the_assembled_model(case, ranks, tmp_path):
    expected = np.genfromtxt(case.with_suffix(".csv"), delimiter=",", names=True)
    steps, probes = expected["step"].astype(int), expected.dtype.names[2:]
    results = solver.run(case, tmp_path, ranks, {"energy.every": steps[1]})
    peak = max(abs(expected[name]).max() for name in probes)
    for name in probes:
        assert abs(results.trace(name)[steps] - expected[name]).max() < 1e-9 * peak
    assert abs(results["energy/stored"][: len(steps)] - expected["stored"]).max() < 1e-9 * expected["stored"].max()


def test_probes_and_spectra_are_identical_on_any_rank_count(tmp_path):
    one, many = (solver.run(DATA / "open.toml", tmp_path / str(ranks), ranks) for ranks in (1, 11))
    for name in ["probes/electric/value", "probes/electric/spectrum", "probes/magnetic/value", "energy/stored"]:
        assert abs(one[name]).max(axis=0).min() > 0
        assert one[name].tobytes() == many[name].tobytes()
