import json
import shutil
import struct

import matplotlib.path
import numpy as np
import pytest

from cases import DATA, lit, refusal, run
from lib import solver
from lib.solver import box


CORNERS = np.array([[x, y, z] for z in (0, 3) for y in (0, 2) for x in (0, 1)], float)
QUADS = [[0, 2, 3, 1], [4, 5, 7, 6], [0, 1, 5, 4], [2, 6, 7, 3], [0, 4, 6, 2], [1, 3, 7, 5]]
TRIANGLES = CORNERS[[[q[0], q[i], q[i + 1]] for q in QUADS for i in (1, 2)]]
PLY_HEADER = (
    "ply\nformat {} 1.0\nelement vertex 8\nproperty float x\nproperty float y\nproperty float z\n"
    "element face 6\nproperty list uchar int vertex_indices\nend_header\n"
)
POINTS = ["{} {} {}\n".format(*corner) for corner in CORNERS]
MESH_FILES = {
    "binary.stl": b"solid, but binary".ljust(80)
    + struct.pack("<I", 12)
    + b"".join(struct.pack("<12fH", 0, 0, 0, *t.ravel(), 0) for t in TRIANGLES),
    "text.STL": (
        "solid a\n"
        + "".join(
            "facet normal 0 0 0\nouter loop\n"
            + "".join("vertex {} {} {}\n".format(*p) for p in t)
            + "endloop\nendfacet\n"
            for t in TRIANGLES
        )
        + "endsolid a\n"
    ).encode(),
    "brick é.obj": (
        "".join("v " + p for p in POINTS) + "".join("f {} {} {} {}\n".format(*np.add(q, 1)) for q in QUADS)
    ).encode(),
    "text.ply": (
        PLY_HEADER.format("ascii") + "".join(POINTS) + "".join("4 {} {} {} {}\n".format(*q) for q in QUADS)
    ).encode(),
    "binary.ply": PLY_HEADER.format("binary_little_endian").encode()
    + CORNERS.astype("<f4").tobytes()
    + b"".join(struct.pack("<B4i", 4, *q) for q in QUADS),
}
GLASS = {"glass": {"permittivity": 5}}


@pytest.fixture(scope="module")
def trace_of_the_box(tmp_path_factory):
    empty, filled = (
        solver.run(lit(material=GLASS, object=objects), tmp_path_factory.mktemp("box")).trace("inside")
        for objects in ([], [box("glass", [-1, -1, -2], [1, 0, 1])])
    )
    assert abs(filled - empty).max() > 1e-4 * abs(empty).max()  # the probe sees the box, far above the rounding
    return filled


@pytest.mark.parametrize("name", MESH_FILES)
def test_mesh_files_equal_the_box_and_are_refused_when_cut_off(name, trace_of_the_box, tmp_path):
    mesh = {
        "shape": "mesh",
        "material": "glass",
        "file": name,
        "unit": "0.1 cm",
        "rotation": [0, 0, 90],
        "offset": [1, -1, -2],
    }
    case = lit(material=GLASS, object=[mesh])
    assert "cannot be read" in refusal(case, tmp_path)
    (tmp_path / name).write_bytes(MESH_FILES[name][:-7])
    assert "cut off" in refusal(case, tmp_path)
    (tmp_path / name).write_bytes(MESH_FILES[name])
    assert np.array_equal(solver.run(case, tmp_path, 2).trace("inside"), trace_of_the_box)


MESHES = DATA / "meshes"
BINARY_STL, STL, OBJ, PLY, BINARY_PLY = MESH_FILES.values()
VERTICES = OBJ[: OBJ.index(b"f")]
PLY_TYPES = dict(zip("char uchar short ushort int uint float double".split(), "bBhHiIfd"))
PLY_TYPES |= dict(zip("int8 uint8 int16 uint16 int32 uint32 int64 uint64 float32 float64".split(), "bBhHiIqQfd"))


def obj(faces, corner="{}", corners=CORNERS):
    lines = ["v {} {} {}".format(*point) for point in corners]
    return "\n".join([*lines, *("f " + " ".join(corner.format(i + 1) for i in face) for face in faces), ""]).encode()


def binary_ply(kind, order, corners=CORNERS):
    """Every number has the one type, and those that matter stand among others."""
    header = (
        f"ply\nformat binary_{order}_endian 1.0\nelement material 1\nproperty list uchar short name\n"
        f"element face 6\nproperty uchar flags\nproperty list {kind} {kind} vertex_index\nelement vertex 8\n"
        f"property {kind} z\nproperty list uchar float uv\nproperty {kind} x\nproperty {kind} y\nend_header\n"
    )
    mark, code = "<" if order == "little" else ">", PLY_TYPES[kind]
    values = corners if code in "fd" else corners.astype(int)
    return (
        header.encode()
        + struct.pack(mark + "B2h", 2, 7, 7)
        + b"".join(struct.pack(f"{mark}B5{code}", 9, 4, *quad) for quad in QUADS)
        + b"".join(struct.pack(f"{mark}{code}Bf2{code}", z, 1, 0.5, x, y) for x, y, z in values)
    )


