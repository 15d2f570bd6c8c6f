import json
import re
from pathlib import Path

import pytest
import rhino3dm as r
from shapes import box, near, tee

import layerwright.rhino as lw
from layerwright import BadInput, LayerwrightError


def sliced_block(unit=1, x=0):
    solid = box((x, 0, 0), (x + 20 / unit, 10 / unit, 2 / unit))
    return lw.slice_toolpath(solid, printer=lw.printer(layer_height=1 / unit), line_width=2 / unit)


def bead_xs(gcode):
    found = [float(x) for x in re.findall(r"^G1 X([\d.]+) .*E", gcode.split("; bead", 1)[1], re.MULTILINE)]
    return [min(found), max(found)]


def test_a_program_is_in_mm_on_the_machines_plate_whatever_the_document(home, document, place, tmp_path):
    document.ModelUnitSystem = "Inches"
    settings = place("Post Settings").solve(offset=[1, 0, 0]).settings
    posted = place("Post").settle(toolpath=sliced_block(25.4, 900), machine="3-axis", name="block", settings=settings)
    (text,) = posted.program
    assert posted.names == ["block.gcode"] and posted.seconds[0] > 0
    assert bead_xs(text) == near([110 + 25.4 - 9, 110 + 25.4 + 9], 0.1)
    assert Path(lw.save(posted.plan[0], tmp_path).gcode).read_text() == text


@pytest.mark.parametrize(("machine", "main"), [("linuxcnc-ac", "layerwright.ngc"), ("kuka-table", "layerwright.src")])
def test_each_file_of_a_program_is_text_and_is_saved(home, tmp_path, machine, main):
    posted = lw.post_toolpath(sliced_block(), machine)
    assert Path(lw.save(posted, tmp_path).gcode).name == posted.names[0] == main
    assert [(tmp_path / name).read_bytes().decode() for name in posted.names] == posted.program


def test_a_machine_is_a_dict_json_or_a_file(home, tmp_path):
    sliced = sliced_block()
    first = lw.post_toolpath(sliced, {"preset": "3-axis", "startCode": ["M117 Mine"]})
    assert "M117 Mine" in first.program[0] and json.loads(first.machine_file)["dialect"] == "marlin"
    path = tmp_path / "my machine.json"
    path.write_text(first.machine_file, encoding="utf-8")
    for machine in (first.machine_file, path, f" {path}\n"):
        assert lw.post_toolpath(sliced, machine).program == first.program


def test_bad_input_is_named(home, tmp_path):
    sliced = sliced_block()
    planes = [r.Plane(r.Point3d(sign * 10.5, 0, 0), r.Vector3d(sign, 0, 0)) for sign in (1, -1)]
    cut = lw.decompose_volume(tee(), cutting_planes=planes)
    for change, words in [
        ({"toolpath": cut}, "toolpath: expected a plan from Slice, but found Decomposition"),
        ({"machine": lw.printer()}, "machine: expected a preset's name.*Printer"),
        ({"machine": "open5"}, "open5x"),
        ({"machine": str(tmp_path / "none.json")}, "Cannot read .*none.json"),
        ({"machine": '{"preset": }'}, "machine"),
        ({"name": "my part"}, "name: must be a letter"),
    ]:
        with pytest.raises(BadInput, match=words):
            lw.post_toolpath(**{"toolpath": sliced, "machine": "3-axis", **change})
    with pytest.raises(LayerwrightError, match="tilt"):
        lw.post_toolpath(lw.slice_toolpath(cut), "3-axis", settings={"allowFaults": True})
