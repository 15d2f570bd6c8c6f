"""A toolpath's points and tool axes as the planes that a robot plugin takes."""

from __future__ import annotations

from typing import Any, Sequence

from Rhino.Geometry import Plane

from ..errors import BadInput
from .frame import Frame

#: Which way a plane's normal points along the tool, from the tip: into it, or out of it.
_NORMAL_SIGNS = {"kuka|prc": 1, "robots": -1}


def normal_sign(plugin: object) -> int:
    name = str("kuka|prc" if plugin is None else plugin).strip().lower()
    if name not in _NORMAL_SIGNS:
        raise BadInput(f'planes_for: expected "KUKA|prc" or "Robots", but found "{plugin}".')
    return _NORMAL_SIGNS[name]


def planes_along(stretch: dict[str, Any], frame: Frame, sign: int) -> list[Plane]:
    """For a path or a travel of the engine's."""
    planes = []
    for point, direction in zip(stretch["points"], stretch.get("toolAxes", stretch["directions"])):
        x, y = _swung_axes(direction)
        axes = frame.document_vector([sign * value for value in x]), frame.document_vector(y)
        planes.append(Plane(frame.document_point(point), *axes))
    return planes


def _swung_axes(direction: Sequence[float]) -> tuple[list[float], list[float]]:
    """The plate's X and Y after the shortest turn that takes its Z to `direction`.

    They depend on the direction alone. Axes that were carried from point to point would gain a twist with every loop,
    and wind up the robot's wrist.
    """
    x, y, z = direction
    level = x * x + y * y
    if level == 0:
        return [z, 0, 0], [0, 1, 0]
    # This is 1 / (1 + z), in a form that a rounded direction cannot upset.
    fold = (1 - z) / level
    return [1 - fold * x * x, -fold * x * y, -x], [-fold * x * y, 1 - fold * y * y, -y]
