import type { Machine, Robot } from "../../../../schemas/machines.js";
import { Failure } from "../../../core/attempt.js";
import { type Affine, compose, moving } from "../../../geometry/affine.js";
import { add, degrees, lerp, radians, subtract, type Vec3 } from "../../../geometry/vector.js";
import { solveArm } from "./arm.js";
import { type AxisTarget, type Kinematics, roundAngle, roundPoint, tableJoints, tableValues } from "./kinematics.js";
import { fromAbc, rigidInverse, slerp, turnAbout, turning } from "./rotation.js";
import { TiltingTable } from "./table.js";

/**
 * An arm and maybe a table. The program's base is the plate, and the controller carries it along with the table, so the tip
 * goes straight over the part. With a table the tool stays upright; without one it leans, and never twists about itself.
 */
export function robotKinematics({ origin, table }: Machine, robot: Robot): Kinematics {
  const geometry = new TiltingTable(table);
  const upright = compose(turning(2, robot.roll), turning(1, 180));
  const toolToFlange = rigidInverse(compose(moving(robot.toolTip), fromAbc(robot.toolAngles)));
  /** The controller believes in a true table, so the error goes into the points. */
  const errorOnPlate = (tilt: number, spin: number) =>
    table?.errors.length ? geometry.turnToPlate(geometry.errorAt(tilt), tilt, spin) : geometry.errorAt(0);

  const orientationAt = ({ tilt, spin }: AxisTarget): Affine => {
    const lean = (axis: Vec3) => geometry.turnToPlate(table ? axis : turnAbout(2, spin, axis), tilt, spin);
    return [lean(upright[0]), lean(upright[1]), lean(upright[2]), [0, 0, 0]];
  };
  // The cosine of half the angle is the dot product of the two orientations' quaternions.
  const turnBetween = (from: AxisTarget, to: AxisTarget) => {
    const [first, second, spin] = [radians(from.tilt) / 2, radians(to.tilt) / 2, radians(to.spin - from.spin)];
    const cosine = table
      ? Math.cos(second - first) * Math.cos(spin / 2)
      : Math.cos(first) * Math.cos(second) + Math.sin(first) * Math.sin(second) * Math.cos(spin);
    return 2 * degrees(Math.acos(Math.min(1, Math.abs(cosine))));
  };
  return {
    joints: [...robot.joints.map((joint, i) => ({ name: `A${i + 1}`, ...joint })), ...tableJoints(table)],
    // Short enough that no way of blending two orientations matters, and that no singularity's margin fits inside a move.
    longestTurn: 2,
    longestMove: 20,
    canTilt: true,
    tcp: { orientationAt, turnBetween, turn: { maxSpeed: robot.turnSpeed, maxAcceleration: robot.turnAcceleration } },
    targetFor({ tip, toolAxis }, wantedSpin) {
      const spin = roundAngle(table ? wantedSpin : geometry.spinFor(toolAxis));
      const tilt = roundAngle(geometry.tiltFor(toolAxis, spin));
      return { position: roundPoint(add(tip, errorOnPlate(tilt, spin))), tilt, spin };
    },
    poseBetween(from, to, t) {
      const error = errorOnPlate(from.tilt + t * (to.tilt - from.tilt), from.spin + t * (to.spin - from.spin));
      return {
        tip: subtract(lerp(from.position, to.position, t), error),
        toolAxis: slerp(geometry.toolDirection(from.tilt, from.spin), geometry.toolDirection(to.tilt, to.spin), t),
      };
    },
    inverse(target, before) {
      const { position, tilt, spin } = target;
      const tip = table ? subtract(geometry.toRoom(position, tilt, spin), geometry.errorAt(tilt)) : position;
      const [x, y, z] = table ? upright : orientationAt(target);
      const arm = solveArm(robot, compose([x, y, z, add(origin, tip)], toolToFlange), before);
      return arm instanceof Failure ? arm : [...arm, ...tableValues(table, target)];
    },
  };
}
