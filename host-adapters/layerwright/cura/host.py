"""What the plugin asks of Cura, and how it answers the user."""

from __future__ import annotations

import html
from typing import Any

from cura.CuraApplication import CuraApplication
from UM.Logger import Logger
from UM.Message import Message
from UM.PluginRegistry import PluginRegistry

from ..errors import LayerwrightError
from .printer import Printer

SCRIPT_KEY = "LayerwrightMultiPart"


def application() -> Any:
    return CuraApplication.getInstance()


def active_printer() -> Printer:
    extruders = application().getGlobalContainerStack().extruderList
    used = (application().getExtruderManager().getUsedExtruderStacks() or extruders)[0]

    def offset(stack: Any, axis: str) -> float:
        key = f"machine_nozzle_offset_{axis}"
        return float(stack.getProperty(key, "value") - used.getProperty(key, "value"))

    others = [(offset(stack, "x"), offset(stack, "y")) for stack in extruders if stack is not used]
    return Printer(lambda key: used.getProperty(key, "value"), others)


def active_scripts() -> list[Any]:
    """The post-processing scripts in the order that they run. Cura has no public way to ask."""
    return list(getattr(PluginRegistry.getInstance().getPluginObject("PostProcessingPlugin"), "_script_list", []))


def tell(title: str, *lines: str, warn: bool = False) -> None:
    """A warning stays until it is closed."""
    # Cura renders text that looks like HTML. Making it HTML always keeps a part's name from being taken for markup.
    text = "".join(f"<p>{html.escape(line, quote=False)}</p>" for line in lines)
    kind = Message.MessageType.WARNING if warn else Message.MessageType.POSITIVE
    Logger.log("w" if warn else "i", "%s: %s", title, " ".join(lines))
    Message(text, lifetime=0 if warn else 30, title=title, message_type=kind).show()


def describe(error: Exception) -> str:
    """Call it while handling the error, so that the log gets the trace of one that we did not expect."""
    if isinstance(error, LayerwrightError):
        return str(error)
    Logger.logException("e", "Layerwright failed.")
    return f"Unexpected error: {error!r}. Cura's log has the details."
