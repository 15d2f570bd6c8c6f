"""Cura's entry to the plugin. The build puts a copy of the `layerwright` package beside this file."""

from __future__ import annotations

from pathlib import Path
from typing import Any

from UM.Resources import Resources

from .layerwright.cura.extension import LayerwrightExtension


def getMetaData() -> dict[str, Any]:
    return {}


def register(_application: object) -> dict[str, Any]:
    # The post-processing plugin looks for `scripts` under every search path.
    Resources.addSearchPath(str(Path(__file__).parent / "resources"))
    return {"extension": LayerwrightExtension()}
