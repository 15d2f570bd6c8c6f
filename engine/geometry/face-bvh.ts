import { boundsOfMesh, forEachNormal, type Mesh } from "./mesh.js";
import type { Vec3 } from "./vector.js";

/** Not tuned. */
const FACES_PER_LEAF = 4;
/** The lowest and highest x, y, z of a node's corners, and then of its unit normals. */
const NODE_FLOATS = 12;
/** Where the normals start among those. */
const NORMALS = 6;
/** Three times this fits a Morton code in 32 bits. */
const BITS_PER_AXIS = 10;

/**
 * A bounding volume hierarchy over a mesh's faces, for meeting the mesh with itself. Unlike `MeshBody`'s it knows which way the
 * faces of each box look, so that a smooth stretch can be passed over whole.
 */
export class FaceBvh {
  /** Faces in the order of the leaves. */
  private readonly order: Uint32Array;
  /** Each node's stretch of `order`, and its second child; the first is the next node. A leaf has 0 there. */
  private readonly starts: Uint32Array;
  private readonly ends: Uint32Array;
  private readonly seconds: Uint32Array;
  private readonly boxes: Float32Array;
  /** The box of each face, in the order of the leaves. */
  private readonly faceBoxes: Float32Array;
  private size = 0;

  /** The mesh must be near the origin. */
  constructor(private readonly mesh: Mesh) {
    const count = mesh.triangles.length / 3;
    const { order, codes } = alongMortonCurve(mesh);
    this.order = order;
    // Pages that are never written cost no memory.
    [this.starts, this.ends, this.seconds] = [0, 1, 2].map(() => new Uint32Array(2 * count));
    this.split(codes, 0, count);
    this.boxes = new Float32Array(NODE_FLOATS * this.size);
    this.faceBoxes = new Float32Array(6 * count);
    this.fitBoxes();
  }

  /**
   * Gives pairs of faces whose boxes may meet, until `visit` returns true. It leaves out pairs whose unit normals are
   * certain to be nearer than `spread`.
   */
  somePair(spread: number, visit: (a: number, b: number) => boolean): boolean {
    const { boxes, faceBoxes, starts, ends, seconds, order } = this;
    const meet = (a: number, b: number): boolean => {
      const i = NODE_FLOATS * a;
      const j = NODE_FLOATS * b;
      if (!overlap(boxes, i, j)) return false;
      let squared = 0;
      for (let k = NORMALS; k < NORMALS + 3; k++)
        squared += Math.max(boxes[i + k + 3] - boxes[j + k], boxes[j + k + 3] - boxes[i + k]) ** 2;
      if (squared < spread * spread) return false;
      if (a === b && seconds[a]) return meet(a + 1, a + 1) || meet(a + 1, seconds[a]) || meet(seconds[a], seconds[a]);
      if (seconds[a] && (!seconds[b] || ends[a] - starts[a] > ends[b] - starts[b]))
        return meet(a + 1, b) || meet(seconds[a], b);
      if (seconds[b]) return meet(a, b + 1) || meet(a, seconds[b]);
      for (let m = starts[a]; m < ends[a]; m++)
        for (let n = a === b ? m + 1 : starts[b]; n < ends[b]; n++)
          if (overlap(faceBoxes, 6 * m, 6 * n) && visit(order[m], order[n])) return true;
      return false;
    };
    return meet(0, 0);
  }

  /** Gives the faces whose boxes may be straight over a point. */
  forEachOver([x, y, z]: Vec3, visit: (face: number) => void): void {
    const { boxes, seconds } = this;
    // Rounding keeps order, so a point in a face's box is in its rounded box once it is rounded too.
    const [u, v, w] = [x, y, z].map(Math.fround);
    const enter = (node: number): void => {
      const i = NODE_FLOATS * node;
      if (u < boxes[i] || u > boxes[i + 3] || v < boxes[i + 1] || v > boxes[i + 4] || w > boxes[i + 5]) return;
      if (seconds[node]) {
        enter(node + 1);
        enter(seconds[node]);
      } else for (let m = this.starts[node]; m < this.ends[node]; m++) visit(this.order[m]);
    };
    enter(0);
  }

