"""The script "Layerwright: multi-part travel"."""

from __future__ import annotations

from typing import Any

from . import gcode, host, printer, script, script_order

_TITLE = "Layerwright: multi-part travel"


def reorder_on_save(data: list[str], option: printer.Lookup) -> list[str]:
    return script.run_on_save(_TITLE, data, lambda: _reorder(data, option))


def _reorder(data: list[str], option: printer.Lookup) -> tuple[list[str], dict[str, Any], list[str]]:
    unchecked = script_order.check_after_reorder(script_order.after(host.SCRIPT_KEY, host.active_scripts()))
    machine = host.active_printer()
    params = printer.reorder_params(machine, option)
    pieces, result = gcode.process("multipart.reorder", data, params, option("time_limit"))
    notes = printer.head(machine, option)[1]
    if result["changed"]:
        notes += result["warnings"] + unchecked
    return pieces, result, notes
