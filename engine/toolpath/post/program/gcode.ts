import { printerWriter } from "../../../fabrication/machine/printer-writer.js";
import { decimal, rate } from "../../../formats/program-text.js";
import { distance } from "../../../geometry/vector.js";
import { ANGLE_DECIMALS } from "../kinematics/kinematics.js";
import type { MachineMove } from "../motion/moves.js";
import type { PostSetup } from "../setup.js";
import type { Dialect } from "./dialect.js";

/** Each axis's word, such as `X1.5`: the three linear ones, and then the table's. */
export function axisWords({ kinematics }: PostSetup, move: MachineMove): string[] {
  return move.joints.map((value, i) => kinematics.joints[i].name + decimal(value, ANGLE_DECIMALS));
}

/** Z goes to a safe height by itself, before anything else moves. */
export function entryLines(setup: PostSetup, start: MachineMove): string[] {
  const [x, y, z, ...rotary] = axisWords(setup, start);
  const { travelSpeed, gantry } = setup.machine;
  const feed = (limit = Infinity) => `F${rate(60 * Math.min(travelSpeed, limit))}`;
  const [, , , ...table] = setup.kinematics.joints;
  return [
    `G1 ${z} ${feed(gantry?.z.maxSpeed)}`,
    ...(rotary.length > 0
      ? [`G1 ${rotary.join(" ")} ${feed(Math.min(...table.map(({ maxSpeed }) => maxSpeed)))}`]
      : []),
    `G1 ${x} ${y} ${feed(gantry && Math.min(gantry.x.maxSpeed, gantry.y.maxSpeed))}`,
  ];
}

/** Marlin and RepRapFirmware. */
export function printerGcode(setup: PostSetup): Dialect {
  const out = printerWriter(setup.machine, setup.dryRun);
  return {
    ...out,
    enter: (start) => out.code(entryLines(setup, start)),
    move(from, to, fed) {
      const linear = distance(from.position, to.position);
      const rotary = Math.hypot(to.tilt - from.tilt, to.spin - from.spin);
      // RepRapFirmware measures F along the linear axes if any moves, and else along the rotational ones.
      const length = setup.machine.table?.countsInFeed ? Math.hypot(linear, rotary) : linear || rotary;
      out.move(axisWords(setup, to).join(" "), length / to.seconds, fed);
    },
    feed: (fed, speed) => out.move("", speed, fed),
    dwell: (seconds) => out.code([`G4 P${decimal(1000 * seconds, 0)}`]),
    files: (seconds) => [{ name: `${setup.name}.gcode`, bytes: out.bytes(seconds, setup.toolpath.layerHeight) }],
  };
}