def as_people_save(name, text):
    return {
        "windows " + name: b"\xef\xbb\xbf" + text.replace(b"\n", b"\r\n") + b"\x1a",
        "mac " + name: text.replace(b"\n", b"\r"),
        "wide " + name: text.decode().encode("utf-16"),
        "upper " + name: text.upper(),
        "spaced " + name: text.replace(b" ", b" \t").replace(b"\n", b" \n\n  ") + b"\n",
        "comma " + name: text.replace(b".0", b",0"),
        "fortran " + name: text.replace(b"3.0", b"+.3D+01").replace(b"2.0", b"20.E-1"),
    }


BRICKS = {
    **as_people_save("text.stl", STL),
    **as_people_save("text.obj", OBJ),
    **as_people_save("text.ply", PLY),
    **{f"{kind} {order}.ply": binary_ply(kind, order) for kind in PLY_TYPES for order in ("little", "big")},
    "keywords in the name.stl": STL.replace(b"solid a", b"solid my facet normal vertex endsolid"),
    "one line.stl": STL.replace(b"\n", b" "),
    "no normals.stl": STL.replace(b"normal 0 0 0", b"normal -1.#IND nan", 3).replace(b" normal 0 0 0", b""),
    "comment between solids.stl": STL.replace(b"endfacet\n", b"endfacet\nendsolid\n# next\nsolid\ncolor 1 0 0\n", 1),
    "no count.stl": BINARY_STL[:80] + bytes(4) + BINARY_STL[84:],
    "padded.stl": BINARY_STL + bytes(340),
    "textures without vt.obj": obj(QUADS, "{0}/{0}"),
    "blender.obj": b"# C:\\a\\\nmtllib a.mtl\no A\nvn 0 0 1\ns off\nusemtl \xe9\n" + obj(QUADS, "{}//1"),
    "counted back.obj": obj(np.subtract(QUADS, 9)),
    "faces first.obj": OBJ[len(VERTICES) :] + VERTICES,
    "continued.obj": OBJ.replace(b" 3", b" \\\n3").replace(b"6\n", b"6 # side\n"),
    "colours.obj": OBJ.replace(b".0\n", b".0 0.5 0.5 0.5 1\n"),
    "weights.obj": obj(QUADS, corners=2 * CORNERS).replace(b".0\n", b".0 2\n"),
    "strips.ply": (
        PLY_HEADER.format("ascii").replace("face 6", "tristrips 1")
        + "".join(POINTS)
        + "20 0 4 1 5 3 7 2 6 0 4 -1 0 1 2 3 -1 4 6 5 7\n"
    ).encode(),
    "empty line after the header.ply": BINARY_PLY.replace(b"end_header\n", b"end_header\n\n"),
    "windows header.ply": BINARY_PLY.replace(b"\n", b"\r\n"),
}


def meshes(files, folder, **keys):
    """An object for each file, in a row along y, 4 apart."""
    for name, content in files.items():
        (folder / name).write_bytes(content)
    return [
        {"shape": "mesh", "material": "glass", "file": name, "offset": [0, 4 * i, 0], **keys}
        for i, name in enumerate(files)
    ]


def row_of(objects, low=(0, 0, 0), cell=1):
    bounds = {"min": low, "max": np.add(low, np.multiply([4, 4 * len(objects), 4], cell))}
    return {
        "grid": {**bounds, "cell_size": cell},
        "material": GLASS,
        "object": objects,
        "field": [{"name": "all", "components": "Ex", **bounds, "frequencies": [1e6]}],
        "run": {"steps": 1},
    }


def filling(case, folder):
    """The share of glass in the cells of each object, by x, y and z; and the warnings about objects."""
    results = solver.run(case, folder)
    shares = (results["fields/all/regions/root/permittivity"].T - 1) / 4
    warnings = [item for item in results.summary["diagnostics"] if item["key"].startswith("object")]
    return np.split(shares, len(case["object"]), axis=1), warnings


def block(x, y, z):
    cells = np.zeros((4, 4, 4))
    cells[:x, :y, :z] = 1
    return cells


def test_a_brick_is_the_same_however_it_is_saved(tmp_path):
    cells, warnings = filling(row_of(meshes(BRICKS, tmp_path)), tmp_path)
    assert [name for name, own in zip(BRICKS, cells) if not np.array_equal(own, block(1, 2, 3))] == []
    assert warnings == []


