import { Kind } from "../../formats/gcode/dialect.js";
import { tracePath } from "../../formats/gcode/paths.js";
import type { Program } from "../../formats/gcode/program.js";
import { type CellBox, type Footprint, footprintOfRuns, forEachRun, traceCells } from "../../geometry/footprint.js";
import { connectedRuns, Raster } from "../../geometry/raster.js";
import type { Island, PrintLayer } from "../schedule/plate.js";
import type { SlicedLayer } from "./survey.js";

/** Beads this many cells apart, or nearer, are one island. No nozzle could print them apart anyway. Not tuned. */
const JOINED_CELLS = 2;
/** A footprint is solid across gaps of this many cells, such as those of sparse infill. Not tuned. */
const CLOSED_GAP_CELLS = 8;

export interface FoundIslands {
  islands: Island[];
  /** Which of them a bead's line belongs to. Valid until the next layer is searched. */
  islandAt(line: number): Island;
}

/** Finds each layer's islands from its beads alone, and what they rest on. Layers must come from the bottom up. */
export class IslandFinder {
  private readonly raster: Raster;
  private readonly width: number;
  /** For each cell, the last island there, as an index into `found`; or -1. */
  private readonly owners: Int32Array;
  /** The same, for the cells that the present layer's beads touch. */
  private readonly touched: Int32Array;
  private readonly found: Island[] = [];

  constructor(
    private readonly program: Program,
    private readonly grid: CellBox,
    private readonly cell: number,
  ) {
    this.raster = new Raster(grid);
    this.width = grid.maxX - grid.minX + 1;
    this.owners = new Int32Array(this.width * (grid.maxY - grid.minY + 1)).fill(-1);
    this.touched = new Int32Array(this.owners.length);
  }

  search({ first, last }: SlicedLayer, layer: PrintLayer): FoundIslands {
    const { program, cell, raster, found, touched } = this;
    const paint = (fromX: number, fromY: number, toX: number, toY: number) =>
      traceCells(fromX / cell, fromY / cell, toX / cell, toY / cell, raster.paint);
    for (let line = first; line <= last; line++) if (program.kind[line] === Kind.bead) tracePath(program, line, paint);

    const islands = connectedRuns(raster.liftRuns(), JOINED_CELLS).map((runs) => {
      for (let i = 0; i < runs.length; i += 3) {
        touched.fill(found.length, this.index(runs[i + 1], runs[i]), this.index(runs[i + 2], runs[i]) + 1);
      }
      const island: Island = { layer, footprint: footprintOfRuns(runs, CLOSED_GAP_CELLS), under: [], visits: [] };
      found.push(island);
      return island;
    });
    for (const island of islands) {
      island.under = this.ownersOf(island.footprint);
      // Sharing saves memory, and makes the union of a prism's layers free.
      const same = island.under.find(({ footprint }) => areEqual(footprint, island.footprint));
      if (same) island.footprint = same.footprint;
    }
    for (const [i, { footprint }] of islands.entries()) {
      const owner = found.length - islands.length + i;
      forEachRun(footprint, (y, from, to) => this.owners.fill(owner, this.index(from, y), this.index(to, y) + 1));
    }
    const islandAt = (line: number) =>
      found[touched[this.index(Math.floor(program.x[line] / cell), Math.floor(program.y[line] / cell))]];
    return { islands, islandAt };
  }

  private index(x: number, y: number): number {
    return (y - this.grid.minY) * this.width + x - this.grid.minX;
  }

  private ownersOf(footprint: Footprint): Island[] {
    const owners = new Set<Island>();
    let last = -1;
    forEachRun(footprint, (y, from, to) => {
      for (let i = this.index(from, y), end = i + to - from; i <= end; i++) {
        if (this.owners[i] === last || this.owners[i] < 0) continue;
        last = this.owners[i];
        owners.add(this.found[last]);
      }
    });
    return [...owners];
  }
}

function areEqual(a: Footprint, b: Footprint): boolean {
  const same = (p: Int32Array, q: Int32Array) => p.length === q.length && p.every((value, i) => value === q[i]);
  return a.minY === b.minY && same(a.rows, b.rows) && same(a.runs, b.runs);
}
