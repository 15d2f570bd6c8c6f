import type { Tier } from "../../../schemas/machines.js";
import { type Attempt, Failure } from "../../core/attempt.js";
import { HeightPyramid, type PlanBox } from "./heights.js";
import { digestPlace } from "./ledger.js";
import type { Step } from "./replay.js";

/** In mm. Less than this is rounding. */
export const CONTACT_TOLERANCE = 0.005;
/** In mm. How far around a step we look for open room, which then clears the next steps at no cost. Not tuned. */
const LOOKS_AROUND = [8, 1];

/** Follows a print, and lists the steps in which the head touches what has been laid. */
export class ContactWatch {
  readonly found: { line: number; place: number; what: string }[] = [];
  readonly heights: HeightPyramid;
  /** Material may lie this far from a point that was recorded. */
  private readonly spread: number;
  /** With the nozzle anywhere in here, at `z` or higher, the head is known to be clear. */
  private room = { left: 0, front: 0, right: -1, back: -1, z: Infinity };

  constructor(
    private readonly tiers: Tier[],
    area: PlanBox,
    lineWidth: number,
  ) {
    this.heights = new HeightPyramid(area);
    this.spread = lineWidth / 2 + this.heights.cell / 2;
  }

  step(step: Step): void {
    const fault = this.faultOf(step);
    if (fault) this.found.push({ line: step.line, place: digestPlace(step, 3), what: fault.reason });
    if (step.laid > 0) this.lay(step);
  }

  private faultOf(step: Step): Attempt<undefined> {
    const { fromX, fromY, fromZ, toX, toY, toZ } = step;
    const z = Math.min(fromZ, toZ);
    if (this.heights.peak <= z + CONTACT_TOLERANCE) return undefined;
    const left = Math.min(fromX, toX);
    const right = Math.max(fromX, toX);
    const front = Math.min(fromY, toY);
    const back = Math.max(fromY, toY);
    const { room } = this;
    if (z >= room.z && left >= room.left && right <= room.right && front >= room.front && back <= room.back)
      return undefined;
    for (const pad of LOOKS_AROUND) {
      const around = { left: left - pad, front: front - pad, right: right + pad, back: back + pad, z };
      if (this.blockedTier(around, 0, 0, z)) continue;
      this.room = around;
      return undefined;
    }
    const start = { left: fromX, front: fromY, right: fromX, back: fromY };
    const tier = this.blockedTier(start, toX - fromX, toY - fromY, fromZ, toZ - fromZ);
    if (!tier) return undefined;
    if (step.laid > 0 && this.heights.at(toX, toY) > toZ + CONTACT_TOLERANCE)
      return new Failure("a bead is laid after one that should rest on it");
    return new Failure(`${tier.above > 0 ? `the head's tier at ${tier.above} mm` : "the nozzle"} runs into the print`);
  }

  /** The tier that touches material if the nozzle, from anywhere in a rectangle at a height, moves by (dx, dy, rise). */
  blockedTier(nozzle: PlanBox, dx: number, dy: number, z: number, rise = 0): Tier | undefined {
    const { spread } = this;
    return this.tiers.find(({ above, min, max }) =>
      this.heights.blocks({
        left: nozzle.left + min[0] - spread,
        front: nozzle.front + min[1] - spread,
        right: nozzle.right + max[0] + spread,
        back: nozzle.back + max[1] + spread,
        dx,
        dy,
        low: z + above + CONTACT_TOLERANCE,
        rise,
      }),
    );
  }

  private lay({ fromX, fromY, fromZ, toX, toY, toZ }: Step): void {
    const samples = Math.ceil(Math.max(Math.abs(toX - fromX), Math.abs(toY - fromY)) / this.heights.cell) || 1;
    for (let i = 0; i <= samples; i++) {
      const share = i / samples;
      this.heights.raise(fromX + share * (toX - fromX), fromY + share * (toY - fromY), fromZ + share * (toZ - fromZ));
    }
    this.room.z = Math.max(this.room.z, fromZ, toZ);
  }
}
