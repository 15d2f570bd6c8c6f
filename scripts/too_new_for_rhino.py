"""Never run. Each line uses what came after Rhino 8.0, so if one of them passes, its unused `ignore` fails lint."""

from Rhino import RhinoDoc
from Rhino.DocObjects import ViewInfo
from Rhino.Geometry import BrepEdgeFilletDistance, Curve
from Rhino.UI import StatusBar


def use_each_kind(curve: Curve, document: RhinoDoc) -> None:
    StatusBar.UpdateProgressMeter("label", 1, True)  # type: ignore[call-overload]  # An overload, 8.6.
    curve.Repair(0.1)  # type: ignore[attr-defined]  # A method, 8.12.
    print(document.NotesLocked)  # type: ignore[attr-defined]  # A property, 8.6.
    ViewInfo()  # type: ignore[call-overload]  # A constructor, 8.2.
    BrepEdgeFilletDistance(0.5, 1.0)  # type: ignore[call-arg, arg-type]  # A class, 8.7.
