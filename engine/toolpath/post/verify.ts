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

/** Takes the rounded moves forward through the kinematics, and throws unless they keep the guarantee. */
export function moveVerifier(setup: PostSetup) {
  const { kinematics, toolpath, tolerance, angleTolerance } = setup;
  const { heights, widths, beads, approaches } = toolpath.columns;
  const axes = kinematics.joints.map(({ name }) => ({ name, min: Infinity, max: -Infinity }));
  const measures = { moveCount: 0, deviation: 0, angleDeviation: 0, axes, volume: 0 };
  const laid = new Float64Array(beads.length);
  const fault = ({ pose }: MachineMove, what: string) =>
    internalError(`In ${placeOf(setup, pose)}, the program ${what}.`);
  let last: number[] | undefined;

  const add = (from: MachineMove, to: MachineMove) => {
    const before = last ?? kinematics.inverse(from);
    const joints = before instanceof Failure ? before : kinematics.inverse(to, before);
    if (joints instanceof Failure || before instanceof Failure) throw fault(to, "cannot be reached");
    for (let i = 0; i < joints.length; i++) {
      const { name, min, max, maxSpeed } = kinematics.joints[i];
      axes[i].min = Math.min(axes[i].min, before[i], joints[i]);
      axes[i].max = Math.max(axes[i].max, before[i], joints[i]);
      if (!(axes[i].min >= min && axes[i].max <= max)) throw fault(to, `takes ${name} out of range`);
      if (Math.abs(joints[i] - before[i]) > maxSpeed * to.seconds * (1 + 1e-9))
        throw fault(to, `moves ${name} too fast`);
    }
    last = joints;
    measures.moveCount++;
    measures.volume += to.volume;
    laid[to.pose.path] += to.volume;
    if (to.kind === "detour") return;
    const isStraight = from.tilt === to.tilt && from.spin === to.spin && from.kind !== "detour";
    for (const t of isStraight ? END_PROBE : PROBES) {
      const [off, askew] = deviationAt(kinematics.poseBetween(from, to, t), from.pose, to.pose, t);
      if (!(off <= tolerance && askew <= angleTolerance))
        throw fault(to, `is ${formatNumber(off)} mm and ${formatNumber(askew)}° off the toolpath`);
      measures.deviation = Math.max(measures.deviation, off);
      measures.angleDeviation = Math.max(measures.angleDeviation, askew);
    }
  };

  const finish = () => {
    for (const [i, got] of laid.entries()) {
      const wanted = volumeOfPath(toolpath.columns, i);
      const atEnds = tolerance * widths[i] * (heights[beads[i]] + heights[approaches[i + 1] - 1]);
      if (!(Math.abs(got - wanted) <= VOLUME_SLACK * wanted + atEnds))
        throw internalError(`In path ${i + 1}, the program lays ${formatNumber(got)} mm³ of ${formatNumber(wanted)}.`);
    }
    return measures;
  };
  return { add, finish };
}
