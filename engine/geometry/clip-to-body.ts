import { boundsOf } from "./box.js";
import { middleOf, splitRing } from "./convex-ring.js";
import type { MeshBody } from "./mesh-body.js";
import { areaVector } from "./split-polygon.js";
import { add, dot, lerp, norm, normalize, scale, subtract, type Vec3 } from "./vector.js";

/** Where a face of the body crosses the ring's plane. */
interface FaceCrossing {
  ends: Vec3[];
  normal: Vec3;
}

/**
 * The convex pieces of a flat convex ring that lie in a body. It is judged `depth` behind itself, so that a ring that lies
 * in a face is kept only if the body is behind it.
 */
export function clipToBody(ring: Vec3[], body: MeshBody, depth: number): Vec3[][] {
  const area = areaVector(ring);
  if (norm(area) === 0) return [];
  const back = scale(normalize(area), -depth);
  const behind = ring.map((point) => add(point, back));
  const cuts = body.facesNear(boundsOf(behind)).flatMap((face): FaceCrossing[] => {
    const heights = face.map((corner) => dot(area, subtract(corner, behind[0])));
    const ends = face.flatMap((corner, i) => {
      const next = (i + 1) % 3;
      return heights[i] < 0 === heights[next] < 0
        ? []
        : [lerp(corner, face[next], heights[i] / (heights[i] - heights[next]))];
    });
    const normal = areaVector(face);
    return ends.length > 0 && norm(normal) > 0 ? [{ ends, normal: normalize(normal) }] : [];
  });
  return partition(ring, cuts, depth / 1000).filter((piece) => body.side(add(middleOf(piece), back), 0) !== "outside");
}

/** Splits by one cut, and each side by the cuts that reach into it, until no cut crosses a piece. */
function partition(ring: Vec3[], cuts: FaceCrossing[], tolerance: number): Vec3[][] {
  if (ring.length === 0) return [];
  if (cuts.length === 0) return [ring];
  const chosen = cuts[cuts.length >> 1];
  const heightOf = (point: Vec3): number => {
    const height = dot(chosen.normal, subtract(point, chosen.ends[0]));
    return Math.abs(height) < tolerance ? 0 : height;
  };
  return splitRing(ring, heightOf).flatMap((piece, side) => {
    const reaches = (cut: FaceCrossing) =>
      cut !== chosen && cut.ends.some((end) => Math.sign(heightOf(end)) === 2 * side - 1);
    return partition(piece, cuts.filter(reaches), tolerance);
  });
}
