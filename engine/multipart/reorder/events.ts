import { Kind, meaningOf } from "../../formats/gcode/dialect.js";
import { customLayerMoves } from "../../formats/gcode/notes.js";
import type { Program } from "../../formats/gcode/program.js";
import type { CellBox } from "../../geometry/footprint.js";

/** A line that ties the layers beside it to the slicer's order. Those of one cause are reported together. */
export interface OrderBarrier {
  line: number;
  cause: string;
  reason: string;
}

/** In mm. No slicer goes so far one way only to come straight back. Not tuned. */
const TO_AND_FRO = 5;
/** In mm. A travel that leaves the beads' bounds by more goes to a brush or a camera. Not tuned. */
const EXCURSION = 10;
/** In mm of filament. A larger extra prime is taken for a purge. Not tuned. */
const PURGE = 0.05;

const REASONS: [RegExp, string][] = [
  [/^(?:M(?:0|1|25|125|226|601)|PAUSE|@PAUSE)$/, "pauses the print"],
  [/^M600$/, "changes the filament"],
  [/^M(?:10[49]|14[01]|19[01])$/, "sets a temperature"],
  [/^M22[01]$/, "changes the speed or the flow"],
  [/^G4$/, "waits"],
  [/^(?:G9[01]|M8[23])$/, "changes how coordinates are read"],
  [/^T\d+$/, "selects a tool"],
  [/^G\d/, "is a move or a mode that cannot be followed"],
  [/^$/, "starts custom code"],
];
export const UNKNOWN = "is a command that may move the head or change the print";

/** Finds the commands and the moves between beads that do more than get to the next bead. */
export function findEvents(program: Program, bounds: CellBox): OrderBarrier[] {
  const { kind } = program;
  const customMoves = customLayerMoves(program);
  const barriers: OrderBarrier[] = [];
  // What has been met since the last bead.
  let [isExplained, lastFrame] = [false, Kind.bead as number];
  for (let line = program.firstBead; line <= program.lastBead; line++) {
    if (kind[line] === Kind.bead) isExplained = false;
    if (kind[line] === Kind.bead || kind[line] === Kind.clock || kind[line] === Kind.layerMark) lastFrame = kind[line];
    if (kind[line] === Kind.event) {
      const { command } = meaningOf(program.text(line));
      const reason = REASONS.find(([pattern]) => pattern.test(command))?.[1] ?? UNKNOWN;
      barriers.push({ line, cause: reason === UNKNOWN ? command : reason, reason: `${program.quote(line)} ${reason}` });
      isExplained = true;
    }
    if (kind[line] !== Kind.move || isExplained) continue;
    // Cura itself writes nothing between one layer's time and the next one's comment.
    const isCustom = program.movesInPlane(line) && (lastFrame === Kind.clock || customMoves?.test(program.text(line)));
    const excursion = isCustom ? "is a move of custom layer code" : describeExcursion(program, line, bounds);
    if (excursion) barriers.push({ line, cause: excursion, reason: `${program.quote(line)} ${excursion}` });
    isExplained = excursion !== undefined;
  }
  return barriers;
}

function describeExcursion(program: Program, line: number, bounds: CellBox): string | undefined {
  const { kind, x, y, e, retracted } = program;
  if (retracted[line - 1] < -PURGE && retracted[line] > retracted[line - 1]) return "follows a purge of filament";
  if (!program.movesInPlane(line)) return undefined;
  const outside = Math.max(bounds.minX - x[line], x[line] - bounds.maxX, bounds.minY - y[line], y[line] - bounds.maxY);
  if (outside > EXCURSION) return "leaves the print";
  const isRepeat =
    kind[line - 1] === Kind.move && e[line] === e[line - 2] && x[line] === x[line - 2] && y[line] === y[line - 2];
  const length = Math.hypot(x[line] - x[line - 1], y[line] - y[line - 1]);
  return isRepeat && length > TO_AND_FRO ? "goes to and fro, as over a brush" : undefined;
}
