import json
import math
import os
import subprocess
import sys
from pathlib import Path

import pytest
import rhino3dm as r
from archives import read_binary, read_xml
from canvas import branches, run_document
from shapes import ARCH, bounds, box, near, rectangle
from stand_in import MILLIMETRES, xyz

from layerwright.rhino import canvas


@pytest.fixture
def wiring(place):
    """Two bars at 45 degrees, of 200 cubic mm in all, for a document with so many mm to its unit."""

    def wire(unit=1, x=0):
        def at(*point):
            return x + point[0] / unit, point[1] / unit, point[2] / unit

        return {
            "domain": rectangle(at(0, 0, 0), at(10, 0, 0), at(10, 0, 20), at(0, 0, 20)),
            "supports": place("Support")
            .solve(regions=r.LineCurve(r.Point3d(*at(0, 0, 0)), r.Point3d(*at(0, 0, 20))))
            .support,
            "loads": place("Load").solve(points=r.Point3d(*at(10, 0, 10)), forces=r.Vector3d(0, 0, -1000)).load,
            "material": place("Material").solve(tension=100).material,
            "spacing": 10 / unit,
        }

    return wire


def jobs_of(component):
    (memory,) = (each for each in canvas._memories.values() if each.component is component)
    return [running for _, running in memory.jobs.values()]


@pytest.mark.parametrize(
    ("units", "x"), [("Millimeters", 0), ("Inches", 3), ("Meters", 0), ("Meters", 2500), ("None", 0)]
)
def test_a_truss_comes_back_in_the_documents_units_and_place(home, document, place, wiring, units, x):
    document.ModelUnitSystem, unit = units, MILLIMETRES.get(units, 1)
    component = place("Optimize Truss")
    truss = component.settle(**wiring(unit, x))
    assert component.messages == []
    assert truss.volume == [pytest.approx(200 / unit**3)]
    ends = sorted(value for line in truss.members for value in (xyz(line.From), xyz(line.To)))
    assert [v for end in ends for v in end] == near([x, 0, 0, x, 0, 20 / unit] + 2 * [x + 10 / unit, 0, 10 / unit])
    diameter = 2 * math.sqrt(1000 / math.sqrt(2) / 100 / math.pi) / unit
    assert truss.diameters == pytest.approx([diameter] * 2)
    assert sorted(*branches(truss.forces)) == pytest.approx([-707.107, 707.107], rel=1e-5)
    assert truss.solid[0].IsClosed and bounds(truss.solid[0]) == near([x, 0, 0, x + 10 / unit, 0, 20 / unit], diameter)

    oriented = place("Orient Truss").settle(truss=truss.plan, printer=place("Printer").solve(max_overhang=60).printer)
    assert oriented.printable == [True, True]
    assert [xyz(line.To) for line in oriented.members] == [near(xyz(line.To)) for line in truss.members]
    assert len(branches(oriented.surfaces)) == len(branches(oriented.directions)) > 0
    assert all(
        abs(plane.Origin.X - x) < 20 / unit and plane.ZAxis.Z > 0.49 for plane in branches(oriented.directions)[0]
    )


def test_a_setting_that_is_a_length_is_in_the_documents_units(home, document, place, wiring):
    document.ModelUnitSystem = "Inches"
    component = place("Optimize Truss")
    assert component.settle(
        **wiring(25.4), settings=place("Optimize Truss Settings").solve(max_length=0.6).settings
    ).plan
    assert not component.settle(
        **wiring(25.4), settings=place("Optimize Truss Settings").solve(max_length=0.5).settings
    ).plan


def test_the_first_solve_returns_at_once_and_an_unchanged_one_starts_nothing(home, place, wiring):
    component = place("Optimize Truss")
    assert component.solve(**wiring()).plan == [] and component.Message == "Starting 0%"
    (job,) = jobs_of(component)
    first = component.settle(**wiring())
    assert component.solve(**wiring()).plan == first.plan and jobs_of(component) == [job]
    assert component.solve(**{**wiring(), "spacing": 5}).plan == []


