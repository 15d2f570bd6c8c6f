"""A toolpath's compact form, `toolpath.npz`, read without NumPy. docs/toolpath.md describes it."""

from __future__ import annotations

import io
import os
import zipfile
import zlib
from array import array
from dataclasses import dataclass
from math import floor
from typing import Any, Iterator

from .errors import BadInput
from .files import file_bytes

#: Steps per unit of a direction and of a bead's size in mm, to which the engine rounds float32 when it writes `paths`.
_AXIS_STEPS = 1e6
_SIZE_STEPS = 1e5
#: NumPy's name for each of `array`'s types. Both are little-endian wherever Rhino and Cura run.
_NUMPY_TYPES = {"d": b"'<f8'", "f": b"'<f4'", "I": b"'<u4'"}


@dataclass(frozen=True, repr=False)
class Columns:
    """A toolpath's points in print order, in mm. Each path is an approach and then a bead; the departure is last."""

    #: x, y and z of each point: the tool's tip, the layer's normal, and the axis from the tip into the tool.
    tips: array[float]
    normals: array[float]
    #: The very array of `normals`, unless the tool leans.
    tool_axes: array[float]
    #: The bead's height under each point, or 0 in a travel.
    heights: array[float]
    #: The first point of each path's approach, and then that of the departure.
    approaches: array[int]
    #: The first point of each path's bead.
    beads: array[int]
    layers: array[int]
    widths: array[float]

    def bead(self, path: int) -> dict[str, Any]:
        """A path as the result's `paths` would have it, but for its approach."""
        poses = self._poses(self.beads[path], self.approaches[path + 1])
        return {"layer": self.layers[path], **poses, "heights": self.bead_heights(path), "width": self.width(path)}

    def bead_heights(self, path: int) -> list[float]:
        return _rounded(self.heights[self.beads[path] : self.approaches[path + 1]], _SIZE_STEPS)

    def width(self, path: int) -> float:
        return _rounded(self.widths[path : path + 1], _SIZE_STEPS)[0]

    def approach(self, path: int) -> dict[str, Any]:
        """After the last path, this is the departure."""
        return self._poses(self.approaches[path], self.beads[path] if path < len(self.beads) else len(self.heights))

    def paths(self) -> Iterator[dict[str, Any]]:
        """The result's `paths`, one at a time."""
        return ({**self.bead(path), "approach": self.approach(path)} for path in range(len(self.beads)))

    def _poses(self, start: int, end: int) -> dict[str, Any]:
        rows = slice(3 * start, 3 * end)
        lists = {"points": self.tips[rows].tolist(), "directions": _rounded(self.normals[rows], _AXIS_STEPS)}
        if self.tool_axes is not self.normals:
            lists["toolAxes"] = _rounded(self.tool_axes[rows], _AXIS_STEPS)
        return {name: [values[at : at + 3] for at in range(0, len(values), 3)] for name, values in lists.items()}


def _rounded(values: array[float], steps: float) -> list[float]:
    return [floor(value * steps + 0.5) / steps for value in values]


def read_columns(source: dict[str, Any] | str | os.PathLike[str]) -> Columns:
    """The toolpath in a result of `toolpath.slice` whose `pathFormat` was "binary", or in a saved `toolpath.npz`."""
    if isinstance(source, dict) and source.get("columns", {}).get("file") not in source.get("files", {}):
        raise BadInput('The result carries no columns. Slice with "pathFormat": "binary", or give the file\'s path.')
    name = "the result's columns" if isinstance(source, dict) else os.fspath(source)
    try:
        file = io.BytesIO(file_bytes(source, source["columns"])) if isinstance(source, dict) else source
        with zipfile.ZipFile(file) as archive:
            return _columns_in(archive)
    except (OSError, EOFError, KeyError, ValueError, zipfile.BadZipFile, zlib.error) as error:
        raise BadInput(f"Cannot read {name} as a toolpath.npz: {error}.") from None


def _columns_in(archive: zipfile.ZipFile) -> Columns:
    def column(name: str, code: str, length: int | None = None) -> array[Any]:
        content = archive.read(f"{name}.npy")
        # Eight bytes of magic, the length of a line that names the type and the order, that line, and the numbers.
        start = 10 + int.from_bytes(content[8:10], "little")
        if _NUMPY_TYPES[code] not in content[:start] or b"False" not in content[:start]:
            raise ValueError(f"its {name} must be of NumPy's type {_NUMPY_TYPES[code].decode()}, and in C order")
        values: array[Any] = array(code)
        values.frombytes(memoryview(content)[start:])
        if length not in (None, len(values)):
            raise ValueError(f"its {name} has {len(values)} numbers, not {length}")
        return values

    heights, beads = column("heights", "f"), column("beads", "I")
    size, count = 3 * len(heights), len(beads)
    normals = column("normals", "f", size)
    return Columns(
        tips=column("tips", "d", size),
        normals=normals,
        tool_axes=column("toolAxes", "f", size) if "toolAxes.npy" in archive.namelist() else normals,
        heights=heights,
        approaches=column("approaches", "I", count + 1),
        beads=beads,
        layers=column("layers", "I", count),
        widths=column("widths", "f", count),
    )
