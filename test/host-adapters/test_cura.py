import gzip
import json
import re
from pathlib import Path

import pytest

from layerwright import Engine, EngineUnavailable, input_file, save
from layerwright.cura import gcode, printer

FIXTURE = Path(__file__).parents[1] / "fixtures/cura-arch-two-legs.gcode.gz"
ENDER = {
    "machine_head_with_fans_polygon": [[-26, 34], [-26, -32], [32, -32], [32, 34]],
    "machine_nozzle_head_distance": 3,
    "gantry_height": 25,
    "machine_height": 250,
}


def tiers(settings, options=None, others=()):
    head, notes = printer.head(printer.Printer(settings.get, others), (options or {}).get)
    return [(tier["above"], *tier["min"], *tier["max"]) for tier in head["tiers"]], notes


def test_the_head_is_as_deep_in_front_as_behind_and_the_gantry_covers_the_bed():
    assert tiers(ENDER) == ([(0, -3, -3, 3, 3), (3, -26, -34, 32, 34), (25, -2000, -2000, 2000, 2000)], [])


@pytest.mark.parametrize(
    "unknown",
    [
        {"gantry_height": 250},
        {"gantry_height": 0},
        {"machine_head_with_fans_polygon": [[-20, 10], [10, 10], [10, -10], [-20, -10]]},
    ],
)
def test_a_head_that_nobody_measured_is_not_trusted(unknown):
    found, notes = tiers({**ENDER, **unknown})
    assert found[1:] == [(3, -2000, -2000, 2000, 2000)]
    assert "does not know this printer's head" in notes[0]


def test_an_idle_nozzle_is_part_of_the_head_whatever_is_chosen():
    for choice in ("printer", "kossel"):
        assert tiers(ENDER, {"head": choice}, [(22, 0)])[0][0] == (0, -25, -3, 25, 3)


def test_a_custom_head():
    sides = {"head_above": 2, "head_left": 1, "head_right": 4, "head_front": 5, "head_back": 6, "head_gantry": 9}
    assert tiers(ENDER, {"head": "custom", **sides})[0][1:] == [(2, -1, -5, 4, 6), (9, -2000, -2000, 2000, 2000)]


def test_overrides_replace_the_profile_only_when_ticked():
    machine = printer.Printer(lambda key: ENDER.get(key, 7))
    values = {"min_layer_time": 1, "min_speed": 2, "retraction_length": 3, "retraction_speed": 4, "lift": 5}
    ticks = {"own_cooling": True, "own_retraction": True}
    for options, expected in [(values, [7, 7, 7, 7, None]), ({**values, **ticks}, [1, 2, 3, 4, 5])]:
        params = printer.reorder_params(machine, options.get)
        retraction = [params["retraction"]["length"], params["retraction"]["primeSpeed"]]
        assert [params["minLayerTime"], params["minSpeed"], *retraction, params["travel"].get("lift")] == expected


def cura_pieces():
    text = gzip.decompress(FIXTURE.read_bytes()).decode()
    return re.split(r"^(?=;Generated|;LAYER:|M140 S0\nM107)", text, flags=re.MULTILINE)


def test_the_pieces_come_back_cut_as_cura_cuts_them(home):
    data = cura_pieces()
    pieces, result = gcode.process("multipart.reorder", data, {"head": "ender-3", "minLayerTime": 0}, 60)
    assert result["changed"] and data == cura_pieces()
    assert pieces[0].endswith(";MAXZ:26\n") and pieces[1].startswith(";Generated") and pieces[-1] == data[-1]
    assert [piece.split("\n")[0] for piece in pieces[2:-1]] == [f";LAYER:{n}" for n in range(len(pieces) - 3)]


def test_a_slow_engine_is_given_up(home):
    with pytest.raises(EngineUnavailable, match="time limit"):
        gcode.process("multipart.reorder", cura_pieces(), {"head": "ender-3"}, 0.001)


def test_saved_gcode_is_plain(home, tmp_path):
    plain = tmp_path / "arch.gcode"
    plain.write_bytes(gzip.decompress(FIXTURE.read_bytes()))
    assert input_file(plain)["name"] == "arch.gcode.gz"
    with Engine.connect() as engine:
        result = engine.call("multipart.reorder", {"gcode": input_file(plain), "head": "ender-3", "outputs": ["gcode"]})
    name = json.loads(save(result, tmp_path / "out").read_text())["gcode"]["file"]
    assert name == "reordered.gcode" and (tmp_path / "out" / name).read_bytes().startswith(b";FLAVOR")
