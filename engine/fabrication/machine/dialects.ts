import type { Machine } from "../../../schemas/machines.js";
import { dwellSeconds } from "../../formats/gcode/timing.js";

/** What carries the tool, and whether a tilt-rotary table carries the part. */
type KinematicsKind = "gantry" | "gantry and table" | "robot" | "robot and table";

interface DialectTraits {
  writes: KinematicsKind[];
  /** Its names for axes other than X, Y and Z, and how a message lists them. */
  spareAxes: [names: RegExp, inWords: string];
  /** For a printer's firmware, its name in Cura's `;FLAVOR`. Its extruder is E; the others need a spare axis. */
  flavor?: string;
  /** The seconds that a line of the user's code waits. */
  dwellIn(line: string): number;
  /** How far before a corner it leaves the line, for the machine's `blend`. Without this, it takes corners by jerk. */
  blendLength?(blend: number, bend: number): number;
  /** Whether it comes to rest wherever a bead, a travel or a detour ends. */
  stopsAtEnds?: boolean;
}

const GCODE_AXES: DialectTraits["spareAxes"] = [/^[ABCUVW]$/, "A, B, C, U, V or W"];

export const DIALECT_TRAITS: Record<Machine["dialect"], DialectTraits> = {
  marlin: { writes: ["gantry"], spareAxes: GCODE_AXES, flavor: "Marlin", dwellIn: dwellSeconds },
  reprapfirmware: {
    writes: ["gantry", "gantry and table"],
    spareAxes: GCODE_AXES,
    flavor: "RepRap",
    dwellIn: dwellSeconds,
  },
  linuxcnc: {
    writes: ["gantry", "gantry and table"],
    spareAxes: GCODE_AXES,
    dwellIn: (line) => Number(/^\s*G0?4\s*P([\d.]+)/i.exec(line)?.[1]) || 0,
    // G64 P is the gap to the corner, and a parabola's is a quarter of its blend's length times the bend.
    blendLength: (blend, bend) => (4 * blend) / bend,
  },
  krl: {
    writes: ["robot", "robot and table"],
    spareAxes: [/^E[1-6]$/, "E1 to E6"],
    dwellIn: (line) => Number(/^\s*WAIT\s+SEC\s+([\d.]+)/i.exec(line)?.[1]) || 0,
    blendLength: (blend) => blend,
    stopsAtEnds: true,
  },
};
