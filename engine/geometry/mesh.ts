import { sum } from "../core/lists.js";
import type { Box } from "./box.js";
import { perAxis, type Vec3 } from "./vector.js";

/** The gap between neighbouring float32 numbers, as a share of their size. STL holds float32. */
export const FLOAT32_STEP = 2 ** -23;

export interface Mesh {
  /** x, y, z for each vertex, in mm. */
  positions: Float64Array;
  /** Three vertex indices for each triangle, anticlockwise seen from outside. */
  triangles: Uint32Array;
}

export function vertexAt({ positions }: Pick<Mesh, "positions">, index: number): Vec3 {
  return [positions[3 * index], positions[3 * index + 1], positions[3 * index + 2]];
}

export function* verticesOf(mesh: Mesh): Generator<Vec3> {
  for (let i = 0; i < mesh.positions.length / 3; i++) yield vertexAt(mesh, i);
}

export function triangleAt(mesh: Mesh, face: number): [Vec3, Vec3, Vec3] {
  const corner = (k: number) => vertexAt(mesh, mesh.triangles[3 * face + k]);
  return [corner(0), corner(1), corner(2)];
}

export function* trianglesOf(mesh: Mesh): Generator<[Vec3, Vec3, Vec3]> {
  for (let face = 0; face < mesh.triangles.length / 3; face++) yield triangleAt(mesh, face);
}

/** Of each vertex. */
export function heightsAlong({ positions }: Mesh, [x, y, z]: Vec3): Float64Array {
  const heights = new Float64Array(positions.length / 3);
  for (let i = 0; i < heights.length; i++)
    heights[i] = x * positions[3 * i] + y * positions[3 * i + 1] + z * positions[3 * i + 2];
  return heights;
}

export function boundsOfMesh({ positions }: { positions: ArrayLike<number> }): Box {
  const [min, max] = [perAxis(() => Infinity), perAxis(() => -Infinity)];
  for (let i = 0; i < positions.length; i++) {
    if (positions[i] < min[i % 3]) min[i % 3] = positions[i];
    if (positions[i] > max[i % 3]) max[i % 3] = positions[i];
  }
  return { min, max };
}

/** Gives each face's normal, with twice its area for a length. */
export function forEachNormal(
  { positions: p, triangles }: Mesh,
  visit: (x: number, y: number, z: number, face: number) => void,
): void {
  for (let i = 0; i < triangles.length; i += 3) {
    const a = 3 * triangles[i];
    const b = 3 * triangles[i + 1];
    const c = 3 * triangles[i + 2];
    const ux = p[b] - p[a];
    const uy = p[b + 1] - p[a + 1];
    const uz = p[b + 2] - p[a + 2];
    const vx = p[c] - p[a];
    const vy = p[c + 1] - p[a + 1];
    const vz = p[c + 2] - p[a + 2];
    visit(uy * vz - uz * vy, uz * vx - ux * vz, ux * vy - uy * vx, i / 3);
  }
}

/** Of a closed mesh; negative if it is inside out. */
export function volumeOf(mesh: Mesh): number {
  const { positions: p, triangles } = mesh;
  const total = new Float64Array(1);
  forEachNormal(mesh, (x, y, z, face) => {
    const at = 3 * triangles[3 * face];
    total[0] += x * (p[at] - p[0]) + y * (p[at + 1] - p[1]) + z * (p[at + 2] - p[2]);
  });
  return total[0] / 6;
}

export function areaOfMesh(mesh: Mesh): number {
  const total = new Float64Array(1);
  forEachNormal(mesh, (x, y, z) => {
    total[0] += Math.sqrt(x * x + y * y + z * z);
  });
  return total[0] / 2;
}

/** With all faces turned over, or those picked. */
export function flipped(mesh: Mesh, isPicked?: (face: number) => boolean): Mesh {
  const triangles = mesh.triangles.slice();
  for (let i = 0; i < triangles.length; i += 3) {
    if (isPicked && !isPicked(i / 3)) continue;
    triangles[i + 1] = mesh.triangles[i + 2];
    triangles[i + 2] = mesh.triangles[i + 1];
  }
  return { positions: mesh.positions, triangles };
}

/** The same mesh if all are kept. Vertices stay, even if no face uses them. */
export function keepFaces(mesh: Mesh, isKept: (face: number) => boolean): Mesh {
  const triangles = new Uint32Array(mesh.triangles.length);
  let size = 0;
  for (let i = 0; i < triangles.length; i += 3) {
    if (isKept(i / 3)) for (let k = 0; k < 3; k++) triangles[size++] = mesh.triangles[i + k];
  }
  return size === triangles.length ? mesh : { positions: mesh.positions, triangles: triangles.subarray(0, size) };
}

/** A mesh for each group of faces, with only the vertices that it uses. Groups are numbers from 0; a face below 0 is left out. */
export function splitMesh({ positions, triangles }: Mesh, groupOf: (face: number) => number): Mesh[] {
  const nextFaces = new Int32Array(triangles.length / 3);
  const [firsts, sizes]: number[][] = [[], []];
  for (let face = nextFaces.length - 1; face >= 0; face--) {
    const group = groupOf(face);
    if (group < 0) continue;
    nextFaces[face] = firsts[group] ?? -1;
    firsts[group] = face;
    sizes[group] = (sizes[group] ?? 0) + 3;
  }
  const [owners, numbers] = [0, 1].map(() => new Int32Array(positions.length / 3).fill(-1));
  const scratch = new Float64Array(positions.length);
  return firsts.flatMap((first, group) => {
    const own = new Uint32Array(sizes[group]);
    let count = 0;
    for (let face = first, size = 0; face >= 0; face = nextFaces[face]) {
      for (let k = 0; k < 3; k++) {
        const vertex = triangles[3 * face + k];
        if (owners[vertex] !== group) {
          for (let axis = 0; axis < 3; axis++) scratch[3 * count + axis] = positions[3 * vertex + axis];
          owners[vertex] = group;
          numbers[vertex] = count++;
        }
        own[size++] = numbers[vertex];
      }
    }
    return [{ positions: scratch.slice(0, 3 * count), triangles: own }];
  });
}

/** Side by side, with no vertex shared. */
export function joinMeshes(meshes: Mesh[]): Mesh {
  if (meshes.length === 1) return meshes[0];
  const positions = new Float64Array(sum(meshes.map((mesh) => mesh.positions.length)));
  const triangles = new Uint32Array(sum(meshes.map((mesh) => mesh.triangles.length)));
  let [vertexCount, cornerCount] = [0, 0];
  for (const mesh of meshes) {
    positions.set(mesh.positions, 3 * vertexCount);
    for (const vertex of mesh.triangles) triangles[cornerCount++] = vertexCount + vertex;
    vertexCount += mesh.positions.length / 3;
  }
  return { positions, triangles };
}
