"""What poles and Bloch walls cost beside plain cells."""
from functools import partial

from benchmarks.timing import median, time_yeenest
from lib import solver
from lib.record import TIMING
from lib.report import Findings
from lib.solver import INPUTS, Case

POLES: dict[str, Case] = {
    "Drude": {"drude": [{"plasma_frequency": 1e10, "collision_frequency": 1e8}]},
    "Debye": {"debye": [{"strength": 1, "relaxation_time": 1e-10}]},
    "Lorentz": {"lorentz": [{"strength": 1, "frequency": 1e10, "linewidth": 1e8}]},
}


def unit_cells(findings: Findings, ranks: int) -> None:
    def ratios(base: Case, *others: Case) -> list[float]:
        first: Case = {"run.steps": 200, **base}
        settings = [first, *(first | own for own in others)]
        box = partial(time_yeenest, INPUTS / "speed_box.toml", findings.scratch, ranks)
        plain, *rest = median(3, *(partial(box, own) for own in settings))
        return [timing.seconds_per_step / plain.seconds_per_step for timing in rest]

    filled = [
        {"material.medium": pole, "object": [solver.box("medium", [-1e3] * 3, [1e3] * 3)]} for pole in POLES.values()
    ]
    for name, ratio in zip(POLES, ratios({}, *filled)):
        findings.at_most(f"A cell with one {name} pole, in plain cells", ratio, 5, "{:.1f}", TIMING)
    (ratio,) = ratios({"boundary.x": "periodic", "boundary.y": "periodic"}, {"floquet.wavevector": [10, 20, 0]})
    findings.at_most("A step between Bloch walls, in steps between plain periodic ones", ratio, 2.2, "{:.2f}", TIMING)
