import { sum } from "../../core/lists.js";
import { traceCells } from "../../geometry/footprint.js";
import { connectedRuns, Raster } from "../../geometry/raster.js";
import { Kind } from "./dialect.js";
import { Feature, featuresOf } from "./features.js";
import { beadBounds, traceBeads } from "./paths.js";
import type { Program } from "./program.js";
import { lineSeconds, notedMotion } from "./timing.js";

/** In mm. Parts nearer than about this count as one. Not tuned. */
const CELL = 0.5;
/** Along a side. It bounds the memory; on a larger plate the cells grow. */
const MOST_CELLS = 2000;
const SLICER_NAME = /^;\s*(?:generated (?:with|by) (\S+(?: [\d.]\S*| master)?)|(BambuStudio \S+)|Sliced by (\S+))/im;

/** `seconds` is our estimate, with acceleration, from the first bead to the last. `filament` is in mm. */
export function factsOf(program: Program) {
  const { kind, z, e, bytes } = program;
  const [first, last] = program.firstBead ? [program.firstBead, program.lastBead] : [1, program.lineCount];
  const heights = new Set<number>();
  let [filament, level, sloped] = [0, 0, 0];
  for (let line = first; line <= last; line++) {
    if (kind[line] !== Kind.bead) continue;
    if (z[line] !== z[line - 1]) sloped++;
    else {
      level++;
      heights.add(z[line]);
    }
    filament += e[line] - e[line - 1];
  }
  const named = SLICER_NAME.exec(bytes.toString("utf8", 0, 2 ** 20));
  return {
    slicer: named?.slice(1).join("").slice(0, 80) ?? null,
    lines: program.lineCount,
    // A spiral's beads all slope, so its layers go by their comments.
    layers: sloped > level / 10 ? Math.max(heights.size, program.layerMarks.length) : heights.size,
    parts: countParts(program, first, last),
    seconds: sum(lineSeconds(program, notedMotion(program)).subarray(first, last + 1)),
    filament,
  };
}

/** The separate shadows of the parts' beads. Labels would not do: they may be absent, or shared by copies. */
function countParts(program: Program, first: number, last: number): number {
  const { z } = program;
  const features = featuresOf(program);
  const isLabelled = features.some((feature) => feature !== Feature.aid);
  const floor = z[program.firstBead];
  const counts = (line: number) => (isLabelled ? features[line] !== Feature.aid : z[line] > floor);
  const { minX, minY, maxX, maxY } = beadBounds(program, first, last, counts);
  if (minX > maxX) return 0;
  const cell = Math.max(CELL, (maxX - minX) / MOST_CELLS, (maxY - minY) / MOST_CELLS);
  const raster = new Raster({ minX: 0, minY: 0, maxX: MOST_CELLS, maxY: MOST_CELLS });
  const paint = (fromX: number, fromY: number, toX: number, toY: number) =>
    traceCells((fromX - minX) / cell, (fromY - minY) / cell, (toX - minX) / cell, (toY - minY) / cell, raster.paint);
  traceBeads(program, first, last, paint, counts);
  return connectedRuns(raster.liftRuns(), 1).length;
}
