import { distance } from "../../../geometry/vector.js";
import { ANGLE_DECIMALS, tableValues } from "../kinematics/kinematics.js";
import type { MachineMove } from "../motion/moves.js";
import type { PostSetup } from "../setup.js";
import type { Dialect } from "./dialect.js";
import { decimal, Lines, plainText, rate } from "./text.js";

export const FILAMENT_DECIMALS = 5;

/** Each axis's word, such as `X1.5`: the three linear ones, and then the table's. */
export function axisWords({ kinematics, machine }: PostSetup, move: MachineMove): string[] {
  const values = [...move.position, ...tableValues(machine.table, move)];
  return values.map((value, i) => kinematics.joints[i].name + decimal(value, ANGLE_DECIMALS));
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

/** Marlin and RepRapFirmware: relative E, and F in units a minute. */
export function printerGcode(setup: PostSetup): Dialect {
  const lines = new Lines();
  let [written, lastFeed] = [0, ""];
  /** What is rounded off one move goes into the next. */
  const extrusion = (fed: number) => {
    const step = decimal(fed - written, FILAMENT_DECIMALS);
    written += Number(step);
    return `E${step}`;
  };
  const code = (given: string[]) => {
    for (const line of given) lines.add(line);
    lastFeed = "";
  };
  return {
    code,
    comment: (text) => lines.add(`; ${plainText(text)}`),
    setModes: () => code(["G21", "G90", "M83"]),
    enter: (start) => code(entryLines(setup, start)),
    move(from, to, fed) {
      const linear = distance(from.position, to.position);
      const rotary = Math.hypot(to.tilt - from.tilt, to.spin - from.spin);
      // RepRapFirmware measures F along the linear axes if any moves, and else along the rotational ones.
      const length = setup.machine.table?.countsInFeed ? Math.hypot(linear, rotary) : linear || rotary;
      const feed = ` F${rate((60 * length) / to.seconds)}`;
      const filament = fed === undefined ? "" : ` ${extrusion(fed)}`;
      lines.add(`G1 ${axisWords(setup, to).join(" ")}${filament}${feed === lastFeed ? "" : feed}`);
      lastFeed = feed;
    },
    feed: (fed, speed) => code([`G1 ${extrusion(fed)} F${rate(60 * speed)}`]),
    dwell: (seconds) => code([`G4 P${decimal(1000 * seconds, 0)}`]),
    leave: () => code(["M400"]),
    files: () => [{ name: `${setup.name}.gcode`, bytes: lines.bytes() }],
  };
}
