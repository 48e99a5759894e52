"""Format 1 says where its staircase is more than a small error, and nowhere else."""
import pytest

from lib import solver
from lib.solver import box
from validation.metal_models import rod
from validation.models import current

CODES = {"metal_staircased", "sheet_widened", "slot_unresolved", "thin_layer", "metal_loss_lost", "thickness_ignored"}
GROUND = box("pec", [0, 0, 5], [20, 20, 5])


def model(objects, size=20, **extra):
    return {
        "grid": {"min": [0, 0, 0], "max": [size] * 3, "cell_size": 1},
        "boundary": {"x": "pmc", "y": "pmc", "z": "pmc"},
        "material": {"glass": {"permittivity": 4}, "copper": {"conductivity": 5.8e7}, "film": {"conductivity": 1e5}},
        "source": [current("z", {"bandwidth": 1e9}, at=[0.5, 0.5, 0.5])],
        "object": objects,
        "run": {"steps": 1},
        **extra,
    }


def findings(case, folder, **options):
    return [item for item in solver.check(case, folder, **options)["diagnostics"] if item["code"] in CODES]


def ball(material, center, radius, **extra):
    return {"shape": "sphere", "material": material, "center": center, "radius": radius, **extra}


# Each object, with the code and a phrase of its warning.
WRONG = [
    (box("pec", [1, 1, 1], [9, 9, 4]), None, ""),
    (rod("glass", [5, 5, 0], [5, 5, 5], 3), "metal_staircased", "leaves metal round"),
    (rod("pec", [14, 4, 1], [14, 4, 4], 2), "metal_staircased", "steps of 1 mm"),
    (rod("pec", [1, 12, 1], [5, 18, 4], 0.1), "metal_staircased", "round or tilted"),
    ({**box("pec", [0, 0, 1], [3, 3, 4]), "rotation": [0, 0, 30], "offset": [14, 12, 0]}, "metal_staircased", "tilted"),
    ({**box("pec", [0, 0, 7], [20, 20, 7]), "thickness": 0.035}, "thickness_ignored", "ignores"),
    (box("vacuum", [3.6, 2, 7], [4.4, 18, 7]), "slot_unresolved", "0.8 mm wide along x, which holds no edge"),
    (box("vacuum", [8.4, 2, 7], [8.6, 18, 7]), "slot_unresolved", "is meshed 1 mm wide"),
    (box("pec", [0, 0, 9], [9.9, 20, 11]), "slot_unresolved", "gap of 0.2 mm along x to object.9"),
    (box("pec", [10.1, 0, 9], [20, 20, 11]), None, ""),
    (box("pec", [0, 8, 12], [20, 12, 12]), "sheet_widened", "17% wider along y"),
    (box("glass", [0, 0, 13.25], [20, 20, 13.75]), "thin_layer", "56% too much"),  # (1 + 4) (1 + 1 / 4) / 4
    (box("film", [0, 0, 15], [20, 20, 15.0001]), "metal_loss_lost", "100 ohms per square"),
    (box("copper", [0, 0, 17], [20, 20, 19]), "metal_loss_lost", "skin depth of 2.09 "),
]


def test_each_error_is_named_with_its_remedy_and_only_for_the_staircase(tmp_path):
    case = model([shape for shape, _, _ in WRONG])
    expected = [(code, f"object.{index}", phrase) for index, (_, code, phrase) in enumerate(WRONG) if code]
    found = findings(case, tmp_path)
    assert [(item["code"], item["key"]) for item in found] == [(code, key) for code, key, _ in expected]
    for item, (_, _, phrase) in zip(found, expected):
        assert phrase in item["message"]
        assert item["message"].endswith('set `format = 2` or `mesh.metal = "conformal"`')
    assert findings(case, tmp_path, settings={"format": 2}) == []


RIGHT = {
    "aligned": model(
        [
            box("pec", [2, 2, 1], [8, 8, 3]),
            GROUND,
            box("vacuum", [8, 2, 5], [12, 18, 5]),
            box("glass", [0, 0, 5], [20, 20, 6]),
            rod("glass", [4, 10, 5], [4, 10, 9], 3),
            ball("glass", [14, 10, 8], 3),
            {**box("pec", [0, 0, 12], [5, 20, 12]), "repeat": {"count": [4, 1, 1], "pitch": [5, 0, 0]}},
            box("pec", [0, 0, 14], [8, 20, 14]),
            box("pec", [8, 0, 12], [8, 20, 14]),
            box("glass", [0, 0, 15.3], [20, 20, 19.3]),
        ]
    ),
    "large": model([ball("pec", [110] * 3, 100), box("pec", [10, 10, 2], [90, 90, 2])], size=220),
}


@pytest.mark.parametrize("name", RIGHT)
def test_what_the_staircase_gets_right_has_no_warning(name, tmp_path):
    assert findings(RIGHT[name], tmp_path) == []


def test_copies_and_long_lists_are_reported_briefly_on_any_rank_count(tmp_path):
    copies = ball("pec", [2, 2, 2], 0.9, repeat={"count": [6, 6, 4], "pitch": [3, 3, 3]})
    listed = [ball("pec", [x, y, 16], 0.9) for x in (2, 5, 8, 11) for y in (2, 5)]
    found = findings(model([copies, *listed]), tmp_path, ranks=2)
    assert [item["key"] for item in found] == [f"object.{index}" for index in range(5)]
    assert found[-1]["message"].endswith("(likewise 4 more)")
