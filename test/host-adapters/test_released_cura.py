"""The scripts' settings, as Cura stored them for each pinned release."""

import configparser
import json
import re
import subprocess
from pathlib import Path

import pytest

from layerwright.cura import gcode, infill, printer

ROOT = Path(__file__).parents[2]
STORED = sorted(ROOT.glob("test/release/*/cura/*.cfg"))
ENDER = {
    "machine_head_with_fans_polygon": [[-26, 34], [-26, -32], [32, -32], [32, 34]],
    "machine_nozzle_head_distance": 3,
    "gantry_height": 25,
    "machine_height": 250,
    "machine_acceleration": 500,
    "cool_min_layer_time": 0,
    "speed_travel": 150,
    "retraction_amount": 2,
    "retraction_retract_speed": 45,
    "retraction_prime_speed": 45,
}
READERS = {"bool": {"True": True, "False": False}.__getitem__, "int": int, "float": float, "str": str, "enum": str}


@pytest.fixture(scope="module")
def panels(tmp_path_factory):
    folder = tmp_path_factory.mktemp("cura")
    command = ["node", ROOT / "build/engine/cli/main.js", "install", "cura", "--folder", folder]
    subprocess.run(command, check=True, capture_output=True)
    definitions = [json.loads(path.read_bytes()) for path in folder.glob("**/resources/*.json")]
    return {each["key"]: each["settings"] for each in definitions if "settings" in each}


def restored(path, panels):
    """As Cura does it: each stored value goes over the panel's default."""
    parser = configparser.ConfigParser(interpolation=None)
    parser.read_string(path.read_text())
    (script,) = parser.sections()
    values = {key: setting["default_value"] for key, setting in panels[script].items()}
    for key, text in parser[script].items():
        assert key in values, f"{script} has lost the setting {key}"
        setting = panels[script][key]
        values[key] = value = READERS[setting["type"]](text)
        assert value in setting.get("options", [value]), f"{key} no longer offers {value}"
        if "minimum_value" in setting:
            assert float(setting["minimum_value"]) <= value <= float(setting["maximum_value"]), key
    return script, values


def job_of(script, option):
    if script == "LayerwrightInfill":
        return "porous.infill", "walled.gcode", infill.infill_params(option)
    machine = printer.Printer(lambda key: ENDER.get(key, 0.4 if key.endswith(("width", "width_0")) else 10))
    return "multipart.reorder", "two-parts.gcode", printer.reorder_params(machine, option)


@pytest.mark.parametrize("path", STORED, ids=lambda path: f"{path.parents[1].name}-{path.stem}")
def test_stored_settings_open_whole_and_edit_the_gcode(home, panels, path):
    script, values = restored(path, panels)
    method, name, params = job_of(script, values.__getitem__)
    data = re.split(r"^(?=;LAYER:)", (path.parents[1] / "inputs" / name).read_text(), flags=re.MULTILINE)
    pieces, result = gcode.process(method, data, params, values["time_limit"])
    assert result["changed"] and "".join(pieces) != "".join(data), result["summary"]


def test_each_stored_setting_still_has_an_effect(panels):
    stored, read = set(), set()
    for path in STORED:
        script, values = restored(path, panels)
        stored.update((script, key) for key in re.findall(r"^(\w+) =", path.read_text(), flags=re.MULTILINE))
        job_of(script, lambda key, script=script, values=values: read.add((script, key)) or values[key])
    # The first two need a file of the user's, and the last is the script's own.
    assert {key for _, key in stored - read} == {"grading_file", "origin", "time_limit"}
