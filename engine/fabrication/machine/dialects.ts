import type { Machine } from "../../../schemas/machines.js";

/** What carries the tool, and whether a tilt-rotary table carries the part. */
export type KinematicsKind = "gantry" | "gantry and table" | "robot" | "robot and table";

export const kinematicsKindOf = ({ robot, table }: Machine): KinematicsKind =>
  `${robot ? "robot" : "gantry"}${table ? " and table" : ""}`;

export interface DialectTraits {
  writes: KinematicsKind[];
  /** The words that it has for a table's axes. */
  spareAxes: string[];
  /** For a printer's firmware, its name in Cura's `;FLAVOR`. Its extruder is E; the others need a spare axis. */
  flavor?: string;
}

const GCODE_AXES = [..."ABCUVW"];

export const DIALECT_TRAITS: Record<Machine["dialect"], DialectTraits> = {
  marlin: { writes: ["gantry"], spareAxes: [], flavor: "Marlin" },
  reprapfirmware: { writes: ["gantry", "gantry and table"], spareAxes: GCODE_AXES, flavor: "RepRap" },
  linuxcnc: { writes: ["gantry", "gantry and table"], spareAxes: GCODE_AXES },
  krl: { writes: ["robot", "robot and table"], spareAxes: ["E1", "E2", "E3", "E4", "E5", "E6"] },
};
