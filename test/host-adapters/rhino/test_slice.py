import dataclasses
import json
import math

import pytest
import rhino3dm as r
from canvas import DOCUMENT, branches
from shapes import bounds, box, near, rectangle, tee
from stand_in import MILLIMETRES, xyz

import layerwright.rhino as lw
from layerwright import BadInput, Engine, read_columns
from layerwright.rhino import toolpath
from layerwright.rhino.frame import Frame
from layerwright.rhino.targets import planes_along

SLANTED = r.Plane(r.Point3d(5, 6, 7), r.Vector3d(1, 2, 2), r.Vector3d(2, 1, -2))
WORLD = Frame(r.Plane.WorldXY(), 1)


def cut_tee():
    planes = [r.Plane(r.Point3d(sign * 10.5, 0, 0), r.Vector3d(sign, 0, 0)) for sign in (1, -1)]
    return lw.decompose_volume(tee(), cutting_planes=planes)


@pytest.mark.parametrize(("units", "x"), [("Millimeters", 0), ("Inches", 3), ("Meters", 2500)])
def test_a_solids_paths_come_back_in_the_documents_units_and_place(home, document, place, units, x):
    document.ModelUnitSystem, unit = units, MILLIMETRES[units]
    component = place("Slice")
    sliced = component.settle(
        source=box((x, 0, 0), (x + 20 / unit, 10 / unit, 4 / unit)),
        printer=place("Printer").solve(layer_height=1 / unit).printer,
        line_width=2 / unit,
    )
    assert (component.messages, sliced.is_sound, sliced.faults) == ([], [True], [])
    assert sorted(set(sliced.layers)) == [0, 1, 2, 3]
    assert bounds(sliced.curves[0]) == near(
        [x + 1 / unit, 1 / unit, 1 / unit, x + 19 / unit, 9 / unit, 1 / unit], 0.1 / unit
    )
    assert len(branches(sliced.travel_planes)) == len(sliced.curves) + 1
    volume = 0
    for curve, planes, heights, width in zip(
        sliced.curves, branches(sliced.planes), branches(sliced.heights), sliced.widths
    ):
        assert xyz(planes[0].Origin) == near(xyz(curve.PointAtStart))
        assert xyz(planes[-1].Origin) == near(xyz(curve.PointAtEnd))
        assert {xyz(plane.XAxis) + xyz(plane.ZAxis) for plane in planes} == {(1, 0, 0, 0, 0, 1)}
        assert heights == pytest.approx([1 / unit] * len(planes))
        volume += curve.TryGetPolyline().Length * width * heights[0]
    assert volume == pytest.approx(800 / unit**3, rel=0.05)


@pytest.mark.parametrize(("plugin", "sign"), [(None, 1), ("Robots", -1)])
def test_a_slanted_plate_gives_each_plugin_its_normal(home, plugin, sign):
    solid = box((0, 0, 0), (10, 10, 2))
    solid.Transform(r.Transform.PlaneToPlane(r.Plane.WorldXY(), SLANTED))
    sliced = lw.slice_toolpath(solid, SLANTED, planes_for=plugin)
    assert sliced.warnings == []
    for plane in (sliced.planes[0][0], sliced.planes[-1][-1], sliced.travel_planes[-1][-1]):
        assert xyz(plane.ZAxis) == near([sign * value for value in xyz(SLANTED.ZAxis)])
        assert xyz(plane.YAxis) == near(xyz(SLANTED.YAxis))


def test_planes_do_not_spin_as_the_tool_tilts_or_circles():
    def planes(angles):
        directions = [[math.sin(a) * math.cos(b), math.sin(a) * math.sin(b), math.cos(a)] for a, b in angles]
        found = planes_along({"points": [[0, 0, 0]] * len(angles), "directions": directions}, WORLD, 1)
        assert [xyz(plane.ZAxis) for plane in found] == [near(each) for each in directions]
        return found

    through_the_pole = planes([(step / 10, 0.7) for step in range(-25, 26)])
    for before, after in zip(through_the_pole, through_the_pole[1:]):
        twist = r.Vector3d.DotProduct(before.XAxis, after.YAxis) - r.Vector3d.DotProduct(before.YAxis, after.XAxis)
        assert abs(twist) < 1e-9 and r.Vector3d.DotProduct(before.XAxis, after.XAxis) > 0.99
    assert all(plane.XAxis.X > 0.85 for plane in planes([(0.5, step / 5) for step in range(200)]))
    planes([(math.pi, 0), (1e-9, 1)])


