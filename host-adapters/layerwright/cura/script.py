"""The post-processing script. Cura calls it on the window's thread, and would only log an exception."""

from __future__ import annotations

from . import gcode, host, printer

_TITLE = "Layerwright: multi-part travel"

#: These add moves or settings at a height, on the belief that nothing stands higher.
_MUST_GO_FIRST = {
    "AddCoolingProfile",
    "ChangeAtZ",
    "ColorMix",
    "FilamentChange",
    "InsertAtLayerChange",
    "PauseAtHeight",
    "RetractContinue",
    "Stretch",
    "TimeLapse",
}
_MAY_GO_LAST = {"CreateThumbnail", "DisplayFilenameAndLayerOnLCD", "DisplayInfoOnLCD", "DisplayProgressOnLCD"}


def reorder_on_save(data: list[str], option: printer.Lookup) -> list[str]:
    try:
        return _reorder(data, option)
    except Exception as error:
        host.tell(
            _TITLE, "The G-code is saved as sliced.", host.describe(error), "To try again, slice again.", warn=True
        )
        return data


def _reorder(data: list[str], option: printer.Lookup) -> list[str]:
    names = [type(script).__name__ for script in host.active_scripts()]
    later = names[names.index(host.SCRIPT_KEY) + 1 :] if host.SCRIPT_KEY in names else []
    clashing = [name for name in later if name in _MUST_GO_FIRST]
    if clashing:
        cause = f"{clashing[0]} runs after this script, and could drive the head into a part that stands higher."
        remedy = "Move this script to the end of the list, and slice again."
        host.tell(_TITLE, "The G-code is saved as sliced.", cause, remedy, warn=True)
        return data

    machine = host.active_printer()
    params = printer.reorder_params(machine, option)
    pieces, result = gcode.process("multipart.reorder", data, params, option("time_limit"))
    notes = printer.head(machine, option)[1]
    if result["changed"]:
        unknown = [name for name in later if name not in _MAY_GO_LAST and not name.startswith("Layerwright")]
        notes += result["warnings"] + [f"What {name} changes after this script is not checked." for name in unknown]
    host.tell(_TITLE, result["summary"], *notes, warn=bool(notes) or not result["changed"])
    return pieces
