import { clamp, largest, smallest } from "../../core/lists.js";
import { type CellBox, forEachRun } from "../../geometry/footprint.js";
import type { Vec2 } from "../../geometry/plane.js";
import { paintConvex } from "../../geometry/shadow.js";
import { type HeadClearance, Z_TOLERANCE } from "./clearance.js";
import type { Island } from "./plate.js";

/** The height of all that has been printed, and so how low the nozzle may pass. */
export class Skyline {
  /** The highest point so far. */
  peak = -Infinity;
  private readonly width: number;
  private readonly tops: Float64Array;
  private readonly rowPeaks: Float64Array;

  constructor(
    private readonly clearance: HeadClearance,
    private readonly grid: CellBox,
  ) {
    this.width = grid.maxX - grid.minX + 1;
    this.rowPeaks = new Float64Array(grid.maxY - grid.minY + 1).fill(-Infinity);
    this.tops = new Float64Array(this.width * this.rowPeaks.length).fill(-Infinity);
  }

  add({ footprint, layer: { z } }: Island): void {
    const { tops, rowPeaks, grid, width } = this;
    this.peak = Math.max(this.peak, z);
    forEachRun(footprint, (y, first, last) => {
      const row = y - grid.minY;
      rowPeaks[row] = Math.max(rowPeaks[row], z);
      for (let i = row * width + first - grid.minX, end = i + last - first; i <= end; i++) if (tops[i] < z) tops[i] = z;
    });
  }

  /** The lowest that the nozzle may be all along a segment or all over a convex ring, or `atLeast` if that is higher. */
  floorOver(ring: Vec2[], atLeast: number): number {
    if (this.peak <= atLeast + Z_TOLERANCE) return atLeast;
    const { tops, rowPeaks, grid, width, clearance } = this;
    const { firstRow, lefts, rights } = cellsOf(ring, clearance.cell);
    const [leftmost, rightmost] = [lefts.indexOf(smallest(lefts)), rights.indexOf(largest(rights))];
    let floor = atLeast;
    for (const reach of clearance.reaches) {
      const underside = floor + reach.lead + Z_TOLERANCE;
      if (this.peak <= underside) break;
      const lastRow = Math.min(grid.maxY, firstRow + lefts.length - 1 + reach.maxY);
      let highest = underside;
      for (let y = Math.max(grid.minY, firstRow + reach.minY); y <= lastRow; y++) {
        if (rowPeaks[y - grid.minY] <= highest) continue;
        // Of the rows from which the tier reaches this one, that nearest to the area's widest point bounds it.
        const low = Math.max(0, y - reach.maxY - firstRow);
        const high = Math.min(lefts.length - 1, y - reach.minY - firstRow);
        const left = Math.max(grid.minX, lefts[clamp(leftmost, low, high)] + reach.minX);
        const right = Math.min(grid.maxX, rights[clamp(rightmost, low, high)] + reach.maxX);
        const start = (y - grid.minY) * width - grid.minX;
        for (let i = start + left; i <= start + right; i++) if (tops[i] > highest) highest = tops[i];
      }
      if (highest > underside) floor = highest - reach.lead;
    }
    return floor;
  }
}

/** The nozzle's cells, row by row. */
function cellsOf(ring: Vec2[], cell: number): { firstRow: number; lefts: number[]; rights: number[] } {
  const firstRow = Math.floor(smallest(ring.map(([, y]) => y)) / cell);
  const [lefts, rights]: number[][] = [[], []];
  const corners = ring.flat().map((place) => place / cell);
  paintConvex(corners, (_, first, last) => {
    lefts.push(first);
    rights.push(last);
  });
  return { firstRow, lefts, rights };
}
