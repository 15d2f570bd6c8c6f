import { FILAMENT_DECIMALS } from "../../../fabrication/machine/printer-writer.js";
import { decimal, Lines, plainText, rate } from "../../../formats/program-text.js";
import type { PostSetup } from "../setup.js";
import type { Dialect } from "./dialect.js";
import { axisWords, entryLines } from "./gcode.js";

/** Moves are in inverse time (G93), where each has its own F: one over its minutes. An extruder is an absolute axis. */
export function linuxcncGcode(setup: PostSetup): Dialect {
  const { filament, blend } = setup.machine;
  const lines = new Lines();
  let written = 0;
  const code = (given: string[]) => {
    for (const line of given) lines.add(line);
  };
  const extruder = (fed: number) => {
    written = fed;
    return `${filament?.axis}${decimal(fed, FILAMENT_DECIMALS)}`;
  };
  return {
    code,
    comment: (text) => lines.add(`; ${plainText(text)}`),
    // Q0 keeps LinuxCNC from merging moves that are nearly in line.
    setModes: () => code([`G17 G21 G40 G90 G94 G64 P${decimal(blend, 3)} Q0`]),
    enter(start) {
      if (filament && !setup.dryRun) lines.add(`G10 L20 P0 ${extruder(0)}`);
      code([...entryLines(setup, start), "G93"]);
    },
    move(_from, to, fed) {
      const words = [...axisWords(setup, to), ...(fed === undefined ? [] : [extruder(fed)])];
      lines.add(`G1 ${words.join(" ")} F${rate(60 / to.seconds)}`);
    },
    feed(fed, speed) {
      const seconds = Math.abs(fed - written) / speed;
      lines.add(`G1 ${extruder(fed)} F${rate(60 / seconds)}`);
    },
    dwell: (seconds) => lines.add(`G4 P${decimal(seconds, 3)}`),
    leave: () => lines.add("G94"),
    files() {
      lines.add("M2");
      return [{ name: `${setup.name}.ngc`, bytes: lines.bytes() }];
    },
  };
}
