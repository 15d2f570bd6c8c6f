import runpy
import threading
from pathlib import Path

import pytest
import rhino3dm as r
from shapes import ARCH, bounds, box, near, rectangle, tee
from stand_in import mesh_convex, user, xyz

import layerwright.rhino as lw
from layerwright import BadInput, Cancelled
from layerwright.rhino import components
from layerwright.rhino.frame import Frame
from layerwright.rhino.geometry import own_copy, volume_of

WALL = r.Line(r.Point3d(0, 0, 0), r.Point3d(0, 0, 20))
PLANAR = rectangle((0, 0, 0), (10, 0, 0), (10, 0, 20), (0, 0, 20))


def two_bars(**more):
    load = lw.load(r.Point3d(10, 0, 10), r.Vector3d(0, 0, -1000))
    return lw.optimize_truss(PLANAR, lw.support(WALL), load, lw.material(100), **{"spacing": 10, **more})


def test_each_function_is_documented():
    assert all(getattr(lw, name).__doc__ for name in components.FUNCTIONS if name != "settings")


def test_every_kind_of_solid_goes_to_the_engine_in_mm(document):
    document.ModelUnitSystem = "Inches"
    frame, brep = Frame.around(r.Point3d(0, 0, 0)), box((1, 1, 1), (2, 3, 4))
    mesh = r.Mesh()
    for face in mesh_convex(brep, None):
        mesh.Append(face)
    extent = r.BoundingBox(1, 1, 1, 2, 3, 4)
    document.layers.append(None)
    key = document.add(brep, r.ObjectAttributes())
    for shape in (brep, mesh, extent, r.Box(extent), r.Extrusion.CreateBoxExtrusion(r.Box(extent), True), key):
        assert volume_of(own_copy(shape, "it"), frame, "it") == {"box": {"min": [25.4] * 3, "max": [50.8, 76.2, 101.6]}}
    with pytest.raises(BadInput, match="expected geometry, but found str"):
        own_copy("box", "it")


def test_a_solid_on_a_slanted_plane_gives_the_truss_of_a_level_one(home):
    def volume_on(plane):
        place = r.Transform.PlaneToPlane(r.Plane.WorldXY(), plane)
        wedge = r.Extrusion.Create(rectangle((0, 0, 0), (40, 20, 0), (0, 40, 0)), 10, True)
        wall = r.LineCurve(r.Point3d(0, 0, 0), r.Point3d(0, 40, 10))
        for shape in (wedge, wall):
            shape.Transform(place)
        load = lw.load(r.Point3d(40, 20, 0).Transform(place), r.Vector3d(*(-100 * v for v in xyz(plane.YAxis))))
        truss = lw.optimize_truss(wedge, lw.support(wall), load, lw.material(10), spacing=10, plane=plane)
        assert near(xyz(load.points[0]), 1e-4) in [xyz(end) for line in truss.members for end in (line.From, line.To)]
        return truss.volume

    slanted = r.Plane(r.Point3d(5, 6, 7), r.Vector3d(1, 2, 2), r.Vector3d(2, 1, -2))
    assert volume_on(slanted) == pytest.approx(volume_on(r.Plane.WorldXY()), rel=1e-4)


def test_a_printer_that_states_nothing_asks_for_five_axes(home):
    foot, push = r.Line(r.Point3d(0, 0, 0), r.Point3d(10, 10, 0)), lw.load(r.Point3d(5, 5, 20), r.Vector3d(0, 0, -2000))
    problem = (box((0, 0, 0), (10, 10, 20)), lw.support(foot), push, lw.material(100))
    assert lw.optimize_truss(*problem, spacing=5, printer=lw.printer()).result["printing"]["axes"] == 5
    assert "printing" not in lw.optimize_truss(*problem, spacing=5).result


def test_lines_are_oriented_and_a_tool_limits_the_tilt(home):
    arm = r.PolylineCurve([r.Point3d(0, 0, 0), r.Point3d(0, 0, 30), r.Point3d(40, 0, 40)])

    def steepest(tool):
        truss = lw.orient_truss([arm], lw.printer(tool=tool, max_overhang=30), diameter=3)
        assert truss.diameters == pytest.approx([3, 3])
        return min(plane.ZAxis.Z for layer in truss.directions for plane in layer)

    assert steepest(None) < 0.9 and steepest(lw.tool(75)) > 0.965


def test_a_round_bed(home):
    bed = r.Circle(r.Point3d(500, 0, 0), 40).ToNurbsCurve()
    plate = lw.arrange_parts(box((0, 0, 0), (20, 20, 5)), lw.printer(bed=bed), lw.head("Kossel"))
    assert bounds(plate.placed[0][0]) == near([490, -10, 0, 510, 10, 5], 1.01)
    with pytest.raises(BadInput, match="level circle"):
        lw.arrange_parts(PLANAR, lw.printer(bed=PLANAR), lw.head("kossel"))


def test_a_machine_gives_the_bed_and_the_head(home):
    cube = box((0, 0, 0), (20, 20, 5))
    assert bounds(lw.arrange_parts(cube, machine="prusa-mk4").placed[0][0]) == near([115, 95, 0, 135, 115, 5], 1.01)
    drawn = lw.printer(bed=r.Circle(r.Point3d(500, 0, 0), 40).ToNurbsCurve())
    plate = lw.arrange_parts(cube, drawn, machine={"preset": "ender-3"})
    assert bounds(plate.placed[0][0]) == near([490, -10, 0, 510, 10, 5], 1.01)
    with pytest.raises(BadInput, match="Give a machine"):
        lw.arrange_parts(cube, drawn)


