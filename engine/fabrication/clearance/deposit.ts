import type { ToolpathFacts } from "../../../schemas/toolpath.js";
import { range } from "../../core/lists.js";
import { Bvh, type SearchRegion } from "../../geometry/bvh.js";
import { add, along, dot, frameAround, radians, scale, subtract, type Vec3 } from "../../geometry/vector.js";
import { type Bead, vectorAt } from "../toolpath/columns.js";
import { BLOCK, FIELDS, type Sample, Samples } from "./samples.js";
import { rimDrop, ToolCone } from "./tool-cone.js";

/** A bead may lean this many times as far as the overhang allows, since beads lie in steps. Not tuned on prints. */
const STEP_ALLOWANCE = 1.3;
/** In bead heights over a bead's underside: a top below this is of a lower layer, and one above is a neighbour's. Not tuned. */
const LOWER_LAYER = 0.7;
/** The sectors round a sample that must each hold a bead, for it to be surrounded. */
const SECTORS = 6;

/** A power of two: room for two solid layers that are each 360 line widths square. */
const CELLS = 2 ** 18;

/** What beads are judged by. */
export type DepositRules = Pick<ToolpathFacts, "lineWidth" | "layerHeight" | "maxOverhang" | "tool" | "plateHeight">;

/** An earlier sample, and the way to it from the underside of a later one. */
export interface Bearer {
  index: number;
  offset: Vec3;
  normal: Vec3;
}

/** The tops of all beads, as samples in print order. Each question is about the moment before the sample numbered `now`. */
export class Deposit {
  readonly samples: Samples;
  /** The samples that are in the tool's way like any other, but on which nothing can rest: a bit each, by block. */
  private readonly loose: Uint16Array;
  private readonly isLeftOut: Uint8Array;
  /** The highest Z up to the end of each block, from the origin. */
  private readonly tops: Float32Array;
  private readonly tree: Bvh;
  private readonly overhangSlope: number;
  /** The block that held the last sample often holds the next. */
  private lastHold = 0;
  /** Failing that, the block that was last laid in the cell under a sample usually does. Both only spare a search. */
  private readonly lastLaid = new Uint32Array(CELLS);
  private readonly sphere = new Sphere();
  private readonly isFirm: SampleTest = (index) => !this.isLoose(index);

  constructor(
    beads: Bead[],
    readonly process: DepositRules,
  ) {
    const samples = new Samples(beads, process.lineWidth);
    this.samples = samples;
    this.overhangSlope = Math.tan(radians(process.maxOverhang));
    this.loose = new Uint16Array(samples.blockCount);
    this.isLeftOut = new Uint8Array(samples.blockCount);
    this.tops = new Float32Array(samples.blockCount);
    const boxes = new Float32Array(6 * samples.blockCount).map((_, k) => (k % 6 < 3 ? Infinity : -Infinity));
    for (let block = 0; block < samples.blockCount; block++) {
      const first = samples.load(BLOCK * block);
      for (let at = first, end = first + FIELDS * (samples.endOf(block) - BLOCK * block); at < end; at += FIELDS) {
        for (let axis = 0, low = 6 * block; axis < 3; axis++, low++) {
          if (samples.cache[at + axis] < boxes[low]) boxes[low] = samples.cache[at + axis];
          if (samples.cache[at + axis] > boxes[low + 3]) boxes[low + 3] = samples.cache[at + axis];
        }
      }
      this.tops[block] = Math.max(boxes[6 * block + 5], block > 0 ? this.tops[block - 1] : -Infinity);
    }
    this.tree = new Bvh(boxes);
  }

  leaveOut(bead: number): void {
    const { starts } = this.samples;
    this.isLeftOut.fill(1, starts[bead] / BLOCK, starts[bead + 1] / BLOCK);
  }

  isLoose(sample: number): boolean {
    return (this.loose[(sample / BLOCK) | 0] & (1 << (sample % BLOCK))) !== 0;
  }

  setLoose(sample: number, isLoose: boolean): void {
    if (isLoose !== this.isLoose(sample)) this.loose[(sample / BLOCK) | 0] ^= 1 << (sample % BLOCK);
  }

  /** The Z of the highest material. Within a bead, it may count the next few samples too. */
  top(now: number): number {
    return now > 0 ? this.tops[((now - 1) / BLOCK) | 0] + this.samples.origin[2] : this.process.plateHeight;
  }

  /** A sample rests on the plate, or on the top of an earlier and lower bead near its underside. */
  supports(index: number): boolean {
    const { lineWidth, layerHeight, plateHeight } = this.process;
    const { samples, sphere } = this;
    const at = samples.load(index);
    sphere.moveUnder(samples.cache, at, this.reachOf(samples.cache[at + 6]));
    const tilt = Math.sqrt(Math.max(0, 1 - sphere.normal[2] ** 2));
    this.lastLaid[this.cellOf(samples.cache, at)] = index / BLOCK;
    if (sphere.centre[2] + samples.origin[2] - plateHeight < (layerHeight + lineWidth * tilt) / 2) return true;
    if (this.someInBlock(this.lastHold, sphere, index, this.isFirm)) return true;
    const likely = this.lastLaid[this.cellOf(sphere.centre, 0)];
    const hold = this.someInBlock(likely, sphere, index, this.isFirm) ? likely : this.find(sphere, index, this.isFirm);
    if (hold >= 0) this.lastHold = hold;
    return hold >= 0;
  }

  /** Near is as far as the overhang allows or half a width, with a quarter of a width along the bead to the nearest sample. */
  reachOf(height: number): number {
    const { lineWidth } = this.process;
    const out = Math.max(height * this.overhangSlope, lineWidth / 2);
    return STEP_ALLOWANCE * Math.sqrt(out ** 2 + (lineWidth / 4) ** 2);
  }