  /** Halves a stretch at the highest bit in which its codes differ. */
  private split(codes: Uint32Array, start: number, end: number): number {
    const node = this.size++;
    this.starts[node] = start;
    this.ends[node] = end;
    if (end - start <= FACES_PER_LEAF) return node;
    let middle = (start + end) >>> 1;
    if (codes[start] !== codes[end - 1]) {
      const bit = 1 << (31 - Math.clz32(codes[start] ^ codes[end - 1]));
      let low = start;
      for (middle = end - 1; middle - low > 1; ) {
        const probe = (low + middle) >>> 1;
        if (codes[probe] & bit) middle = probe;
        else low = probe;
      }
    }
    this.split(codes, start, middle);
    this.seconds[node] = this.split(codes, middle, end);
    return node;
  }

  private fitBoxes(): void {
    const { boxes, faceBoxes, seconds, order } = this;
    const { positions, triangles } = this.mesh;
    const normals = new Float32Array(triangles.length);
    forEachNormal(this.mesh, (x, y, z, face) => {
      const length = Math.sqrt(x * x + y * y + z * z) || 1;
      normals[3 * face] = x / length;
      normals[3 * face + 1] = y / length;
      normals[3 * face + 2] = z / length;
    });
    const widen = (at: number, value: number) => {
      if (value < boxes[at]) boxes[at] = value;
      if (value > boxes[at + 3]) boxes[at + 3] = value;
    };
    for (let node = this.size - 1; node >= 0; node--) {
      const i = NODE_FLOATS * node;
      if (seconds[node]) {
        const j = NODE_FLOATS * seconds[node];
        for (let k = 0; k < NODE_FLOATS; k++)
          boxes[i + k] = (k % 6 < 3 ? Math.min : Math.max)(boxes[i + NODE_FLOATS + k], boxes[j + k]);
        continue;
      }
      for (let k = 0; k < NODE_FLOATS; k++) boxes[i + k] = k % 6 < 3 ? Infinity : -Infinity;
      for (let m = this.starts[node]; m < this.ends[node]; m++) {
        const first = 3 * order[m];
        for (let axis = 0; axis < 3; axis++) {
          const a = positions[3 * triangles[first] + axis];
          const b = positions[3 * triangles[first + 1] + axis];
          const c = positions[3 * triangles[first + 2] + axis];
          faceBoxes[6 * m + axis] = Math.min(a, b, c);
          faceBoxes[6 * m + axis + 3] = Math.max(a, b, c);
          widen(i + axis, faceBoxes[6 * m + axis]);
          widen(i + axis, faceBoxes[6 * m + axis + 3]);
          widen(i + NORMALS + axis, normals[first + axis]);
        }
      }
    }
  }
}

function overlap(boxes: Float32Array, i: number, j: number): boolean {
  for (let k = 0; k < 3; k++) if (boxes[i + k] > boxes[j + k + 3] || boxes[j + k] > boxes[i + k + 3]) return false;
  return true;
}

/** The faces sorted by the interleaved bits of their centres, by a radix sort. */
function alongMortonCurve(mesh: Mesh): { order: Uint32Array; codes: Uint32Array } {
  const { positions: p, triangles: t } = mesh;
  const count = t.length / 3;
  const { min, max } = boundsOfMesh(mesh);
  const cells = 2 ** BITS_PER_AXIS;
  const perCell = (cells - 1) / Math.max(...max.map((high, axis) => high - min[axis]));
  const spaced = new Uint32Array(cells);
  for (let cell = 1; cell < cells; cell++) spaced[cell] = (spaced[cell >> 1] << 3) | (cell & 1);
  let [order, codes, nextOrder, nextCodes] = [0, 1, 2, 3].map(() => new Uint32Array(count));
  for (let face = 0; face < count; face++) {
    order[face] = face;
    for (let axis = 0; axis < 3; axis++) {
      const centre = (p[3 * t[3 * face] + axis] + p[3 * t[3 * face + 1] + axis] + p[3 * t[3 * face + 2] + axis]) / 3;
      codes[face] |= spaced[((centre - min[axis]) * perCell) | 0] << axis;
    }
  }
  for (let shift = 0; shift < 3 * BITS_PER_AXIS; shift += BITS_PER_AXIS) {
    const places = new Uint32Array(cells + 1);
    for (let i = 0; i < count; i++) places[((codes[i] >>> shift) & (cells - 1)) + 1]++;
    for (let cell = 0; cell < cells; cell++) places[cell + 1] += places[cell];
    for (let i = 0; i < count; i++) {
      const place = places[(codes[i] >>> shift) & (cells - 1)]++;
      nextOrder[place] = order[i];
      nextCodes[place] = codes[i];
    }
    [order, codes, nextOrder, nextCodes] = [nextOrder, nextCodes, order, codes];
  }
  return { order, codes };
}