def test_one_machine_designs_and_reorders(home, tmp_path):
    discs = [r.Circle(r.Point3d(x, 0, 0), 8).ToNurbsCurve() for x in (0, 80)]
    design = lw.design_porous(discs, height=2, machine='{"preset": "prusa-mk3", "name": "Ours"}')
    assert "; Machine: Ours\n" in Path(lw.save(design, tmp_path / "discs").gcode).read_text()
    assert lw.reorder_gcode(design, machine="prusa-mk3").result["partCount"] == 2


def test_escape_stops_a_job(home, until):
    timer = threading.Timer(1, lambda: setattr(user, "presses_escape", True))
    timer.start()
    with pytest.raises(Cancelled):
        two_bars(spacing=0.21)
    assert user.meters == 0
    until(lambda: all(thread.name != "layerwright-job" for thread in threading.enumerate()))


def test_baking_is_one_undo_step_on_named_layers(home, document):
    ids = lw.bake(two_bars())
    layers = {layer.path.replace("Layerwright::Truss::", ""): layer for layer in document.layers}
    assert {"Tension", "Compression", "Solid"} <= set(layers)
    assert layers["Tension"].IsVisible and not layers["Solid"].IsVisible
    assert {each.record for each in [*layers.values(), *(document.added[key] for key in ids)]} == {1}
    assert document.record is None


SCRIPTS = {
    "LwTruss": (
        [
            [PLANAR],
            None,
            [r.LineCurve(WALL.From, WALL.To)],
            r.Point3d(10, 0, 10),
            "0;0",
            "0,0,-1000",
            None,
            "100",
            "10",
            None,
        ],
        "200 mm³",
    ),
    "LwOrient": ([[r.LineCurve(WALL.From, WALL.To)], "2", None], "100% printable"),
    "LwArrange": (
        [
            [box((0, 0, 0), (9, 9, 9))],
            [rectangle((0, 0, 0), (99, 0, 0), (99, 99, 0), (0, 99, 0))],
            None,
            "ender-3",
            "3",
        ],
        "Placed 1 part",
    ),
    "LwReorder": (["arch.gcode", "ender-3", None], "time to cool"),
    "LwPorous": (
        [[PLANAR], [r.LineCurve(WALL.From, WALL.To)], r.Point3d(10, 0, 10), "0,0,-10", None, "0.6", "1"],
        "The stiffness is",
    ),
    "LwInfill": (["arch.gcode", "Cantilever", "right"], "Refilled"),
    "LwDecompose": ([[tee()], "40", None, "30", "25", "2", "Search"], "overhang from 1,200 mm²"),
}


@pytest.mark.parametrize("name", SCRIPTS)
def test_a_ready_script_asks_runs_and_bakes(home, document, yak, tmp_path, monkeypatch, name):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path))
    (tmp_path / "arch.gcode").write_bytes(ARCH)
    answers, said = SCRIPTS[name]
    user.answers = list(answers)
    runpy.run_path(str(yak / "scripts" / f"{name}.py"))
    assert user.answers == [] and any(said in line for line in user.lines), user.lines
    assert document.records == (name not in ("LwReorder", "LwInfill")) and list(
        tmp_path.glob("layerwright-*/report.html")
    )


def test_escape_at_a_question_ends_the_script_and_adds_nothing(document, yak):
    user.answers = [[PLANAR], "Esc"]
    runpy.run_path(str(yak / "scripts/LwTruss.py"))
    assert (user.lines, document.added) == (["LwTruss: Cancelled."], {})


def test_setup_makes_an_alias_for_each_script_and_spares_the_users_own(yak):
    user.aliases.update(LwOrient="_Orient", LwTruss='_-ScriptEditor _R "old/LwTruss.py"')
    runpy.run_path(str(yak / "scripts/LwSetup.py"))
    scripts = {
        path.stem: f'! _-ScriptEditor _R "{path}"' for path in (yak / "scripts").glob("*.py") if path.stem != "LwSetup"
    }
    assert user.aliases == {**scripts, "LwOrient": "_Orient"}


def test_the_example_in_the_docs_runs(home, document):
    page = (Path(__file__).parents[3] / "docs/rhino.md").read_text(encoding="utf-8")
    exec(page.split("```python\n")[1].split("```")[0], {})
    assert any(layer.path.endswith("Print surfaces") for layer in document.layers)


def test_a_five_axis_truss_with_its_sizing(home, document):
    document.ModelUnitSystem = "Meters"
    space, base = (
        rectangle((0, 0, 0), (0.06, 0, 0), (0.06, 0, 0.06), (0, 0, 0.06)),
        r.Line(r.Point3d(0, 0, 0), r.Point3d(0.02, 0, 0)),
    )
    load, steel = lw.load(r.Point3d(0.06, 0, 0.05), r.Vector3d(0, 0, -500)), lw.material(100, modulus=210_000)
    truss = lw.optimize_truss(
        space,
        lw.support(base),
        load,
        steel,
        spacing=0.02,
        printer=lw.printer(),
        move_nodes=True,
        min_diameter=0.002,
        settings={"bucklingMargin": 2},
    )
    assert max(truss.overhangs) <= 45.0001 and truss.mid_air_starts == [] and truss.surfaces and truss.directions
    assert min(truss.diameters) >= 0.002 - 1e-12 and min(truss.buckling_margins) >= 2 - 1e-9
    assert truss.volumes["nominal"] <= truss.volumes["fiveAxis"] <= truss.volume < 1e-5
