import type { Tool } from "../../../../schemas/tools.js";
import { range } from "../../../core/lists.js";
import { rimDrop } from "../../../fabrication/clearance/tool-cone.js";
import {
  AXES,
  along,
  distance,
  dot,
  frameAround,
  lengthOf,
  lerp,
  normalize,
  perAxis,
  radians,
  scale,
  subtract,
  type Vec3,
} from "../../../geometry/vector.js";
import type { Bead } from "../beads.js";
import type { BeadSize } from "../layers/sheet.js";
import { PointTree } from "./point-tree.js";

const NEIGHBOURS = [0, 1, -1];
const SIDES = 6;

export interface Process extends BeadSize {
  maxOverhang: number;
  tool: Tool;
  plateHeight: number;
}

/** One of the evenly spaced places at which a bead is judged. */
export interface Sample {
  tip: Vec3;
  direction: Vec3;
  /** The unit vector along the path. */
  heading: Vec3;
  height: number;
  /** Its share of the bead's length. */
  length: number;
}

/** An earlier sample, and the way to it from the underside of a later one. */
export interface Under {
  index: number;
  offset: Vec3;
}

const sampleCount = (length: number, lineWidth: number): number => Math.floor((2 * length) / lineWidth) + 1;

export function samplesOf({ points, directions, heights }: Bead, lineWidth: number): Sample[] {
  const total = lengthOf(points);
  const count = sampleCount(total, lineWidth);
  const samples: Sample[] = [];
  let [to, passed, span] = [1, 0, distance(points[0], points[1])];
  let heading = normalize(subtract(points[1], points[0]));
  for (let i = 0; i < count; i++) {
    const run = ((i + 0.5) * total) / count;
    while (passed + span < run && to < points.length - 1) {
      passed += span;
      span = distance(points[to], points[++to]);
      heading = normalize(subtract(points[to], points[to - 1]));
    }
    const share = (run - passed) / span || 0;
    samples.push({
      tip: lerp(points[to - 1], points[to], share),
      direction: normalize(lerp(directions[to - 1], directions[to], share)),
      heading,
      height: heights[to - 1] + share * (heights[to] - heights[to - 1]),
      length: total / count,
    });
  }
  return samples;
}

/** The tops of all beads, as samples in print order. Each question is about the moment before the sample numbered `now`. */
export class Deposit {
  /** The number of each bead's first sample, and then the count of all. */
  readonly starts = [0];
  private readonly origin: Vec3;
  private readonly tree: PointTree;
  private readonly isLeftOut: Uint8Array;
  /** 1 for each sample that is in the tool's way like any other, but on which nothing can rest. */
  readonly isLoose: Uint8Array;
  /** Each sample's direction, in 127ths. */
  private readonly directions: Int8Array;
  /** The highest Z up to each sample, from the origin. */
  private readonly tops: Float32Array;
  /** What held the last sample often holds the next, or its neighbour does. */
  private lastHold = 0;
  private readonly isThere = (sample: number): boolean => !this.isLeftOut[sample];

  constructor(
    beads: Bead[],
    readonly process: Process,
  ) {
    const { starts } = this;
    for (const { points } of beads)
      starts.push(starts[starts.length - 1] + sampleCount(lengthOf(points), process.lineWidth));
    // Float32 holds distances from a point of the part finely enough, wherever the part stands.
    this.origin = beads[0].points[0];
    const points = new Float32Array(3 * starts[beads.length]);
    this.directions = new Int8Array(points.length);
    for (const [i, bead] of beads.entries()) {
      for (const [k, { tip, direction }] of samplesOf(bead, process.lineWidth).entries()) {
        const at = 3 * (starts[i] + k);
        for (const axis of AXES) {
          points[at + axis] = tip[axis] - this.origin[axis];
          this.directions[at + axis] = Math.round(127 * direction[axis]);
        }
      }
    }
    this.tree = new PointTree(points);
    this.isLeftOut = new Uint8Array(starts[beads.length]);
    this.isLoose = new Uint8Array(starts[beads.length]);
    this.tops = new Float32Array(starts[beads.length]);
    for (let i = 0; i < this.tops.length; i++)
      this.tops[i] = Math.max(points[3 * i + 2], i > 0 ? this.tops[i - 1] : -Infinity);
  }

  leaveOut(bead: number): void {
    this.isLeftOut.fill(1, this.starts[bead], this.starts[bead + 1]);
  }

