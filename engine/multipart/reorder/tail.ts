import { Kind } from "../../formats/gcode/dialect.js";
import { pathLength } from "../../formats/gcode/paths.js";
import { Flag, type Program } from "../../formats/gcode/program.js";
import { comesWithin, type Footprint, footprintOfRuns, squareOf } from "../../geometry/footprint.js";
import type { Island } from "../schedule/plate.js";

/** In mm. Coasting and wiping are over within this; what goes on longer is a travel. Not tuned. */
const LONGEST_RUN_OUT = 20;

/**
 * The last line of what finishes a bead: coasting, wiping and retracting. It belongs with that bead wherever the head
 * goes next, though slicers may write it after the next layer's or object's comments.
 */
export function tailEnd(
  program: Program,
  bead: number,
  { footprint }: Island,
  cell: number,
  isClear: (line: number) => boolean,
): number {
  const { kind, z, e } = program;
  let [end, wiping, runOut] = [bead, false, 0];
  for (let line = bead + 1; kind[line] !== Kind.bead && line <= program.lastBead; line++) {
    const mark = kind[line] === Kind.comment ? wipeMark(program, line) : undefined;
    if (mark) wiping = mark === "START";
    if (mark === "END") end = line;
    if (kind[line] === Kind.filament) {
      if (program.has(line - 1, Flag.firmwareRetracted) && !program.has(line, Flag.firmwareRetracted)) break;
      end = line;
    }
    if (kind[line] !== Kind.move) continue;
    const pushed = e[line] - e[line - 1];
    if (pushed > 0 || z[line] !== z[line - 1]) break;
    if (program.movesInPlane(line)) {
      runOut += pathLength(program, line);
      const coasts =
        (pushed < 0 || !program.isRetracted(line)) &&
        runOut <= LONGEST_RUN_OUT &&
        staysOn(program, line, footprint, cell);
      if (!(wiping || coasts) || !isClear(line)) break;
    } else if (pushed === 0) continue;
    end = line;
  }
  return end;
}

export function wipeMark(program: Program, line: number): string | undefined {
  return /^; ?WIPE_(START|END)/.exec(program.text(line))?.[1];
}

function staysOn({ x, y }: Program, line: number, footprint: Footprint, cell: number): boolean {
  return [0.5, 1].every((share) => {
    const column = Math.floor((x[line - 1] + share * (x[line] - x[line - 1])) / cell);
    const row = Math.floor((y[line - 1] + share * (y[line] - y[line - 1])) / cell);
    return comesWithin(footprintOfRuns([row, column, column]), footprint, squareOf(1));
  });
}
