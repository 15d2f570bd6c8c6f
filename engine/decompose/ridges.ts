import { vertexAt } from "../geometry/mesh.js";
import type { Surface } from "../geometry/surface.js";
import { cross, dot, norm, radians, scale, subtract, type Vec3 } from "../geometry/vector.js";

/** In degrees. A blunter edge overhangs no more than its faces do. Not tuned. */
const SHARP = 20;

/** A sharp edge. */
export interface Ridge {
  ends: [number, number];
  faces: [number, number];
  normals: [Vec3, Vec3];
  /** A unit vector, about which the first normal turns into the second if the edge is convex. */
  along: Vec3;
  length: number;
  isConvex: boolean;
}

/** Whether two faces' normals are within an angle, in degrees. */
export function bendsLessThan(angle: number, { normals, areas }: Surface, a: number, b: number): boolean {
  let agreement = 0;
  for (let axis = 0; axis < 3; axis++) agreement += normals[3 * a + axis] * normals[3 * b + axis];
  return agreement > Math.cos(radians(angle)) * areas[a] * areas[b];
}

export function findRidges(surface: Surface): Ridge[] {
  const { mesh, starts, neighbours, faces, normals, areas } = surface;
  const ridges: Ridge[] = [];
  const normalOf = (face: number): Vec3 =>
    scale([normals[3 * face], normals[3 * face + 1], normals[3 * face + 2]], 1 / areas[face]);
  for (let from = 0; from < starts.length - 1; from++) {
    for (let at = starts[from]; at < starts[from + 1]; at++) {
      const to = neighbours[at];
      if (to < from) continue;
      let back = starts[to];
      while (back < starts[to + 1] && neighbours[back] !== from) back++;
      const [left, right] = [faces[at], faces[back]];
      if (bendsLessThan(SHARP, surface, left, right) || areas[left] * areas[right] === 0) continue;
      const span = subtract(vertexAt(mesh, to), vertexAt(mesh, from));
      const pair: [Vec3, Vec3] = [normalOf(left), normalOf(right)];
      ridges.push({
        isConvex: dot(cross(...pair), span) > 0,
        ends: [from, to],
        faces: [left, right],
        normals: pair,
        along: scale(span, 1 / norm(span)),
        length: norm(span),
      });
    }
  }
  return ridges;
}

/**
 * A keel between two sound faces still hangs in the air if it runs too level. This is the area that would overhang if it were
 * rounded to a radius of 1. `limit` is the sine of the overhang angle.
 */
export function keelArea(
  { normals: [first, second], along, length, isConvex }: Ridge,
  direction: Vec3,
  limit: number,
): number {
  const level = Math.sqrt(1 - dot(along, direction) ** 2);
  if (!isConvex || !(level > limit) || Math.min(dot(first, direction), dot(second, direction)) < -limit) return 0;
  const isBetween = dot(cross(direction, first), along) > 0 && dot(cross(second, direction), along) > 0;
  return isBetween ? 2 * length * Math.acos(limit / level) : 0;
}
