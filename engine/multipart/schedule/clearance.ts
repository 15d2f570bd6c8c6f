import type { Tier } from "../../../schemas/machines.js";
import { clamp } from "../../core/lists.js";
import { type CellBox, comesWithin, type Footprint } from "../../geometry/footprint.js";

/** The room kept around and under the head, in mm (Jiang et al. 2020, section 3). */
export const MARGIN = 0.4;

/** Heights are compared to this, in mm. */
export const Z_TOLERANCE = 1e-6;

/** Cells are 1 mm unless a plate would need more than this many across. Not tuned. */
const MOST_CELLS = 512;

/** A tier on the grid: material in these cells, counted from the nozzle's, may stand at most `lead` above the tip. */
interface TierCells extends CellBox {
  lead: number;
}

/** The head against footprints. Every rounding makes the head larger. */
export class HeadClearance {
  readonly cell: number;
  /** From the lowest up. */
  readonly reaches: TierCells[];

  /** `extent` is the longer side of the plate; `spread` is how far material lies outside a footprint. */
  constructor(tiers: Tier[], extent: number, spread: number) {
    const cell = Math.max(1, extent / MOST_CELLS);
    const room = spread + MARGIN * cell;
    const inCells = (offset: number, round: (value: number) => number) =>
      round(clamp(offset / cell, -4 * MOST_CELLS, 4 * MOST_CELLS));
    this.cell = cell;
    this.reaches = tiers
      .map(({ above, min, max }) => ({
        lead: Math.max(0, above - MARGIN),
        minX: inCells(min[0] - room, Math.floor),
        minY: inCells(min[1] - room, Math.floor),
        maxX: inCells(max[0] + room, Math.ceil),
        maxY: inCells(max[1] + room, Math.ceil),
      }))
      .sort((a, b) => a.lead - b.lead);
  }

  /**
   * How far `standing`, moved by (dx, dy) cells, may rise above the tip while `printing` is printed. Tiers that allow
   * `enough` are not looked at.
   */
  lead(standing: Footprint, printing: Footprint, enough: number, dx = 0, dy = 0): number {
    for (const reach of this.reaches) {
      if (reach.lead >= enough - Z_TOLERANCE) break;
      if (comesWithin(standing, printing, reach, dx, dy)) return reach.lead;
    }
    return Infinity;
  }

  /** The band heights worth trying, from the lowest up. One that is barely above the last adds only work. */
  bandHeights(cap = Infinity): number[] {
    const heights: number[] = [];
    for (const lead of [...this.reaches.map((reach) => reach.lead), Infinity]) {
      const height = Math.min(lead, cap);
      if (height > 1.3 * (heights.at(-1) ?? 0)) heights.push(height);
    }
    return heights.length > 5 ? [...heights.slice(0, 3), ...heights.slice(-2)] : heights;
  }
}
