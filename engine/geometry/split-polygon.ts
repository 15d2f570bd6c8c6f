import type { ManifoldToplevel } from "manifold-3d";
import { vertexAt } from "./mesh.js";
import type { Vec2 } from "./plane.js";
import { add, cross, dot, frameAround, norm, normalize, subtract, type Vec3 } from "./vector.js";

export type Triangulate = ManifoldToplevel["triangulate"];

/** Twice the area of a ring, as a vector at right angles to it. */
export function areaVector(ring: Vec3[]): Vec3 {
  return ring.reduce<Vec3>(
    (total, point, i) => add(total, cross(subtract(point, ring[0]), subtract(ring[(i + 1) % ring.length], ring[0]))),
    [0, 0, 0],
  );
}

/**
 * Triangles that fill an outline with holes, which run the other way. They index the rings' points in order, and face as the
 * outline does.
 */
export function fillRings(rings: Vec3[][], triangulate: Triangulate): number[] {
  const normal = areaVector(rings[0]);
  const [u, v] = frameAround(norm(normal) > 0 ? normalize(normal) : [0, 0, 1]);
  const flat = rings.map((ring) =>
    ring.map((point): Vec2 => [dot(subtract(point, rings[0][0]), u), dot(subtract(point, rings[0][0]), v)]),
  );
  return triangulate(flat).flat();
}

/** The vertices of triangles that fill a face, which may be hollow or a little warped. `triangulate` is for over four corners. */
export function splitPolygon(corners: number[], positions: Float64Array, triangulate?: Triangulate): number[] {
  const ring = corners.map((vertex) => vertexAt({ positions }, vertex));
  if (corners.length > 4 && triangulate) return fillRings([ring], triangulate).map((i) => corners[i]);
  const [a, b, c, d] = ring;
  const diagonal = subtract(c, a);
  const isInside = dot(cross(subtract(b, a), diagonal), cross(diagonal, subtract(d, a))) >= 0;
  return (isInside ? [0, 1, 2, 0, 2, 3] : [0, 1, 3, 1, 2, 3]).map((i) => corners[i]);
}
