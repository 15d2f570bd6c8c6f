"""Where the engine's millimetres lie in a Rhino document."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Sequence

from Rhino import RhinoDoc, RhinoMath, UnitSystem
from Rhino.Geometry import Plane, Point3d, Transform, Vector3d

from ..errors import BadInput

#: In mm. Meshes travel as float32, whose steps are a micrometre at this distance.
_FAR = 10_000


def millimetres_per_unit() -> float:
    """Of the active document. One without units is taken to be in mm."""
    units = RhinoDoc.ActiveDoc.ModelUnitSystem
    if units == UnitSystem.CustomUnits:
        raise BadInput("The document has custom units. Choose standard ones under Document Properties > Units.")
    # The member for "no units" is called None, which Python cannot spell.
    return 1.0 if units == getattr(UnitSystem, "None") else RhinoMath.UnitScale(units, UnitSystem.Millimeters)


def level_plane(origin: Point3d) -> Plane:
    return Plane(origin, Vector3d(1, 0, 0), Vector3d(0, 1, 0))


@dataclass(frozen=True)
class Frame:
    #: The engine's origin and axes, in the document.
    plane: Plane
    #: Millimetres per unit of the document.
    scale: float

    @classmethod
    def around(cls, middle: Point3d, plane: Plane | None = None) -> Frame:
        """The given plane or the world's, but starting at `middle` if that is far away."""
        scale = millimetres_per_unit()
        plane = level_plane(Point3d(0, 0, 0)) if plane is None else plane
        is_far = scale * middle.DistanceTo(plane.Origin) > _FAR
        return cls(Plane(middle, plane.XAxis, plane.YAxis) if is_far else plane, scale)

    def to_engine(self) -> Transform:
        origin = Point3d(0, 0, 0)
        return Transform.Multiply(
            Transform.Scale(origin, self.scale), Transform.PlaneToPlane(self.plane, level_plane(origin))
        )

    def to_document(self) -> Transform:
        origin = Point3d(0, 0, 0)
        return Transform.Multiply(
            Transform.PlaneToPlane(level_plane(origin), self.plane), Transform.Scale(origin, 1 / self.scale)
        )

    def engine_vector(self, vector: Vector3d) -> list[float]:
        """Turned but not scaled, as a force is."""
        axes = (self.plane.XAxis, self.plane.YAxis, self.plane.ZAxis)
        return [tidy(vector.X * axis.X + vector.Y * axis.Y + vector.Z * axis.Z) for axis in axes]

    def engine_point(self, point: Point3d) -> list[float]:
        origin, scale = self.plane.Origin, self.scale
        return self.engine_vector(
            Vector3d(scale * (point.X - origin.X), scale * (point.Y - origin.Y), scale * (point.Z - origin.Z))
        )

    def document_vector(self, vector: Sequence[float]) -> Vector3d:
        (u, v, w), (x, y, z) = vector, (self.plane.XAxis, self.plane.YAxis, self.plane.ZAxis)
        return Vector3d(u * x.X + v * y.X + w * z.X, u * x.Y + v * y.Y + w * z.Y, u * x.Z + v * y.Z + w * z.Z)

    def document_point(self, point: Sequence[float]) -> Point3d:
        origin, offset = self.plane.Origin, self.document_vector([value / self.scale for value in point])
        return Point3d(origin.X + offset.X, origin.Y + offset.Y, origin.Z + offset.Z)

    def note(self) -> str:
        """To follow a message of the engine's that gives places or lengths, if those differ from the document's."""
        origin = self.plane.Origin
        is_world = self.engine_point(Point3d(0, 0, 0)) == [0, 0, 0] and self.engine_vector(Vector3d(1, 2, 3)) == [
            1,
            2,
            3,
        ]
        if is_world:
            return "" if self.scale == 1 else " (Lengths here are in mm.)"
        return f" (Lengths here are in mm, on the plane at {origin.X:g}, {origin.Y:g}, {origin.Z:g}.)"


def tidy(value: float) -> float:
    """Without the rounding error of a change of units, which would give a flat thing a thickness."""
    return round(value, 7) + 0.0
