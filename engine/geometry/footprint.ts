/** Whole cells of a square grid in X and Y; every bound is inclusive. */
export interface CellBox {
  minX: number;
  minY: number;
  maxX: number;
  maxY: number;
}

/** A set of cells, as runs along X. */
export interface Footprint extends CellBox {
  /** The runs of row `y` lie in `runs` from `rows[y - minY]` up to the next row's entry. */
  rows: Int32Array;
  /** The first and last cell of each run, from left to right. */
  runs: Int32Array;
}

export type RunVisitor = (y: number, first: number, last: number) => void;

export function forEachRun({ minY, maxY, rows, runs }: Footprint, visit: RunVisitor): void {
  for (let y = minY; y <= maxY; y++) {
    for (let i = rows[y - minY]; i < rows[y - minY + 1]; i += 2) visit(y, runs[i], runs[i + 1]);
  }
}

/** From y, first and last of each run, sorted by row and then from left to right. Gaps of up to `bridge` cells close. */
export function footprintOfRuns(triples: number[], bridge = 0): Footprint {
  const [minY, maxY] = [triples[0], triples[triples.length - 3]];
  const rows = new Int32Array(maxY - minY + 2);
  const runs: number[] = [];
  let [minX, maxX] = [Infinity, -Infinity];
  for (let y = minY, i = 0; y <= maxY; y++) {
    for (; triples[i] === y; i += 3) {
      const joins = runs.length > rows[y - minY] && triples[i + 1] - runs[runs.length - 1] <= bridge + 1;
      if (joins) runs[runs.length - 1] = Math.max(runs[runs.length - 1], triples[i + 2]);
      else runs.push(triples[i + 1], triples[i + 2]);
      minX = Math.min(minX, triples[i + 1]);
      maxX = Math.max(maxX, triples[i + 2]);
    }
    rows[y - minY + 1] = runs.length;
  }
  return { minX, minY, maxX, maxY, rows, runs: Int32Array.from(runs) };
}

export function areaOf({ minX, minY, maxX, maxY }: CellBox): number {
  return (maxX - minX + 1) * (maxY - minY + 1);
}

export function boxAround(boxes: readonly CellBox[]): CellBox {
  const around = { minX: Infinity, minY: Infinity, maxX: -Infinity, maxY: -Infinity };
  for (const { minX, minY, maxX, maxY } of boxes) {
    around.minX = Math.min(around.minX, minX);
    around.minY = Math.min(around.minY, minY);
    around.maxX = Math.max(around.maxX, maxX);
    around.maxY = Math.max(around.maxY, maxY);
  }
  return around;
}

/** Whether some cell of `a`, less some cell of `b`, lies in `offsets`. With `a` moved by (dx, dy) first. */
export function comesWithin(a: Footprint, b: Footprint, offsets: CellBox, dx = 0, dy = 0): boolean {
  const left = offsets.minX - dx;
  const right = offsets.maxX - dx;
  if (a.minX > b.maxX + right || a.maxX < b.minX + left) return false;
  const lastRow = Math.min(a.maxY, b.maxY + offsets.maxY - dy);
  for (let y = Math.max(a.minY, b.minY + offsets.minY - dy); y <= lastRow; y++) {
    const from = b.rows[Math.max(b.minY, y + dy - offsets.maxY) - b.minY];
    const until = b.rows[Math.min(b.maxY, y + dy - offsets.minY) - b.minY + 1];
    for (let i = a.rows[y - a.minY]; i < a.rows[y - a.minY + 1]; i += 2) {
      const first = a.runs[i] - right;
      const last = a.runs[i + 1] - left;
      if (first > b.maxX || last < b.minX) continue;
      for (let j = from; j < until; j += 2) if (first <= b.runs[j + 1] && last >= b.runs[j]) return true;
    }
  }
  return false;
}

/** Visits every cell that a segment passes through, row by row from the lowest. Coordinates are in cells. */
export function traceCells(fromX: number, fromY: number, toX: number, toY: number, visit: RunVisitor): void {
  const rising = fromY <= toY;
  const lowX = rising ? fromX : toX;
  const lowY = rising ? fromY : toY;
  const highX = rising ? toX : fromX;
  const highY = rising ? toY : fromY;
  const lastRow = Math.floor(highY);
  let enter = lowX;
  for (let y = Math.floor(lowY); y <= lastRow; y++) {
    const leave = y === lastRow ? highX : lowX + ((highX - lowX) * (y + 1 - lowY)) / (highY - lowY);
    visit(y, Math.floor(Math.min(enter, leave)), Math.floor(Math.max(enter, leave)));
    enter = leave;
  }
}

export function moveFootprint({ minX, minY, maxX, maxY, rows, runs }: Footprint, dx: number, dy: number): Footprint {
  return { minX: minX + dx, minY: minY + dy, maxX: maxX + dx, maxY: maxY + dy, rows, runs: runs.map((x) => x + dx) };
}

/** The offsets of up to `cells` each way. */
export function squareOf(cells: number): CellBox {
  return { minX: -cells, minY: -cells, maxX: cells, maxY: cells };
}
