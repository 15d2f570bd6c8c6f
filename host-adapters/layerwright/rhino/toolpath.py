"""`toolpath.slice`."""

from __future__ import annotations

from dataclasses import dataclass, field
from itertools import zip_longest
from typing import Any, Callable, TypeVar, cast

from Rhino.Geometry import GeometryBase, Plane, Point3d

from ..columns import Columns, read_columns
from ..errors import BadInput
from .frame import Frame, millimetres_per_unit
from .geometry import Shape, mesh_file, mesh_of, middle_of, own_copy
from .job import Job, Settings
from .parts import Printer, expect, process_of
from .plan import Plan, read_drawing
from .plate import plate_warnings
from .targets import normal_sign, planes_along
from .waiting import waits

T = TypeVar("T")


@dataclass(frozen=True)
class _Deferred:
    make: Callable[[], Any]


def _deferred(make: Callable[[], T]) -> T:
    """For a field of `Toolpath`, which makes it when it is first read."""
    return cast(T, _Deferred(make))


@dataclass(frozen=True, repr=False)
class Toolpath(Plan):
    """Lists down to `layers` have an item per path, in print order.

    `planes`, `heights`, `travel_planes` and `result`, with its `paths`, are made when they are first read.
    """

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
    #: All the points in flat arrays, in mm and in `frame`.
    columns: Columns | None = field(default=None, compare=False)
    #: The engine's answer, where `result` is that with its columns turned into `paths`.
    _compact: dict[str, Any] | None = field(default=None, compare=False)

    _COSTLY = ("planes", "heights", "travel_planes")

    def __getattribute__(self, name: str) -> Any:
        value = object.__getattribute__(self, name)
        if isinstance(value, _Deferred):
            value = vars(self)[name] = value.make()
        return value

    @property
    def _answer(self) -> dict[str, Any]:
        return self._compact or self.result

    def _to_post(self) -> dict[str, Any]:
        """The compact form, unless a script has changed the points in `result`."""
        compact = self._compact
        if compact is None or self.columns is None:
            return self.result
        if isinstance(vars(self)["result"], _Deferred):
            return compact
        is_changed = any(own != sliced for own, sliced in zip_longest(self.result["paths"], self.columns.paths()))
        if is_changed or self.result["departure"] != self.columns.approach(len(self.columns.beads)):
            return self.result
        return {**self.result, **{key: compact[key] for key in ("paths", "columns", "files")}}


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
    `settings` takes any other field of `toolpath.slice` by its path, such as {"shellLines": 2}. With a
    `pathFormat` of "binary", `result` stays compact, and so does what `save` writes.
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
        return _toolpath_of({**result, "warnings": warnings}, frame, sign, is_compact=path_format == "binary")

    fields = {"lineWidth": line_width, "fillRatio": fill_ratio, **process, **(settings or {})}
    path_format = fields.get("pathFormat")
    # The wire has the compact form in either case. Any other word is left for the engine to refuse.
    fields["pathFormat"] = "binary" if path_format in (None, "json") else path_format
    return Job("toolpath.slice", frame, make_params, fields, finish)


def _frame_of(source: Plan, plane: Plane | None) -> Frame:
    if "process" not in source._answer:
        raise BadInput(f"source: a plan of {source._answer['method']} has no layers to slice.")
    if source.frame.scale != millimetres_per_unit():
        raise BadInput("source: the plan was made in other document units. Make it again.")
    if plane is not None and source.frame.engine_vector(plane.ZAxis) != [0, 0, 1]:
        raise BadInput("plane: the plan was made for another plate. Leave it out to use the plan's.")
    return source.frame


def _with_paths(result: dict[str, Any], columns: Columns) -> dict[str, Any]:
    """What the engine would have given for a `pathFormat` of "json"."""
    files = {name: content for name, content in result["files"].items() if name != result["columns"]["file"]}
    rest = {key: value for key, value in result.items() if key != "columns"}
    return {**rest, "paths": list(columns.paths()), "files": files}


def _toolpath_of(result: dict[str, Any], frame: Frame, sign: int, is_compact: bool) -> Toolpath:
    drawing, columns, faults = read_drawing(result, frame), read_columns(result), result["faults"]
    paths, travels = range(len(columns.beads)), range(len(columns.approaches))
    return Toolpath(
        result if is_compact else _deferred(lambda: _with_paths(result, columns)),
        frame,
        drawing,
        result["summary"],
        curves=[curve for curve, _ in drawing["Paths"].objects],
        planes=_deferred(lambda: [planes_along(columns.bead(path), frame, sign) for path in paths]),
        heights=_deferred(lambda: [[each / frame.scale for each in columns.bead_heights(path)] for path in paths]),
        widths=[columns.width(path) / frame.scale for path in paths],
        layers=columns.layers.tolist(),
        travel_planes=_deferred(lambda: [planes_along(columns.approach(path), frame, sign) for path in travels]),
        travels=[curve for curve, _ in drawing["Travels"].objects] if "Travels" in drawing else [],
        fault_points=[frame.document_point(fault["at"]) for fault in faults],
        faults=[f"{each['kind']}: path {each['path']}, {each['length'] / frame.scale:.3g} long" for each in faults],
        is_sound=result["isSound"],
        columns=columns,
        _compact=None if is_compact else result,
    )
