import type { Process } from "../../../schemas/process.js";
import type { SurfaceProfile, Truss, Zones } from "../../../schemas/truss.js";
import { largest, range, smallest } from "../../core/lists.js";
import { heightProfileField } from "../../fabrication/fields/height-profile.js";
import { settleProcess } from "../../fabrication/process.js";
import { splitRing } from "../../geometry/convex-ring.js";
import type { Mesh } from "../../geometry/mesh.js";
import type { Vec3 } from "../../geometry/vector.js";
import { meshOfConvexPolygons } from "../../geometry/weld.js";
import { splitIntoPieces, zoneTolerance } from "./zones.js";

/** About how many of the print surfaces are drawn, over the whole height. */
const SURFACES_DRAWN = 12;

/** A layer's tilt in x depends on the column alone and its tilt in y on the row, so z = f(x) + g(y) + c. */
export function surfaceProfiles(zones: Zones): SurfaceProfile[] {
  const integrate = (bounds: number[], normals: Vec3[], axis: number) => {
    const heights = [0];
    for (const [i, normal] of normals.entries())
      heights.push(heights[i] - ((bounds[i + 1] - bounds[i]) * normal[axis]) / normal[2]);
    return heights;
  };
  return zones.directions.map((rows) => {
    const firstColumn = rows.map(([first]) => first);
    return { f: integrate(zones.x, rows[0], 0), g: integrate(zones.y, firstColumn, 1) };
  });
}

/** A sample of the surfaces that each zone layer is sliced on, in print order, cut off at its floor and ceiling. */
export function surfaceMeshes(truss: Truss & { process: Process }, zones: Zones, profiles: SurfaceProfile[]): Mesh[][] {
  const pieces = splitIntoPieces(truss, zones).flat();
  const count = Math.max(3, Math.round(SURFACES_DRAWN / profiles.length));
  return profiles.map((profile, k) => {
    const field = heightProfileField({ ...zones, ...profile }, settleProcess(truss.process).lineWidth);
    // The drawn surfaces are spread over those that meet the truss.
    const ends = pieces.flatMap(({ ends, zones: [zone] }) => (zone[2] === k ? ends : []));
    const levels = ends.map((end) => field.at(end).value);
    if (levels.length === 0) return [];
    const [first, last] = [smallest(levels), largest(levels)];
    const drawn = last - first > zoneTolerance(zones) ? count : 1;
    return range(drawn)
      .map((step) => surfaceMesh(zones, k, field, first + ((last - first) * (step + 0.5)) / drawn))
      .filter((mesh) => mesh.triangles.length > 0);
  });
}

function surfaceMesh(zones: Zones, layer: number, field: ReturnType<typeof heightProfileField>, level: number): Mesh {
  const tolerance = zoneTolerance(zones);
  /** The part of a facet above (`side` 1) or below (-1) a height. */
  const clip = (facet: Vec3[], height: number, side: number) =>
    splitRing(facet, ([, , z]) => (Math.abs(z - height) <= tolerance ? 0 : side * (z - height)))[1];
  const [x, y] = field.knots;
  const corner = (i: number, j: number): Vec3 => [x[i], y[j], level - field.at([x[i], y[j], 0]).value];
  const facets = range(y.length - 1).flatMap((j) =>
    range(x.length - 1).map((i) => {
      const facet = [corner(i, j), corner(i + 1, j), corner(i + 1, j + 1), corner(i, j + 1)];
      return clip(clip(facet, zones.z[layer], 1), zones.z[layer + 1], -1);
    }),
  );
  return meshOfConvexPolygons(facets);
}
