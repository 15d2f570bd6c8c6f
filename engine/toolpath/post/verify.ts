import type { PostResult } from "../../../schemas/post.js";
import { internalError } from "../../core/errors.js";
import { formatNumber } from "../../core/words.js";
import { volumeOfPath } from "../../fabrication/toolpath/columns.js";
import { deviationAt } from "./motion/follower.js";
import type { Moves } from "./motion/moves.js";
import { type PostSetup, placeOf } from "./setup.js";

/** Other places in a move than those by which it was split. */
const PROBES = [0.25, 0.5, 0.75, 1];

export type Measures = Pick<PostResult, "deviation" | "angleDeviation" | "axes" | "seconds"> & { volume: number };

/** Takes the rounded moves forward through the kinematics, and throws unless they keep the guarantee. */
export function verifyMoves(setup: PostSetup, moves: Moves): Measures {
  const { kinematics, toolpath, tolerance, angleTolerance } = setup;
  const axes = kinematics.joints.map(({ name }) => ({ name, min: Infinity, max: -Infinity }));
  const measures = { deviation: 0, angleDeviation: 0, axes, seconds: 0, volume: 0 };
  const laid = new Float64Array(toolpath.paths.length);
  let before = kinematics.inverse(moves.at(0));
  for (const [from, to] of moves.steps()) {
    const fault = (what: string) => internalError(`In ${placeOf(setup, to.path, to.pose.tip)}, the program ${what}.`);
    const joints = typeof before === "string" ? before : kinematics.inverse(to, before);
    if (typeof joints === "string" || typeof before === "string") throw fault("cannot be reached");
    for (let i = 0; i < joints.length; i++) {
      const { name, min, max, maxSpeed } = kinematics.joints[i];
      axes[i].min = Math.min(axes[i].min, before[i], joints[i]);
      axes[i].max = Math.max(axes[i].max, before[i], joints[i]);
      if (!(axes[i].min >= min && axes[i].max <= max)) throw fault(`takes ${name} out of range`);
      if (Math.abs(joints[i] - before[i]) > maxSpeed * to.seconds * (1 + 1e-9)) throw fault(`moves ${name} too fast`);
    }
    before = joints;
    measures.seconds += to.seconds + to.dwell;
    measures.volume += to.volume;
    laid[to.path] += to.volume;
    if (to.kind === "detour") continue;
    for (const t of PROBES) {
      const [off, askew] = deviationAt(kinematics.poseBetween(from, to, t), from.pose, to.pose, t);
      if (!(off <= tolerance && askew <= angleTolerance)) {
        throw fault(`is ${formatNumber(off)} mm and ${formatNumber(askew)}° off the toolpath`);
      }
      measures.deviation = Math.max(measures.deviation, off);
      measures.angleDeviation = Math.max(measures.angleDeviation, askew);
    }
  }

  for (const [i, path] of toolpath.paths.entries()) {
    const { heights, width } = path;
    const [wanted, slack] = [
      volumeOfPath(toolpath.columns, i),
      tolerance * width * (heights[0] + heights[heights.length - 1]),
    ];
    if (!(Math.abs(laid[i] - wanted) <= 1e-3 * wanted + slack))
      throw internalError(
        `In path ${i + 1}, the program lays ${formatNumber(laid[i])} mm³ of ${formatNumber(wanted)}.`,
      );
  }
  return measures;
}
