import { DisjointSets } from "../../core/disjoint-sets.js";
import { sum } from "../../core/lists.js";
import { Kind } from "./dialect.js";
import { Feature, featuresOf } from "./features.js";
import { tracePath } from "./paths.js";
import type { Program } from "./program.js";
import { lineSeconds, notedMotion } from "./timing.js";

export interface GcodeFacts {
  slicer: string | null;
  lines: number;
  layers: number;
  parts: number;
  /** Our estimate, with acceleration, from the first bead to the last. */
  seconds: number;
  /** In mm. */
  filament: number;
}

/** In mm. Parts nearer than about this count as one. Not tuned. */
const CELL = 0.5;
/** Along a side. It bounds the memory; on a larger plate the cells grow. */
const MOST_CELLS = 2000;

export function factsOf(program: Program): GcodeFacts {
  const { kind, z, e, bytes } = program;
  const [first, last] = program.firstBead ? [program.firstBead, program.lastBead] : [1, program.lineCount];
  const forEachBead = (visit: (line: number) => void) => {
    for (let line = first; line <= last; line++) if (kind[line] === Kind.bead) visit(line);
  };
  const heights = new Set<number>();
  let [filament, level, sloped] = [0, 0, 0];
  forEachBead((line) => {
    if (z[line] !== z[line - 1]) sloped++;
    else {
      level++;
      heights.add(z[line]);
    }
    filament += e[line] - e[line - 1];
  });
  const head = bytes.toString("utf8", 0, 2 ** 20);
  const named = /^;\s*(?:generated (?:with|by) (\S+(?: [\d.]\S*| master)?)|(BambuStudio \S+)|Sliced by (\S+))/im.exec(
    head,
  );
  return {
    slicer: named?.slice(1).join("").slice(0, 80) ?? null,
    lines: program.lineCount,
    // A spiral's beads all slope, so its layers go by their comments.
    layers: sloped > level / 10 ? Math.max(heights.size, program.layerMarks.length) : heights.size,
    parts: countParts(program, forEachBead),
    seconds: sum(lineSeconds(program, notedMotion(program)).subarray(first, last + 1)),
    filament,
  };
}

/** The separate shadows of the parts' beads. Labels would not do: they may be absent, or shared by copies. */
function countParts(program: Program, forEachBead: (visit: (line: number) => void) => void): number {
  const { x, y, z } = program;
  const features = featuresOf(program);
  const isLabelled = features.some((feature) => feature !== Feature.aid);
  const floor = z[program.firstBead];
  const counts = (line: number) => (isLabelled ? features[line] !== Feature.aid : z[line] > floor);
  const low = [Infinity, Infinity];
  const high = [-Infinity, -Infinity];
  forEachBead((line) => {
    if (!counts(line)) return;
    low[0] = Math.min(low[0], x[line], x[line - 1]);
    low[1] = Math.min(low[1], y[line], y[line - 1]);
    high[0] = Math.max(high[0], x[line], x[line - 1]);
    high[1] = Math.max(high[1], y[line], y[line - 1]);
  });
  if (low[0] > high[0]) return 0;
  const cell = Math.max(CELL, (high[0] - low[0]) / MOST_CELLS, (high[1] - low[1]) / MOST_CELLS);
  const [columns, rows] = [0, 1].map((axis) => Math.floor((high[axis] - low[axis]) / cell) + 3);
  const isPainted = new Uint8Array(columns * rows);
  const paint = (fromX: number, fromY: number, toX: number, toY: number) => {
    const steps = Math.min(2 * MOST_CELLS, Math.ceil(Math.max(Math.abs(toX - fromX), Math.abs(toY - fromY)) / cell));
    for (let i = 0; i < steps; i++) {
      const column = Math.floor((fromX + ((toX - fromX) * i) / steps - low[0]) / cell) + 1;
      const row = Math.floor((fromY + ((toY - fromY) * i) / steps - low[1]) / cell) + 1;
      if (column > 0 && column < columns - 1) isPainted[row * columns + column] = 1;
    }
  };
  forEachBead((line) => counts(line) && tracePath(program, line, paint));
  const sets = new DisjointSets(isPainted.length);
  let count = 0;
  for (const [at, painted] of isPainted.entries()) {
    if (!painted) continue;
    count++;
    for (const other of [at - 1, at - columns - 1, at - columns, at - columns + 1])
      if (isPainted[other] && sets.join(at, other)) count--;
  }
  return count;
}
