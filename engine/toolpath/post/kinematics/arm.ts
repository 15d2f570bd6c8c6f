import type { Robot } from "../../../../schemas/machines.js";
import { type Attempt, Failure } from "../../../core/attempt.js";
import { formatLength, formatNumber } from "../../../core/words.js";
import type { Affine } from "../../../geometry/affine.js";
import { degrees, radians, scale, subtract, type Vec3 } from "../../../geometry/vector.js";
import { nearest, turnAbout } from "./rotation.js";

/** In mm. Nearer to A1 than this, a small move of the wrist swings the whole arm round. Not tuned. */
const OVERHEAD = 100;

/**
 * Inverse kinematics: A1 to A6 for a flange's frame, with the wrist in front and the elbow up. At all zeros a KUKA's arm lies
 * along X, and the flange's Z points along it and its X down. A1 turns about -Z, A4 and A6 about -X, the rest about Y.
 */
export function solveArm(robot: Robot, [x, y, z, at]: Affine, before?: number[]): Attempt<number[]> {
  const wrist = subtract(at, scale(z, robot.flange));
  const fromAxis = Math.hypot(wrist[0], wrist[1]);
  if (fromAxis < OVERHEAD) return new Failure("the wrist is over A1, which is a singularity");

  const [out, up] = [fromAxis - robot.shoulderOffset, wrist[2] - robot.shoulderHeight];
  const [span, upper, lower] = [Math.hypot(out, up), robot.upperArm, Math.hypot(robot.forearm, robot.elbowOffset)];
  if (span > upper + lower) return new Failure(`it is ${formatLength(span - upper - lower)} out of the robot's reach`);
  if (span < Math.abs(upper - lower)) return new Failure("it is too near the robot's shoulder to reach");
  const bend = Math.acos((span ** 2 - upper ** 2 - lower ** 2) / (2 * upper * lower));
  if (!(bend >= radians(robot.singularMargin)))
    return new Failure("the arm is stretched straight, which is a singularity");

  const a1 = nearest(-degrees(Math.atan2(wrist[1], wrist[0])), before?.[0] ?? 0);
  const a2 = -degrees(Math.atan2(up, out) + Math.atan2(lower * Math.sin(bend), upper + lower * Math.cos(bend)));
  const a3 = degrees(bend + Math.atan2(robot.elbowOffset, robot.forearm));

  const inForearm = (vector: Vec3) => turnAbout(1, -a2 - a3, turnAbout(2, a1, vector));
  const pointing = inForearm(z);
  // A5 keeps its sign, which only the singularity could change. It starts with the one that leaves A4 nearer to 0.
  const side = (before ? before[4] > 0 : pointing[2] <= 0) ? 1 : -1;
  const a5 = side * degrees(Math.atan2(Math.hypot(pointing[1], pointing[2]), pointing[0]));
  if (Math.abs(a5) < robot.singularMargin) {
    return new Failure(`A5 comes within ${formatNumber(robot.singularMargin)}° of 0, which is the wrist's singularity`);
  }
  const a4 = -degrees(Math.atan2(side * pointing[1], -side * pointing[2]));
  const a6 = -degrees(Math.atan2(side * inForearm(y)[0], -side * inForearm(x)[0]));
  return [a1, a2, a3, nearest(a4, before?.[3] ?? 0), a5, nearest(a6, before?.[5] ?? 0)];
}
