import type { Vec3 } from "../../geometry/vector.js";

/** Things in a leaf. Tuned on flat and curved toolpaths: from 4 to 16 makes little difference. */
const LEAF = 8;
/** A box grows by this share of its distance from the origin, which covers the rounding to float32. */
const ROUNDING = 1e-6;

/** A part of space. A box is six numbers from `at` on: its centre, and half its sides. */
export interface SearchRegion {
  holds(x: number, y: number, z: number): boolean;
  /** It may be true of a box that it misses, but is never false of one that it meets. */
  mayMeet(boxes: Float32Array, at: number): boolean;
}

export class Sphere implements SearchRegion {
  constructor(
    private readonly centre: Vec3,
    private readonly radius: number,
  ) {}

  holds(x: number, y: number, z: number): boolean {
    const { centre, radius } = this;
    return (x - centre[0]) ** 2 + (y - centre[1]) ** 2 + (z - centre[2]) ** 2 < radius * radius;
  }

  mayMeet(boxes: Float32Array, at: number): boolean {
    return isWithin(this.radius, this.centre, boxes, at);
  }
}

/** Whether a box is within `reach` of a point along each axis. */
export const isWithin = (reach: number, point: Vec3, boxes: Float32Array, at: number): boolean =>
  Math.abs(point[2] - boxes[at + 2]) < boxes[at + 5] + reach &&
  Math.abs(point[1] - boxes[at + 1]) < boxes[at + 4] + reach &&
  Math.abs(point[0] - boxes[at]) < boxes[at + 3] + reach;

/** Things in the order of their making, in a k-d tree of their boxes that skips all from a given one on. */
export class BoxTree {
  private readonly order: Uint32Array;
  private readonly boxes: Float32Array;
  /** For each node, numbered as in a heap: its box, and its earliest thing. */
  private readonly nodes: Float32Array;
  private readonly earliest: Uint32Array;

  /** `pointsOf` gives points whose box holds a thing. */
  constructor(count: number, pointsOf: (thing: number) => Vec3[]) {
    this.order = new Uint32Array(count).map((_, i) => i);
    this.boxes = new Float32Array(6 * count);
    for (let thing = 0; thing < count; thing++) {
      const points = pointsOf(thing);
      for (let axis = 0; axis < 3; axis++) {
        let [low, high] = [Infinity, -Infinity];
        for (const point of points) [low, high] = [Math.min(low, point[axis]), Math.max(high, point[axis])];
        setSpan(this.boxes, 6 * thing + axis, low, high);
      }
    }
    const nodeCount = 2 ** (Math.ceil(Math.log2(Math.max(1, count / LEAF))) + 1);
    this.nodes = new Float32Array(6 * nodeCount);
    this.earliest = new Uint32Array(nodeCount).fill(2 ** 32 - 1);
    if (count > 0) this.build(1, 0, count);
  }

  /** A thing before `end` whose box may meet the region, and of which `isIt` is true; or -1. */
  find(region: SearchRegion, end: number, isIt: (thing: number) => boolean): number {
    return this.search(1, 0, this.order.length, region, Math.min(end, this.order.length), isIt);
  }

  private search(
    node: number,
    from: number,
    to: number,
    region: SearchRegion,
    end: number,
    isIt: (thing: number) => boolean,
  ): number {
    if (this.earliest[node] >= end || !region.mayMeet(this.nodes, 6 * node)) return -1;
    if (to - from <= LEAF) {
      for (let i = from; i < to; i++) {
        const thing = this.order[i];
        if (thing < end && region.mayMeet(this.boxes, 6 * thing) && isIt(thing)) return thing;
      }
      return -1;
    }
    const middle = (from + to) >>> 1;
    const found = this.search(2 * node, from, middle, region, end, isIt);
    return found >= 0 ? found : this.search(2 * node + 1, middle, to, region, end, isIt);
  }

  private build(node: number, from: number, to: number): void {
    const { order, boxes, nodes, earliest } = this;
    let longest = 0;
    let longestSpread = 0;
    for (let axis = 0; axis < 3; axis++) {
      let low = Infinity;
      let high = -Infinity;
      let widest = 0;
      for (let i = from; i < to; i++) {
        const at = 6 * order[i] + axis;
        low = Math.min(low, boxes[at] - boxes[at + 3]);
        high = Math.max(high, boxes[at] + boxes[at + 3]);
        widest = Math.max(widest, 2 * boxes[at + 3]);
      }
      setSpan(nodes, 6 * node + axis, low, high);
      // Splitting along an axis gains nothing once the things are as long as the node.
      if (high - low - widest > longestSpread) [longest, longestSpread] = [axis, high - low - widest];
    }
    if (to - from <= LEAF) {
      for (let i = from; i < to; i++) earliest[node] = Math.min(earliest[node], order[i]);
      return;
    }
    const middle = (from + to) >>> 1;
    this.select(from, to - 1, middle, longest);
    this.build(2 * node, from, middle);
    this.build(2 * node + 1, middle, to);
    earliest[node] = Math.min(earliest[2 * node], earliest[2 * node + 1]);
  }

  /** Puts the thing of a rank along an axis in its place, with the lower ones before it (Hoare 1961). */
  private select(first: number, last: number, rank: number, axis: number): void {
    const { order, boxes } = this;
    for (let [low, high] = [first, last]; low < high; ) {
      const pivot = boxes[6 * order[rank] + axis];
      let i = low;
      let j = high;
      while (i <= j) {
        while (boxes[6 * order[i] + axis] < pivot) i++;
        while (boxes[6 * order[j] + axis] > pivot) j--;
        if (i > j) break;
        const moved = order[i];
        order[i++] = order[j];
        order[j--] = moved;
      }
      if (j < rank) low = i;
      if (rank < i) high = j;
    }
  }
}

function setSpan(boxes: Float32Array, at: number, low: number, high: number): void {
  boxes[at] = (low + high) / 2;
  boxes[at + 3] = (high - low) / 2 + ROUNDING * (Math.abs(low) + Math.abs(high));
}
