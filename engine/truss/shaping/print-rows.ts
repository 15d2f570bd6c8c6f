import { largest, range, smallest } from "../../core/lists.js";
import { AXES, dot, normalize, scale, subtract, UP } from "../../geometry/vector.js";
import { overhangWithGradient } from "../gradients.js";
import type { TiltLimits } from "../printing/tilts.js";
import { directionIn, type ZoneIndex } from "../printing/zones.js";
import { type Growth, growthOf } from "./growth.js";
import { lengthOfStrut, type TrussModel, type TrussStrut, type ZonePlan, zonesOf } from "./iterate.js";
import { difference, type SplitVariable, type StepProgram, type Term } from "./step-program.js";

/** In radians. Steps close in on a limit from outside, so they aim a hair inside it. */
const LIMIT_MARGIN = 2e-8;
/** A zone may shrink to this share of the mean on its axis (Eq. 10). */
const THINNEST_ZONE = 0.3;
/** Radians of tilt that a step may take for each unit of length that a joint may move. Not tuned. */
const TILT_PER_LENGTH = 0.4;

/** The build directions' part of Eq. 11, about the present zones. */
export class PrintRows {
  private readonly zones;
  /** By zone layer, axis, and column or row. */
  private readonly tilts: SplitVariable[][][];
  /** By axis and index. The outer ones stay. */
  private readonly boundaries: SplitVariable[][];
  private readonly tiltStep: number;

  constructor(
    private readonly program: StepProgram,
    private readonly plan: ZonePlan,
    private readonly limits: TiltLimits,
    private readonly moveLimit: number,
    { problem, movesNodes }: TrussModel,
  ) {
    this.zones = zonesOf(plan);
    this.tiltStep = limits.maxTilt > 0 ? TILT_PER_LENGTH * moveLimit : 0;
    this.tilts = plan.tilts.map((layer) =>
      layer.map((angles, axis) => {
        const tiltStep = problem.space.isFlat(axis) ? 0 : this.tiltStep;
        return angles.map(() => program.addChange(-tiltStep, tiltStep));
      }),
    );
    this.boundaries = plan.boundaries.map((places) =>
      places.map((_, i) =>
        movesNodes && i > 0 && i < places.length - 1 ? program.addChange(-moveLimit, moveLimit) : [],
      ),
    );
    for (const [axis, places] of plan.boundaries.entries()) {
      const thinnest = (THINNEST_ZONE * (places[places.length - 1] - places[0])) / (places.length - 1);
      for (const i of range(places.length - 1)) {
        const room = Math.max(0, places[i + 1] - places[i] - thinnest);
        program.atMost(room, difference(this.boundaries[axis][i], this.boundaries[axis][i + 1]));
      }
    }
    if (this.tiltStep > 0) for (const k of plan.tilts.keys()) this.limitTilts(k);
  }

  /**
   * Adds a strut's overhang as a penalty of `weight` per radian and volume (Eq. 8). Gives its present excess, which its
   * area is charged for.
   */
  addStrut(strut: TrussStrut, weight: number, leastVolume: number): number {
    const { program, plan, limits, moveLimit } = this;
    const [from, to] = strut.ends;
    const growth = growthOf(from.at, to.at, this.zones);
    const span = scale(subtract(to.at, from.at), growth.sense);
    const length = lengthOfStrut(strut);
    const slack = program.addVariable(weight * Math.max(strut.area * length, leastVolume));
    for (const [i, j, k] of growth.zones) {
      const { angle, bySpan, byTilts } = overhangWithGradient(span, plan.tilts[k][0][i], plan.tilts[k][1][j]);
      const room = limits.maxOverhang - LIMIT_MARGIN - angle;
      if (room > 2 * this.tiltStep + (4 * moveLimit) / length) continue;
      const tilting = this.tiltTerms([i, j, k], byTilts);
      program.atMost(room, [...program.spanTerms(strut, scale(bySpan, growth.sense)), ...tilting], slack);
    }
    this.keepInZones(strut, growth);
    return Math.max(0, growth.overhang - limits.maxOverhang);
  }

  apply(values: Float64Array): void {
    const { program, plan } = this;
    const moved = (now: number[], changes: SplitVariable[]) =>
      now.map((value, i) => value + program.read(changes[i], values));
    plan.tilts = plan.tilts.map(([x, y], k) => [moved(x, this.tilts[k][0]), moved(y, this.tilts[k][1])]);
    for (const axis of AXES) plan.boundaries[axis] = moved(plan.boundaries[axis], this.boundaries[axis]);
  }

  /** `gradient` times the change of a zone's two tilts. */
  private tiltTerms(zone: ZoneIndex, gradient: number[]): Term[] {
    return gradient.map((factor, axis) => [this.tilts[zone[2]][axis][zone[axis]], factor]);
  }

  /** Eq. 9, but only against the zones that could not print this strut. */
  private keepInZones(strut: TrussStrut, { zones, sense, overhang }: Growth): void {
    const { program, plan, limits, moveLimit } = this;
    const axisOfStrut = scale(normalize(subtract(strut.ends[1].at, strut.ends[0].at)), sense);
    const worstAllowed = Math.cos(Math.max(overhang, limits.maxOverhang));
    for (const axis of AXES) {
      const indices = zones.map((zone) => zone[axis]);
      for (const side of [-1, 1]) {
        const outermost = side < 0 ? smallest(indices) : largest(indices);
        const beyond = outermost + side;
        if (beyond < 0 || beyond > plan.boundaries[axis].length - 2) continue;
        const prints = (zone: ZoneIndex) =>
          dot(axisOfStrut, directionIn(this.zones, zone.with(axis, beyond) as ZoneIndex)) > worstAllowed;
        const wouldDescend = axis === 2 && axisOfStrut[2] < 0.05;
        if (!wouldDescend && zones.filter((zone) => zone[axis] === outermost).every(prints)) continue;
        const boundary = Math.max(outermost, beyond);
        for (const joint of strut.ends) {
          const room = Math.max(0, side * (plan.boundaries[axis][boundary] - joint.at[axis]));
          if (room > 2 * moveLimit) continue;
          program.atMost(room, difference(program.moveOf(joint, axis), this.boundaries[axis][boundary], side));
        }
      }
    }
  }

  /** Eq. 5 on concave turns, and the true tilt of each zone. */
  private limitTilts(k: number): void {
    const { program, limits, tiltStep } = this;
    const [angles, changes] = [this.plan.tilts[k], this.tilts[k]];
    for (const axis of [0, 1]) {
      for (let i = 1; i < angles[axis].length; i++) {
        const room = limits.maxTurn - angles[axis][i - 1] + angles[axis][i];
        if (room < 2 * tiltStep) program.atMost(Math.max(0, room), difference(changes[axis][i - 1], changes[axis][i]));
      }
    }
    for (const [i, x] of angles[0].entries()) {
      for (const [j, y] of angles[1].entries()) {
        const { angle, byTilts } = overhangWithGradient(UP, x, y);
        const room = limits.maxTilt - LIMIT_MARGIN - angle;
        if (room < 2 * tiltStep) program.atMost(room, this.tiltTerms([i, j, k], byTilts), program.addSlack());
      }
    }
  }
}