def test_a_decomposition_is_sliced_along_each_parts_direction(home, document):
    sliced = lw.slice_toolpath(cut_tee(), printer=lw.printer(max_tilt=60))
    assert {tuple(round(value) for value in xyz(path[0].ZAxis)) for path in sliced.planes} == {
        (0, 0, 1),
        (1, 0, 0),
        (-1, 0, 0),
    }
    assert any("tilts by 90°, past the limit of 60°" in warning for warning in sliced.warnings)
    lw.bake(sliced)
    assert {"Layerwright::Toolpath::Paths", "Layerwright::Toolpath::Travels"} <= {
        layer.path for layer in document.layers
    }


def test_a_printer_changes_only_what_it_states_of_a_plans_process(home, document, place):
    document.ModelUnitSystem = "Meters"
    arm = r.PolylineCurve([r.Point3d(0, 0, 0), r.Point3d(0, 0, 0.01), r.Point3d(0.01, 0, 0.02)])
    planned = lw.printer(max_overhang=65, tool=lw.tool(20, 0.008), layer_height=0.0008)
    truss = lw.orient_truss(lw.orient_truss([arm], planned, diameter=0.004))
    assert truss.result["process"]["maxTilt"] == 70
    (longer,) = place("Tool").solve(length=0.025).tool
    sliced = lw.slice_toolpath(truss, printer=place("Printer").solve(tool=longer).printer[0]).result
    assert (sliced["maxOverhang"], sliced["layerHeight"], sliced["tool"]) == (65, 0.8, {"halfAngle": 20, "length": 25})
    with pytest.raises(BadInput, match="Give a half_angle, a length, or both"):
        lw.tool()


@pytest.fixture
def sent(monkeypatch):
    """The params of each call of the engine."""
    noted, call = [], Engine.call

    def noting(engine, method, params=None, *args, **options):
        noted.append(params)
        return call(engine, method, params, *args, **options)

    monkeypatch.setattr(Engine, "call", noting)
    return noted


@pytest.fixture
def made_planes(monkeypatch):
    made = []
    monkeypatch.setattr(toolpath, "planes_along", lambda *args: made.append(args) or planes_along(*args))
    return made


def test_planes_are_made_only_for_wired_outputs_and_come_with_a_new_wire(home, place, sent, made_planes):
    component = place("Slice")
    component.wire_only("plan", "heights")
    sliced = component.settle(source=box((0, 0, 0), (10, 10, 1)))
    assert (sliced.planes, sliced.travel_planes, made_planes) == ([], [], [])
    assert len(branches(sliced.heights)) == len(sliced.curves) > 0
    assert place("Post").settle(toolpath=sliced.plan[0], machine="3-axis").program and made_planes == []

    component.wire_only("plan", "curves")
    assert not component.is_expired
    calls, watchers = len(sent), len(DOCUMENT.SolutionEnd)
    component.wire_only("planes")
    assert component.is_expired and len(DOCUMENT.SolutionEnd) == watchers - 1
    sliced = component.solve(**component.wired)
    assert len(branches(sliced.planes)) == len(made_planes) == len(sliced.curves)
    assert (sliced.travel_planes, len(sent)) == ([], calls)

    component.document = None
    component.wire_only("travel_planes")
    assert not component.is_expired and len(DOCUMENT.SolutionEnd) == watchers - 1


def test_a_script_gets_the_paths_that_the_engine_would_have_written(home, sent, made_planes, tmp_path):
    sliced = lw.slice_toolpath(cut_tee())
    assert sliced.warnings == sliced.result["warnings"] and made_planes == []
    assert sliced.planes is sliced.planes and len(made_planes) == len(sliced.curves)
    with Engine.connect() as engine:
        listed = engine.call("toolpath.slice", {**sent[-1], "pathFormat": "json"})
    assert {**sliced.result, "files": list(sliced.result["files"])} == {**listed, "files": list(listed["files"])}
    lw.save(sliced, tmp_path)
    assert json.loads((tmp_path / "result.json").read_text())["paths"] == listed["paths"]
    assert not (tmp_path / "toolpath.npz").exists()


