"""`sequence.optimize` and `sequence.simulate`."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any, Callable, TypeVar

from Rhino.Geometry import GeometryBase, Plane

from ..errors import BadInput
from .frame import Frame
from .geometry import Shape, box_of, mesh_file, mesh_of, middle_of, own_copy
from .job import Job, Settings
from .parts import Printer, expect, process_of
from .plan import Plan, read_drawing
from .plate import plate_warnings
from .waiting import waits

T = TypeVar("T")


@dataclass(frozen=True, repr=False)
class Simulation(Plan):
    #: For each layer in build order, its mesh, or none if it has no surface inside the solid.
    surfaces: list[list[GeometryBase]]
    #: Each layer's mean.
    thicknesses: list[float]
    layer_count: int
    #: The chosen measure, which is a squared length.
    distortion: float
    largest_displacement: float


@dataclass(frozen=True, repr=False)
class Layering(Simulation):
    planar_distortion: float
    planar_largest_displacement: float
    #: The planar distortion over this one.
    reduction: float


@waits
def optimize_layers(
    solid: Shape,
    plane: Plane | None = None,
    printer: Printer | None = None,
    layer_thickness: float | None = None,
    voxel_size: float | None = None,
    region: Shape | None = None,
    settings: Settings | None = None,
) -> Job[Layering]:
    """Finds curved layers in which a closed solid distorts less than in planar ones.

    The build plate is parallel to `plane`, which is the world's by default, and under the solid's lowest point.
    Distortion is measured in the bounding box of `region`, along the plane's axes, or else everywhere.
    `settings` takes any other field of `sequence.optimize` by its path, such as {"measure.type": "flatness"}.
    """
    site = _Site.of(solid, plane, region)
    # A simulated layer may stand for several beads.
    limits = {**process_of(printer), "layerHeight": None}

    def finish(result: dict[str, Any]) -> Layering:
        planar, scale = result["planar"], site.frame.scale
        return site.read(
            Layering,
            result,
            planar_distortion=planar["distortion"] / scale**2,
            planar_largest_displacement=planar["largestDisplacement"] / scale,
            reduction=result["reduction"],
        )

    fields = {"layerThickness": layer_thickness, "voxelSize": voxel_size, **limits, **(settings or {})}
    return Job("sequence.optimize", site.frame, site.params, fields, finish)


@waits
def simulate_distortion(
    solid: Shape,
    plane: Plane | None = None,
    layers: Layering | None = None,
    layer_thickness: float | None = None,
    voxel_size: float | None = None,
    region: Shape | None = None,
    settings: Settings | None = None,
) -> Job[Simulation]:
    """How a closed solid distorts in planar layers, or in the `layers` that `optimize_layers` found for it.

    Those bring their own plane and voxel size, but not their region or settings. The rest is as for `optimize_layers`.
    """
    fields = {"layerThickness": layer_thickness, "voxelSize": voxel_size, **(settings or {})}
    if layers is None:
        site, given = _Site.of(solid, plane, region), {}
    else:
        given = _sequence_of(layers, fields)
        site = _Site.of(solid, plane, region, layers.frame)
    return Job(
        "sequence.simulate",
        site.frame,
        lambda: {**site.params(), **given},
        fields,
        lambda result: site.read(Simulation, result),
    )


@dataclass(frozen=True)
class _Site:
    """The solid on its plate."""

    shape: GeometryBase
    region: GeometryBase | None
    frame: Frame
    #: The height of the user's plane in the frame, in mm.
    plate: float | None

    @classmethod
    def of(cls, solid: Shape, plane: Plane | None, region: Shape | None, inherited: Frame | None = None) -> _Site:
        shape = own_copy(solid, "solid")
        frame = Frame.around(middle_of(shape), None if plane is None else expect(Plane, plane, "plane"))
        if inherited is not None:
            if inherited.scale != frame.scale:
                raise BadInput("layers: they were made in other document units. Run Optimize Layers again.")
            if plane is not None and inherited.engine_vector(plane.ZAxis) != [0, 0, 1]:
                raise BadInput("plane: the layers were made for another plate. Leave it out to use theirs.")
            frame = inherited
        plate = None if plane is None else frame.engine_point(plane.Origin)[2]
        return cls(shape, None if region is None else own_copy(region, "region"), frame, plate)

    def params(self) -> dict[str, Any]:
        measure = {} if self.region is None else {"region": box_of(self.region, self.frame)}
        return {"mesh": mesh_file(mesh_of(self.shape, self.frame, "solid")), "measure": measure}

    def read(self, kind: Callable[..., T], result: dict[str, Any], **more: float) -> T:
        frame = self.frame
        gap = 0 if self.plate is None else result["grid"]["origin"][2] - self.plate
        drawing = read_drawing(result, frame)
        surfaces: list[list[GeometryBase]] = [[] for _ in range(result["layerCount"])]
        for geometry, attributes in drawing["Layers"].objects if "Layers" in drawing else []:
            surfaces[int(attributes.GetUserString("layer"))].append(geometry)
        return kind(
            {**result, "warnings": plate_warnings(gap, frame) + result["warnings"]},
            frame,
            drawing,
            result["summary"],
            surfaces=surfaces,
            thicknesses=[thickness / frame.scale for thickness in result["thicknesses"]],
            layer_count=result["layerCount"],
            distortion=result["distortion"] / frame.scale**2,
            largest_displacement=result["largestDisplacement"] / frame.scale,
            **more,
        )


def _sequence_of(layers: object, fields: Settings) -> dict[str, Any]:
    """As params, which are in mm already."""
    if not isinstance(layers, Layering):
        raise BadInput(f"layers: expected a plan from Optimize Layers, but found {type(layers).__name__}.")
    for name, path in (("layer_thickness", "layerThickness"), ("voxel_size", "voxelSize")):
        if fields[path] is not None:
            raise BadInput(f"{name}: the layers bring their own. Leave it out, or leave out the layers.")
    result = layers.result
    return {"time": result["time"], "layerCount": result["layerCount"], "voxelSize": result["grid"]["voxelSize"]}
