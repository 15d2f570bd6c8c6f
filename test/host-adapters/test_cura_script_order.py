"""Our scripts among others, with a stand-in for Cura and for the engine's work."""

import importlib
import sys
from types import SimpleNamespace
from unittest.mock import MagicMock

import pytest

import layerwright.cura
from layerwright.cura import gcode, printer

SLICED, CHANGED = ["as sliced"], ["changed"]
TRAVEL, INFILL = "LayerwrightMultiPart", "LayerwrightInfill"
NEED_CURA = ("host", "script", "reorder", "refill")


def script(name, **settings):
    methods = {"getSettingValueByKey": settings.get, "getSettingData": lambda: {"settings": settings}}
    return type(name, (SimpleNamespace,), {})(**methods)


@pytest.fixture
def save(monkeypatch):
    """Runs one of our scripts as Cura would with this list. Gives the G-code, and what the user is told."""
    for name in ("cura", "cura.CuraApplication", "UM", "UM.Logger", "UM.Message", "UM.PluginRegistry"):
        monkeypatch.setitem(sys.modules, name, MagicMock())
    host, _, reorder, refill = (importlib.import_module(f"layerwright.cura.{name}") for name in NEED_CURA)
    monkeypatch.setattr(gcode, "process", lambda *_: (CHANGED, {"changed": True, "summary": "Done.", "warnings": []}))

    def run(ours, scripts, **profile):
        told = []
        settings = {"relative_extrusion": False, "machine_firmware_retract": False, **profile}
        monkeypatch.setattr(host, "active_printer", lambda: printer.Printer(lambda key: settings.get(key, 1)))
        monkeypatch.setattr(host, "active_scripts", lambda: [script(s) if isinstance(s, str) else s for s in scripts])
        monkeypatch.setattr(host, "tell", lambda _title, *lines, warn: told.extend(lines))
        on_save = reorder.reorder_on_save if ours == TRAVEL else refill.refill_on_save
        return on_save(SLICED, {"head": "ender-3", "same_filament": True}.get), " ".join(told)

    yield run
    for name in NEED_CURA:
        del sys.modules[f"layerwright.cura.{name}"]
        delattr(layerwright.cura, name)


@pytest.mark.parametrize(
    "other",
    [
        *map(script, ["ChangeAtZ", "TweakAtZ", "ZHopOnTravel", "LimitXYAccelJerk", "AddCoolingProfile", "Stretch"]),
        script("SearchAndReplace", enable_layer_search=True),
        script("BQ_PauseAtHeight"),
        script("MyChangeAtZ2"),
        script("TempTower", start_temperature=220, change_every_layers=25),
        script("InsertNuts", nutHeight=4),
    ],
    ids=lambda other: type(other).__name__,
)
def test_a_script_that_works_by_layer_must_come_before_reordering(save, other):
    saved, told = save(TRAVEL, [TRAVEL, "CreateThumbnail", other])
    assert saved == SLICED
    assert f"{type(other).__name__} runs after this script" in told
    assert save(TRAVEL, [other, TRAVEL]) == (CHANGED, "Done.")


@pytest.mark.parametrize(
    "name", ["AnnealingOrDrying", "PurgeLinesAndUnload", "UsePreviousProbeMeasurements", "DisplayInfoOnLCD", INFILL]
)
def test_a_script_that_is_blind_to_the_order_may_follow_whatever_its_settings_are_called(save, name):
    assert save(TRAVEL, [TRAVEL, script(name, park_max_z=True)]) == (CHANGED, "Done.")


@pytest.mark.parametrize(
    "other",
    [script("SearchAndReplace"), script("SearchAndReplace", enable_layer_search=False), script("ZipPlayer", size=1)],
)
def test_any_other_script_may_follow_with_a_warning(save, other):
    note = f"What {type(other).__name__} changes after this script is not checked."
    assert save(TRAVEL, [TRAVEL, other]) == (CHANGED, f"Done. {note}")


@pytest.mark.parametrize(
    ("name", "section", "length"),
    [
        ("TweakAtZ", "g_change_retract", "g_change_retract_amount"),
        ("ChangeAtZ", "caz_change_retract", "caz_change_retractlength"),
    ],
)
def test_a_change_of_retraction_length_must_come_before_new_infill(save, name, section, length):
    other = script(name, **{section: True, length: True})
    saved, told = save(INFILL, [INFILL, other])
    assert saved == SLICED
    assert f"{name} runs after this script" in told
    for allowed in [
        save(INFILL, [other, INFILL]),
        save(INFILL, [INFILL, script(name, **{section: False, length: True})]),
        save(INFILL, [INFILL, other], relative_extrusion=True),
        save(INFILL, [INFILL, other], machine_firmware_retract=True),
    ]:
        assert allowed == (CHANGED, "Done.")
