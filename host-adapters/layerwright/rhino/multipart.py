"""`multipart.arrange` and `multipart.reorder`."""

from __future__ import annotations

import math
import os
from dataclasses import dataclass, replace
from typing import Any, Iterable

from Rhino.Geometry import GeometryBase, Point3d, Transform, Vector3d

from ..errors import BadInput
from .frame import Frame, level_plane, millimetres_per_unit
from .geometry import Shape, are_corners, box_of, mesh_file, mesh_of, own_copy, points_on
from .job import Job, Settings
from .machine import Machine, machine_params
from .parts import Head, Printer, expect, listed
from .parts import printer as any_printer
from .plan import Plan, gcode_file, read_drawing
from .waiting import waits

#: In mm.
_OUT_OF_ROUND = 0.1


@dataclass(frozen=True, repr=False)
class Plate(Plan):
    #: A list per part, with an item per copy that fits. Each is of the same kind as the part, so a Brep stays a Brep.
    placed: list[list[GeometryBase]]
    transforms: list[list[Transform]]
    #: The index of each part that does not fit, once per copy.
    unplaced: list[int]
    #: Curves, in print order.
    travels: list[GeometryBase]


@waits
def arrange_parts(
    parts: Shape | Iterable[Shape],
    printer: Printer | None = None,
    head: Head | None = None,
    copies: int | Iterable[int] = 1,
    brim: float | None = None,
    settings: Settings | None = None,
    machine: Machine | None = None,
) -> Job[Plate]:
    """Places parts on the printer's bed, where that is drawn, for the least time between them.

    `machine` gives what `printer` and `head` do not. Its own bed stands in the world's axes.
    `copies` is one number for all, or one for each part. `settings` takes any other field of `multipart.arrange` by its
    path, such as {"minLayerTime": 5}.
    """
    shapes = [own_copy(part, "parts") for part in listed(parts)]
    counts = listed(copies)
    if len(counts) not in (1, len(shapes)):
        raise BadInput(f"copies: there are {len(counts)} numbers for {len(shapes)} parts. Give one, or one for each.")
    limits = any_printer() if printer is None else expect(Printer, printer, "printer")
    tiers = _head_params(head, machine)
    frame, bed = _bed_of(limits, machine)
    # Each part is sent about its own base, since it may stand far from the bed.
    homes = [Frame(level_plane(shape.GetBoundingBox(True).Min), frame.scale) for shape in shapes]

    def make_params() -> dict[str, Any]:
        meshes = [mesh_file(mesh_of(shape, home, "parts")) for shape, home in zip(shapes, homes)]
        items = [
            {"mesh": mesh, "name": f"Part {i}", "copies": counts[i % len(counts)]} for i, mesh in enumerate(meshes)
        ]
        return {"parts": items, "bed": bed, **tiers, **machine_params(machine)}

    def finish(result: dict[str, Any]) -> Plate:
        drawing = read_drawing(result, frame)
        placed: list[list[GeometryBase]] = [[] for _ in shapes]
        transforms: list[list[Transform]] = [[] for _ in shapes]
        native = []
        for placement, (_, attributes) in zip(result["placements"], drawing["Parts"].objects):
            part: int = placement["part"]
            turn = Transform.Rotation(math.radians(placement["turn"]), Vector3d(0, 0, 1), Point3d(0, 0, 0))
            pose = Transform.Multiply(Transform.Translation(Vector3d(*placement["move"])), turn)
            transforms[part].append(
                Transform.Multiply(frame.to_document(), Transform.Multiply(pose, homes[part].to_engine()))
            )
            placed[part].append(shapes[part].Duplicate())
            placed[part][-1].Transform(transforms[part][-1])
            native.append((placed[part][-1], attributes))
        drawing["Parts"] = replace(drawing["Parts"], objects=native)
        travels = [curve for curve, _ in drawing["Travels"].objects] if "Travels" in drawing else []
        unplaced = [each["part"] for each in result["unplaced"]]
        return Plate(result, frame, drawing, result["summary"], placed, transforms, unplaced, travels)

    fields = {"bed.height": limits.height, "printing.layerHeight": limits.layer_height, "brim": brim}
    return Job("multipart.arrange", frame, make_params, {**fields, **(settings or {})}, finish)


def _head_params(head: Head | None, machine: Machine | None) -> dict[str, Any]:
    if head is None and machine is None:
        raise BadInput("Give a machine, such as ender-3, or a head.")
    return {} if head is None else {"head": expect(Head, head, "head").param}


def _bed_of(printer: Printer, machine: Machine | None) -> tuple[Frame, dict[str, Any]]:
    """The frame is the printer's own: from a rectangle's front left corner, or from a circle's centre."""
    if printer.bed is None:
        if machine is None:
            raise BadInput("printer: it has no bed. Give it a rectangle or a circle, or give a machine.")
        frame = Frame(level_plane(Point3d(0, 0, 0)), millimetres_per_unit())
        return frame, {"keepOut": _keep_out_of(printer, frame)} if printer.keep_out else {}
    scale, bounds = millimetres_per_unit(), printer.bed.GetBoundingBox(True)
    frame = Frame(level_plane(bounds.Min), scale)
    box, points = box_of(printer.bed, frame), points_on(printer.bed, frame, "bed")
    width, depth, rise = box["max"]
    is_round = len(points) > 8 and all(
        abs(math.hypot(x - width / 2, y - depth / 2) - width / 2) < _OUT_OF_ROUND for x, y, _ in points
    )
    if rise > _OUT_OF_ROUND or not (is_round or are_corners(points, box)):
        raise BadInput("bed: expected a level circle, or a level rectangle along the world's X and Y.")
    if is_round:
        frame = Frame(level_plane(bounds.Center), scale)
    shape = {"diameter": width} if is_round else {"size": [width, depth]}
    centre = [0, 0] if is_round else [width / 2, depth / 2]
    return frame, {**shape, "centre": centre, "keepOut": _keep_out_of(printer, frame)}


def _keep_out_of(printer: Printer, frame: Frame) -> list[list[Any]]:
    return [[point[:2] for point in points_on(curve, frame, "keep_out")] for curve in printer.keep_out]


@dataclass(frozen=True, repr=False)
class Reordering(Plan):
    """`save` writes the G-code. Each pair is before and after, and travel is in mm."""

    changed: bool
    seconds: list[float]
    travel: list[float]


@waits
def reorder_gcode(
    gcode: str | os.PathLike[str] | Plan,
    head: Head | None = None,
    max_band_height: float | None = None,
    settings: Settings | None = None,
    machine: Machine | None = None,
) -> Job[Reordering]:
    """Reorders the G-code in a file or an earlier plan, to print several layers of one part before the next.

    The file is not changed. G-code is not in the document, so lengths here are in mm.
    Give a `machine`, or a `head` in place of its own.
    `settings` takes any other field of `multipart.reorder` by its path, such as {"retraction.length": 1}.
    """
    frame = Frame(level_plane(Point3d(0, 0, 0)), 1)
    tiers = _head_params(head, machine)

    def make_params() -> dict[str, Any]:
        return {"gcode": gcode_file(gcode), **tiers, **machine_params(machine)}

    def finish(result: dict[str, Any]) -> Reordering:
        both = [result["before"], result["after"]]
        seconds, travel = [each["seconds"] for each in both], [each["travel"] for each in both]
        return Reordering(result, frame, {}, result["summary"], result["changed"], seconds, travel)

    fields = {"maxBandHeight": max_band_height, **(settings or {})}
    return Job("multipart.reorder", frame, make_params, fields, finish)
