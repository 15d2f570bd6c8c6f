import { sum } from "../../core/lists.js";
import { add, normalize, subtract, type Vec3 } from "../../geometry/vector.js";
import { type Bead, lengthAlong, stepTo, vectorAt } from "../toolpath/columns.js";

/** Samples in a block. Tuned for speed on flat and curved toolpaths; it changes no verdict. */
export const BLOCK = 16;
/** Numbers for each sample in the cache: its tip from the origin, its normal, its height, and the side that it is on. */
export const FIELDS = 8;
/** The blocks whose samples are kept at hand: 16 MB, and a solid layer 300 mm square of beads 0.6 mm wide. */
const CACHED_BLOCKS = 2 ** 15;

/** One of the evenly spaced places at which a bead is judged. */
export interface Sample {
  index: number;
  tip: Vec3;
  normal: Vec3;
  /** The unit vector along the path. */
  heading: Vec3;
  height: number;
  /** Its share of the bead's length. */
  length: number;
}

/**
 * The samples of all beads, at most half a line width apart, and numbered in print order. There are many for each point
 * of a toolpath, so they are not stored, but made again by blocks. Each bead starts a block, which leaves some numbers unused.
 */
export class Samples {
  /** The number of each bead's first sample, and then one that is past all. */
  readonly starts = [0];
  readonly blockCount: number;
  /** Float32 holds distances from a point of the part finely enough, wherever the part stands. */
  readonly origin: Vec3;
  readonly cache: Float32Array;
  private readonly cached: Int32Array;
  /** For each bead. */
  readonly counts: number[];
  readonly lengths: number[];
  /** For each block: its bead, and the side of that in which it starts, with the length before that side. */
  private readonly owners: Uint32Array;
  private readonly sides: Uint32Array;
  private readonly passed: Float64Array;

  constructor(
    private readonly beads: Bead[],
    lineWidth: number,
  ) {
    this.origin = vectorAt(beads[0].tips, 0);
    this.lengths = beads.map(lengthAlong);
    this.counts = this.lengths.map((length) => Math.floor((2 * length) / lineWidth) + 1);
    this.blockCount = sum(this.counts.map((count) => Math.ceil(count / BLOCK)));
    this.cached = new Int32Array(Math.min(this.blockCount, CACHED_BLOCKS)).fill(-1);
    this.cache = new Float32Array(FIELDS * BLOCK * this.cached.length);
    [this.owners, this.sides] = [0, 1].map(() => new Uint32Array(this.blockCount));
    this.passed = new Float64Array(this.blockCount);
    let block = 0;
    for (const [bead, { tips }] of beads.entries()) {
      let [side, passed] = [1, 0];
      for (let first = 0; first < this.counts[bead]; first += BLOCK, block++) {
        const along = (first * this.lengths[bead]) / this.counts[bead];
        while (passed + stepTo(tips, side) < along && 3 * (side + 1) < tips.length) passed += stepTo(tips, side++);
        [this.owners[block], this.sides[block], this.passed[block]] = [bead, side, passed];
      }
      this.starts.push(BLOCK * block);
    }
  }

  at(index: number): Sample {
    const { cache } = this;
    const [at, bead] = [this.load(index), this.owners[(index / BLOCK) | 0]];
    const { tips } = this.beads[bead];
    return {
      index,
      tip: add(this.cachedAt(at), this.origin),
      normal: this.cachedAt(at + 3),
      heading: normalize(subtract(vectorAt(tips, cache[at + 7]), vectorAt(tips, cache[at + 7] - 1))),
      height: cache[at + 6],
      length: this.lengths[bead] / this.counts[bead],
    };
  }

  /** Each row of a bead's samples that pass a test. */
  runsIn(bead: number, test: (index: number) => boolean): Sample[][] {
    const runs: Sample[][] = [];
    for (let index = this.starts[bead], end = index + this.counts[bead], last = -2; index < end; index++) {
      if (!test(index)) continue;
      if (last < index - 1) runs.push([]);
      runs[runs.length - 1].push(this.at(index));
      last = index;
    }
    return runs;
  }

  /** The number that is past a block's last sample. */
  endOf(block: number): number {
    const bead = this.owners[block];
    return Math.min(BLOCK * (block + 1), this.starts[bead] + this.counts[bead]);
  }

  /** Where in the cache a sample is. It stays there until another block is asked for. */
  load(index: number): number {
    const block = (index / BLOCK) | 0;
    if (this.cached[block % CACHED_BLOCKS] !== block) this.make(block);
    return FIELDS * (index % (BLOCK * CACHED_BLOCKS));
  }

  cachedAt(at: number): Vec3 {
    return [this.cache[at], this.cache[at + 1], this.cache[at + 2]];
  }

  private make(block: number): void {
    const { cache, origin } = this;
    const bead = this.owners[block];
    const { tips, normals, heights } = this.beads[bead];
    const spacing = this.lengths[bead] / this.counts[bead];
    let side = this.sides[block];
    let passed = this.passed[block];
    let span = stepTo(tips, side);
    this.cached[block % CACHED_BLOCKS] = block;
    for (
      let index = BLOCK * block, end = this.endOf(block), at = this.load(index);
      index < end;
      index++, at += FIELDS
    ) {
      const along = (index - this.starts[bead] + 0.5) * spacing;
      while (passed + span < along && side < heights.length - 1) {
        passed += span;
        span = stepTo(tips, ++side);
      }
      const share = (along - passed) / span || 0;
      for (let axis = 0, to = 3 * side; axis < 3; axis++, to++) {
        cache[at + axis] = tips[to - 3] + share * (tips[to] - tips[to - 3]) - origin[axis];
        cache[at + 3 + axis] = normals[to - 3] + share * (normals[to] - normals[to - 3]);
      }
      const size = Math.sqrt(cache[at + 3] ** 2 + cache[at + 4] ** 2 + cache[at + 5] ** 2);
      if (size !== 1) for (let axis = 3; axis < 6; axis++) cache[at + axis] /= size;
      cache[at + 6] = heights[side - 1] + share * (heights[side] - heights[side - 1]);
      cache[at + 7] = side;
    }
  }
}
