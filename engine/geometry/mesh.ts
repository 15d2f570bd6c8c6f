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
  const indexOf = new Map<string, number>();
  const positions: number[] = [];
  const triangles: number[] = [];
  const vertex = (key: string, at: number): number => {
    const known = indexOf.get(key);
    if (known !== undefined) return known;
    indexOf.set(key, indexOf.size);
    positions.push(corners[at], corners[at + 1], corners[at + 2]);
    return indexOf.size - 1;
  };
  const keyAt = (at: number) => `${corners[at]} ${corners[at + 1]} ${corners[at + 2]}`;
  for (let at = 0; at < corners.length; at += 9) {
    const [a, b, c] = [keyAt(at), keyAt(at + 3), keyAt(at + 6)];
    if (a !== b && b !== c && c !== a) triangles.push(vertex(a, at), vertex(b, at + 3), vertex(c, at + 6));
  }
  return { positions: Float64Array.from(positions), triangles: Uint32Array.from(triangles) };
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