def test_post_gets_the_compact_form_unless_a_script_has_changed_the_points(home, sent):
    sliced = lw.slice_toolpath(box((0, 0, 0), (10, 10, 1)))
    first = lw.post_toolpath(sliced, "3-axis")
    assert sliced.result["paths"] and lw.post_toolpath(sliced, "3-axis").program == first.program
    posted = [params["toolpath"] for params in sent if params and "toolpath" in params]
    assert [(each["paths"], list(each["files"])) for each in posted] == [([], ["toolpath.npz"])] * 2

    # As a script for the release would build one, from its fourteen fields.
    rebuilt = lw.Toolpath(*[getattr(sliced, field.name) for field in dataclasses.fields(sliced)[:14]])
    assert lw.post_toolpath(rebuilt, "3-axis").program == first.program
    shorter = dataclasses.replace(sliced, result={**sliced.result, "paths": sliced.result["paths"][:1]})
    assert lw.post_toolpath(shorter, "3-axis").feedstock < first.feedstock / 2
    for path in sliced.result["paths"]:
        path["width"] *= 2
    assert lw.post_toolpath(sliced, "3-axis").feedstock == pytest.approx(2 * first.feedstock)


def test_a_binary_path_format_keeps_the_result_and_its_folder_compact(home, tmp_path):
    sliced = lw.slice_toolpath(box((0, 0, 0), (10, 10, 1)), settings={"pathFormat": "binary"})
    lw.save(sliced, tmp_path)
    assert sliced.result["paths"] == [] and len(sliced.planes) == len(sliced.curves)
    assert read_columns(tmp_path / "toolpath.npz") == sliced.columns
    assert lw.post_toolpath(sliced, "3-axis").program


def test_planes_follow_the_tools_axis_where_it_leans_from_the_normal():
    (plane,) = planes_along({"points": [[0, 0, 0]], "directions": [[0, 0, 1]], "toolAxes": [[0.6, 0, 0.8]]}, WORLD, 1)
    assert xyz(plane.ZAxis) == near([0.6, 0, 0.8])


def test_only_the_files_that_the_engine_needs_go_back_to_it(home, sent):
    cut = cut_tee()
    lw.slice_toolpath(cut)
    assert sorted(sent[-1]["plan"]["files"]) == ["part-01.stl", "part-02.stl", "part-03.stl"]
    assert "report.html" in cut.result["files"]


def test_a_truss_curved_layers_and_a_porous_design_are_sliced_where_they_stand(home, place):
    foot, top = r.BoundingBox(50, 0, 0, 60, 10, 0), r.Point3d(55, 5, 20)
    push = lw.load(top, r.Vector3d(0, 0, -2000))
    plans = [
        lw.optimize_truss(
            box((50, 0, 0), (60, 10, 20)),
            lw.support(r.Line(foot.Min, foot.Max)),
            push,
            lw.material(100),
            spacing=5,
            printer=lw.printer(axes=5),
        ),
        lw.optimize_layers(box((50, 0, 0), (70, 20, 20)), layer_thickness=5, voxel_size=5, settings={"iterations": 12}),
        lw.design_porous(rectangle((50, 0, 0), (70, 0, 0), (70, 20, 0), (50, 20, 0)), height=1),
    ]
    for plan in plans:
        component = place("Slice")
        curves = component.settle(source=plan).curves
        assert curves, component.messages
        assert all(45 < bounds(curve)[0] <= bounds(curve)[3] < 75 for curve in curves)


def test_faults_are_placed_and_named(home, document):
    document.ModelUnitSystem = "Inches"
    sliced = lw.slice_toolpath(tee(), printer=lw.printer(layer_height=2 / 25.4))
    assert not sliced.is_sound and sliced.warnings and len(sliced.faults) == len(sliced.fault_points) > 0
    assert all(text.startswith(("unsupported: path ", "floating: path ")) for text in sliced.faults)
    assert all(60 < 25.4 * point.Z < 81 for point in sliced.fault_points)


def test_bad_input_is_named(home, document):
    cut = cut_tee()
    sliced = lw.slice_toolpath(cut)
    for change, words in [
        ({"source": "part.stl"}, "source: expected geometry, but found str"),
        ({"source": sliced}, "source: a plan of toolpath.slice has no layers"),
        ({"plane": SLANTED}, "plane: the plan was made for another plate"),
        ({"planes_for": "ABB"}, 'planes_for: expected "KUKA.prc" or "Robots"'),
        ({"printer": lw.tool(30)}, "printer: expected a Printer, but found Tool"),
        ({"fill_ratio": 2}, "fillRatio"),
        ({"settings": {"pathFormat": "xml"}}, "pathFormat"),
    ]:
        with pytest.raises(BadInput, match=words):
            lw.slice_toolpath(**{"source": cut, **change})
    document.ModelUnitSystem = "Inches"
    with pytest.raises(BadInput, match="other document units"):
        lw.slice_toolpath(cut)
