import type { PostResult } from "../../../schemas/post.js";
import { Failure } from "../../core/attempt.js";
import { internalError } from "../../core/errors.js";
import { formatNumber } from "../../core/words.js";
import { volumeOfPath } from "../../fabrication/toolpath/columns.js";
import { deviationAt } from "./motion/follower.js";
import type { MachineMove } from "./motion/moves.js";
import { type PostSetup, placeOf } from "./setup.js";

/** Other places in a move than those by which it was split. */
const PROBES = [0.25, 0.5, 0.75, 1];
/** Where no axis turns, the gap to the toolpath is largest at an end, and the move before has probed the start. */
const END_PROBE = [1];
/** The share of a path's volume that may be missed, beside what `tolerance` allows at its ends. Not tuned. */
const VOLUME_SLACK = 1e-3;

type MoveMeasures = Pick<PostResult, "moveCount" | "deviation" | "angleDeviation" | "axes"> & { volume: number };

/** Takes the rounded moves forward through the kinematics, and throws unless they keep the guarantee. */
export class MoveVerifier {
  private readonly measures: MoveMeasures;
  private readonly laid: Float64Array;
  private joints?: number[];

  constructor(private readonly setup: PostSetup) {
    const axes = setup.kinematics.joints.map(({ name }) => ({ name, min: Infinity, max: -Infinity }));
    this.measures = { moveCount: 0, deviation: 0, angleDeviation: 0, axes, volume: 0 };
    this.laid = new Float64Array(setup.toolpath.columns.beads.length);
  }

  add(from: MachineMove, to: MachineMove): void {
    const { kinematics, tolerance, angleTolerance } = this.setup;
    const { measures } = this;
    const before = this.joints ?? kinematics.inverse(from);
    const joints = before instanceof Failure ? before : kinematics.inverse(to, before);
    if (joints instanceof Failure || before instanceof Failure) throw this.fault(to, "cannot be reached");
    for (let i = 0; i < joints.length; i++) {
      const { name, min, max, maxSpeed } = kinematics.joints[i];
      const used = measures.axes[i];
      used.min = Math.min(used.min, before[i], joints[i]);
      used.max = Math.max(used.max, before[i], joints[i]);
      if (!(used.min >= min && used.max <= max)) throw this.fault(to, `takes ${name} out of range`);
      if (Math.abs(joints[i] - before[i]) > maxSpeed * to.seconds * (1 + 1e-9))
        throw this.fault(to, `moves ${name} too fast`);
    }
    this.joints = joints;
    measures.moveCount++;
    measures.volume += to.volume;
    this.laid[to.pose.path] += to.volume;
    if (to.kind === "detour") return;
    const isStraight = from.tilt === to.tilt && from.spin === to.spin && from.kind !== "detour";
    for (const t of isStraight ? END_PROBE : PROBES) {
      const [off, askew] = deviationAt(kinematics.poseBetween(from, to, t), from.pose, to.pose, t);
      if (!(off <= tolerance && askew <= angleTolerance))
        throw this.fault(to, `is ${formatNumber(off)} mm and ${formatNumber(askew)}° off the toolpath`);
      measures.deviation = Math.max(measures.deviation, off);
      measures.angleDeviation = Math.max(measures.angleDeviation, askew);
    }
  }

  finish(): MoveMeasures {
    const { toolpath, tolerance } = this.setup;
    const { heights, widths, beads, approaches } = toolpath.columns;
    for (const [path, laid] of this.laid.entries()) {
      const wanted = volumeOfPath(toolpath.columns, path);
      const atEnds = tolerance * widths[path] * (heights[beads[path]] + heights[approaches[path + 1] - 1]);
      if (Math.abs(laid - wanted) <= VOLUME_SLACK * wanted + atEnds) continue;
      throw internalError(
        `In path ${path + 1}, the program lays ${formatNumber(laid)} mm³ of ${formatNumber(wanted)}.`,
      );
    }
    return this.measures;
  }

  private fault({ pose }: MachineMove, what: string): Error {
    return internalError(`In ${placeOf(this.setup, pose)}, the program ${what}.`);
  }
}
