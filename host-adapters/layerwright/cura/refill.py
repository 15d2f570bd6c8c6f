"""The script "Layerwright: Voronoi infill"."""

from __future__ import annotations

from typing import Any

from . import gcode, host, infill, script, script_order
from .printer import Lookup

_KEY = "LayerwrightInfill"
_TITLE = "Layerwright: Voronoi infill"


def refill_on_save(data: list[str], option: Lookup) -> list[str]:
    def refill() -> tuple[list[str], dict[str, Any], list[str]]:
        script_order.check_after_refill(script_order.after(_KEY, host.active_scripts()), host.active_printer().setting)
        pieces, result = gcode.process("porous.infill", data, infill.infill_params(option), option("time_limit"))
        return pieces, result, [warning for warning in result["warnings"] if warning != result["summary"]]

    return script.run_on_save(_TITLE, data, refill)
