import runpy
from pathlib import Path

import pytest
import rhino3dm as r
from canvas import branches
from Rhino.UI import StatusBar
from shapes import bounds, box, near, rectangle
from stand_in import MILLIMETRES, user

import layerwright.rhino as lw
from layerwright import BadInput

SLANTED = r.Plane(r.Point3d(5, 6, 7), r.Vector3d(1, 2, 2), r.Vector3d(2, 1, -2))
BRIEF = {"iterations": 12}


def bracket(transform=None):
    """The example's solid of 60 by 20 by 40 mm and the box at its tip, in the document's units."""
    made = runpy.run_path(str(Path(__file__).parents[3] / "plugins/grasshopper/bracket.py"), {"reach": 40})
    if transform is not None:
        made["solid"].Transform(transform)
        made["tip"].Transform(transform)
    return made["solid"], made["tip"]


@pytest.mark.parametrize(("units", "x"), [("Inches", 3), ("Meters", 2500)])
def test_planar_layers_come_back_in_the_documents_units_and_place(home, document, place, units, x):
    in_mm = lw.simulate_distortion(box((0, 0, 0), (20, 20, 40)), layer_thickness=10, voxel_size=5)
    document.ModelUnitSystem, unit = units, MILLIMETRES[units]
    solid = box((x, 0, 0), (x + 20 / unit, 20 / unit, 40 / unit))
    built = place("Simulate Distortion").settle(solid=solid, layer_thickness=10 / unit, voxel_size=5 / unit)
    assert built.layer_count == [4] and built.thicknesses == pytest.approx([10 / unit] * 4)
    assert built.distortion == [pytest.approx(in_mm.distortion / unit**2, rel=1e-4)]
    assert built.largest_displacement == [pytest.approx(in_mm.largest_displacement / unit, rel=1e-4)]
    surfaces = branches(built.surfaces)
    assert len(surfaces) == 4
    assert bounds(surfaces[1][0]) == near([x, 0, 20 / unit, x + 20 / unit, 20 / unit, 20 / unit], 0.3 / unit)


def test_a_plan_is_simulated_again_on_its_own_slanted_plate(home, document, place):
    document.ModelUnitSystem = "Inches"
    solid, _ = bracket(r.Transform.PlaneToPlane(r.Plane.WorldXY(), SLANTED))
    sizes = {"layer_thickness": 10 / 25.4, "voxel_size": 5 / 25.4}
    tip = r.Point(SLANTED.PointAt(60 / 25.4, 0, 40 / 25.4))
    settings = place("Optimize Layers Settings").solve(iterations=12).settings
    best = place("Optimize Layers").settle(solid=solid, plane=SLANTED, region=tip, settings=settings, **sizes)
    again = place("Simulate Distortion").settle(solid=solid, layers=best.plan, region=tip)
    planar = lw.simulate_distortion(solid, SLANTED, region=tip, **sizes)
    assert again.layer_count == best.layer_count == [len(best.thicknesses)] == [len(branches(best.surfaces))]
    assert again.distortion == pytest.approx(best.distortion, rel=1e-3)
    assert best.planar_distortion == [pytest.approx(planar.distortion, rel=1e-3)]
    assert best.planar_largest_displacement == [pytest.approx(planar.largest_displacement, rel=1e-3)]
    assert best.reduction == [pytest.approx(planar.distortion / best.distortion[0], rel=1e-3)]


def test_a_printer_gives_its_overhang_and_tool():
    printer = lw.printer(max_overhang=50, tool=lw.tool(20, 2), layer_height=0.2)
    fields = lw.optimize_layers.__wrapped__(bracket()[0], printer=printer).settings
    given = {path: value for path, value in fields.items() if value is not None}
    assert given == {"maxOverhang": 50, "tool.halfAngle": 20, "tool.length": 2}


def test_a_plate_that_is_elsewhere_and_a_tilt_limit_get_warnings(home, document):
    plane = r.Plane(r.Point3d(0, 0, -2), r.Vector3d(0, 0, 1))
    solid, printer = box((0, 0, 0), (20, 20, 30)), lw.printer(max_tilt=30)
    best = lw.optimize_layers(solid, plane, printer, 10, 5, settings=BRIEF)
    assert "is 2 above the plane" in best.warnings[0] and "does not keep to maxTilt" in best.warnings[-1]
    lw.bake(best)
    assert any(layer.path.endswith("::Layers") for layer in document.layers)


def test_bad_input_is_named(home, document):
    solid, tip = bracket()
    for change, words in [
        ({"solid": rectangle((0, 0, 0), (1, 0, 0), (0, 1, 0))}, "solid: expected a mesh, a Brep"),
        ({"plane": r.Point3d(0, 0, 0)}, "plane: expected a Plane"),
        ({"printer": lw.printer(axes=3)}, "need a machine that tilts"),
        ({"region": "tip"}, "region: expected geometry"),
        ({"region": r.Point3d(500, 0, 0)}, "region.*no node"),
    ]:
        with pytest.raises(BadInput, match=words):
            lw.optimize_layers(**{"solid": solid, "voxel_size": 5, "settings": BRIEF, **change})
    best = lw.optimize_layers(solid, voxel_size=5, region=tip, settings=BRIEF)
    for change, words in [
        ({"layers": lw.tool(30)}, "layers: expected a plan from Optimize Layers, but found Tool"),
        ({"voxel_size": 4}, "voxel_size: the layers bring their own"),
        ({"layer_thickness": 4}, "layer_thickness: the layers bring their own"),
        ({"plane": SLANTED}, "another plate"),
        ({"solid": box((0, 0, 0), (20, 20, 20))}, "Use the mesh"),
    ]:
        with pytest.raises(BadInput, match=words):
            lw.simulate_distortion(**{"solid": solid, "layers": best, **change})
    document.ModelUnitSystem = "Inches"
    with pytest.raises(BadInput, match="other document units"):
        lw.simulate_distortion(solid, layers=best)


def test_escape_keeps_the_best_layers_so_far(home, document, monkeypatch):
    presses, shown = [True], []

    def press_once_under_way(percent, _absolute):
        if percent > 0 and presses:
            shown.append(user.status)
            user.presses_escape = presses.pop()

    monkeypatch.setattr(StatusBar, "UpdateProgressMeter", press_once_under_way)
    best = lw.optimize_layers(bracket()[0], voxel_size=4, settings={"iterations": 10_000})
    assert any("cut short on request" in warning for warning in best.warnings) and best.reduction >= 1
    assert shown[0] and user.status == ""
