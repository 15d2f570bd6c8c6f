import type { Machine } from "../../../../schemas/machines.js";
import { add, distance, lerp, subtract, UP } from "../../../geometry/vector.js";
import { type Kinematics, roundAngle, roundPoint, tableJoints, tableValues } from "./kinematics.js";
import { TiltingTable } from "./table.js";

/**
 * In mm. A controller takes the feed from X, Y and Z if they move at all, and has a floor under it. A shift smaller than this
 * would race the table, so it waits for the next move.
 */
const SLIGHTEST_SHIFT = 0.004;

/** Three linear axes and maybe a table. The controller knows no kinematics: it moves each axis evenly. */
export function gantryKinematics(
  { origin, table }: Machine,
  { x, y, z }: NonNullable<Machine["gantry"]>,
  tolerance: number,
): Kinematics {
  const geometry = new TiltingTable(table);
  const slightest = Math.min(SLIGHTEST_SHIFT, tolerance / 5);
  return {
    joints: [{ name: "X", ...x }, { name: "Y", ...y }, { name: "Z", ...z }, ...tableJoints(table)],
    canTilt: table !== undefined,
    // Short enough for two probes to judge the arc that a move sweeps. Not tuned.
    longestTurn: 5,
    longestMove: Infinity,
    targetFor({ tip, toolAxis }, wantedSpin, before) {
      if (!table) return { position: roundPoint(add(origin, tip)), tilt: 0, spin: 0 };
      const spin = roundAngle(wantedSpin);
      const tilt = roundAngle(geometry.tiltFor(toolAxis, spin));
      const position = roundPoint(add(origin, geometry.toRoom(tip, tilt, spin)));
      const isHeld = before && distance(before.position, position) < slightest;
      return { position: isHeld ? before.position : position, tilt, spin };
    },
    poseBetween(from, to, t) {
      if (!table) return { tip: subtract(lerp(from.position, to.position, t), origin), toolAxis: UP };
      const tilt = from.tilt + t * (to.tilt - from.tilt);
      const spin = from.spin + t * (to.spin - from.spin);
      const tip = geometry.toPlate(subtract(lerp(from.position, to.position, t), origin), tilt, spin);
      return { tip, toolAxis: geometry.toolDirection(tilt, spin) };
    },
    inverse: (target) => [...target.position, ...tableValues(table, target)],
  };
}
