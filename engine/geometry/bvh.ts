import { countUpTo } from "../core/lists.js";
import { boundsOfMesh } from "./mesh.js";
import type { Vec3 } from "./vector.js";

/** Tuned on meshes and toolpaths: from 4 to 8 makes little difference. */
const THINGS_PER_LEAF = 4;
/** Of a Morton code, so that three axes fit in 32 bits. */
const BITS_PER_AXIS = 10;
/** A point's box grows by this share of its distance from the origin, which covers the rounding to float32. */
const ROUNDING = 1e-6;

export interface SearchRegion {
  /** Of the box whose lowest and then highest x, y and z start at `at`. It may be true wrongly, but never false. */
  mayMeet(boxes: Float32Array, at: number): boolean;
}

/** A bounding volume hierarchy over numbered things. A search can pass over all from a given number on. */
export class Bvh {
  /** The things in the order of the leaves. */
  private readonly order: Uint32Array;
  /** Each node's stretch of `order`, and its second child; the first is the next node. A leaf has 0 there. */
  private readonly starts: Uint32Array;
  private readonly ends: Uint32Array;
  private readonly seconds: Uint32Array;
  private readonly earliest: Uint32Array;
  private readonly nodes: Float32Array;
  private size = 0;

  /** Each thing has `width` numbers in `boxes`: its box, and then any further boxes that each node should enclose. */
  constructor(
    private readonly boxes: Float32Array,
    private readonly width = 6,
  ) {
    const { order, codes } = alongMortonCurve(boxes, width);
    this.order = order;
    // Pages that are never written cost no memory.
    [this.starts, this.ends, this.seconds] = [0, 1, 2].map(() => new Uint32Array(2 * order.length + 1));
    this.split(codes, 0, order.length);
    this.earliest = new Uint32Array(this.size).fill(order.length);
    this.nodes = new Float32Array(width * this.size).map((_, k) => (k % 6 < 3 ? Infinity : -Infinity));
    for (let node = this.size - 1; node >= 0; node--) {
      const second = this.seconds[node];
      if (second) for (const child of [node + 1, second]) this.enclose(node, this.nodes, child, this.earliest[child]);
      else for (let m = this.starts[node]; m < this.ends[node]; m++) this.enclose(node, boxes, order[m], order[m]);
    }
  }

  static ofPoints(points: Vec3[]): Bvh {
    const boxes = new Float32Array(6 * points.length).map((_, k) => {
      const value = points[Math.floor(k / 6)][k % 3];
      return value + (k % 6 < 3 ? -ROUNDING : ROUNDING) * Math.abs(value);
    });
    return new Bvh(boxes);
  }

  /** A thing before `end` whose box may meet the region, and of which `isIt` is true; or -1. */
  find(region: SearchRegion, end: number, isIt: (thing: number) => boolean, node = 0): number {
    if (this.earliest[node] >= end || !region.mayMeet(this.nodes, this.width * node)) return -1;
    if (this.seconds[node]) {
      const found = this.find(region, end, isIt, node + 1);
      return found >= 0 ? found : this.find(region, end, isIt, this.seconds[node]);
    }
    for (let m = this.starts[node]; m < this.ends[node]; m++) {
      const thing = this.order[m];
      if (thing < end && region.mayMeet(this.boxes, this.width * thing) && isIt(thing)) return thing;
    }
    return -1;
  }

  /** Gives pairs of things whose boxes meet, until `visit` returns true. It passes over pairs of nodes that fail `matters`. */
  somePair(
    matters: (nodes: Float32Array, i: number, j: number) => boolean,
    visit: (a: number, b: number) => boolean,
  ): boolean {
    const { nodes, boxes, width, starts, ends, seconds, order } = this;
    const meet = (a: number, b: number): boolean => {
      if (!overlap(nodes, width * a, width * b) || !matters(nodes, width * a, width * b)) return false;
      if (a === b && seconds[a]) return meet(a + 1, a + 1) || meet(a + 1, seconds[a]) || meet(seconds[a], seconds[a]);
      if (seconds[a] && (!seconds[b] || ends[a] - starts[a] > ends[b] - starts[b]))
        return meet(a + 1, b) || meet(seconds[a], b);
      if (seconds[b]) return meet(a, b + 1) || meet(a, seconds[b]);
      for (let m = starts[a]; m < ends[a]; m++)
        for (let n = a === b ? m + 1 : starts[b]; n < ends[b]; n++)
          if (overlap(boxes, width * order[m], width * order[n]) && visit(order[m], order[n])) return true;
      return false;
    };
    return meet(0, 0);
  }

  /** Halves a stretch at the highest bit in which its codes differ. */
  private split(codes: Uint32Array, start: number, end: number): number {
    const node = this.size++;
    this.starts[node] = start;
    this.ends[node] = end;
    if (end - start <= THINGS_PER_LEAF) return node;
    const below = (1 << (31 - Math.clz32(codes[start] ^ codes[end - 1]))) - 1;
    const middle =
      codes[start] === codes[end - 1] ? (start + end) >>> 1 : countUpTo(codes, codes[start] | below, start, end);
    this.split(codes, start, middle);
    this.seconds[node] = this.split(codes, middle, end);
    return node;
  }

  private enclose(node: number, boxes: Float32Array, index: number, earliest: number): void {
    const { nodes, width } = this;
    this.earliest[node] = Math.min(this.earliest[node], earliest);
    for (let k = 0, to = width * node, from = width * index; k < width; k++, to++, from++)
      if (k % 6 < 3 ? boxes[from] < nodes[to] : boxes[from] > nodes[to]) nodes[to] = boxes[from];
  }
}

function overlap(boxes: Float32Array, i: number, j: number): boolean {
  for (let k = 0; k < 3; k++) if (boxes[i + k] > boxes[j + k + 3] || boxes[j + k] > boxes[i + k + 3]) return false;
  return true;
}

/** The things sorted by the interleaved bits of their centres, by a radix sort. */
function alongMortonCurve(boxes: Float32Array, width: number): { order: Uint32Array; codes: Uint32Array } {
  const count = boxes.length / width;
  const centres = new Float32Array(3 * count);
  for (let thing = 0; thing < count; thing++)
    for (let axis = 0, at = width * thing; axis < 3; axis++, at++)
      centres[3 * thing + axis] = (boxes[at] + boxes[at + 3]) / 2;
  const { min, max } = boundsOfMesh({ positions: centres });
  const cells = 2 ** BITS_PER_AXIS;
  const perCell = (cells - 1) / Math.max(...max.map((high, axis) => high - min[axis]));
  const spaced = new Uint32Array(cells);
  for (let cell = 1; cell < cells; cell++) spaced[cell] = (spaced[cell >> 1] << 3) | (cell & 1);
  let [order, codes, nextOrder, nextCodes] = [0, 1, 2, 3].map(() => new Uint32Array(count));
  for (let thing = 0; thing < count; thing++) {
    order[thing] = thing;
    for (let axis = 0; axis < 3; axis++)
      codes[thing] |= spaced[((centres[3 * thing + axis] - min[axis]) * perCell) | 0] << axis;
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