def test_sound_files_with_odd_bytes_or_several_solids_are_read_whole(tmp_path):
    names = ["cube_at_0.01.ply", "trailing_byte.stl", "empty_second_solid.stl", "indented.obj", "two_solids_bom.stl"]
    files = {name: (MESHES / name).read_bytes() for name in names}
    files["no leading zero.obj"] = obj(QUADS, corners=CORNERS / 2).replace(b"0.5", b".5")
    files["negative.ply"] = binary_ply("short", "big", -CORNERS)
    objects = meshes(files, tmp_path)
    objects[0]["offset"] = [-0.01] * 3
    objects[5]["unit"] = "2 mm"
    objects[6]["offset"] = [1, 26, 3]
    cells, warnings = filling(row_of(objects), tmp_path)
    cube, brick = block(1, 1, 1), block(1, 2, 3)
    assert np.array(cells) == pytest.approx(np.array([cube] * 4 + [cube + np.roll(cube, 2, 0), brick, brick]), abs=1e-6)
    assert warnings == []


def test_faces_that_are_not_convex_keep_their_outline_from_any_first_corner(tmp_path):
    """As a metal sheet shows it, for in a solid the excess of one triangle would cancel that of another."""
    outlines = {
        "comb": [(0, 0), (2, 0), (3, 0), (3, 3), (2, 3), (2, 1), (1, 1), (1, 3), (0, 3)],
        "dart": [(0.11, 0.23), (3.71, 0.13), (1.19, 1.33), (0.21, 3.57)],
    }
    faces = [
        [(2, y + 0.06, z + 0.06) for y, z in np.roll(points, first, 0)[::way]]
        for points in outlines.values()
        for first in range(len(points))
        for way in (1, -1)
    ]
    files = {f"{i}.obj": obj([range(len(face))], corners=face) for i, face in enumerate(faces)}
    results = solver.run(row_of(meshes(files, tmp_path, material="pec")), tmp_path, settings={"grid.cell_size": 0.25})
    centres = [((y + 0.5) / 4, (z + 0.5) / 4) for y in range(16) for z in range(16)]
    for face, metal in zip(faces, np.split(results["fields/all/regions/root/metal"].T[8], len(faces))):
        assert np.array_equal(metal.ravel(), matplotlib.path.Path(np.array(face)[:, 1:]).contains_points(centres))


def test_coordinates_far_from_the_origin_keep_their_digits(tmp_path):
    """Single precision would move these faces by up to two cells."""
    low = np.array([500000.3, 4649776.2, 10])
    corners = low + CORNERS / 10
    lines = "".join("{:.1f} {:.1f} {:.1f}\n".format(*corner) for corner in corners).encode()
    files = {
        "utm.obj": (MESHES / "utm.obj").read_bytes(),
        "text.ply": PLY.replace("".join(POINTS).encode(), lines),
        "binary.ply": binary_ply("double", "little", corners),
    }
    objects = meshes(files, tmp_path)
    for i, offset in enumerate([[-2.2, -1, -2.7], [0, 0.4, 0], [0, 0.8, 0]]):  # the first is 2.3 by 1.2 by 3
        objects[i]["offset"] = offset
    cells, _ = filling(row_of(objects, low, 0.1), tmp_path)
    assert np.array(cells) == pytest.approx(np.array([block(1, 2, 3)] * 3), abs=1e-6)


def test_what_is_left_out_is_named_and_the_rest_is_used(tmp_path):
    edges = PLY.replace(b"end_header", b"element edge 2\nproperty int vertex1\nproperty int vertex2\nend_header")
    sheet = b"v 2.1 0.1 0.1\nv 3.1 0.1 0.4\nv 3.1 1.1 1.1\nf -3 -2 -1\nf -1 -2 -3\n"
    dropped = {
        "curved.obj": (OBJ + b"cstype bezier\ndeg 1 1\nsurf 0 1 0 1 1 2 3 4\nend\n", "1 curved surface (at line 17)"),
        "points.obj": (OBJ + b"p 1\np 2\n", "2 points (from line 15)"),
        "call.obj": (OBJ + b"call more.obj\n", "1 unknown statement (at line 15: `call`)"),
        "remark.obj": (OBJ + b"  f is a face\n", "1 unreadable face (at line 15)"),
        "fin.obj": (OBJ + sheet, "1 flat part with no volume"),
        "edges.ply": (edges + b"0 7\n1 6\n", "2 line elements (from line 9"),
        "more.ply": (PLY + b"3 0 1 2\n", "1 line (at line 24: after all"),
        "more.stl": (BINARY_STL + BINARY_STL[-50:], "50 bytes (from byte 684"),
        "stray.stl": (STL.replace(b"endloop", b"vertex 9 9 9\nendloop", 1), "1 stray vertex line (at line 7)"),
        "tail.stl": (STL + b"# old\n" + STL.replace(b"3.0", b"?"), "1 damaged tail (at line 87"),
    }
    files = {name: content for name, (content, _) in dropped.items()}
    objects = meshes({**files, **{name: (MESHES / name).read_bytes() for name in ("wire.obj", "sheet.obj")}}, tmp_path)
    cells, warnings = filling(row_of(objects), tmp_path)
    assert np.array(cells) == pytest.approx(np.array([block(1, 2, 3)] * len(files) + [block(1, 1, 1), block(0, 0, 0)]))
    said = {item["key"].split(".")[1]: item["message"] for item in warnings if item["code"] == "mesh_part_dropped"}
    for number, text in enumerate([*(text for _, text in dropped.values()), "1 line element", "1 flat part"]):
        assert text in said[str(number)]


