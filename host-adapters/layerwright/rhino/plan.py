"""What every method gives back."""

from __future__ import annotations

import os
import tempfile
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, ClassVar

from Rhino.DocObjects import ObjectAttributes
from Rhino.FileIO import File3dm
from Rhino.Geometry import GeometryBase
from System.Drawing import Color

from .. import files
from ..errors import BadInput, LayerwrightError
from ..receipt import RESULT_FILE
from .frame import Frame
from .parts import expect


@dataclass(frozen=True)
class DrawnLayer:
    name: str
    colour: Color
    is_visible: bool
    objects: list[tuple[GeometryBase, ObjectAttributes]]


@dataclass(frozen=True, repr=False)
class Plan:
    #: The engine's own answer, in mm and in `frame`.
    result: dict[str, Any]
    frame: Frame
    #: What `bake` adds to the document, by layer name.
    drawing: dict[str, DrawnLayer]
    summary: str

    #: The outputs with an item for each point of a toolpath. Grasshopper gets them only where they are wired.
    _COSTLY: ClassVar[tuple[str, ...]] = ()

    @property
    def _answer(self) -> dict[str, Any]:
        """The result as it crossed the wire, which is never costly to read."""
        return self.result

    @property
    def warnings(self) -> list[str]:
        return list(self._answer["warnings"])

    @property
    def plan(self) -> Plan:
        """The output that is wired into the next component."""
        return self

    def __repr__(self) -> str:
        return self.summary


def read_drawing(result: dict[str, Any], frame: Frame) -> dict[str, DrawnLayer]:
    """The result's Rhino file, in the document's units and place."""
    # Through a file, since Python.NET copies bytes one at a time.
    with tempfile.TemporaryDirectory(prefix="layerwright-") as folder:
        path = Path(folder, "model.3dm")
        path.write_bytes(files.file_bytes(result, result["model"]))
        model = File3dm.Read(str(path))
    if model is None:
        raise LayerwrightError("Rhino could not read the engine's .3dm file.")
    layers = {layer.Index: DrawnLayer(layer.Name, layer.Color, layer.IsVisible, []) for layer in model.AllLayers}
    back = frame.to_document()
    for each in model.Objects:
        geometry = each.Geometry.Duplicate()
        geometry.Transform(back)
        layers[each.Attributes.LayerIndex].objects.append((geometry, each.Attributes.Duplicate()))
    return {layer.name: layer for layer in layers.values() if layer.objects}


def gcode_file(source: object) -> dict[str, str]:
    """The G-code at a path or in an earlier plan, as a param."""
    if isinstance(source, (str, os.PathLike)):
        return files.input_file(source)
    if not isinstance(source, Plan):
        raise BadInput(f"gcode: expected a file's path or a plan, but found {type(source).__name__}.")
    if "gcode" not in source.result:
        raise BadInput(f"gcode: this plan of {source.result['method']} holds no G-code.")
    name = source.result["gcode"]["file"]
    return {"name": name, "base64": source.result["files"][name]}


@dataclass(frozen=True)
class Saved:
    report: str | None
    gcode: str | None
    #: The paths of all that was written.
    files: list[str]
    #: What became of the user's own files in the folder.
    warnings: list[str] = field(default_factory=list)


def save(plan: Plan, folder: str | os.PathLike[str]) -> Saved:
    """Writes the plan's report, G-code and other files into a folder. They are in mm."""
    target = Path(folder).expanduser()
    if not target.is_absolute():
        raise BadInput(f"folder: {target} does not say where to start from. Give the whole path.")
    try:
        warnings = files.write_result(expect(Plan, plan, "plan").result, target)
    except OSError as error:
        raise BadInput(f"folder: cannot write to {target}: {error.strerror}.") from None
    paths = [str(target / files.unpacked_name(name)) for name in plan.result["files"]]
    kinds = [(".html",), (".gcode", ".ngc", ".src")]
    report, gcode = (next((path for path in paths if path.endswith(kind)), None) for kind in kinds)
    return Saved(report, gcode, [*paths, str(target / RESULT_FILE)], warnings)
