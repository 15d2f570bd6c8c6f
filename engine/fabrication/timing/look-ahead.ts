import { rampSeconds } from "./ramps.js";

/** In the axis's own unit, mm or degrees, and seconds. */
export interface AxisLimits {
  maxSpeed: number;
  maxAcceleration: number;
  /** The change of its speed that needs no ramp. */
  jerk?: number;
}

export interface LookAheadOptions {
  /** Told each move's and each wait's time, in their order, once it is known. */
  onTimed?(id: number, seconds: number): void;
  /**
   * For a controller that rounds corners, in place of taking them by the axes' jerk: how far before a corner it may leave the
   * line. `bend` is the distance between the two unit directions.
   */
  blendLength?(bend: number): number;
}

/** In moves. The machine is taken to stop after this many, which bounds the memory. Not tuned. */
const QUEUE_LENGTH = 4096;

/** Times straight moves as a controller plans them: trapezoid ramps, as fast as the corners and stops ahead allow. */
export class LookAhead {
  /** Of all up to the last stop. */
  seconds = 0;
  private count = 0;
  private readonly id = new Uint32Array(QUEUE_LENGTH);
  private readonly length = new Float64Array(QUEUE_LENGTH);
  private readonly speed = new Float64Array(QUEUE_LENGTH);
  private readonly acceleration = new Float64Array(QUEUE_LENGTH);
  private readonly entry = new Float64Array(QUEUE_LENGTH + 1);
  /** Each axis's share of the last move, and how much that differs from the move before. */
  private readonly heading: Float64Array;
  private readonly change: Float64Array;

  /** The axes' limits are read at each move, so they may change on the way. */
  constructor(
    private readonly axes: AxisLimits[],
    private readonly options: LookAheadOptions = {},
  ) {
    this.heading = new Float64Array(axes.length);
    this.change = new Float64Array(axes.length);
  }

  /** `steps` has how far each axis goes. The speed and the acceleration are along `length`, which is above 0. */
  move(steps: ArrayLike<number>, length: number, speed: number, acceleration: number, id = 0): void {
    const { axes, heading, change, count: i } = this;
    for (let axis = 0; axis < axes.length; axis++) {
      const share = steps[axis] / length;
      change[axis] = Math.abs(share - heading[axis]);
      heading[axis] = share;
      speed = Math.min(speed, axes[axis].maxSpeed / Math.abs(share));
      acceleration = Math.min(acceleration, axes[axis].maxAcceleration / Math.abs(share));
    }
    this.id[i] = id;
    this.length[i] = length;
    this.speed[i] = speed;
    this.acceleration[i] = acceleration;
    this.entry[i] = i > 0 ? Math.min(speed, this.speed[i - 1], this.cornerSpeed(i)) : 0;
    if (++this.count === QUEUE_LENGTH) this.stop();
  }

  /** Stands still, as for a dwell or a retraction. */
  wait(seconds: number, id = 0): void {
    this.stop();
    this.record(id, seconds);
  }

  /** Brakes backward from the stop, then speeds up forward from the start. */
  stop(): void {
    const { count, length, acceleration, entry } = this;
    entry[count] = 0;
    for (let i = count - 1; i >= 0; i--) {
      entry[i] = Math.min(entry[i], Math.sqrt(entry[i + 1] ** 2 + 2 * acceleration[i] * length[i]));
    }
    for (let i = 0; i < count; i++) {
      entry[i + 1] = Math.min(entry[i + 1], Math.sqrt(entry[i] ** 2 + 2 * acceleration[i] * length[i]));
      this.record(this.id[i], rampSeconds(length[i], this.speed[i], acceleration[i], entry[i], entry[i + 1]));
    }
    this.count = 0;
  }

  /** At speed v, a corner changes an axis's speed by v × change: at once by jerk, or evenly over the length of a blend. */
  private cornerSpeed(i: number): number {
    const { axes, change, length } = this;
    const { blendLength } = this.options;
    let bend = 0;
    for (let axis = 0; axis < axes.length; axis++) bend += change[axis] ** 2;
    // A blend takes at most half of each move.
    const span = blendLength ? Math.min(2 * blendLength(Math.sqrt(bend)), length[i - 1], length[i]) : 0;
    let fastest = Infinity;
    for (let axis = 0; axis < axes.length; axis++) {
      if (change[axis] === 0) continue;
      const { maxAcceleration, jerk = 0 } = axes[axis];
      fastest = Math.min(
        fastest,
        blendLength ? Math.sqrt((maxAcceleration * span) / change[axis]) : jerk / change[axis],
      );
    }
    return fastest;
  }

  private record(id: number, seconds: number): void {
    this.seconds += seconds;
    this.options.onTimed?.(id, seconds);
  }
}
