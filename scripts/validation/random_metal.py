"""Cavities with random cut, thin and lossy metal through nested interfaces."""
from pathlib import Path

import numpy as np
from scipy.signal.windows import chebwin

from lib import solver, theory
from lib.solver import Array, Case, box
from validation.models import imbalance

SIZE = np.array([16.0, 14.0, 12.0])  # of the cavity, in cells of 1 mm
FUNDAMENTAL = theory.C0 / 2e-3 * np.hypot(*1 / SIZE[:2])
SUBGRIDS = np.array([[[5, 4, 3], [11, 10, 9]], [[7, 6, 5], [9, 8, 7]]])
KINDS = ["sphere", "ellipsoid", "block", "plate", "sheet", "disc", "strip", "rod", "cone", "wire"]
LOSSY = ["pec", "copper", "graphite"]


def shape_of(kind: str, rng: np.random.Generator, size: float) -> Case:
    """About so large, and around the origin."""
    half = size * rng.uniform(0.25, 0.5, 3)
    turned = {"rotation": rng.uniform(0, 180, 3)}
    normal = np.eye(3)[rng.integers(3)]
    flat = half * (1 - normal)
    narrow = flat * (1 - 0.9 * np.roll(normal, 1))
    shapes: dict[str, Case] = {
        "sphere": {"shape": "sphere", "center": [0, 0, 0], "radius": half[0]},
        "ellipsoid": {"shape": "ellipsoid", "center": [0, 0, 0], "radii": half, **turned},
        "block": {**box("", list(-half), list(half)), **turned},
        "plate": {**box("", -flat, flat), **turned},
        "sheet": {**box("", -flat, flat), "rotation": normal * rng.uniform(0, 90)},
        "disc": {"shape": "cylinder", "from": -1e-3 * normal, "to": 1e-3 * normal, "radius": half[0]},
        "strip": box("", -narrow, narrow),
        "rod": {"shape": "cylinder", "from": -half, "to": half, "radius": size * rng.uniform(0.01, 0.2), **turned},
        "cone": {"shape": "cone", "from": -half, "to": half, "radius": half[0], **turned},
        "wire": {"shape": "wire", "points": size * rng.uniform(-0.4, 0.4, (3, 3)), "radius": rng.uniform(0.01, 0.05)},
    }
    return shapes[kind]


def place_on(corners: Array, rng: np.random.Generator) -> Array:
    """Near a face of a box."""
    place = np.array(rng.uniform(*corners))
    axis = rng.integers(3)
    place[axis] = corners[rng.integers(2), axis] + rng.uniform(-0.3, 0.3)
    return place


def cavity(seed: int, materials: list[str], apart: float = 0) -> Case:
    """Each object lies on an interface, with a source and a probe beside it. With loss there is a film too. Objects
    that touch have true resonances below the cavity's, and those that are 4.5 mm `apart` do not."""
    rng = np.random.default_rng(seed)
    places: list[Array] = []
    for _ in range(300):
        place = place_on(SUBGRIDS[int(len(places) < 2)], rng)
        least = apart * (0.6 if len(places) < 2 else 1)  # the two on the inner interface are smaller
        if len(places) < len(KINDS) and all(np.linalg.norm(place - other) >= least for other in places):
            places.append(place)
    objects = [
        {**shape_of(kind, rng, 1.5 if index < 2 else 2.5), "material": rng.choice(materials), "offset": place}
        for index, (kind, place) in enumerate(zip(rng.permutation(KINDS), places))
    ]
    if materials != ["pec"]:
        objects.append(box("film", [3.3, 2.6, 4], [7.7, 6.2, 4]))
    pulse = {"frequency": 0.8 * FUNDAMENTAL, "bandwidth": FUNDAMENTAL}
    beside = [place + rng.uniform(-1, 1, 3) for place in places] + [0.2 * SIZE]
    return {
        "format": 2,
        "grid": {"min": [0, 0, 0], "max": SIZE, "cell_size": 1},
        "subgrid": [{"min": low, "max": high, "ratio": 2} for low, high in SUBGRIDS],
        "material": {
            "copper": {"conductivity": 5.8e7},
            "graphite": {"conductivity": 1e4},
            "film": {"sheet_resistance": 30},
        },
        "object": objects,
        "source": [
            {"type": "current", "direction": "zxy"[index % 3], "at": at, "waveform": pulse}
            for index, at in enumerate(beside[::-1])
        ],
        "probe": [{"name": f"p{index}", "field": "H" + "xyz"[index % 3], "at": at} for index, at in enumerate(beside)],
        "run": {"steps": 600, "precision": "double"},
    }


def lowest_resonance(folder: Path, case: Case) -> float:
    """The lowest peak of any probe's spectrum that is within 100 dB of the highest, over FUNDAMENTAL."""
    results = solver.run(case, folder, settings={"run.steps": 8000})
    step = results.summary["time_step"]
    traces = np.array([results.trace(probe["name"]) for probe in case["probe"]])
    ringing = traces[:, round(3 / FUNDAMENTAL / step) :]
    count = ringing.shape[1]
    spectrum = abs(np.fft.rfft(ringing * chebwin(count, 150), 8 * count)).max(axis=0)
    is_peak = (spectrum[1:-1] > np.maximum(spectrum[:-2], spectrum[2:])) & (
        solver.decibels(spectrum[1:-1] / spectrum.max()) > -100
    )
    return float((np.argmax(is_peak) + 1) / (8 * count * step) / FUNDAMENTAL)


def audit(folder: Path, case: Case, ranks: int = 1) -> tuple[float, float]:
    """The worst imbalance of the energy, and all that is lost, over the peak of the stored energy."""
    results = solver.run(case, folder, ranks, {"energy.audit": True, "energy.every": 5})
    return imbalance(results), results["energy/dissipated"][-1] / results["energy/stored"].max()


def growth(folder: Path, case: Case, steps: int) -> tuple[float, float]:
    """After the pulse: the largest rise of the energy over its first value, and the largest H of the last tenth of the
    run over that of the first. An unstable mode has no energy, so the field itself must be watched too."""
    probe = case["probe"][0]
    results = solver.run({**case, "probe": [probe]}, folder, settings={"run.steps": steps, "energy.every": 2000})
    stored, field = results["energy/stored"][1:], abs(results.trace(probe["name"]))
    return stored[1:].max() / stored[0] - 1, field[-steps // 10 :].max() / field[: steps // 10].max()
