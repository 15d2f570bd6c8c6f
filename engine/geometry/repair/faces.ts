import { groupBy } from "../../core/lists.js";
import { keepFaces, type Mesh } from "../mesh.js";
import type { HalfEdges } from "./edges.js";

/** Keeps one of faces that repeat each other, and neither of two that are back to back, as between touching solids. */
export function dropRepeats(mesh: Mesh, { twins }: HalfEdges): Mesh {
  const { triangles } = mesh;
  const suspects: number[] = [];
  for (let face = 0; face < triangles.length / 3; face++) {
    if (twins[3 * face] < 0 || twins[3 * face + 1] < 0 || twins[3 * face + 2] < 0) suspects.push(face);
  }
  const cornersOf = (face: number) => triangles.slice(3 * face, 3 * face + 3);
  const isDropped = new Uint8Array(triangles.length / 3);
  const groups = groupBy(suspects, (face) => cornersOf(face).sort().join());
  // If every face has a twin, the mesh was saved double-sided.
  const isDoubleSided = suspects.length === isDropped.length && groups.every((same) => same.length > 1);
  for (const same of groups) {
    if (same.length === 1) continue;
    const ways = groupBy(same, (face) => {
      const [a, b, c] = cornersOf(face);
      return (a - b) * (b - c) * (c - a) > 0;
    }).sort((a, b) => b.length - a.length);
    for (const face of same) isDropped[face] = 1;
    if (ways[0].length > (ways[1]?.length ?? 0) || isDoubleSided) isDropped[ways[0][0]] = 0;
  }
  return keepFaces(mesh, (face) => !isDropped[face]);
}

export interface Patches {
  /** For each face, which set of faces joined by plain edges it is in. */
  patchOf: Int32Array;
  count: number;
  /** The faces that must be turned over to agree with most of their patch. */
  isWrong: Uint8Array;
}

export function findPatches({ triangles }: Mesh, { twins }: HalfEdges): Patches {
  const faceCount = triangles.length / 3;
  const patchOf = new Int32Array(faceCount).fill(-1);
  const isWrong = new Uint8Array(faceCount);
  const queue = new Int32Array(faceCount);
  let count = 0;
  for (let seed = 0; seed < faceCount; seed++) {
    if (patchOf[seed] >= 0) continue;
    patchOf[seed] = count;
    queue[0] = seed;
    let size = 1;
    let wrong = 0;
    for (let i = 0; i < size; i++) {
      for (let side = 3 * queue[i]; side < 3 * queue[i] + 3; side++) {
        const other = Math.floor(twins[side] / 3);
        if (other < 0 || patchOf[other] >= 0) continue;
        patchOf[other] = count;
        isWrong[other] = isWrong[queue[i]] ^ Number(triangles[side] === triangles[twins[side]]);
        wrong += isWrong[other];
        queue[size++] = other;
      }
    }
    if (2 * wrong > size) for (let i = 0; i < size; i++) isWrong[queue[i]] ^= 1;
    count++;
  }
  return { patchOf, count, isWrong };
}
