"""Guides and lines along z between wave ports, in millimetres. Their metal lies off the grid's lines."""
from typing import Any, Sequence

import numpy as np

from lib.solver import Case, box
from lib.theory import C0

WIDTH, HEIGHT = 22.86, 10.16  # WR-90
CUTOFF = C0 / (2e-3 * WIDTH)
COAX = {"inner": 0.635, "outer": 2.05, "epsilon": 2.05}  # an SMA connector's
MICROSTRIP = {"width": 1.13, "height": 0.508, "epsilon": 3.66}


def wave_port(low: Sequence[float], high: Sequence[float], z: float, **keys: Any) -> Case:
    return {"type": "wave", "min": [*low, z], "max": [*high, z], **keys}


def rod(material: str, radius: float, centre: Sequence[float] = (0, 0), ends: Sequence[float] = (-99, 99)) -> Case:
    return {
        "shape": "cylinder",
        "material": material,
        "radius": radius,
        "from": [*centre, ends[0]],
        "to": [*centre, ends[1]],
    }


def line(
    low: Sequence[float], high: Sequence[float], length: float, cells: Sequence[int], band: Sequence[float]
) -> Case:
    """In a closed box, with a port at each end."""
    return {
        "format": 2,
        "grid": {"min": [*low, 0], "max": [*high, length], "cells": cells},
        "boundary": {"x": "pec", "y": "pec", "z": "pec"},
        "port": [wave_port(low, high, z) for z in (0, length)],
        "s_parameters": {"frequencies": np.linspace(band[0], band[1], 15)},
        "run": {"decay": -70, "tolerance": 1e-3},
    }


def guide(material: str = "pec") -> Case:
    return {
        **line((-13, -6), (13, 7), 30, (26, 13, 30), (8.2e9, 12.4e9)),
        "object": [
            box(material, [-99] * 3, [99] * 3),
            box("vacuum", [-11.2, -4.7, -99], [WIDTH - 11.2, HEIGHT - 4.7, 99]),
        ],
    }


def walled_guide(length: float = 30, cells: Sequence[int] = (24, 2, 30)) -> Case:
    """The grid's walls are the guide's."""
    return line((0, 0), (WIDTH, HEIGHT), length, cells, (8.2e9, 12.4e9))


def step(epsilon: float, at: float) -> Case:
    """Both reference planes are on the step."""
    case = walled_guide(30, (24, 2, 60))
    case["port"][0]["reference_shift"], case["port"][1]["reference_shift"] = at, 30 - at
    return {
        **case,
        "material": {"filling": {"permittivity": epsilon}},
        "object": [box("filling", [0, 0, at], [WIDTH, HEIGHT, 30])],
    }


def iris(opening: float) -> Case:
    """Both reference planes are on the iris."""
    case = walled_guide(40, (24, 2, 40))
    for port in case["port"]:
        port["reference_shift"] = 20
    rim = (WIDTH - opening) / 2
    return {**case, "object": [box("pec", [x, 0, 20], [x + rim, HEIGHT, 20]) for x in (0, WIDTH - rim)]}


def round_guide(radius: float, modes: Sequence[int]) -> Case:
    case = line((-12, -12), (12, 12), 10, (24, 24, 10), (9.5e9, 13e9))
    case["port"] = [{**port, "mode": mode} for port in case["port"] for mode in modes]
    return {**case, "object": [box("pec", [-99] * 3, [99] * 3), rod("vacuum", radius, (0.3, 0.17))]}


def coax() -> Case:
    centre = (0.04, 0.07)
    return {
        **line((-2.4, -2.4), (2.4, 2.4), 8, (24, 24, 16), (0.5e9, 18e9)),
        "material": {"teflon": {"permittivity": COAX["epsilon"]}},
        "object": [
            box("pec", [-99] * 3, [99] * 3),
            rod("teflon", COAX["outer"], centre),
            rod("pec", COAX["inner"], centre),
        ],
    }


def strip(width: float, centre: float, y: float) -> Case:
    return box("pec", [centre - width / 2, y, -99], [centre + width / 2, y, 99])


def widening(core: float, cell: float, end: float) -> list[float]:
    """Lines from zero: even up to `core`, then each cell a quarter longer."""
    lines = list(np.linspace(0, core, round(core / cell) + 1))
    while lines[-1] < end:
        lines.append(lines[-1] + 1.25 * (lines[-1] - lines[-2]))
    return lines


def mirrored(lines: Sequence[float]) -> list[float]:
    return [-x for x in lines[:0:-1]] + list(lines)


def on_lines(x: Sequence[float], y: Sequence[float], length: float, cell: float, band: Sequence[float]) -> Case:
    z = np.linspace(0, length, round(length / cell) + 1)
    return {**line((x[0], y[0]), (x[-1], y[-1]), length, (), band), "grid": {"x": x, "y": y, "z": z}}


def microstrip() -> Case:
    height = MICROSTRIP["height"]
    return {
        **on_lines(mirrored(widening(1, 0.2, 6)), widening(1.5 * height, height / 4, 6), 8, 0.5, (0.5e9, 10e9)),
        "material": {"laminate": {"permittivity": MICROSTRIP["epsilon"]}},
        "object": [box("laminate", [-99, 0, -99], [99, height, 99]), strip(MICROSTRIP["width"], 0.03, height)],
    }


def open_microstrip(reach: float = 12) -> Case:
    """It begins and ends inside the model, with windows that reach so far to each side and upwards."""
    case, height = microstrip(), MICROSTRIP["height"]
    x, y = widening(1, 0.25, 12), widening(1.5 * height, height / 4, 12)
    x, y = ([*inner, *(inner[-1] + 2.5 * np.arange(1, 7))] for inner in (x, y))
    case["object"][1]["min"][2], case["object"][1]["max"][2] = 6, 18
    return {
        **case,
        "grid": {"x": mirrored(x), "y": y, "z": np.linspace(0, 24, 33)},
        "boundary": {"x": "pml", "y": ["pec", "pml"], "z": "pml", "pml_cells": 6},
        "port": [wave_port((-reach, 0), (reach, reach), z) for z in (6, 18)],
    }


def stripline(strips: Sequence[tuple[float, float]]) -> Case:
    """Each strip is a width and a centre, midway between walls 2 mm apart. Each gives a mode."""
    case = on_lines(mirrored(widening(2, 0.2, 5)), list(np.linspace(-1, 1, 11)), 3, 0.5, (1e9, 10e9))
    case["port"] = [{**port, "mode": 1 + mode} for port in case["port"] for mode in range(len(strips))]
    return {**case, "object": [strip(width, centre, 0) for width, centre in strips]}


def coplanar(width: float, gap: float, epsilon: float) -> Case:
    lines = mirrored(widening(1.2, 0.1, 8))
    case = on_lines(lines, mirrored(widening(0.2, 0.1, 8)), 2, 0.5, (0.5e9, 3e9))
    grounds = [strip(20, side * (10 + width / 2 + gap), 0) for side in (-1, 1)]
    return {
        **case,
        "material": {"wafer": {"permittivity": epsilon}},
        "object": [box("wafer", [-99] * 3, [99, 0, 99]), strip(width, 0, 0), *grounds],
    }
