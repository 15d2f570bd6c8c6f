"""Which post-processing scripts may run after ours. The lists cover all that come with Cura 4.13 to 5.11.

What runs before ours needs no list: the engine reads its work as it reads any G-code.
"""

from __future__ import annotations

import re
from typing import Any, Sequence

from ..errors import BadInput
from .printer import Lookup

#: These act at a layer or a height, or rewrite travels, on the belief that the print rises one whole layer at a time.
_BY_LAYER = {
    "AddCoolingProfile",
    "ChangeAtZ",
    "ColorMix",
    "FilamentChange",
    "InsertAtLayerChange",
    "LimitXYAccelJerk",
    "PauseAtHeight",
    "RetractContinue",
    "Stretch",
    "TimeLapse",
    "TweakAtZ",
    "ZHopOnTravel",
}
#: These add only messages, or change only the start and end code. The first and the last layer stay as sliced.
_BLIND_TO_ORDER = {
    "AnnealingOrDrying",
    "CreateThumbnail",
    "DisplayFilenameAndLayerOnLCD",
    "DisplayInfoOnLCD",
    "DisplayProgressOnLCD",
    "PurgeLinesAndUnload",
    "UsePreviousProbeMeasurements",
}
#: In the name or the settings of any other script, these give away that it works by layer.
_LAYER_WORDS = {"layer", "layers", "height", "heights", "z", "zhop", "hop", "pause", "timelapse"}

#: With these ticked, a script measures each retraction from the move before it, and overlooks a `G92 E` between them.
_RETRACTION_TICKS = {
    "ChangeAtZ": ("caz_change_retract", "caz_change_retractlength"),
    "TweakAtZ": ("g_change_retract", "g_change_retract_amount"),
}


def name_of(script: Any) -> str:
    return type(script).__name__


def is_ours(name: str) -> bool:
    return name.startswith("Layerwright")


def after(key: str, scripts: Sequence[Any]) -> Sequence[Any]:
    names = [name_of(script) for script in scripts]
    return scripts[names.index(key) + 1 :] if key in names else []


def check_after_reorder(later: Sequence[Any]) -> list[str]:
    """Raises if one of these scripts would go wrong on reordered G-code. Gives a note for each that we do not know."""
    doubtful = [each for each in later if not is_ours(name_of(each)) and name_of(each) not in _BLIND_TO_ORDER]
    for script in doubtful:
        if _works_by_layer(script):
            raise _misplaced(script, "could change the wrong layers, or drive the head into a part that stands higher")
    return [f"What {name_of(script)} changes after this script is not checked." for script in doubtful]


def check_after_refill(later: Sequence[Any], setting: Lookup) -> None:
    """Raises if one of these scripts would go wrong on the `G92 E` that follows new infill when E is absolute."""
    for script in later:
        ticks = _RETRACTION_TICKS.get(name_of(script))
        is_ticked = ticks and all(map(script.getSettingValueByKey, ticks))
        if is_ticked and not setting("relative_extrusion") and not setting("machine_firmware_retract"):
            raise _misplaced(script, "would get the length of some retractions wrong")


def _misplaced(script: Any, harm: str) -> BadInput:
    return BadInput(f"{name_of(script)} runs after this script, and {harm}. Move this script to the end of the list.")


def _works_by_layer(script: Any) -> bool:
    name = name_of(script)
    if name == "SearchAndReplace":
        # Older versions have no such setting, and search the whole file.
        return bool(script.getSettingValueByKey("enable_layer_search"))
    return name in _BY_LAYER or _has_layer_word(name) or any(map(_has_layer_word, _setting_keys(script)))


def _setting_keys(script: Any) -> list[str]:
    return list(script.getSettingData().get("settings", ())) if hasattr(script, "getSettingData") else []


def _has_layer_word(identifier: str) -> bool:
    words = re.findall(r"[A-Z]?[a-z]+|[A-Z]+(?![a-z])", identifier)
    return any(word.lower() in _LAYER_WORDS for word in words)