@pytest.mark.parametrize("how", ["changed", "unwired", "deleted", "disabled"])
def test_a_job_is_cancelled(home, place, wiring, how):
    component = place("Optimize Truss")
    component.solve(**{**wiring(), "spacing": 0.21})
    (job,) = jobs_of(component)
    component.pump(lambda: component.captions and component.captions[-1] not in ("", "Starting 0%"))
    if how == "changed":
        assert component.settle(**wiring()).volume == [pytest.approx(200)]
    elif how == "unwired":
        component.solve(spacing=1)
        assert component.messages == [("Warning", "Waiting for domain, supports, loads, material.")]
    else:
        component.document, component.Locked = (None, False) if how == "deleted" else (component.document, True)
        component.pump(job.cancel.is_set)
    assert job.done.wait(60)
    with pytest.raises(Exception, match="cancelled"):
        job.outcome()


def test_each_item_of_an_input_gets_its_own_job_and_branch(home, place, wiring):
    materials = place("Material").solve(tension=[100, 50]).material
    truss = place("Optimize Truss").settle(**{**wiring(), "material": materials})
    assert truss.volume == pytest.approx([200, 400])
    assert [list(tree.branches) for tree in truss.forces] == [[(0, 0)], [(1, 0)]]


def test_a_missing_engine_is_an_error_and_is_tried_again(home, place, wiring, monkeypatch):
    component = place("Optimize Truss")
    with monkeypatch.context() as patch:
        patch.setenv("LAYERWRIGHT_ENGINE", str(home.folder / "nothing"))
        assert component.settle(**wiring()).plan == []
    ((level, text),) = component.messages
    assert level == "Error" and "LAYERWRIGHT_ENGINE" in text
    assert component.settle(**wiring()).plan


def test_errors_become_runtime_messages(home, document, place, wiring):
    document.ModelUnitSystem = "Meters"
    component = place("Optimize Truss")
    for change, level, words in [
        (
            {"loads": place("Load").solve(points=r.Point3d(1, 0, 0), forces=r.Vector3d(0, 0, 1)).load},
            "Error",
            "are in mm",
        ),
        ({"material": "steel"}, "Error", "material: expected a Material, but found str"),
        ({"domain": rectangle((0, 0, 0), (1, 0, 0), (0, 0, 1))}, "Error", "must be a rectangle"),
    ]:
        component.settle(**{**wiring(1000), **change})
        assert any(level == kind and words in text for kind, text in component.messages), component.messages


def test_parts_are_arranged_where_the_bed_is_drawn(home, document, place):
    document.ModelUnitSystem = "Inches"
    bed = rectangle((100, 50, 2), (106, 50, 2), (106, 56, 2), (100, 56, 2))
    clip = rectangle((100, 50, 2), (106, 50, 2), (106, 51, 2), (100, 51, 2))
    parts = [box((-9, -9, -9), (-8, -8, -8.5)), box((0, 0, 0), (9, 9, 1))]
    printer, head = place("Printer").solve(bed=bed, keep_out=[clip]).printer, place("Head").solve(preset="kossel").head
    component = place("Arrange Parts")
    plate = component.settle(parts=parts, printer=printer, head=head, copies=[3, 1], brim=0.25)
    (copies, none), (transforms, _) = branches(plate.placed), branches(plate.transforms)
    assert (len(copies), none, plate.unplaced) == (3, [], [1])
    assert component.messages[0][0] == "Warning" and "Part 1 was left off" in component.messages[0][1]
    for copy, transform in zip(copies, transforms):
        left, front, bottom, right, back, top = bounds(copy)
        assert isinstance(copy, r.Brep) and [bottom, top] == near([2, 2.5])
        assert left >= 100.25 and right <= 105.75 and front >= 51.25 and back <= 55.75
        again = parts[0].Duplicate()
        again.Transform(transform)
        assert bounds(again) == near(bounds(copy))
    middles = [xyz(copy.GetBoundingBox(True).Center)[:2] for copy in copies]
    assert plate.travels and all(near(xyz(curve.PointAtEnd)[:2], 1e-4) in middles for curve in plate.travels)


