import struct
import zipfile

import pytest

from layerwright import BadInput, read_columns

#: An approach of one point, a bead of two, and a departure of one.
ARRAYS = {
    "tips": ("<f8", [0, 0, 2, 0, 0, 0.2, 5.1, 0, 0.2, 5.1, 0, 2]),
    "normals": ("<f4", [0, 0, 1] * 4),
    "toolAxes": ("<f4", [0.6, 0, 0.8] * 4),
    "heights": ("<f4", [0, 0.2, 0.3, 0]),
    "approaches": ("<u4", [0, 3]),
    "beads": ("<u4", [1]),
    "layers": ("<u4", [7]),
    "widths": ("<f4", [0.45]),
}


def npz(path, **changes):
    with zipfile.ZipFile(path, "w") as archive:
        for name, array in {**ARRAYS, **changes}.items():
            if array:
                kind, values = array
                text = f"{{'descr': '{kind}', 'fortran_order': False, 'shape': ({len(values)},), }}\n".encode()
                numbers = struct.pack(f"<{len(values)}{ {'<f8': 'd', '<f4': 'f', '<u4': 'I'}[kind] }", *values)
                archive.writestr(f"{name}.npy", b"\x93NUMPY\x01\x00" + struct.pack("<H", len(text)) + text + numbers)
    return path


def test_columns_give_paths_without_the_noise_of_float32(tmp_path):
    columns = read_columns(npz(tmp_path / "leaning.npz"))
    up, leaning = [0, 0, 1], [0.6, 0, 0.8]
    assert list(columns.paths()) == [
        {
            "layer": 7,
            "points": [[0, 0, 0.2], [5.1, 0, 0.2]],
            "directions": [up, up],
            "toolAxes": [leaning, leaning],
            "heights": [0.2, 0.3],
            "width": 0.45,
            "approach": {"points": [[0, 0, 2]], "directions": [up], "toolAxes": [leaning]},
        }
    ]
    upright = read_columns(npz(tmp_path / "upright.npz", toolAxes=None))
    assert upright.tool_axes is upright.normals
    assert upright.approach(1) == {"points": [[5.1, 0, 2]], "directions": [up]}


def test_what_is_no_toolpath_is_named(tmp_path):
    (tmp_path / "result.json").write_text("{}")
    for source, words in [
        (tmp_path / "none.npz", "none.npz.*No such file"),
        (tmp_path / "result.json", "not a zip file"),
        (npz(tmp_path / "a.npz", tips=None), "tips.npy"),
        (npz(tmp_path / "b.npz", widths=("<f8", [0.45])), "its widths must be of NumPy's type '<f4'"),
        (npz(tmp_path / "c.npz", layers=("<u4", [1, 2])), "its layers has 2 numbers, not 1"),
        ({"paths": [], "files": {}}, 'Slice with "pathFormat": "binary"'),
    ]:
        with pytest.raises(BadInput, match=words):
            read_columns(source)
