import { clamp, range } from "../../core/lists.js";
import type { GridField } from "../../fabrication/fields/grid-field.js";
import { middleOf, stripsOf } from "../../geometry/convex-ring.js";
import { type Mesh, trianglesOf } from "../../geometry/mesh.js";
import type { Vec3 } from "../../geometry/vector.js";
import { meshOfConvexPolygons } from "../../geometry/weld.js";

/** Each layer's share of the mesh, for a field that runs from 0 to 1. */
export function layerSides(mesh: Mesh, field: GridField, layerCount: number): Mesh[] {
  const polygons = range(layerCount).map((): Vec3[][] => []);
  const stageAt = (point: Vec3): number => layerCount * field.at(point).value;
  // Within a cube of the grid, the field is nearly linear.
  const cuts = [...range(3).map((axis) => (point: Vec3) => field.inVoxels(point)[axis]), stageAt];
  for (const triangle of trianglesOf(mesh)) {
    for (const piece of cuts.reduce<Vec3[][]>((rings, cut) => rings.flatMap((ring) => stripsOf(ring, cut)), [triangle]))
      polygons[clamp(Math.ceil(stageAt(middleOf(piece))), 1, layerCount) - 1].push(piece);
  }
  return polygons.map(meshOfConvexPolygons);
}
