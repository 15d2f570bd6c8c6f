import { DisjointSets } from "../core/disjoint-sets.js";
import { groupBy, largest, smallest } from "../core/lists.js";
import { areaOfMesh, forEachNormal, heightsAlong, type Mesh, triangleAt, vertexAt } from "./mesh.js";
import { nextCorner } from "./repair/edges.js";
import { cross, dot, lerp, scale, subtract, type Vec3 } from "./vector.js";

/** A mesh with what walks over it need. */
export class Surface {
  /** The vertices next to vertex `i` are from `starts[i]` up to `starts[i + 1]`; so are the faces round it. */
  readonly starts: Uint32Array;
  readonly neighbours: Uint32Array;
  readonly faces: Uint32Array;
  /** x, y, z for each face, with its area for a length. */
  readonly normals: Float64Array;
  readonly areas: Float64Array;

  /** The mesh must be closed. */
  constructor(readonly mesh: Mesh) {
    const { positions, triangles } = mesh;
    const starts = new Uint32Array(positions.length / 3 + 1);
    for (const vertex of triangles) starts[vertex + 1]++;
    for (let i = 1; i < starts.length; i++) starts[i] += starts[i - 1];
    const ends = starts.slice();
    this.starts = starts;
    this.neighbours = new Uint32Array(triangles.length);
    this.faces = new Uint32Array(triangles.length);
    for (let corner = 0; corner < triangles.length; corner++) {
      this.faces[ends[triangles[corner]]] = corner / 3;
      this.neighbours[ends[triangles[corner]]++] = triangles[nextCorner(corner)];
    }
    this.normals = new Float64Array(triangles.length);
    this.areas = new Float64Array(triangles.length / 3);
    forEachNormal(mesh, (x, y, z, face) => {
      this.areas[face] = Math.sqrt(x * x + y * y + z * z) / 2;
      this.normals[3 * face] = x / 2;
      this.normals[3 * face + 1] = y / 2;
      this.normals[3 * face + 2] = z / 2;
    });
  }

  along(direction: Vec3): Ascent {
    const heights = heightsAlong(this.mesh, direction);
    const [low, high] = [smallest(heights), largest(heights)];
    // Sorting numbers that hold both rank and index is far quicker than sorting by a function.
    const keys = heights.map((height, i) => Math.floor((2 ** 28 * (height - low)) / (high - low || 1)) * 2 ** 24 + i);
    return { surface: this, direction, heights, order: new Uint32Array(keys.sort().map((key) => key % 2 ** 24)) };
  }
}

/** A surface as it is built up along a direction: each vertex's height, and the vertices from the lowest up. */
export interface Ascent {
  surface: Surface;
  direction: Vec3;
  heights: Float64Array;
  order: Uint32Array;
}

/** A piece that starts in mid-air at `tip`, and first meets something that rests at `joint`, or never (-1). */
export interface HangingPiece {
  tip: number;
  joint: number;
}

/** In place of a tip: the vertex is not built yet. */
const UNBUILT = -2;
/** In place of a tip: its piece rests on something. */
const RESTING = -1;

/** The pieces of a solid that grow unsupported for more than `tolerance`. */
export function hangingPieces(ascent: Ascent, rests: (vertex: number) => boolean, tolerance: number): HangingPiece[] {
  const { surface, heights, order } = ascent;
  const { starts, neighbours } = surface;
  const sets = new DisjointSets(heights.length);
  const tips = new Int32Array(heights.length).fill(UNBUILT);
  const pieces: HangingPiece[] = [];
  for (const vertex of order) {
    let [own, isFirst] = [vertex, true];
    const settle = (other: number) => {
      const isElder = other === RESTING || (own !== RESTING && heights[other] <= heights[own]);
      const younger = isElder ? own : other;
      if (younger !== RESTING && heights[vertex] - heights[younger] > tolerance)
        pieces.push({ tip: younger, joint: vertex });
      if (isElder) own = other;
    };
    for (let at = starts[vertex]; at < starts[vertex + 1]; at++) {
      if (tips[neighbours[at]] === UNBUILT) continue;
      isFirst = false;
      const root = sets.find(neighbours[at]);
      const other = tips[root];
      if (sets.join(root, vertex)) settle(other);
    }
    if (own !== RESTING && ((isFirst && isPit(ascent, vertex)) || rests(vertex))) settle(RESTING);
    tips[vertex] = own;
    tips[sets.find(vertex)] = own;
  }
  for (const vertex of order)
    if (sets.find(vertex) === vertex && tips[vertex] !== RESTING) pieces.push({ tip: tips[vertex], joint: -1 });
  return pieces;
}

/** Whether a lowest point has material under it: the section just above it then runs the way that a hole does. */
function isPit({ surface, direction, heights }: Ascent, vertex: number): boolean {
  const { mesh, starts, neighbours, faces } = surface;
  const rayTo = (other: number) =>
    scale(
      subtract(vertexAt(mesh, other), vertexAt(mesh, vertex)),
      1 / (Math.abs(heights[other] - heights[vertex]) + 1e-4),
    );
  let area = 0;
  for (let at = starts[vertex]; at < starts[vertex + 1]; at++) {
    const third = mesh.triangles
      .subarray(3 * faces[at], 3 * faces[at] + 3)
      .find((corner) => corner !== vertex && corner !== neighbours[at]);
    area += dot(cross(rayTo(neighbours[at]), rayTo(third ?? vertex)), direction);
  }
  return area > 0;
}

/** The faces in groups that share vertices. */
export function patchesOf({ positions, triangles }: Mesh, faces: number[]): number[][] {
  const sets = new DisjointSets(positions.length / 3);
  for (const face of faces) for (let k = 1; k < 3; k++) sets.join(triangles[3 * face], triangles[3 * face + k]);
  return groupBy(faces, (face) => sets.find(triangles[3 * face]));
}

/** About `count` points spread evenly over a mesh, and as many of its vertices. */
export function samplePoints(mesh: Mesh, count: number): Vec3[] {
  const each = areaOfMesh(mesh) / count;
  const stride = Math.ceil(mesh.positions.length / 3 / count);
  const points: Vec3[] = [];
  for (let vertex = 0; vertex < mesh.positions.length / 3; vertex += stride) points.push(vertexAt(mesh, vertex));
  let owed = 0;
  forEachNormal(mesh, (x, y, z, face) => {
    for (owed += Math.sqrt(x * x + y * y + z * z) / 2; owed >= each; owed -= each) {
      // Multiples of the plastic number's powers fill a square evenly (Roberts 2018).
      const [u, v] = [0.7548776662, 0.569840291].map((step) => (step * points.length) % 1);
      const [a, b, c] = triangleAt(mesh, face);
      points.push(lerp(a, lerp(b, c, v), Math.sqrt(u)));
    }
  });
  return points;
}
