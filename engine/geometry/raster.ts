import { DisjointSets } from "../core/disjoint-sets.js";
import { boxAround, type CellBox, type Footprint, footprintOfRuns, forEachRun, type RunVisitor } from "./footprint.js";

/** A sheet of cells to paint on, and to lift footprints from. What falls outside its box is dropped. */
export class Raster {
  private readonly width: number;
  private readonly cells: Uint8Array;
  /** For each row, the first and last painted column; the first is above the last in an empty row. */
  private readonly firsts: Int32Array;
  private readonly lasts: Int32Array;

  constructor(private readonly box: CellBox) {
    this.width = box.maxX - box.minX + 1;
    const height = box.maxY - box.minY + 1;
    this.cells = new Uint8Array(this.width * height);
    this.firsts = new Int32Array(height).fill(this.width);
    this.lasts = new Int32Array(height).fill(-1);
  }

  readonly paint: RunVisitor = (y, firstX, lastX) => {
    const row = y - this.box.minY;
    const first = Math.max(0, firstX - this.box.minX);
    const last = Math.min(this.width - 1, lastX - this.box.minX);
    if (row < 0 || row >= this.firsts.length || first > last) return;
    for (let i = row * this.width + first, end = i + last - first; i <= end; i++) this.cells[i] = 1;
    if (first < this.firsts[row]) this.firsts[row] = first;
    if (last > this.lasts[row]) this.lasts[row] = last;
  };

  /** Gives y, first and last of each painted run, in the order of `footprintOfRuns`, and wipes the sheet. */
  liftRuns(): number[] {
    const { cells, width, firsts, lasts, box } = this;
    const triples: number[] = [];
    for (let row = 0; row < firsts.length; row++) {
      const start = row * width;
      for (let column = firsts[row]; column <= lasts[row]; column++) {
        if (!cells[start + column]) continue;
        const first = column;
        while (column <= lasts[row] && cells[start + column]) cells[start + column++] = 0;
        triples.push(row + box.minY, first + box.minX, column - 1 + box.minX);
      }
      firsts[row] = width;
      lasts[row] = -1;
    }
    return triples;
  }
}

export function uniteFootprints(footprints: Footprint[]): Footprint {
  const distinct = [...new Set(footprints)];
  if (distinct.length === 1) return distinct[0];
  const raster = new Raster(boxAround(distinct));
  for (const footprint of distinct) forEachRun(footprint, raster.paint);
  return footprintOfRuns(raster.liftRuns());
}

/** Splits runs, as `Raster.liftRuns` gives them, into connected components. Cells up to `reach` apart are joined. */
export function connectedRuns(runs: number[], reach: number): number[][] {
  const sets = new DisjointSets(runs.length / 3);
  // For each of the rows from this one down, the first run that may still be near.
  const cursors = new Array<number>(reach + 1).fill(0);
  for (let i = 0; i < runs.length; i += 3) {
    const [y, left, right] = [runs[i], runs[i + 1] - reach, runs[i + 2] + reach];
    for (let down = 0; down <= reach; down++) {
      let j = cursors[down];
      while (j < i && (runs[j] < y - down || (runs[j] === y - down && runs[j + 2] < left))) j += 3;
      cursors[down] = j;
      for (; j < i && runs[j] === y - down && runs[j + 1] <= right; j += 3) sets.join(i / 3, j / 3);
    }
  }
  const clusters = new Map<number, number[]>();
  for (let i = 0; i < runs.length; i += 3) {
    const root = sets.find(i / 3);
    const cluster = clusters.get(root) ?? [];
    if (cluster.length === 0) clusters.set(root, cluster);
    cluster.push(runs[i], runs[i + 1], runs[i + 2]);
  }
  return [...clusters.values()];
}