def test_damage_is_refused_with_its_line_or_byte(tmp_path):
    not_a_number = struct.pack("<f", np.nan)
    damaged = {
        "word.stl": (STL.replace(b"vertex 0.0 2.0", b"vertex 0.0 two", 1), "line 5: a vertex needs three numbers"),
        "lost.stl": (STL.replace(b"vertex 0.0 2.0 0.0\n", b"", 1), "line 2: a facet needs three vertices, and has 2"),
        "cut.stl": (STL[:50], "cut off at line 4"),
        "short.stl": (BINARY_STL[:-1], "ends at byte 683, and its header promises 684"),
        "nan.stl": (BINARY_STL[:146] + not_a_number + BINARY_STL[150:], "byte 134: the corner [nan, 0, 0]"),
        "converted.stl": (BINARY_STL[:96] + b"\r\n" + BINARY_STL[97:], "byte 96: it is binary, but its line ends"),
        "range.obj": (OBJ + b"f 1 2 9\n", "line 15: a face uses vertex 9, of 8"),
        "zero.obj": (OBJ + b"f 0 1 2\n", "line 15: `0` is not the number of a vertex"),
        "vertex.obj": (OBJ.replace(b"v 1.0 0.0 0.0", b"v 1.0 0.0"), "line 2: a vertex needs three numbers"),
        "lines.obj": (VERTICES + b"l 1 2\n", "no triangles, only 1 line element (at line 9)"),
        "range.ply": (PLY.replace(b"4 0 2 3 1", b"4 0 2 3 8"), "line 18: a face uses vertex 8, of 8"),
        "word.ply": (PLY.replace(b"3.0", b"x", 1), "line 14: `x` is not a number"),
        "short.ply": (PLY.replace(b"1.0 2.0 0.0", b"1.0 2.0"), "line 13: the line does not have the values"),
        "count.ply": (PLY.replace(b"face 6", b"face 99999999999"), "cut off at line 23"),
        "type.ply": (BINARY_PLY.replace(b"float y", b"real y"), "line 5: a property has an unknown type"),
        "cut.ply": (BINARY_PLY[:-1], f"cut off at byte {len(BINARY_PLY) - 1}"),
    }
    case = row_of(meshes({name: content for name, (content, _) in damaged.items()}, tmp_path))
    errors = json.loads(solver.call(["check", solver.case_file(case, tmp_path), "--json"]).stdout)["errors"]
    for error, (_, text) in zip(errors, damaged.values(), strict=True):
        assert text in error["message"]


def test_checkpoint_from_meshes_in_single_precision_resumes_with_those(tmp_path):
    stored = solver.Results(shutil.copytree(DATA / "rounded_meshes", tmp_path / "stored"))
    case, resumed = stored.folder / "case.toml", solver.Results(tmp_path / "out")
    resumed.folder.mkdir()
    shutil.copy(stored.folder / "checkpoint.h5", resumed.folder)
    solver.output_of(
        run(case, resumed.folder, "--restart", ranks=2, settings={"run.steps": 70, "checkpoint.every": 70})
    )
    assert resumed.summary["resumed_from_step"] == 40
    assert "with other objects" in refusal(case, tmp_path, "--restart", action="run", settings={"object.2.unit": 1.01})
    solver.output_of(run(case, resumed.folder, "--restart"))
    assert resumed.summary["resumed_from_step"] == 70
    assert "mesh_rounded" in [item["code"] for item in resumed.summary["diagnostics"]]
    assert resumed["model/fingerprint"] == stored["model/fingerprint"]
    assert resumed["model/case"] == stored["model/case"]
    assert resumed.trace("p") == pytest.approx(stored.trace("p"), abs=1e-12 * abs(stored.trace("p")).max())
    assert solver.run(case, tmp_path / "anew")["model/fingerprint"] != stored["model/fingerprint"]
