import type { Vec3 } from "./vector.js";

/** The gap between neighbouring float32 numbers, as a share of their size. STL holds float32. */
export const FLOAT32_STEP = 2 ** -23;

export interface Mesh {
  /** x, y, z for each vertex, in mm. */
  positions: Float64Array;
  /** Three vertex indices for each triangle, anticlockwise seen from outside. */
  triangles: Uint32Array;
}

export function vertexAt({ positions }: Mesh, index: number): Vec3 {
  return [positions[3 * index], positions[3 * index + 1], positions[3 * index + 2]];
}

export function* verticesOf(mesh: Mesh): Generator<Vec3> {
  for (let i = 0; i < mesh.positions.length / 3; i++) yield vertexAt(mesh, i);
}

export function* trianglesOf(mesh: Mesh): Generator<[Vec3, Vec3, Vec3]> {
  const { triangles } = mesh;
  for (let i = 0; i < triangles.length; i += 3) {
    yield [vertexAt(mesh, triangles[i]), vertexAt(mesh, triangles[i + 1]), vertexAt(mesh, triangles[i + 2])];
  }
}

/** A mesh from nine coordinates per triangle. Equal corners become one vertex; triangles that collapse go. */
export function weld(corners: ArrayLike<number>): Mesh {
  const positions = new Float64Array(corners.length);
  const bits = new Int32Array(positions.buffer);
  const triangles = new Uint32Array(corners.length / 3);
  // Open addressing, by a hash of the coordinates' bits. A slot holds one more than a vertex's index.
  const slots = new Uint32Array(2 ** Math.ceil(Math.log2(corners.length / 2 + 2)));
  let [vertexCount, cornerCount] = [0, 0];
  const isSame = (list: ArrayLike<number>, a: number, b: number) =>
    list[a] === list[b] && list[a + 1] === list[b + 1] && list[a + 2] === list[b + 2];
  const vertex = (at: number): number => {
    const next = 3 * vertexCount;
    // Adding 0 makes -0 into 0, which equals it but has other bits.
    for (let axis = 0; axis < 3; axis++) positions[next + axis] = corners[at + axis] + 0;
    let hash = 0;
    for (let i = 2 * next; i < 2 * next + 6; i++)
      hash = Math.imul(hash ^ (hash >>> 15) ^ bits[i] ^ (bits[i] >>> 16), 0x85ebca6b);
    let slot = (hash ^ (hash >>> 15)) & (slots.length - 1);
    while (slots[slot] && !isSame(positions, 3 * (slots[slot] - 1), next)) slot = (slot + 1) & (slots.length - 1);
    slots[slot] ||= ++vertexCount;
    return slots[slot] - 1;
  };
  for (let at = 0; at < corners.length; at += 9) {
    if (isSame(corners, at, at + 3) || isSame(corners, at + 3, at + 6) || isSame(corners, at + 6, at)) continue;
    for (let k = 0; k < 9; k += 3) triangles[cornerCount++] = vertex(at + k);
  }
  return { positions: positions.slice(0, 3 * vertexCount), triangles: triangles.slice(0, cornerCount) };
}

export function meshOfConvexPolygons(polygons: Vec3[][]): Mesh {
  return weld(polygons.flatMap((ring) => ring.slice(2).flatMap((corner, i) => [ring[0], ring[i + 1], corner].flat())));
}

export interface EdgeSurvey {
  /** Edges with an odd number of faces: the rims of holes. */
  open: [number, number][];
  /** Every edge is run as often one way as the other. */
  oriented: boolean;
  /** Every edge has exactly two faces, which run it in opposite directions. */
  watertight: boolean;
}

export function surveyEdges({ positions, triangles }: Mesh): EdgeSurvey {
  const vertexCount = positions.length / 3;
  // The lowest bit holds the direction, so sorting brings the uses of an edge together.
  const uses = Float64Array.from(triangles, (from, i) => {
    const to = triangles[i % 3 === 2 ? i - 2 : i + 1];
    return 2 * (Math.min(from, to) * vertexCount + Math.max(from, to)) + Number(from > to);
  }).sort();
  const survey: EdgeSurvey = { open: [], oriented: true, watertight: true };
  for (let i = 0; i < uses.length; ) {
    const edge = Math.floor(uses[i] / 2);
    let faces = 0;
    let balance = 0;
    for (; Math.floor(uses[i] / 2) === edge; i++, faces++) balance += uses[i] % 2 ? 1 : -1;
    if (faces % 2) survey.open.push([Math.floor(edge / vertexCount), edge % vertexCount]);
    if (balance !== 0) survey.oriented = false;
    if (balance !== 0 || faces !== 2) survey.watertight = false;
  }
  return survey;
}
