"""What the post-processing scripts share. Cura calls them on the window's thread, and would only log an exception."""

from __future__ import annotations

from typing import Any, Callable

from . import host
from .script_order import is_ours, name_of

#: Gives the new pieces, the engine's result, and what the user should know.
Work = Callable[[], "tuple[list[str], dict[str, Any], list[str]]"]


def names_in_order() -> list[str]:
    return [name_of(script) for script in host.active_scripts()]


def run_on_save(title: str, data: list[str], work: Work) -> list[str]:
    """Tells the user the outcome. If the work fails, the G-code stays as it was."""
    try:
        pieces, result, notes = work()
    except Exception as error:
        is_alone = sum(map(is_ours, names_in_order())) < 2
        outcome = "The G-code is saved as sliced." if is_alone else "The G-code is saved without this script's changes."
        host.tell(title, outcome, host.describe(error), "To try again, slice again.", warn=True)
        return data
    host.tell(title, result["summary"], *notes, warn=bool(notes) or not result["changed"])
    return pieces
