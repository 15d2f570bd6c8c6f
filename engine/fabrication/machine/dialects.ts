import type { Machine } from "../../../schemas/machines.js";

/** What carries the tool, and whether a tilt-rotary table carries the part. */
export type KinematicsKind = "gantry" | "gantry and table" | "robot" | "robot and table";

export const kinematicsKindOf = ({ robot, table }: Machine): KinematicsKind =>
  `${robot ? "robot" : "gantry"}${table ? " and table" : ""}`;

export interface DialectTraits {
  writes: KinematicsKind[];
  /** Its names for axes other than X, Y and Z, and how a message lists them. */
  spareAxes: [names: RegExp, inWords: string];
  /** For a printer's firmware, its name in Cura's `;FLAVOR`. Its extruder is E; the others need a spare axis. */
  flavor?: string;
}

const GCODE_AXES: DialectTraits["spareAxes"] = [/^[ABCUVW]$/, "A, B, C, U, V or W"];

export const DIALECT_TRAITS: Record<Machine["dialect"], DialectTraits> = {
  marlin: { writes: ["gantry"], spareAxes: GCODE_AXES, flavor: "Marlin" },
  reprapfirmware: { writes: ["gantry", "gantry and table"], spareAxes: GCODE_AXES, flavor: "RepRap" },
  linuxcnc: { writes: ["gantry", "gantry and table"], spareAxes: GCODE_AXES },
  krl: { writes: ["robot", "robot and table"], spareAxes: [/^E[1-6]$/, "E1 to E6"] },
};
