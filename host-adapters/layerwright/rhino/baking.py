"""Adding a plan to the document."""

from __future__ import annotations

from Rhino import RhinoDoc
from System import Guid

from ..errors import LayerwrightError
from .plan import Plan


def bake(plan: Plan, parent_layer: str | None = None) -> list[Guid]:
    """Adds the plan's geometry on layers under `parent_layer`, in one undo step. Gives the new objects' ids."""
    document = RhinoDoc.ActiveDoc
    parent = parent_layer or f"Layerwright::{type(plan).__name__}"
    ids = []
    # This is 0 inside a command, whose own undo step then holds.
    record = document.BeginUndoRecord("Layerwright")
    try:
        for layer in plan.drawing.values():
            path = f"{parent}::{layer.name}"
            index = document.Layers.FindByFullPath(path, -1)
            if index < 0:
                index = document.Layers.AddPath(path, layer.colour)
                if index < 0:
                    raise LayerwrightError(f'Rhino could not make the layer "{path}".')
                document.Layers.FindIndex(index).IsVisible = layer.is_visible
            for geometry, attributes in layer.objects:
                own = attributes.Duplicate()
                own.LayerIndex = index
                ids.append(document.Objects.Add(geometry, own))
    finally:
        if record:
            document.EndUndoRecord(record)
        document.Views.Redraw()
    refused = sum(each == Guid.Empty for each in ids)  # type: ignore[comparison-overlap]  # A method, say the stubs.
    if refused:
        raise LayerwrightError(f"Rhino refused {refused} of {len(ids)} objects as invalid. The others were added.")
    return ids
