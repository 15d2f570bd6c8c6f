import { sum } from "../../core/lists.js";
import { normalize, subtract, type Vec3 } from "../../geometry/vector.js";
import { type Bead, lengthAlong, stepTo, vectorAt } from "../toolpath/columns.js";

/** Samples in a block. Tuned for speed on flat and curved toolpaths; it changes no verdict. */
export const BLOCK = 16;
/** The blocks whose samples are kept at hand: 12 MB, and a solid layer 300 mm square of beads 0.6 mm wide. */
const CACHED_BLOCKS = 2 ** 15;

/** One of the evenly spaced places at which a bead is judged. */
export interface Sample {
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
  /** For each sample at hand, its tip from the origin and then its normal. */
  readonly cache: Float32Array;
  private readonly cached: Int32Array;
  private readonly counts: number[];
  private readonly lengths: number[];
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
    this.cache = new Float32Array(6 * BLOCK * this.cached.length);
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

  ofBead(bead: number): Sample[] {
    const samples: Sample[] = [];
    for (let block = this.starts[bead] / BLOCK; block < this.starts[bead + 1] / BLOCK; block++)
      this.make(block, samples);
    return samples;
  }

  /** The number that is past a block's last sample. */
  endOf(block: number): number {
    const bead = this.owners[block];
    return Math.min(BLOCK * (block + 1), this.starts[bead] + this.counts[bead]);
  }

  /** Where in the cache a sample is. It stays there until another block is asked for. */
  load(sample: number): number {
    const block = Math.floor(sample / BLOCK);
    if (this.cached[block % CACHED_BLOCKS] !== block) this.make(block);
    return 6 * (sample % (BLOCK * CACHED_BLOCKS));
  }

  private make(block: number, samples?: Sample[]): void {
    const { cache, origin } = this;
    const bead = this.owners[block];
    const { tips, normals, heights } = this.beads[bead];
    const length = this.lengths[bead] / this.counts[bead];
    let side = this.sides[block];
    let passed = this.passed[block];
    let span = stepTo(tips, side);
    let heading: Vec3 | undefined;
    this.cached[block % CACHED_BLOCKS] = block;
    for (let sample = BLOCK * block, end = this.endOf(block), at = this.load(sample); sample < end; sample++, at += 6) {
      const along = (sample - this.starts[bead] + 0.5) * length;
      while (passed + span < along && side < heights.length - 1) {
        passed += span;
        span = stepTo(tips, ++side);
        heading = undefined;
      }
      const share = (along - passed) / span || 0;
      const [tip, normal] = [mixAt(tips, side, share), mixAt(normals, side, share)];
      const size = Math.sqrt(normal[0] ** 2 + normal[1] ** 2 + normal[2] ** 2);
      for (let axis = 0; axis < 3; axis++) {
        normal[axis] /= size;
        cache[at + axis] = tip[axis] - origin[axis];
        cache[at + 3 + axis] = normal[axis];
      }
      if (!samples) continue;
      heading ??= normalize(subtract(vectorAt(tips, side), vectorAt(tips, side - 1)));
      samples.push({
        tip,
        normal,
        heading,
        height: heights[side - 1] + share * (heights[side] - heights[side - 1]),
        length,
      });
    }
  }
}

/** A column's vector, a share of the way to a point from the one before. */
function mixAt(column: Float32Array | Float64Array, point: number, share: number): Vec3 {
  const at = 3 * point;
  return [
    column[at - 3] + share * (column[at] - column[at - 3]),
    column[at - 2] + share * (column[at + 1] - column[at - 2]),
    column[at - 1] + share * (column[at + 2] - column[at - 1]),
  ];
}