def test_a_head_is_drawn_around_its_tip_and_a_file_that_changed_is_read_again(home, document, place, tmp_path):
    document.ModelUnitSystem = "Meters"
    tiers = [box((0.997, 1.997, 3), (1.003, 2.003, 3.01)), box((0.98, 1.99, 3.004), (1.03, 2.01, 3.05))]
    (head,) = place("Head").solve(tiers=tiers, tip=r.Point3d(1, 2, 3)).head
    assert head.param["tiers"] == [
        {"above": 0, "min": [-3, -3], "max": [3, 3]},
        {"above": 4, "min": [-20, -10], "max": [30, 10]},
    ]

    path = tmp_path / "arch.gcode"
    path.write_bytes(ARCH)
    wired = {
        "gcode": str(path),
        "head": head,
        "settings": place("Reorder G-code Settings").solve(min_layer_time=0).settings,
    }
    component = place("Reorder G-code")
    first = component.settle(**wired)
    assert first.changed == [True] and first.travel == pytest.approx([13_800, 6200], rel=0.02)
    save = place("Save")
    assert save.solve(plan=first.plan, folder=str(tmp_path / "out")).files == [] and not (tmp_path / "out").exists()
    Path(save.solve(plan=first.plan, folder=str(tmp_path / "out"), write=True).gcode[0]).replace(path)
    assert component.settle(**wired).changed == [False]

    (tmp_path / "out/report.html").write_text("my notes")
    save.solve(plan=first.plan, folder=str(tmp_path / "out"), write=True)
    assert [level for level, text in save.messages if "kept as report.kept.html" in text] == ["Warning"]
    assert (tmp_path / "out/report.kept.html").read_text() == "my notes"


@pytest.mark.parametrize(
    "name",
    [
        "truss-optimize",
        "truss-orient",
        "multipart-arrange",
        "multipart-reorder",
        "porous-design",
        "porous-infill",
        "volume-decompose",
        "sequence-optimize",
        "sequence-simulate",
        "toolpath-slice",
        "toolpath-post",
    ],
)
def test_an_example_runs_from_its_sliders_to_its_report(home, document, yak, tmp_path, name):
    document.ModelUnitSystem = "Inches"
    (tmp_path / "arch.gcode").write_bytes(ARCH)
    typed = {"folder": str(tmp_path), "write": True, "iterations": 12, "gcode": str(tmp_path / "arch.gcode")}
    ran = run_document(read_xml((yak / "examples" / f"{name}.ghx").read_bytes())["Definition"], typed)
    assert [
        message for component, _ in ran.values() if component for message in component.messages if message[0] == "Error"
    ] == []
    assert ran["summary"][1] and Path(ran["Save"][1].report[0]).is_file()
    assert json.loads((tmp_path / "result.json").read_text())["method"] == name.replace("-", ".")


def test_each_user_object_is_whole_and_runs_with_nothing_wired(yak, place):
    paths = sorted(yak.glob("*.ghuser"))
    outers = [read_binary(path.read_bytes()) for path in paths]
    assert len({outer["InstanceGuid"] for outer in outers}) == len(paths) >= 25
    for outer in outers:
        assert (outer["Category"], outer["BaseID"]) == ("Layerwright", "c9b2d725-6f87-4b07-af90-bd9aefef68eb")
        assert outer["Icon"][:4] == b"\x89PNG" and outer["Icon"][16:24] == bytes([0, 0, 0, 24] * 2)
        component = place(outer["Name"])
        ports = component.inputs + component.outputs
        assert len({port["Name"] for port in ports}) == len(ports) and all(port["Description"] for port in ports)
        component.solve()
        assert all("Waiting for" in text or text.startswith("Give a ") for _, text in component.messages)


def test_a_stub_finds_the_package_in_the_yak(yak):
    program = (
        "import sys, stand_in, archives, canvas; stand_in.user.package_folders.append(sys.argv[1]);"
        "outer = archives.read_binary(open(sys.argv[1] + '/Layerwright Tool.ghuser', 'rb').read());"
        "print(canvas.Component(archives.read_binary(outer['Object'])).solve(half_angle=30).tool);"
        "assert sys.modules['layerwright'].__file__.startswith(sys.argv[1])"
    )
    environment = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}
    printed = subprocess.check_output(
        [sys.executable, "-B", "-c", program, yak], cwd=Path(__file__).parent, env=environment
    )
    assert printed.strip() == b"[Tool(half_angle=30, length=None)]"
