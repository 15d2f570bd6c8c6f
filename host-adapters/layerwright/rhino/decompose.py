"""`volume.decompose`."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any, Iterable

from Rhino.Geometry import GeometryBase, Plane, Point3d, Transform, Vector3d

from .frame import Frame, level_plane
from .geometry import Shape, box_of, mesh_file, mesh_of, middle_of, own_copy
from .job import Job, Settings
from .parts import Printer, expect, listed, process_of
from .plan import Plan, read_drawing
from .plate import plate_warnings
from .waiting import waits


@dataclass(frozen=True, repr=False)
class Decomposition(Plan):
    """Every list but `mid_air_starts` has an item per part, in build order."""

    #: Closed meshes.
    parts: list[GeometryBase]
    #: Where each part's first layer starts, with the build direction as the normal.
    directions: list[Plane]
    #: Meshes of the faces on which each part meets earlier ones.
    cuts: list[list[GeometryBase]]
    #: Closed curves, from the first layer to the last.
    slices: list[list[GeometryBase]]
    #: Meshes of the faces that still lean out too far.
    overhang: list[list[GeometryBase]]
    #: These are empty unless the setting "supports" is true.
    supports: list[list[GeometryBase]]
    volumes: list[float]
    #: In degrees.
    tilts: list[float]
    overhang_areas: list[float]
    overhang_before: float
    overhang_after: float
    mid_air_starts: list[Point3d]
    filled_holes: int
    #: Takes the solid to where the parts are. Only the setting "orient" moves it.
    placement: Transform


@waits
def decompose_volume(
    solid: Shape,
    plane: Plane | None = None,
    printer: Printer | None = None,
    cutting_planes: Plane | Iterable[Plane] = (),
    strategy: str | None = None,
    settings: Settings | None = None,
) -> Job[Decomposition]:
    """Cuts a closed solid into parts that are each built along one direction, to need no supports.

    The build plate is parallel to `plane`, which is the world's by default, and under the solid's lowest point.
    `cutting_planes` replace the strategy: they are in build order, and each normal points into the later part.
    `settings` takes any other field of `volume.decompose` by its path, such as {"supports": True}.
    """
    shape = own_copy(solid, "solid")
    frame = Frame.around(middle_of(shape), None if plane is None else expect(Plane, plane, "plane"))
    plate = None if plane is None else frame.engine_point(plane.Origin)[2]
    cutting = [expect(Plane, each, "cutting_planes") for each in listed(cutting_planes)]
    planes = [{"point": frame.engine_point(each.Origin), "normal": frame.engine_vector(each.ZAxis)} for each in cutting]

    def make_params() -> dict[str, Any]:
        return {"mesh": mesh_file(mesh_of(shape, frame, "solid")), "planes": planes}

    def finish(result: dict[str, Any]) -> Decomposition:
        gap = 0 if plate is None else result["plateHeight"] - plate
        return _decomposition_of({**result, "warnings": plate_warnings(gap, frame) + result["warnings"]}, frame)

    fields = {"strategy": strategy, **process_of(printer), **(settings or {})}
    return Job("volume.decompose", frame, make_params, fields, finish)


def _decomposition_of(result: dict[str, Any], frame: Frame) -> Decomposition:
    drawing = read_drawing(result, frame)
    parts = result["parts"]
    meshes = [drawing[f"Part {i + 1}"].objects[0][0] for i in range(len(parts))]

    def by_part(layer: str) -> list[list[GeometryBase]]:
        branches: list[list[GeometryBase]] = [[] for _ in parts]
        for geometry, attributes in drawing[layer].objects if layer in drawing else []:
            branches[int(attributes.GetUserString("part"))].append(geometry)
        return branches

    return Decomposition(
        result,
        frame,
        drawing,
        result["summary"],
        parts=meshes,
        directions=[_plane_under(mesh, part["direction"], frame) for mesh, part in zip(meshes, parts)],
        cuts=by_part("Cuts"),
        slices=by_part("Slices"),
        overhang=by_part("Overhang"),
        supports=by_part("Supports"),
        volumes=[part["volume"] / frame.scale**3 for part in parts],
        tilts=[part["tilt"] for part in parts],
        overhang_areas=[part["overhang"] / frame.scale**2 for part in parts],
        overhang_before=result["overhangBefore"] / frame.scale**2,
        overhang_after=result["overhangAfter"] / frame.scale**2,
        mid_air_starts=[frame.document_point(point) for point in result["midAirStarts"]],
        filled_holes=result["filledHoles"],
        placement=_placement_of(result["placement"], frame),
    )


def _plane_under(mesh: GeometryBase, direction: list[float], frame: Frame) -> Plane:
    normal = frame.document_vector(direction)
    own = Frame(Plane(middle_of(mesh), normal), frame.scale)
    return Plane(own.document_point([0, 0, box_of(mesh, own)["min"][2]]), normal)


def _placement_of(placement: list[list[float]], frame: Frame) -> Transform:
    x, y, _, move = placement
    pose = Transform.PlaneToPlane(level_plane(Point3d(0, 0, 0)), Plane(Point3d(*move), Vector3d(*x), Vector3d(*y)))
    return Transform.Multiply(frame.to_document(), Transform.Multiply(pose, frame.to_engine()))
