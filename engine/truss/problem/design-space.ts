import { range } from "../../core/lists.js";
import { formatPoint } from "../../core/words.js";
import { type Body, BoxBody } from "../../geometry/body.js";
import type { Box } from "../../geometry/box.js";
import { LocalFrame } from "../../geometry/local-frame.js";
import { add, lerp, norm, perAxis, scale, type Vec3 } from "../../geometry/vector.js";

/**
 * The domain less its keep-outs. Members may lie on a surface, as long as there is room beside it: the mouth of
 * a hole that ends flush with the domain, and the wall between two keep-outs, are both closed to them.
 */
export class DesignSpace {
  private readonly probes: Vec3[];

  /** `bounds` is the domain's box, squeezed onto the plane of a planar problem. */
  constructor(
    readonly domain: Body,
    readonly keepOuts: readonly Body[],
    readonly bounds: Box,
    readonly tolerance: number,
    /** All of a problem's points are in this frame. */
    readonly frame = LocalFrame.WORLD,
  ) {
    const steps = range(27).map((i) => perAxis((axis) => (Math.floor(i / 3 ** axis) % 3) - 1));
    this.probes = steps
      .filter((step) => norm(step) > 0 && step.every((along, axis) => along === 0 || !this.isFlat(axis)))
      .map((step) => scale(step, 20 * tolerance));
  }

  /** A point as the user would write it. */
  describe(point: Vec3): string {
    return formatPoint(this.frame.toWorld(point));
  }

  isFlat(axis: number): boolean {
    return this.bounds.min[axis] === this.bounds.max[axis];
  }

  /** Every bar between two points of such a space lies in it. */
  get isPlainBox(): boolean {
    return this.domain instanceof BoxBody && this.keepOuts.length === 0;
  }

  allowsPoint(point: Vec3): boolean {
    if (this.domain.side(point, this.tolerance) === "outside") return false;
    const sides = this.keepOuts.map((body) => body.side(point, this.tolerance));
    if (sides.includes("inside")) return false;
    return !sides.includes("surface") || this.probes.some((probe) => this.isClear(add(point, probe)));
  }

  /** For a bar whose ends are allowed. */
  allowsBar(from: Vec3, to: Vec3): boolean {
    if (this.isPlainBox) return true;
    const cuts = [0, ...this.crossings(from, to), 1];
    return cuts
      .slice(1)
      .every((end, i) => end - cuts[i] < 1e-9 || this.allowsPoint(lerp(from, to, (cuts[i] + end) / 2)));
  }

  /** The shares of the way along a segment at which it may meet a surface, ascending. */
  crossings(from: Vec3, to: Vec3): number[] {
    const bodies = [this.domain, ...this.keepOuts];
    return bodies.flatMap((body) => body.crossings(from, to, this.tolerance)).sort((a, b) => a - b);
  }

  private isClear(point: Vec3): boolean {
    const isOutside = (body: Body) => body.side(point, this.tolerance) === "outside";
    return !isOutside(this.domain) && this.keepOuts.every(isOutside);
  }
}
