"""The small things that are wired into a method. What is left as None takes the engine's default."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any, Iterable, TypeVar

from Rhino.Geometry import GeometryBase, Point3d, Vector3d

from ..errors import BadInput
from .frame import Frame, level_plane, millimetres_per_unit
from .geometry import Shape, box_of, own_copy

T = TypeVar("T")


def listed(given: object) -> list[Any]:
    """One thing or many, from Python or .NET, as a list without the nulls."""
    if given is None:
        return []
    is_many = isinstance(given, (list, tuple)) or hasattr(given, "__next__") or hasattr(given, "GetEnumerator")
    items: Any = given if is_many else [given]
    return [item for item in items if item is not None]


def expect(kind: type[T], given: object, what: str) -> T:
    if not isinstance(given, kind):
        raise BadInput(f"{what}: expected a {kind.__name__}, but found {type(given).__name__}.")
    return given


@dataclass(frozen=True, repr=False)
class Support:
    regions: list[GeometryBase]
    fix: str | None

    def __repr__(self) -> str:
        return f"Support ({len(self.regions)}{', ' + self.fix if self.fix else ''})"


def support(regions: Shape | Iterable[Shape], fix: str | None = None) -> Support:
    """Holds the part at each point, and inside the bounding box of any other shape. `fix` names the held axes."""
    return Support([own_copy(region, "regions") for region in listed(regions)], fix)


@dataclass(frozen=True, repr=False)
class Load:
    points: list[Point3d]
    forces: list[Vector3d]
    case: int

    def __repr__(self) -> str:
        return f"Load ({len(self.points)}, case {self.case})"


def load(points: Point3d | Iterable[Point3d], forces: Vector3d | Iterable[Vector3d], case: int = 0) -> Load:
    """Forces in N: one for all the points, or one for each. Loads with the same `case` act together."""
    places = [expect(Point3d, point, "points") for point in listed(points)]
    vectors = [expect(Vector3d, force, "forces") for force in listed(forces)]
    if len(vectors) not in (1, len(places)):
        raise BadInput(f"forces: there are {len(vectors)} for {len(places)} points. Give one, or one for each.")
    return Load(places, vectors * len(places) if len(vectors) == 1 else vectors, case)


@dataclass(frozen=True)
class Material:
    tension: float
    compression: float
    density: float | None
    modulus: float | None


def material(
    tension: float, compression: float | None = None, density: float | None = None, modulus: float | None = None
) -> Material:
    """Allowed stresses in MPa, the same both ways unless both are given; the density in kg/m³; Young's modulus."""
    return Material(tension, tension if compression is None else compression, density, modulus)


@dataclass(frozen=True)
class Tool:
    half_angle: float | None
    length: float | None


def tool(half_angle: float | None = None, length: float | None = None) -> Tool:
    """The nozzle or torch as a cone with its apex at the tip. What you leave out is the plan's own, or the default."""
    if half_angle is None and length is None:
        raise BadInput("Give a half_angle, a length, or both.")
    if half_angle is not None and not 0 < half_angle < 90:
        raise BadInput(f"half_angle: must be between 0 and 90 degrees, but is {half_angle:g}.")
    if length is not None and not length > 0:
        raise BadInput(f"length: must be above 0, but is {length:g}.")
    return Tool(half_angle, length)


@dataclass(frozen=True, repr=False)
class Printer:
    axes: int | None
    max_overhang: float | None
    max_tilt: float | None
    tool: Tool | None
    bed: GeometryBase | None
    keep_out: list[GeometryBase]
    height: float | None
    layer_height: float | None

    def __repr__(self) -> str:
        return f"Printer ({self.axes} axes)" if self.axes else "Printer"


def printer(
    axes: int | None = None,
    max_overhang: float | None = None,
    max_tilt: float | None = None,
    tool: Tool | None = None,
    bed: Shape | None = None,
    keep_out: Iterable[Shape] = (),
    height: float | None = None,
    layer_height: float | None = None,
) -> Printer:
    """What the machine can do. `bed` is a level rectangle or circle, and `keep_out` closed curves on it.

    A `tool` limits a truss's tilt to what keeps its cone off the plate. A decomposition keeps that cone off the plate
    and off earlier parts, and curved layers keep it off the plate and off earlier layers.
    """
    return Printer(
        axes,
        max_overhang,
        max_tilt,
        None if tool is None else expect(Tool, tool, "tool"),
        None if bed is None else own_copy(bed, "bed"),
        [own_copy(curve, "keep_out") for curve in listed(keep_out)],
        height,
        layer_height,
    )


def process_of(printer: Printer | None) -> dict[str, Any]:
    """A printer as the fields of the engine's process, by their paths."""
    if printer is None:
        return {}
    machine = expect(Printer, printer, "printer")
    if machine.axes not in (None, 3, 5):
        raise BadInput(f"printer: axes must be 3, or 5 for any machine that tilts, but is {machine.axes}.")
    cone = machine.tool or Tool(None, None)
    return {
        "layerHeight": machine.layer_height,
        "maxOverhang": machine.max_overhang,
        "maxTilt": 0 if machine.axes == 3 else machine.max_tilt,
        "tool.halfAngle": cone.half_angle,
        "tool.length": cone.length,
    }


@dataclass(frozen=True, repr=False)
class Head:
    #: The engine's `head` param, in mm.
    param: dict[str, Any]

    def __repr__(self) -> str:
        return f"Head ({self.param.get('preset', 'own tiers')})"


def head(preset: str | None = None, tiers: Iterable[Shape] = (), tip: Point3d | None = None) -> Head:
    """A stock head, or shapes drawn around the nozzle's `tip`, or both. Each shape counts from its underside upward."""
    shapes = [own_copy(tier, "tiers") for tier in listed(tiers)]
    if not preset and not shapes:
        raise BadInput("Give a preset, or tiers that enclose the head.")
    frame = Frame(level_plane(Point3d(0, 0, 0) if tip is None else tip), millimetres_per_unit())
    boxes = [box_of(shape, frame) for shape in shapes]
    # A tier that was drawn a hair off the tip is meant to start there.
    own = [
        {"above": box["min"][2] if box["min"][2] > 0.01 else 0, "min": box["min"][:2], "max": box["max"][:2]}
        for box in boxes
    ]
    return Head({**({"preset": preset.strip().lower()} if preset else {}), **({"tiers": own} if own else {})})
