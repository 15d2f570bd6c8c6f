#! python 3
"""Example geometry: two blocks beside a bed. `size` is in mm."""

from Rhino import RhinoDoc, RhinoMath, UnitSystem
from Rhino.Geometry import BoundingBox, Box, Brep, Point3d, PolylineCurve

size: float

mm = RhinoMath.UnitScale(UnitSystem.Millimeters, RhinoDoc.ActiveDoc.ModelUnitSystem)


def point(x: float, y: float, z: float) -> Point3d:
    return Point3d(x * mm, y * mm, z * mm)


parts = [
    Brep.CreateFromBox(Box(BoundingBox(point(-100, y, 0), point(size - 100, y + 30, height))))
    for y, height in ((0, 15), (60, 24))
]
bed = PolylineCurve([point(x, y, 0) for x, y in ((0, 0), (220, 0), (220, 220), (0, 220), (0, 0))])
