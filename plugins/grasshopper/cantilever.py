#! python 3
"""Example geometry: a box that is held at one end and loaded at the other. `length` is in mm."""

from Rhino import RhinoDoc, RhinoMath, UnitSystem
from Rhino.Geometry import BoundingBox, Box, Brep, Line, Point3d, Vector3d

length: float
newtons: float

mm = RhinoMath.UnitScale(UnitSystem.Millimeters, RhinoDoc.ActiveDoc.ModelUnitSystem)
corner = Point3d(0, 0, 0)
domain = Brep.CreateFromBox(Box(BoundingBox(corner, Point3d(length * mm, 60 * mm, 60 * mm))))
wall = Line(corner, Point3d(0, 60 * mm, 60 * mm))
tip = Point3d(length * mm, 30 * mm, 30 * mm)
force = Vector3d(0, 0, -newtons)
