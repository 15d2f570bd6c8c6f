import { Kind } from "../../formats/gcode/dialect.js";
import { traceBeads } from "../../formats/gcode/paths.js";
import type { Program } from "../../formats/gcode/program.js";
import {
  areaOf,
  type CellBox,
  type Footprint,
  footprintOfRuns,
  forEachRun,
  traceCells,
} from "../../geometry/footprint.js";
import { connectedRuns, Raster } from "../../geometry/raster.js";
import type { Island, PrintLayer } from "../schedule/plate.js";
import type { SlicedLayer } from "./survey.js";

/** Beads this many cells apart, or nearer, are one island. No nozzle could print them apart anyway. Not tuned. */
const JOINED_CELLS = 2;
/** A footprint is solid across gaps of this many cells, such as those of sparse infill. Not tuned. */
const CLOSED_GAP_CELLS = 8;

/** Finds each layer's islands from its beads alone, and what they rest on. Layers must come from the bottom up. */
export function islandFinder(program: Program, grid: CellBox, cell: number) {
  const raster = new Raster(grid);
  const paint = (fromX: number, fromY: number, toX: number, toY: number) =>
    traceCells(fromX / cell, fromY / cell, toX / cell, toY / cell, raster.paint);
  const index = (x: number, y: number) => (y - grid.minY) * (grid.maxX - grid.minX + 1) + x - grid.minX;
  /** For each cell, the last island there. */
  const owners = new Array<Island | undefined>(areaOf(grid));
  /** The same, for the cells that the present layer's beads touch. */
  const touched = new Array<Island>(owners.length);

  const islandOf = (runs: number[], layer: PrintLayer): Island => {
    const own = footprintOfRuns(runs, CLOSED_GAP_CELLS);
    const below = new Set<Island>();
    forEachRun(own, (y, from, to) => {
      for (let i = index(from, y), end = index(to, y); i <= end; i++) {
        const owner = owners[i];
        if (owner && (i === end || owner !== owners[i + 1])) below.add(owner);
      }
    });
    const under = [...below];
    // Sharing saves memory, and makes the union of a prism's layers free.
    const footprint = under.find((other) => areEqual(other.footprint, own))?.footprint ?? own;
    const island = { layer, footprint, under, visits: [] };
    for (let i = 0; i < runs.length; i += 3)
      touched.fill(island, index(runs[i + 1], runs[i]), index(runs[i + 2], runs[i]) + 1);
    return island;
  };

  /** Each unbroken stay on an island of the layer, with the lines of its first and last bead. */
  return (layer: PrintLayer & SlicedLayer) => {
    traceBeads(program, layer.first, layer.last, paint);
    const islands = connectedRuns(raster.liftRuns(), JOINED_CELLS).map((runs) => islandOf(runs, layer));
    for (const island of islands)
      forEachRun(island.footprint, (y, from, to) => owners.fill(island, index(from, y), index(to, y) + 1));
    const stays: { island: Island; first: number; last: number }[] = [];
    for (let line = layer.first; line <= layer.last; line++) {
      if (program.kind[line] !== Kind.bead) continue;
      const island = touched[index(Math.floor(program.x[line] / cell), Math.floor(program.y[line] / cell))];
      const stay = stays.at(-1);
      if (stay?.island === island) stay.last = line;
      else stays.push({ island, first: line, last: line });
    }
    return stays;
  };
}

function areEqual(a: Footprint, b: Footprint): boolean {
  const same = (p: Int32Array, q: Int32Array) => p.length === q.length && p.every((value, i) => value === q[i]);
  return a.minY === b.minY && same(a.rows, b.rows) && same(a.runs, b.runs);
}
