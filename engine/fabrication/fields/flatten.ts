import { middleOf } from "../../geometry/convex-ring.js";
import type { Vec2 } from "../../geometry/plane.js";
import { add, along, dot, frameAround, norm, normalize, scale, subtract, type Vec3 } from "../../geometry/vector.js";
import { ConjugateGradients } from "../../numerics/conjugate-gradients.js";
import { SparseMatrix } from "../../numerics/sparse-matrix.js";

/** Of places and rotations in turn. Not tuned: what distortion is left is known, as each anchor's stretch. */
const ROUNDS = 4;
/** Of each solve: about the share by which lengths are off. Not tuned. */
const TOLERANCE = 1e-3;

/** A point of a surface, with its place in the plane and the directions there that the plane's axes stand for. */
export interface Anchor {
  point: Vec3;
  place: Vec2;
  axes: [Vec3, Vec3];
  /** The true area there over that in the plane. */
  stretch: number;
}

/**
 * Lays a connected web of points on a surface flat, as rigidly as possible: places by least squares, then each point's best
 * rotation, in turn (Liu, Zhang, Xu, Gotsman and Gortler 2008, on edges in place of triangles). An edge names its lower number first.
 */
export function flatten(points: Vec3[], normals: Vec3[], edges: [number, number][]): Anchor[] {
  const middle = middleOf(normals);
  const mean = norm(middle) > 1e-6 ? normalize(middle) : normals[0];
  const frame = frameAround(mean);
  // The least rotation that takes the mean normal to each point's own.
  const carried = (axis: Vec3, normal: Vec3) =>
    along(axis, add(mean, normal), -dot(axis, normal) / Math.max(1e-6, 1 + dot(mean, normal)));
  const tangents = normals.map((normal) => frame.map((axis) => carried(axis, normal)));
  // Each edge twice, as each of its ends sees it in its own tangents.
  const ends = new Int32Array(2 * edges.length).map((_, half) => edges[half >> 1][half & 1]);
  const [xs, ys] = [0, 1].map((side) =>
    new Float64Array(ends.length).map((_, half) =>
      dot(subtract(points[ends[half | 1]], points[ends[half & ~1]]), tangents[ends[half]][side]),
    ),
  );
  const zeros = (): Float64Array => new Float64Array(points.length);
  let [us, vs] = frame.map((axis) => zeros().map((_, i) => dot(subtract(points[i], points[0]), axis)) as Float64Array);
  const [cosines, sines, trueSizes, flatSizes] = [zeros().fill(1), zeros(), zeros(), zeros()];
  const solver = laplacianOf(points.length, ends);
  for (let round = 0; round < ROUNDS; round++) {
    const [pullsU, pullsV] = [zeros(), zeros()];
    for (let half = 0; half < ends.length; half++) {
      const end = ends[half];
      const u = (cosines[end] * xs[half] - sines[end] * ys[half]) / 2;
      const v = (sines[end] * xs[half] + cosines[end] * ys[half]) / 2;
      pullsU[ends[half | 1]] += u;
      pullsV[ends[half | 1]] += v;
      pullsU[ends[half & ~1]] -= u;
      pullsV[ends[half & ~1]] -= v;
    }
    [us, vs] = [solver.solve(pullsU, TOLERANCE, us), solver.solve(pullsV, TOLERANCE, vs)];
    // A point with no edge is neither turned nor stretched.
    for (const sums of [cosines, trueSizes, flatSizes]) sums.fill(1e-12);
    sines.fill(0);
    for (let half = 0; half < ends.length; half++) {
      const end = ends[half];
      const u = us[ends[half | 1]] - us[ends[half & ~1]];
      const v = vs[ends[half | 1]] - vs[ends[half & ~1]];
      cosines[end] += xs[half] * u + ys[half] * v;
      sines[end] += xs[half] * v - ys[half] * u;
      trueSizes[end] += xs[half] ** 2 + ys[half] ** 2;
      flatSizes[end] += u * u + v * v;
    }
    for (let i = 0; i < points.length; i++) {
      const size = Math.sqrt(cosines[i] ** 2 + sines[i] ** 2);
      cosines[i] /= size;
      sines[i] /= size;
    }
  }
  return tangents.map(([x, y], i) => ({
    point: points[i],
    place: [us[i], vs[i]],
    axes: [along(scale(x, cosines[i]), y, -sines[i]), along(scale(x, sines[i]), y, cosines[i])],
    stretch: trueSizes[i] / flatSizes[i],
  }));
}

/** The normal equations for differences along the edges. A spring holds the first point at 0, so that they have one solution. */
function laplacianOf(count: number, ends: Int32Array): ConjugateGradients {
  const [columns, rows] = [0, 1].map((end) => ends.filter((_, half) => half % 2 === end));
  const degrees = new Float64Array(count).fill(1, 0, 1);
  for (const end of ends) degrees[end]++;
  return new ConjugateGradients(degrees, new SparseMatrix(count, { rows, columns, values: rows.map(() => -1) }));
}
