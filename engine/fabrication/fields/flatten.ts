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
  let axes = normals.map((normal) => frame.map((axis) => carried(axis, normal)) as [Vec3, Vec3]);
  const spans = edges.map(([a, b]) => subtract(points[b], points[a]));
  const places: Float64Array[] = frame.map((axis) =>
    Float64Array.from(points, (point) => dot(subtract(point, points[0]), axis)),
  );
  const solver = laplacianOf(points.length, edges);
  const [trueSizes, flatSizes] = [0, 1].map(() => new Float64Array(points.length));
  for (let round = 0; round < ROUNDS; round++) {
    for (const side of [0, 1]) {
      const pulls = new Float64Array(points.length);
      for (const [e, [a, b]] of edges.entries()) {
        const wanted = (dot(spans[e], axes[a][side]) + dot(spans[e], axes[b][side])) / 2;
        pulls[b] += wanted;
        pulls[a] -= wanted;
      }
      places[side] = solver.solve(pulls, TOLERANCE, places[side]);
    }
    const [cosines, sines] = [0, 1].map(() => new Float64Array(points.length));
    for (const sizes of [trueSizes, flatSizes]) sizes.fill(1e-12);
    for (const [e, [a, b]] of edges.entries()) {
      const [u, v] = [places[0][b] - places[0][a], places[1][b] - places[1][a]];
      for (const end of [a, b]) {
        const [x, y] = [dot(spans[e], axes[end][0]), dot(spans[e], axes[end][1])];
        cosines[end] += x * u + y * v;
        sines[end] += x * v - y * u;
        trueSizes[end] += x * x + y * y;
        flatSizes[end] += u * u + v * v;
      }
    }
    axes = axes.map(([first, second], i) => {
      const angle = Math.atan2(sines[i], cosines[i]);
      const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
      return [along(scale(first, cos), second, -sin), along(scale(first, sin), second, cos)];
    });
  }
  return points.map((point, i) => ({
    point,
    place: [places[0][i], places[1][i]],
    axes: axes[i],
    stretch: trueSizes[i] / flatSizes[i],
  }));
}

/** The normal equations for differences along the edges. A spring holds the first point at 0, so that they have one solution. */
function laplacianOf(count: number, edges: [number, number][]): ConjugateGradients {
  const [columns, rows] = [0, 1].map((end) => edges.map((edge) => edge[end]));
  const degrees = new Float64Array(count).fill(1, 0, 1);
  for (const end of columns.concat(rows)) degrees[end]++;
  return new ConjugateGradients(degrees, new SparseMatrix(count, { rows, columns, values: edges.map(() => -1) }));
}
