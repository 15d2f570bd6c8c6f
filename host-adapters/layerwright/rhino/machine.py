"""The `machine` param, which Arrange Parts, Reorder G-code, Design Porous and Post share."""

from __future__ import annotations

import os
import re
from pathlib import Path
from typing import Any, Mapping, Union

from ..errors import BadInput
from ..files import input_file, packed_file

#: A preset's name, a machine file's path, or its content as text or as a dict. Its lengths are in mm.
Machine = Union[str, "os.PathLike[str]", Mapping[str, Any]]


def machine_params(machine: object) -> dict[str, Any]:
    """Empty for None."""
    return {} if machine is None else {"machine": _param_of(machine)}


def _param_of(machine: object) -> object:
    if isinstance(machine, Mapping):
        return dict(machine)
    if isinstance(machine, os.PathLike):
        return input_file(machine)
    if not isinstance(machine, str):
        raise BadInput(f"machine: expected a preset's name, a file's path or JSON, but found {type(machine).__name__}.")
    text = machine.strip()
    if text.startswith("{"):
        # The engine reads it, and so names the line of any slip.
        return packed_file("machine.json", text.encode())
    return text if re.fullmatch(r"[\w-]*", text) else input_file(Path(text).expanduser())
