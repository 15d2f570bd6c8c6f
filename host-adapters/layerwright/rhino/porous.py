"""`porous.design` and `porous.infill`."""

from __future__ import annotations

import os
from dataclasses import dataclass
from typing import Any, Iterable

from Rhino.Geometry import GeometryBase, Plane, Point3d, Transform

from .flat import Grading, frame_of, outlines_of
from .frame import Frame, level_plane, millimetres_per_unit
from .geometry import Shape, own_copy
from .job import Job, Settings
from .machine import Machine, machine_params
from .parts import Load, Support, listed
from .plan import DrawnLayer, Plan, gcode_file, read_drawing
from .waiting import waits

_PRINTER = "printer."


@dataclass(frozen=True, repr=False)
class Porous(Plan):
    #: The outline of each pore.
    cells: list[GeometryBase]
    #: A list per layer, with a closed curve per island at the layer's top.
    paths: list[list[GeometryBase]]
    solid: GeometryBase
    #: How many times as stiff the design is as a uniform "grid" and "triangles" of its weight. Empty without loads.
    stiffness: dict[str, float]
    reached_fill: float
    under_fill: float
    over_fill: float

    @property
    def comparison(self) -> list[str]:
        """`stiffness` as lines for a panel."""
        return [f"{pattern}: {times:.2f}" for pattern, times in self.stiffness.items()]


@waits
def design_porous(
    curves: Shape | Iterable[Shape],
    supports: Support | Iterable[Support] = (),
    loads: Load | Iterable[Load] = (),
    density_points: Iterable[Point3d] = (),
    density_values: Iterable[float] = (),
    density_image: str | os.PathLike[str] | None = None,
    fill_ratio: float | None = None,
    cell_kind: str | None = None,
    line_width: float | None = None,
    height: float | None = None,
    plane: Plane | None = None,
    settings: Settings | None = None,
    machine: Machine | None = None,
) -> Job[Porous]:
    """Fills closed curves in one plane with graded cells, and gives one path per island and layer.

    Supports, loads and density points are projected onto that plane. Held axes are those of `plane`, or the world's.
    `settings` takes any other field of `porous.design` by its path, such as {"wallLines": 4}. Those of the printer are
    in mm, and change the `machine`, which the G-code is for.
    """
    shapes = [own_copy(curve, "curves") for curve in listed(curves)]
    frame = frame_of(shapes, plane)
    grading = Grading.of(supports, loads, density_points, density_values, density_image)
    fields = {"fillRatio": fill_ratio, "cells": cell_kind, "lineWidth": line_width, "height": height}
    fields.update(settings or {})
    # As a param, the printer is not scaled from the document's units.
    printer = {path[len(_PRINTER) :]: fields.pop(path) for path in list(fields) if path.startswith(_PRINTER)}

    def make_params() -> dict[str, Any]:
        return {
            "domain": {"curves": outlines_of(shapes, frame)},
            **grading.params(frame, held_in_world=plane is None),
            **machine_params(machine),
            "printer": {key: value for key, value in printer.items() if value is not None},
        }

    def finish(result: dict[str, Any]) -> Porous:
        return _porous_of({**result, "warnings": grading.warnings(frame) + result["warnings"]}, frame)

    return Job("porous.design", frame, make_params, fields, finish)


def _porous_of(result: dict[str, Any], frame: Frame) -> Porous:
    drawing = read_drawing(result, frame)
    work = {each["pattern"]: sum(each["compliance"]) for each in result["stiffness"]}
    return Porous(
        result,
        frame,
        drawing,
        result["summary"],
        cells=[curve for curve, _ in drawing["Cells"].objects] if "Cells" in drawing else [],
        paths=_paths_by_layer(result, drawing["Path"], frame),
        solid=drawing["Solid"].objects[0][0],
        stiffness={pattern: each / work["design"] for pattern, each in work.items() if pattern != "design"},
        reached_fill=result["fillRatio"],
        under_fill=result["underFill"],
        over_fill=result["overFill"],
    )


def _paths_by_layer(result: dict[str, Any], drawn: DrawnLayer, frame: Frame) -> list[list[GeometryBase]]:
    """The drawing has only the first few layers, which the others repeat."""
    islands: list[list[GeometryBase]] = [[] for _ in result["islands"]]
    for curve, attributes in drawn.objects:
        islands[int(attributes.GetUserString("island"))].append(curve)

    def path_in(layer: int, first: list[GeometryBase]) -> GeometryBase:
        path = first[layer % len(first)].Duplicate()
        rise = (layer - layer % len(first)) * result["layerHeight"] / frame.scale
        path.Transform(Transform.Translation(frame.document_vector([0, 0, rise])))
        return path

    return [[path_in(layer, first) for first in islands] for layer in range(result["layerCount"])]


@dataclass(frozen=True, repr=False)
class Refilling(Plan):
    """`save` writes the G-code. Each pair is before and after, and filament is in mm."""

    changed: bool
    filament: list[float]
    path_counts: list[int]
    seconds: list[float]


@waits
def refill_gcode(
    gcode: str | os.PathLike[str] | Plan,
    grading: str | None = None,
    held_end: str | None = None,
    supports: Support | Iterable[Support] = (),
    loads: Load | Iterable[Load] = (),
    density_points: Iterable[Point3d] = (),
    density_values: Iterable[float] = (),
    density_image: str | os.PathLike[str] | None = None,
    fill_ratio: float | None = None,
    cell_kind: str | None = None,
    settings: Settings | None = None,
) -> Job[Refilling]:
    """Replaces the sparse infill in a G-code file, or in an earlier plan, by graded cells. The file is not changed.

    Supports, loads and density points are seen from above, with the part's front left corner at the world's origin.
    `settings` takes any other field of `porous.infill` by its path, such as {"maxSpan": 8}. Its lengths are in mm.
    """
    world = level_plane(Point3d(0, 0, 0))
    frame, drawn = Frame(world, 1), Frame(world, millimetres_per_unit())
    given = Grading.of(supports, loads, density_points, density_values, density_image)

    def finish(result: dict[str, Any]) -> Refilling:
        pairs = [[result["before"][key], result["after"][key]] for key in ("filament", "pathCount", "seconds")]
        warned = {**result, "warnings": given.warnings(drawn) + result["warnings"]}
        return Refilling(warned, frame, {}, result["summary"], result["changed"], *pairs)

    fields = {"grading": grading, "heldEnd": held_end, "fillRatio": fill_ratio, "cells": cell_kind, **(settings or {})}
    return Job("porous.infill", frame, lambda: {"gcode": gcode_file(gcode), **given.params(drawn)}, fields, finish)