  /** All earlier and lower samples within `radius` of a sample's underside. */
  under(sample: number, radius: number): Bearer[] {
    const { samples, sphere } = this;
    sphere.moveUnder(samples.cache, samples.load(sample), radius);
    const found: Bearer[] = [];
    this.find(sphere, sample, (index, at) => {
      found.push({
        index,
        offset: subtract(samples.cachedAt(at), vectorAt(sphere.centre, 0)),
        normal: samples.cachedAt(at + 3),
      });
      return false;
    });
    return found;
  }

  /** Whether the tool is blocked at a sample, if it stands along the normal. */
  blocksAt(index: number): boolean {
    const { samples } = this;
    const at = samples.load(index);
    // Most samples are in flat layers, under an upright tool that is over the plate and all that is laid.
    const [z, isUpright] = [samples.cache[at + 2], samples.cache[at + 5] === 1];
    if (isUpright && z >= this.tops[(index / BLOCK) | 0] && z + samples.origin[2] > this.process.plateHeight)
      return false;
    return this.blocks(add(samples.cachedAt(at), samples.origin), samples.cachedAt(at + 3), index);
  }

  /** Whether the tool's cone, drawn back by a layer height, meets the plate or a bead. */
  blocks(tip: Vec3, toolAxis: Vec3, now: number): boolean {
    const { tool, layerHeight, plateHeight } = this.process;
    const lowest = Math.min(tip[2] + layerHeight * toolAxis[2], tip[2] - rimDrop(tool, toolAxis));
    if (lowest < plateHeight) return true;
    if (lowest >= this.top(now)) return false;
    return this.find(new ToolCone(tool, subtract(tip, this.samples.origin), toolAxis, layerHeight), now) >= 0;
  }

  /** Whether beads of the layer below lie on every side of a sample, within `reach`. */
  surrounds(sample: Sample, reach: number): boolean {
    const centre = subtract(along(sample.tip, sample.normal, -sample.height), this.samples.origin);
    const isBelow = (_: number, at: number) =>
      Math.abs(dot(subtract(this.samples.cachedAt(at), centre), sample.normal)) < sample.height;
    const [first, second] = frameAround(sample.normal);
    return range(SECTORS).every((sector) => {
      const angle = (2 * Math.PI * sector) / SECTORS;
      const heading = along(scale(first, Math.cos(angle)), second, Math.sin(angle));
      return (
        this.find(new ToolCone({ halfAngle: 180 / SECTORS, length: reach }, centre, heading), sample.index, isBelow) >=
        0
      );
    });
  }

  isNear(point: Vec3, radius: number, now: number): boolean {
    if (point[2] - radius >= this.top(now)) return false;
    this.sphere.moveTo(subtract(point, this.samples.origin), radius);
    return this.find(this.sphere, now) >= 0;
  }

  /** A cell is a bead wide and high. Far cells may share a number. */
  private cellOf(points: Float32Array | Float64Array, at: number): number {
    const { lineWidth, layerHeight } = this.process;
    const column = Math.floor(points[at] / lineWidth) + 521 * Math.floor(points[at + 1] / lineWidth);
    return (column + 100_003 * Math.floor(points[at + 2] / layerHeight + 0.5)) & (CELLS - 1);
  }

  /** A block with a sample that is in a region and counts, or -1. */
  private find(region: Sphere | ToolCone, now: number, counts: SampleTest = () => true): number {
    return this.tree.find(region, Math.ceil(now / BLOCK), (block) => this.someInBlock(block, region, now, counts));
  }

  private someInBlock(block: number, region: Sphere | ToolCone, now: number, counts: SampleTest): boolean {
    if (this.isLeftOut[block]) return false;
    const { samples } = this;
    const { cache } = samples;
    const end = Math.min(now, samples.endOf(block));
    for (let index = BLOCK * block, at = samples.load(index); index < end; index++, at += FIELDS)
      if (region.holds(cache[at], cache[at + 1], cache[at + 2]) && counts(index, at)) return true;
    return false;
  }
}

/** Given a sample's number, and its place in the cache. */
type SampleTest = (index: number, at: number) => boolean;

/** A search round a point, or round a sample's underside and then only in lower layers. One serves all, for speed. */
class Sphere implements SearchRegion {
  readonly centre = new Float64Array(3);
  readonly normal = new Float64Array(3);
  private radius = 0;
  /** Along the normal. */
  private highest = 0;

  moveTo(centre: Vec3, radius: number): void {
    this.centre.set(centre);
    [this.radius, this.highest] = [radius, Infinity];
  }

  moveUnder(cache: Float32Array, at: number, radius: number): void {
    const height = cache[at + 6];
    for (let axis = 0; axis < 3; axis++) {
      this.normal[axis] = cache[at + 3 + axis];
      this.centre[axis] = cache[at + axis] - height * cache[at + 3 + axis];
    }
    this.radius = radius;
    this.highest = LOWER_LAYER * height;
  }

  holds(x: number, y: number, z: number): boolean {
    const { centre, normal } = this;
    const dx = x - centre[0];
    const dy = y - centre[1];
    const dz = z - centre[2];
    return (
      dx * dx + dy * dy + dz * dz < this.radius ** 2 && dx * normal[0] + dy * normal[1] + dz * normal[2] < this.highest
    );
  }

  mayMeet(boxes: Float32Array, at: number): boolean {
    const { centre, radius } = this;
    for (let axis = 2; axis >= 0; axis--)
      if (centre[axis] + radius < boxes[at + axis] || centre[axis] - radius > boxes[at + 3 + axis]) return false;
    return true;
  }
}