  /** The Z of the highest material. */
  top(now: number): number {
    return now > 0 ? this.tops[now - 1] + this.origin[2] : this.process.plateHeight;
  }

  /** A bead rests on the plate, or on the top of an earlier and lower bead near its underside. */
  supports(sample: Sample, now: number): boolean {
    const { tip, direction, height } = sample;
    const { lineWidth, layerHeight, plateHeight } = this.process;
    const beneath = along(tip, direction, -height);
    const tilt = Math.sqrt(Math.max(0, 1 - direction[2] ** 2));
    if (beneath[2] - plateHeight < (layerHeight + lineWidth * tilt) / 2) return true;
    const reach = this.reachOf(sample);
    const centre = subtract(beneath, this.origin);
    const bears = (i: number) => !this.isLoose[i] && this.isLower(i, centre, sample);
    for (const step of NEIGHBOURS) {
      const i = this.lastHold + step;
      if (i < 0 || i >= now || this.tree.squaredGap(i, centre) >= reach * reach || !bears(i)) continue;
      this.lastHold = i;
      return true;
    }
    const hold = this.tree.inBall(centre, reach, now, bears);
    if (hold >= 0) this.lastHold = hold;
    return hold >= 0;
  }

  /** Near is as far as the overhang allows or half a width, with a quarter of a width between samples, and 30% more since beads lie in steps. */
  reachOf({ height }: Sample): number {
    const { lineWidth, maxOverhang } = this.process;
    const out = Math.max(height * Math.tan(radians(maxOverhang)), lineWidth / 2);
    return 1.3 * Math.sqrt(out ** 2 + (lineWidth / 4) ** 2);
  }

  /** All earlier and lower samples within `radius` of a sample's underside. */
  under(sample: Sample, radius: number, now: number): Under[] {
    const centre = subtract(along(sample.tip, sample.direction, -sample.height), this.origin);
    const found: Under[] = [];
    this.tree.inBall(centre, radius, now, (index) => {
      if (this.isLower(index, centre, sample)) found.push({ index, offset: subtract(this.pointAt(index), centre) });
      return false;
    });
    return found;
  }

  directionAt(i: number): Vec3 {
    return normalize(perAxis((axis) => this.directions[3 * i + axis]));
  }

  private pointAt(i: number): Vec3 {
    const { points } = this.tree;
    return [points[3 * i], points[3 * i + 1], points[3 * i + 2]];
  }

  /** `underside` is the sample's, from the origin. */
  private isLower(i: number, underside: Vec3, { direction, height }: Sample): boolean {
    const { points } = this.tree;
    const rise =
      (points[3 * i] - underside[0]) * direction[0] +
      (points[3 * i + 1] - underside[1]) * direction[1] +
      (points[3 * i + 2] - underside[2]) * direction[2];
    return rise < 0.7 * height && this.isThere(i);
  }

  /** Whether the tool's cone, drawn back by a layer height, meets the plate or a bead. */
  blocks(tip: Vec3, direction: Vec3, now: number): boolean {
    const { tool, layerHeight, plateHeight } = this.process;
    const lowest = Math.min(tip[2] + layerHeight * direction[2], tip[2] - rimDrop(tool, direction));
    if (lowest < plateHeight) return true;
    if (lowest >= this.top(now)) return false;
    const apex = subtract(along(tip, direction, layerHeight), this.origin);
    const spread = Math.tan(radians(tool.halfAngle));
    return this.tree.inCone(apex, direction, spread, tool.length - layerHeight, now, this.isThere) >= 0;
  }

  /** Whether beads of the layer below lie on every side of a sample, within `reach`. */
  surrounds({ tip, direction, height }: Sample, reach: number, now: number): boolean {
    const centre = subtract(along(tip, direction, -height), this.origin);
    const isBelow = (i: number) => Math.abs(dot(subtract(this.pointAt(i), centre), direction)) < height;
    const [first, second] = frameAround(direction);
    return range(SIDES).every((side) => {
      const angle = (2 * Math.PI * side) / SIDES;
      const heading = along(scale(first, Math.cos(angle)), second, Math.sin(angle));
      return this.tree.inCone(centre, heading, Math.tan(Math.PI / SIDES), reach, now, isBelow) >= 0;
    });
  }

  isNear(point: Vec3, radius: number, now: number): boolean {
    return (
      point[2] - radius < this.top(now) &&
      this.tree.inBall(subtract(point, this.origin), radius, now, this.isThere) >= 0
    );
  }
}
