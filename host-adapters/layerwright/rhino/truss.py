"""`truss.optimize` and `truss.orient`."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import Any, Iterable

from Rhino.Geometry import GeometryBase, Line, Plane, Point3d

from ..errors import BadInput
from .frame import Frame
from .geometry import Shape, box_of, middle_of, own_copy, points_on, volume_of
from .job import Job, Settings
from .parts import Load, Material, Printer, Support, expect, listed, process_of
from .plan import Plan, read_drawing
from .waiting import waits


@dataclass(frozen=True, repr=False)
class Truss(Plan):
    """Lists with an item per member are in the order of `members`."""

    members: list[Line]
    diameters: list[float]
    #: In N, tension positive: a list per load case.
    forces: list[list[float]]
    solid: GeometryBase
    volume: float
    #: By the names of the result's `volumes`, such as "nominal", "threeAxis" and "fiveAxis".
    volumes: dict[str, float]
    #: Empty unless the material has a modulus. A member that is never compressed has an infinite one.
    buckling_margins: list[float]
    #: These are empty unless a printer was given. Overhangs are in degrees.
    overhangs: list[float]
    printable: list[bool]
    #: A list of meshes per zone layer.
    surfaces: list[list[GeometryBase]]
    #: A plane per zone, with the build direction as its normal: a list per zone layer.
    directions: list[list[Plane]]
    mid_air_starts: list[Point3d]

    @property
    def comparison(self) -> list[str]:
        """`volumes` as lines for a panel."""
        return [f"{name}: {volume:.6g}" for name, volume in self.volumes.items()]


@waits
def optimize_truss(
    domain: Shape,
    supports: Support | Iterable[Support],
    loads: Load | Iterable[Load],
    material: Material,
    keep_out: Iterable[Shape] = (),
    spacing: float | None = None,
    printer: Printer | None = None,
    plane: Plane | None = None,
    settings: Settings | None = None,
    move_nodes: bool | None = None,
    min_diameter: float | None = None,
) -> Job[Truss]:
    """The truss of least volume inside `domain`, a closed solid or a rectangle.

    The grid, the held axes and "up" follow `plane`, which is the world's by default. `settings` takes any other field
    of `truss.optimize` by its path, such as {"maxLength": 30}.
    """
    space = own_copy(domain, "domain")
    voids = [own_copy(shape, "keep_out") for shape in listed(keep_out)]
    held = [expect(Support, each, "supports") for each in listed(supports)]
    acting = [expect(Load, each, "loads") for each in listed(loads)]
    stuff = expect(Material, material, "material")
    frame = Frame.around(middle_of(space), plane)

    def case_of(number: int) -> list[dict[str, Any]]:
        pairs = [pair for each in acting if each.case == number for pair in zip(each.points, each.forces)]
        return [{"at": frame.engine_point(point), "force": frame.engine_vector(force)} for point, force in pairs]

    def make_params() -> dict[str, Any]:
        return {
            "domain": {
                **volume_of(space, frame, "domain"),
                "keepOut": [volume_of(v, frame, "keep_out") for v in voids],
            },
            "supports": [
                {"region": box_of(region, frame), **({"fix": each.fix} if each.fix else {})}
                for each in held
                for region in each.regions
            ],
            "loadCases": [case_of(number) for number in sorted({each.case for each in acting})],
        }

    fields = {
        "material.tension": stuff.tension,
        "material.compression": stuff.compression,
        "material.density": stuff.density,
        "material.modulus": stuff.modulus,
        "grid.spacing": spacing,
        "moveNodes": move_nodes,
        "minDiameter": min_diameter,
        **_printing(printer),
        **(settings or {}),
    }
    return Job("truss.optimize", frame, make_params, fields, lambda result: _truss_of(result, frame))


@waits
def orient_truss(
    truss: Truss | Shape | Iterable[Truss | Shape],
    printer: Printer | None = None,
    diameter: float | None = None,
    plane: Plane | None = None,
    settings: Settings | None = None,
) -> Job[Truss]:
    """Build directions and curved print surfaces for a truss: an earlier result, or lines with a `diameter`.

    `plane` is the build plate's; by default the earlier result's, or the world's. `settings` takes any other field of
    `truss.orient` by its path, such as {"printing.maxTurn": 20}.
    """
    given = listed(truss)
    fields = {**_printing(printer), **(settings or {})}
    if len(given) == 1 and isinstance(given[0], Truss):
        earlier = given[0]
        frame = Frame.around(earlier.members[0].From, plane) if plane is not None else earlier.frame

        def make_params() -> dict[str, Any]:
            return {"plan": _replanted(earlier, frame)}

    else:
        curves = [own_copy(each, "truss") for each in given if not isinstance(each, Truss)]
        if len(curves) < len(given) or not curves or not diameter or diameter < 0:
            raise BadInput("truss: give one truss, or else lines and a diameter above 0.")
        frame = Frame.around(middle_of(curves[0]), plane)
        area = math.pi * (diameter * frame.scale / 2) ** 2

        def make_params() -> dict[str, Any]:
            return {"plan": _from_lines(curves, area, frame)}

    return Job("truss.orient", frame, make_params, fields, lambda result: _truss_of(result, frame))


def _printing(printer: Printer | None) -> Settings:
    if printer is None:
        return {}
    fields = {**process_of(printer), "axes": printer.axes}
    # Even an empty printer asks for a truss that needs no supports.
    return {"printing": {}, **{f"printing.{path}": value for path, value in fields.items()}}


def _replanted(truss: Truss, frame: Frame) -> dict[str, Any]:
    result, old = truss.result, truss.frame
    return {
        "nodes": [frame.engine_point(old.document_point(node)) for node in result["nodes"]],
        "members": result["members"],
        "process": result["process"],
        "supports": result["supports"],
        "loadCases": [
            [{**each, "force": frame.engine_vector(old.document_vector(each["force"]))} for each in case]
            for case in result["loadCases"]
        ],
    }


def _from_lines(curves: list[GeometryBase], area: float, frame: Frame) -> dict[str, Any]:
    indices: dict[tuple[float, ...], int] = {}
    members = []
    for curve in curves:
        # Ends that agree to a micrometre are one joint.
        joints = [
            indices.setdefault(tuple(round(v, 3) for v in point), len(indices))
            for point in points_on(curve, frame, "truss")
        ]
        members += [{"nodes": [a, b], "area": area} for a, b in zip(joints, joints[1:]) if a != b]
    return {"nodes": list(indices), "members": members}


def _truss_of(result: dict[str, Any], frame: Frame) -> Truss:
    drawing = read_drawing(result, frame)
    members = result["members"]
    nodes = [frame.document_point(node) for node in result["nodes"]]
    directions = _zone_planes(result["zones"], frame) if "zones" in result else []
    surfaces: list[list[GeometryBase]] = [[] for _ in directions]
    for mesh, attributes in drawing["Print surfaces"].objects if "Print surfaces" in drawing else []:
        surfaces[int(attributes.GetUserString("zoneLayer"))].append(mesh)
    printable = f", {math.floor(100 * result['printableShare'] + 1e-9)}% printable" if "zones" in result else ""
    return Truss(
        result,
        frame,
        drawing,
        summary=f"Truss: {len(members)} members, {result['volume']:.6g} mm³{printable}",
        members=[Line(*(nodes[end] for end in member["nodes"])) for member in members],
        diameters=[2 * math.sqrt(member["area"] / math.pi) / frame.scale for member in members],
        forces=[list(case) for case in zip(*(member["forces"] for member in members))],
        solid=drawing["Solid"].objects[0][0],
        volume=result["volume"] / frame.scale**3,
        volumes={name: volume / frame.scale**3 for name, volume in result.get("volumes", {}).items()},
        buckling_margins=[
            each.get("bucklingMargin", math.inf) for each in members if "modulus" in result.get("material", {})
        ],
        overhangs=[member["overhang"] for member in members if "overhang" in member],
        printable=[member["printable"] for member in members if "printable" in member],
        surfaces=surfaces,
        directions=directions,
        mid_air_starts=[frame.document_point(point) for point in result.get("midAirStarts", [])],
    )


def _zone_planes(zones: dict[str, Any], frame: Frame) -> list[list[Plane]]:
    def plane(i: int, j: int, k: int, direction: list[float]) -> Plane:
        middle = [(zones[axis][n] + zones[axis][n + 1]) / 2 for axis, n in zip("xyz", (i, j, k))]
        return Plane(frame.document_point(middle), frame.document_vector(direction))

    return [
        [plane(i, j, k, direction) for j, row in enumerate(layer) for i, direction in enumerate(row)]
        for k, layer in enumerate(zones["directions"])
    ]
