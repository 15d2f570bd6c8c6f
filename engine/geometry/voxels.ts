import { clamp, sum } from "../core/lists.js";
import { boxSize } from "./box.js";
import { LocalFrame } from "./local-frame.js";
import { boundsOfMesh, type Mesh } from "./mesh.js";
import { perAxis, type Vec3 } from "./vector.js";

/** The solid cells of a grid and their corners, each numbered with X fastest and Z slowest. */
export class Voxels {
  /** For each cell of the grid, its number among the solid ones, or -1; and the same for the grid's corners. */
  readonly numbers: Int32Array;
  readonly nodeNumbers: Int32Array;
  /** i, j, k of each solid cell, and of each node. */
  readonly cells: Int32Array;
  readonly nodes: Int32Array;
  /** For each solid cell, those before and after it along X, Y and Z, or -1. */
  readonly neighbours: Int32Array;
  readonly count: number;
  readonly nodeCount: number;
  /** The nodes on the plate come first. */
  readonly fixedCount: number;

  constructor(
    readonly dims: Vec3,
    readonly isSolid: Uint8Array,
  ) {
    [this.numbers, this.cells] = numbered(isSolid, dims);
    this.count = this.cells.length / 3;
    const nodeDims = perAxis((axis) => dims[axis] + 1);
    const isUsed = new Uint8Array(nodeDims[0] * nodeDims[1] * nodeDims[2]);
    this.neighbours = new Int32Array(6 * this.count);
    for (let cell = 0; cell < this.count; cell++) {
      const [i, j, k] = this.cellAt(cell);
      for (let c = 0; c < 8; c++)
        isUsed[i + (c & 1) + nodeDims[0] * (j + ((c >> 1) & 1) + nodeDims[1] * (k + (c >> 2)))] = 1;
      for (let side = 0; side < 6; side++) {
        const step = (axis: number) => (side >> 1 === axis ? 2 * (side & 1) - 1 : 0);
        this.neighbours[6 * cell + side] = this.numberAt(i + step(0), j + step(1), k + step(2));
      }
    }
    [this.nodeNumbers, this.nodes] = numbered(isUsed, nodeDims);
    this.nodeCount = this.nodes.length / 3;
    this.fixedCount = sum(isUsed.subarray(0, nodeDims[0] * nodeDims[1]));
  }

  cellAt(cell: number): Vec3 {
    return [this.cells[3 * cell], this.cells[3 * cell + 1], this.cells[3 * cell + 2]];
  }

  nodeAt(node: number): Vec3 {
    return [this.nodes[3 * node], this.nodes[3 * node + 1], this.nodes[3 * node + 2]];
  }

  numberAt(i: number, j: number, k: number): number {
    const [nx, ny, nz] = this.dims;
    return i < 0 || j < 0 || k < 0 || i >= nx || j >= ny || k >= nz ? -1 : this.numbers[i + nx * (j + ny * k)];
  }

  nodeNumberAt(i: number, j: number, k: number): number {
    return this.nodeNumbers[i + (this.dims[0] + 1) * (j + (this.dims[1] + 1) * k)];
  }

  /** Bits 0, 1 and 2 of `corner` are the far side in X, Y and Z. */
  cornerOf(cell: number, corner: number): number {
    const { cells } = this;
    return this.nodeNumberAt(
      cells[3 * cell] + (corner & 1),
      cells[3 * cell + 1] + ((corner >> 1) & 1),
      cells[3 * cell + 2] + (corner >> 2),
    );
  }

  /** Cells `factor` times as large, solid where any part of them is, and the one that each of these lies in. */
  coarsened(factor: number): { coarse: Voxels; parents: Uint32Array } {
    const dims = perAxis((axis) => Math.ceil(this.dims[axis] / factor));
    const isSolid = new Uint8Array(dims[0] * dims[1] * dims[2]);
    const places = new Uint32Array(this.count).map((_, cell) => {
      const [i, j, k] = this.cellAt(cell);
      return Math.floor(i / factor) + dims[0] * (Math.floor(j / factor) + dims[1] * Math.floor(k / factor));
    });
    for (const place of places) isSolid[place] = 1;
    const coarse = new Voxels(dims, isSolid);
    return { coarse, parents: places.map((place) => coarse.numbers[place]) };
  }
}

function numbered(isUsed: Uint8Array, [nx, ny]: Vec3): [numbers: Int32Array, places: Int32Array] {
  const numbers = new Int32Array(isUsed.length).fill(-1);
  const places = new Int32Array(3 * isUsed.reduce((a, b) => a + b, 0));
  for (let at = 0, count = 0; at < isUsed.length; at++) {
    if (!isUsed[at]) continue;
    places[3 * count] = at % nx;
    places[3 * count + 1] = Math.floor(at / nx) % ny;
    places[3 * count + 2] = Math.floor(at / (nx * ny));
    numbers[at] = count++;
  }
  return [numbers, places];
}

export function gridFor(mesh: Mesh, size: number): Vec3 {
  const sides = boxSize(boundsOfMesh(mesh));
  return perAxis((axis) => Math.max(1, Math.ceil(sides[axis] / size - 1e-4)));
}

/** From the mesh's lowest corner, the cells whose centres are inside it. Each column counts the faces over its cells. */
export function voxelize(mesh: Mesh, size: number): Voxels {
  const dims = gridFor(mesh, size);
  const [nx, ny, nz] = dims;
  const { positions } = LocalFrame.aroundMesh(mesh).meshToLocal(mesh);
  const { min } = boundsOfMesh({ positions });
  // The odd shifts keep the columns off the edges of a mesh drawn on the grid.
  const local = positions.map((value, i) => (value - min[i % 3]) / size - 0.5 - [1.1e-6, 1.7e-6, 0.6e-6][i % 3]);
  const windings = new Int16Array(nx * ny * (nz + 1));
  for (let face = 0; face < mesh.triangles.length; face += 3) {
    const [a, b, c] = [0, 1, 2].map((k) => 3 * mesh.triangles[face + k]);
    const bound = (end: typeof Math.min, axis: number) => end(local[a + axis], local[b + axis], local[c + axis]);
    for (let j = Math.max(0, Math.ceil(bound(Math.min, 1))); j <= Math.min(ny - 1, bound(Math.max, 1)); j++) {
      for (let i = Math.max(0, Math.ceil(bound(Math.min, 0))); i <= Math.min(nx - 1, bound(Math.max, 0)); i++) {
        const weight = (p: number, q: number) =>
          (local[p] - i) * (local[q + 1] - j) - (local[p + 1] - j) * (local[q] - i);
        const [u, v, w] = [weight(b, c), weight(c, a), weight(a, b)];
        if (!((u > 0 && v > 0 && w > 0) || (u < 0 && v < 0 && w < 0))) continue;
        const above = Math.ceil((u * local[a + 2] + v * local[b + 2] + w * local[c + 2]) / (u + v + w));
        windings[i + nx * (j + ny * clamp(above, 0, nz))] -= Math.sign(u);
      }
    }
  }
  for (let at = nx * ny; at < windings.length; at++) windings[at] += windings[at - nx * ny];
  const isSolid = new Uint8Array(nx * ny * nz).map((_, at) => Number(windings[at] > 0));
  return new Voxels(dims, isSolid);
}
