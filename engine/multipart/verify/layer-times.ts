import type { HeightPyramid } from "./heights.js";
import type { Step } from "./replay.js";

/** The share of its time that a layer must get: slicer, planner and verifier each reckon it differently. Not tuned. */
const ALLOWANCE = 0.75;

/** Times each unbroken run of beads at one height, at the feed rates. */
export class LayerTimer {
  /** The shortest run at each height, from its first bead to its last. */
  private readonly shortest = new Map<number, number>();
  private z = Number.NaN;
  private seconds = 0;
  private secondsAtLastBead = 0;

  /** If this step starts a new run right on top of the last, gives that one's height and time. */
  step(step: Step, heights?: HeightPyramid): { z: number; seconds: number } | undefined {
    const { fromX, fromY, fromZ, toX, toY, toZ } = step;
    let builtOn: { z: number; seconds: number } | undefined;
    if (step.laid > 0 && toZ !== this.z) {
      this.shortest.set(this.z, Math.min(this.secondsAtLastBead, this.shortest.get(this.z) ?? Infinity));
      if (toZ > this.z && heights?.at(fromX, fromY) === Math.fround(this.z))
        builtOn = { z: this.z, seconds: this.seconds };
      this.z = toZ;
      this.seconds = 0;
    }
    this.seconds += (60 * Math.sqrt((toX - fromX) ** 2 + (toY - fromY) ** 2 + (toZ - fromZ) ** 2)) / step.feed;
    if (step.laid > 0) this.secondsAtLastBead = this.seconds;
    return builtOn;
  }

  /** Whether a run of the output had less time than the minimum, and less than it had in this input. */
  isHurried({ z, seconds }: { z: number; seconds: number }, minLayerTime: number): boolean {
    return seconds < ALLOWANCE * Math.min(minLayerTime, this.shortest.get(z) ?? 0);
  }
}
