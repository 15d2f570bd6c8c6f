"""`toolpath.slice`."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from Rhino.Geometry import GeometryBase, Plane, Point3d

from ..errors import BadInput
from .frame import Frame, millimetres_per_unit
from .geometry import Shape, mesh_file, mesh_of, middle_of, own_copy
from .job import Job, Settings
from .parts import Printer, expect, process_of
from .plan import Plan, read_drawing
from .plate import plate_warnings
from .targets import normal_sign, planes_along
from .waiting import waits


@dataclass(frozen=True, repr=False)
class Toolpath(Plan):
    """Lists down to `layers` have an item per path, in print order."""

    curves: list[GeometryBase]
    #: One for each point of the path, at the tool's tip.
    planes: list[list[Plane]]
    #: The bead's height under each of those.
    heights: list[list[float]]
    widths: list[float]
    layers: list[int]
    #: The way to each path's start, and last the way off the part. The paths' own ends are not in it.
    travel_planes: list[list[Plane]]
    travels: list[GeometryBase]
    #: Where each fault starts, and a line of text on it.
    fault_points: list[Point3d]
    faults: list[str]
    is_sound: bool


@waits
def slice_toolpath(
    source: Plan | Shape,
    plane: Plane | None = None,
    printer: Printer | None = None,
    line_width: float | None = None,
    fill_ratio: float | None = None,
    planes_for: str | None = None,
    settings: Settings | None = None,
) -> Job[Toolpath]:
    """The beads that build a truss, a sequence, a decomposition or a porous design; or a solid, in planar layers.

    A plan brings its own build plate. A solid's is parallel to `plane`, and under its lowest point. `planes_for` is
    "KUKA|prc", the default, whose normals point from the tip into the tool, or "Robots", whose point out of it.
    `settings` takes any other field of `toolpath.slice` by its path, such as {"shellLines": 2}.
    """
    sign = normal_sign(planes_for)
    process = process_of(printer)
    given = None if plane is None else expect(Plane, plane, "plane")
    if isinstance(source, Plan):
        frame = _frame_of(source, given)
        sliced: Plan | GeometryBase = source
    else:
        sliced = own_copy(source, "source")
        frame = Frame.around(middle_of(sliced), given)

    def make_params() -> dict[str, Any]:
        if isinstance(sliced, Plan):
            return {"plan": sliced.result}
        return {"plan": mesh_file(mesh_of(sliced, frame, "source"))}

    def finish(result: dict[str, Any]) -> Toolpath:
        plate = None if isinstance(sliced, Plan) else given
        gap = 0 if plate is None else result["plateHeight"] - frame.engine_point(plate.Origin)[2]
        warnings = plate_warnings(gap, frame) + result["warnings"]
        return _toolpath_of({**result, "warnings": warnings}, frame, sign)

    fields = {"lineWidth": line_width, "fillRatio": fill_ratio, **process, **(settings or {})}
    return Job("toolpath.slice", frame, make_params, fields, finish)


def _frame_of(source: Plan, plane: Plane | None) -> Frame:
    if "process" not in source.result:
        raise BadInput(f"source: a plan of {source.result['method']} has no layers to slice.")
    if source.frame.scale != millimetres_per_unit():
        raise BadInput("source: the plan was made in other document units. Make it again.")
    if plane is not None and source.frame.engine_vector(plane.ZAxis) != [0, 0, 1]:
        raise BadInput("plane: the plan was made for another plate. Leave it out to use the plan's.")
    return source.frame


def _toolpath_of(result: dict[str, Any], frame: Frame, sign: int) -> Toolpath:
    drawing = read_drawing(result, frame)
    paths, faults = result["paths"], result["faults"]
    travels = [*(path["approach"] for path in paths), result["departure"]]
    return Toolpath(
        result,
        frame,
        drawing,
        result["summary"],
        curves=[curve for curve, _ in drawing["Paths"].objects],
        planes=[planes_along(path, frame, sign) for path in paths],
        heights=[[height / frame.scale for height in path["heights"]] for path in paths],
        widths=[path["width"] / frame.scale for path in paths],
        layers=[path["layer"] for path in paths],
        travel_planes=[planes_along(travel, frame, sign) for travel in travels],
        travels=[curve for curve, _ in drawing["Travels"].objects] if "Travels" in drawing else [],
        fault_points=[frame.document_point(fault["at"]) for fault in faults],
        faults=[f"{each['kind']}: path {each['path']}, {each['length'] / frame.scale:.3g} long" for each in faults],
        is_sound=result["isSound"],
    )
