import { type Attempt, Failure } from "../../core/attempt.js";
import { type Bed, cornerOf, pastEdge } from "../../fabrication/machine/bed.js";
import { boxAround, comesWithin, footprintOfRuns, moveFootprint, squareOf } from "../../geometry/footprint.js";
import { type Mesh, verticesOf } from "../../geometry/mesh.js";
import { type Pose, poseMesh } from "../../geometry/pose.js";
import { Raster } from "../../geometry/raster.js";
import { paintPolygon, shadowOf } from "../../geometry/shadow.js";

export interface PosedPart {
  name: string;
  mesh: Mesh;
  pose: Pose;
}

/**
 * Checks a plate from the meshes in their final poses, on a finer grid than the search's and with none of its tables.
 * `margin` is what each part needs around it, and `gap` what must then be left between two, in mm.
 */
export function checkPlate(parts: PosedPart[], bed: Bed, margin: number, gap: number): Attempt<undefined> {
  const cell = Math.max(0.25, Math.max(...bed.size) / 2048);
  // Cells this many apart hold points that are at most so far apart.
  const nearerThan = (distance: number) => Math.floor(distance / cell / Math.SQRT2) - 1;
  const origin = cornerOf(bed);
  const shadows = [];
  for (const { name, mesh, pose } of parts) {
    const posed = poseMesh(mesh, pose);
    for (const [x, y, z] of verticesOf(posed)) {
      if (pastEdge(bed, x, y) + margin > 1e-3 || z < -1e-3 || z > bed.height + 1e-3)
        return new Failure(`${name} is not wholly over the bed`);
    }
    // On the search's grid lines, so that a part which ends exactly on one does not seem to cross it.
    const shadow = shadowOf(poseMesh(posed, { turn: 0, move: [-origin[0], -origin[1], 0] }), cell);
    const near = squareOf(Math.max(0, nearerThan(margin)));
    const around = boxAround([-1, 1].map((side) => moveFootprint(shadow, side * near.maxX, side * near.maxY)));
    const raster = new Raster(around);
    for (const polygon of bed.keepOut) {
      const corners = polygon.map((point) => point.map((value, axis) => (value - origin[axis]) / cell));
      paintPolygon(corners, [around.minY, around.maxY], raster.paint);
    }
    const runs = raster.liftRuns();
    if (runs.length > 0 && comesWithin(shadow, footprintOfRuns(runs), near))
      return new Failure(`${name} touches a keep-out`);
    const between = squareOf(Math.max(0, nearerThan(2 * margin + gap)));
    const other = shadows.findIndex((earlier) => comesWithin(shadow, earlier, between));
    if (other >= 0) return new Failure(`${name} is too near to ${parts[other].name}`);
    shadows.push(shadow);
  }
  return undefined;
}
