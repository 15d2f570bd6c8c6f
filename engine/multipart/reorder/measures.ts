import type { PrintMeasures } from "../../../schemas/multipart.js";
import { sum } from "../../core/lists.js";
import { Kind } from "../../formats/gcode/dialect.js";
import { pathLength } from "../../formats/gcode/paths.js";
import type { Program } from "../../formats/gcode/program.js";

/** From the first bead to the last. */
export function measurePrint(program: Program, lineSeconds: Float32Array): PrintMeasures {
  const { firstBead, lastBead } = program;
  let [travel, retractions] = [0, 0];
  for (let line = firstBead; line < lastBead; line++) {
    if (program.kind[line] === Kind.move) travel += pathLength(program, line);
    if (program.isRetracted(line) && !program.isRetracted(line - 1)) retractions++;
  }
  return { seconds: sum(lineSeconds.subarray(firstBead, lastBead + 1)), travel, retractions };
}
