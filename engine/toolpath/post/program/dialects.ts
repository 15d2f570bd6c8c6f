import type { Machine } from "../../../../schemas/machines.js";
import { dwellSeconds } from "../../../formats/gcode/timing.js";
import { codeOf } from "../../../formats/gcode/words.js";
import type { PostSetup } from "../setup.js";
import type { Dialect } from "./dialect.js";
import { printerGcode } from "./gcode.js";
import { krl } from "./krl.js";
import { linuxcncGcode } from "./linuxcnc.js";

/** A dialect's writer, and what the time of its programs depends on. */
export interface Controller {
  writer(setup: PostSetup): Dialect;
  /** The seconds that a line of the user's code waits. */
  dwellIn(line: string): number;
  /** How far before a corner it leaves the line, for the machine's `blend`. Without this, it takes corners by jerk. */
  blendLength?(blend: number, bend: number): number;
  /** Whether it comes to rest wherever a bead, a travel or a detour ends. */
  stopsAtEnds?: boolean;
}

const PRINTER: Controller = { writer: printerGcode, dwellIn: (line) => dwellSeconds(codeOf(line)) };

export const DIALECTS: Record<Machine["dialect"], Controller> = {
  marlin: PRINTER,
  reprapfirmware: PRINTER,
  linuxcnc: {
    writer: linuxcncGcode,
    dwellIn: (line) => Number(/^\s*G0?4\s*P([\d.]+)/i.exec(line)?.[1]) || 0,
    // G64 P is the gap to the corner, and a parabola's is a quarter of its blend's length times the bend.
    blendLength: (blend, bend) => (4 * blend) / bend,
  },
  krl: {
    writer: krl,
    dwellIn: (line) => Number(/^\s*WAIT\s+SEC\s+([\d.]+)/i.exec(line)?.[1]) || 0,
    blendLength: (blend) => blend,
    stopsAtEnds: true,
  },
};
