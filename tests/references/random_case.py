"""Print a small random case that the oracle can run: random_case.py SEED

Mixes graded lines, wall kinds, both interface rules, unequal ratios, nested and wall-touching
subgrids, and dielectrics, copper, pmc and slotted metal that cross the interfaces.
With `local` the interfaces are conforming and the subgrids take sub-steps.
"""
import json
import sys

import numpy as np


def refine(lines, lo, hi, ratio):
    return [np.interp(np.arange(l * r, h * r + 1) / r, np.arange(len(x)), x)
            for x, l, h, r in zip(lines, lo, hi, ratio)]


def corners(lines, lo, hi):
    return {"min": [float(x[i]) for x, i in zip(lines, lo)], "max": [float(x[i]) for x, i in zip(lines, hi)]}


def holds(box, at):
    return all(low - 1e-6 <= v <= high + 1e-6 for low, v, high in zip(box["min"], at, box["max"]))


def make(seed, local=False):
    rng = np.random.default_rng(seed)

    def pick(options):
        return options[rng.integers(len(options))]

    n = rng.integers(8, 12, 3)
    root = [np.append(0, np.cumsum(rng.choice([0.75, 1, 1.25], k) if seed % 2 else np.ones(k))) for k in n]
    walls = [pick(["pec", "pmc", ["pec", "pmc"], ["pmc", "pec"], "periodic"]) for _ in n]
    rule = ["averaged", "conforming"][local or seed // 2 % 2]
    ratios = [1, 3, 3, 5] if rule == "averaged" else [1, 2, 3, 4]

    lo, hi = rng.integers(1, 4, 3), n - rng.integers(2, 5, 3)
    hi = np.maximum(hi, lo + 2)
    axis = rng.integers(3)
    if seed % 3 == 0:
        lo[axis], hi[axis] = 0, n[axis] if walls[axis] == "periodic" else hi[axis]
    ratio = [3, pick(ratios), pick(ratios)]
    ratio = [int(r) for r in rng.permutation(ratio)]
    grids = [root, refine(root, lo, hi, ratio)]
    subgrids = [{"name": "outer", **corners(root, lo, hi), "ratio": ratio, "interface": rule}]
    cells = np.array([len(x) - 1 for x in grids[1]])
    if seed % 5 < 2 and cells.min() >= 3:
        lo = rng.integers(1, cells - 1)
        hi = np.minimum(lo + rng.integers(1, 4, 3), cells - 1)
        subgrids.append({"name": "inner", **corners(grids[1], lo, hi), "ratio": 3, "interface": rule})
        grids.append(refine(grids[1], lo, hi, [3] * 3))

    def box(lines, most, flat=None):
        cells = np.array([len(x) - 1 for x in lines])
        lo = rng.integers(0, cells)
        hi = np.minimum(lo + rng.integers(1, most + 1, 3), cells)
        if flat is not None:
            lo[flat] = hi[flat] = max(lo[flat], 1)
        return corners(lines, lo, hi)

    materials = {f"m{i}": {"permittivity": round(rng.uniform(1, 4), 3), "permeability": pick([1, 1, 1.7]),
                           "conductivity": pick([0, 0, 0.05, 2])} for i in range(6)}
    objects = [{"shape": "box", "material": m, **box(grids[i % 2], 7)} for i, m in enumerate(materials)]
    materials["m0"] = {"permittivity": [1.5, 2.5, 3.5], "permeability": [1.2, 1, 2], "conductivity": [0, 0.3, 0.1]}
    materials["copper"] = {"conductivity": 5.8e7}
    opaque = [("pmc", box(root, 3))] * (rule == "conforming") + [
        ("copper", box(root, 3)), ("pec", box(root, 3)), ("pec", box(root, 5, rng.integers(3)))]
    opaque = [{"shape": "box", "material": m, **where} for m, where in opaque]
    objects += opaque
    for metal in opaque[-2:]:  # a slot one cell wide, right through the block and the sheet
        axis = np.argmax(np.subtract(metal["max"], metal["min"]))
        inner = [float(x) for x in root[axis] if metal["min"][axis] < x < metal["max"][axis]]
        if len(inner) > 1:
            slot = {**metal, "material": "vacuum", "min": list(metal["min"]), "max": list(metal["max"])}
            slot["min"][axis], slot["max"][axis] = inner[:2]
            objects.append(slot)

    def edge(level):
        """An edge centre of one grid that no finer grid holds."""
        while True:
            c, lines = rng.integers(3), grids[level]
            axes = [(x[1:] + x[:-1]) / 2 if a == c else x for a, x in enumerate(lines)]
            at = [float(rng.choice(x)) for x in axes]
            if not any(holds(s, at) for s in subgrids[level:] + opaque) and all(
                    1e-6 < v < x[-1] - 1e-6 for v, x in zip(at, root)):
                return "xyz"[c], at

    pulse = {"frequency": 30e9, "bandwidth": 25e9}
    sources = [{"type": "current", "direction": c, "at": at, "amplitude": 1e-6, "waveform": pulse}
               for c, at in (edge(0), edge(1))]
    probes = [{"name": f"p{i}", "field": "E" + c, "at": at}
              for i, (c, at) in enumerate(edge(i % 2) for i in range(8))]
    limits = [1e-3 / 299792458 / np.sqrt(sum(np.diff(x).min() ** -2 for x in g)) for g in grids]
    step, steps = 0.99 * min(limits), int(1.5e-10 / min(limits))
    if local:
        step = fine_step = rng.uniform(0.5, 0.8) * limits[0]
        steps = int(1.5e-10 / step)
        for subgrid, limit in zip(subgrids, limits[1:]):
            subgrid["substeps"] = int(np.ceil(fine_step / (0.8 * limit)) + rng.integers(2))
            fine_step /= subgrid["substeps"]
    return {"format": 1, "length_unit": "mm", "grid": dict(zip("xyz", (x.tolist() for x in root))),
            "boundary": dict(zip("xyz", walls)), "subgrid": subgrids, "material": materials, "object": objects,
            "source": sources, "probe": probes,
            "run": {"steps": steps, "time_step": float(step), "precision": "double"}}


def toml(case):
    def value(v):
        if isinstance(v, dict):
            return "{ " + ", ".join(f"{k} = {value(x)}" for k, x in v.items()) + " }"
        return json.dumps(v)

    def table(header, keys):
        return "\n".join([header, *(f"{k} = {value(v)}" for k, v in keys.items())])

    parts = [table("", {k: v for k, v in case.items() if not isinstance(v, (dict, list))}).strip()]
    for name, v in case.items():
        if isinstance(v, dict):
            parts.append(table(f"[{name}]", v))
        elif isinstance(v, list):
            parts += [table(f"[[{name}]]", item) for item in v]
    return "\n\n".join(parts) + "\n"


if __name__ == "__main__":
    print(toml(make(int(sys.argv[1]))), end="")
