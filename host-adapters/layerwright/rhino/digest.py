"""Telling whether a component's inputs have changed, without meshing them."""

from __future__ import annotations

import dataclasses
from pathlib import Path
from typing import Any

from Rhino.Geometry import GeometryBase, Plane, Point3d, Vector3d

from .geometry import digest_of
from .plan import Plan


def digest(value: Any) -> Any:
    """Plain data that is equal for equal inputs."""
    if isinstance(value, GeometryBase):
        return digest_of(value)
    if isinstance(value, (Point3d, Vector3d)):
        return value.X, value.Y, value.Z
    if isinstance(value, Plane):
        return digest([value.Origin, value.XAxis, value.YAxis])
    if isinstance(value, Plan):
        # The component that made it hands out the very same result until it has a new one, so this compares at once.
        return [value._answer, digest(value.frame)]
    if dataclasses.is_dataclass(value):
        return digest(vars(value))
    if isinstance(value, dict):
        return {key: digest(item) for key, item in value.items()}
    if isinstance(value, list):
        return [digest(item) for item in value]
    return (value, _file_stamp(value)) if isinstance(value, str) else value


def _file_stamp(text: str) -> tuple[int, int] | None:
    """Text may be the path of a file that has been saved again."""
    try:
        status = Path(text).stat()
    except (OSError, ValueError):
        return None
    return status.st_mtime_ns, status.st_size
