import type { RotaryAxis, RotaryTable } from "../../../../schemas/machines.js";
import { add, degrees, lerp, radians, subtract, UP, type Vec3 } from "../../../geometry/vector.js";
import { turnAbout } from "./rotation.js";

/** Between a right-handed angle and the program's value, either way. */
export const signed = ({ isReversed }: RotaryAxis, angle: number): number => (isReversed ? -angle : angle);

/**
 * A plate that spins on a cradle that tilts. Angles are right-handed, in degrees. The room's frame is the plate's when both
 * are 0, and the tool stands upright in it.
 */
export class TiltingTable {
  private readonly tiltAxis: number;
  private readonly pivot: Vec3;
  private readonly errors: RotaryTable["errors"];

  constructor(table?: RotaryTable) {
    this.tiltAxis = table?.tiltsAbout === "y" ? 1 : 0;
    this.pivot = [0, 0, -(table?.height ?? 0)];
    this.errors = table?.errors.map(({ tilt, offset }) => ({ tilt: signed(table.tilt, tilt), offset })) ?? [];
    if (!this.errors.some(({ tilt }) => tilt === 0)) this.errors.push({ tilt: 0, offset: [0, 0, 0] });
    this.errors.sort((a, b) => a.tilt - b.tilt);
  }

  /** The spin that brings a direction upright by a positive tilt. Half a turn on, a negative tilt does. */
  spinFor([x, y]: Vec3): number {
    return degrees(this.tiltAxis === 0 ? Math.atan2(x, y) : Math.atan2(y, -x));
  }

  /** The tilt that brings a direction nearest to upright at this spin. */
  tiltFor(direction: Vec3, spin: number): number {
    const [x, y, z] = turnAbout(2, spin, direction);
    return degrees(Math.atan2(this.tiltAxis === 0 ? y : -x, z));
  }

  turnToRoom(vector: Vec3, tilt: number, spin: number): Vec3 {
    return turnAbout(this.tiltAxis, tilt, turnAbout(2, spin, vector));
  }

  turnToPlate(vector: Vec3, tilt: number, spin: number): Vec3 {
    return turnAbout(2, -spin, turnAbout(this.tiltAxis, -tilt, vector));
  }

  toolDirection(tilt: number, spin: number): Vec3 {
    return this.turnToPlate(UP, tilt, spin);
  }

  /** Where a point of the plate's frame really is, with the measured error. */
  toRoom(point: Vec3, tilt: number, spin: number): Vec3 {
    return add(add(this.turnToRoom(subtract(point, this.pivot), tilt, spin), this.pivot), this.errorAt(tilt));
  }

  toPlate(point: Vec3, tilt: number, spin: number): Vec3 {
    return add(this.turnToPlate(subtract(subtract(point, this.errorAt(tilt)), this.pivot), tilt, spin), this.pivot);
  }

  /** Linear between the measured tilts, and level beyond them. */
  errorAt(tilt: number): Vec3 {
    const { errors } = this;
    const next = errors.findIndex((error) => error.tilt > tilt);
    if (next <= 0) return errors[next === 0 ? 0 : errors.length - 1].offset;
    const [low, high] = [errors[next - 1], errors[next]];
    return lerp(low.offset, high.offset, (tilt - low.tilt) / (high.tilt - low.tilt));
  }

  /** The highest in the room that a cylinder standing on the plate gets, at any spin and between two tilts. */
  sweptHeight(radius: number, height: number, from: number, to: number): number {
    const steps = Math.ceil(Math.abs(to - from)) + 1;
    let highest = -Infinity;
    for (let step = 0; step <= steps; step++) {
      const tilt = from + ((to - from) * step) / steps;
      const [cos, sin] = [Math.cos(radians(tilt)), Math.abs(Math.sin(radians(tilt)))];
      const ends = [0, height].map((z) => (z - this.pivot[2]) * cos);
      highest = Math.max(highest, this.pivot[2] + Math.max(...ends) + radius * sin + this.errorAt(tilt)[2]);
    }
    return highest;
  }
}
