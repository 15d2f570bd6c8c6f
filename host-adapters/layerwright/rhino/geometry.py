"""Rhino geometry as the engine's params."""

from __future__ import annotations

import itertools
from array import array
from typing import Any, Union

from Rhino import RhinoDoc
from Rhino.Geometry import (
    BoundingBox,
    Box,
    Brep,
    Curve,
    Extrusion,
    GeometryBase,
    Line,
    LineCurve,
    Mesh,
    MeshingParameters,
    Point,
    Point3d,
    SubD,
    Surface,
)
from System import Guid

from ..errors import BadInput
from ..files import stl_file
from .frame import Frame, tidy

#: Geometry, one of the structs that stand for some, or the id of an object in the document.
Shape = Union[GeometryBase, Point3d, Line, Box, BoundingBox, Guid]

#: In mm: how far a mesh or a polyline may stray from the true shape.
_TOLERANCE = 0.05
_SUBD_DENSITY = 4


def own_copy(shape: Shape, what: str) -> GeometryBase:
    """A copy that another thread may work on, whatever happens to the document meanwhile."""
    if isinstance(shape, Guid):
        found = RhinoDoc.ActiveDoc.Objects.FindId(shape)
        if found is None:
            raise BadInput(f"{what}: the document has no object {shape}.")
        return found.Geometry.Duplicate()
    if isinstance(shape, Point3d):
        return Point(shape)
    if isinstance(shape, Line):
        return LineCurve(shape.From, shape.To)
    if isinstance(shape, BoundingBox):
        return Brep.CreateFromBox(Box(shape))
    if isinstance(shape, Box):
        return Brep.CreateFromBox(shape)
    if isinstance(shape, GeometryBase):
        return shape.Duplicate()
    raise BadInput(f"{what}: expected geometry, but found {type(shape).__name__}.")


def in_engine(geometry: GeometryBase, frame: Frame) -> GeometryBase:
    copy = geometry.Duplicate()
    copy.Transform(frame.to_engine())
    return copy


def middle_of(geometry: GeometryBase) -> Point3d:
    return geometry.GetBoundingBox(True).Center


def box_of(geometry: GeometryBase, frame: Frame) -> dict[str, list[float]]:
    """The bounding box along the frame's axes."""
    box = in_engine(geometry, frame).GetBoundingBox(True)
    return {name: [tidy(p.X), tidy(p.Y), tidy(p.Z)] for name, p in (("min", box.Min), ("max", box.Max))}


def mesh_of(geometry: GeometryBase, frame: Frame, what: str) -> Mesh:
    """In the engine's frame. It is moved before it is meshed, so that the tolerance is in mm."""
    moved = in_engine(geometry, frame)
    if isinstance(moved, Mesh):
        return moved
    if isinstance(moved, SubD):
        return Mesh.CreateFromSubD(moved, _SUBD_DENSITY)
    if isinstance(moved, Surface):
        moved = moved.ToBrep(True) if isinstance(moved, Extrusion) else moved.ToBrep()
    if not isinstance(moved, Brep):
        remedy = " Explode it." if type(geometry).__name__.startswith("Instance") else ""
        raise BadInput(
            f"{what}: expected a mesh, a Brep, an extrusion or a SubD, but found {type(geometry).__name__}.{remedy}"
        )
    settings = MeshingParameters()
    settings.Tolerance = _TOLERANCE
    settings.SimplePlanes = True
    settings.JaggedSeams = False
    whole = Mesh()
    for face in Mesh.CreateFromBrep(moved, settings) or ():
        whole.Append(face)
    if whole.Faces.Count == 0:
        raise BadInput(f"{what}: Rhino could not mesh it. Look for faults with the Check command.")
    whole.Vertices.CombineIdentical(True, True)
    return whole


def mesh_file(mesh: Mesh) -> dict[str, str]:
    packed = array("f", mesh.Vertices.ToFloatArray()).tobytes()
    vertices = [packed[start : start + 12] for start in range(0, len(packed), 12)]
    return stl_file(b"".join(map(vertices.__getitem__, mesh.Faces.ToIntArray(True))))


def points_on(geometry: GeometryBase, frame: Frame, what: str) -> list[list[float]]:
    """A curve as a polyline in the engine's frame. A closed one ends on its first point."""
    curve = in_engine(geometry, frame)
    if not isinstance(curve, Curve):
        raise BadInput(f"{what}: expected a curve, but found {type(geometry).__name__}.")
    polyline = curve.ToPolyline(_TOLERANCE, 0.2, 0, 0)
    points = (polyline.Point(i) for i in range(polyline.PointCount))
    return [[tidy(point.X), tidy(point.Y), tidy(point.Z)] for point in points]


def are_corners(points: list[list[float]], box: dict[str, list[float]]) -> bool:
    """Whether the points are all the corners of a box, which may be flat, and nothing else."""
    slack = 1e-6 * max(1, *map(abs, box["min"] + box["max"]))
    corners = set(itertools.product(*zip(box["min"], box["max"])))
    hits = [{c for c in corners if all(abs(a - b) <= slack for a, b in zip(point, c))} for point in points]
    return all(hits) and set().union(*hits) == corners


def volume_of(geometry: GeometryBase, frame: Frame, what: str) -> dict[str, Any]:
    """As a box if it is one along the frame's axes, since that is exact and may be flat; else as a mesh."""
    box = box_of(geometry, frame)
    if isinstance(geometry, Curve):
        mesh, points = None, points_on(geometry, frame, what)
    else:
        mesh = mesh_of(geometry, frame, what)
        values = list(mesh.Vertices.ToFloatArray()) if mesh.Faces.Count <= 12 else []
        points = [values[start : start + 3] for start in range(0, len(values), 3)]
    if are_corners(points, box):
        return {"box": box}
    if mesh is None or any(low == high for low, high in zip(box["min"], box["max"])):
        raise BadInput(f"{what}: a flat shape must be a rectangle along the plane's axes. Extrude it to a solid.")
    return {"mesh": mesh_file(mesh)}


def digest_of(geometry: GeometryBase) -> tuple[object, ...]:
    """Equal for equal geometry, and quick even for a large one."""
    box = geometry.GetBoundingBox(False)
    # A SubD's own checksum does not follow its shape.
    summed = Mesh.CreateFromSubDControlNet(geometry) if isinstance(geometry, SubD) else geometry
    return type(geometry).__name__, summed.DataCRC(0), box.Min.X, box.Min.Y, box.Min.Z, box.Max.X, box.Max.Y, box.Max.Z
