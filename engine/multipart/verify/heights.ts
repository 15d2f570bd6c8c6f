import { clamp } from "../../core/lists.js";

export interface PlanBox {
  left: number;
  front: number;
  right: number;
  back: number;
}

/** A rectangle that moves in a straight line by (dx, dy) as its underside goes from `low` up by `rise`. */
interface SweptBox extends PlanBox {
  dx: number;
  dy: number;
  low: number;
  rise: number;
}

/** In mm. A plate of up to half a metre gets the finest cells. Not tuned. */
const FINEST_CELL = 0.25;
/** Along a side, which bounds the memory. Not tuned. */
const MOST_CELLS = 2048;

/** The top of the material over each small cell of the bed, under a pyramid of maxima over ever larger squares. */
export class HeightPyramid {
  readonly cell: number;
  private readonly levels: Float32Array[] = [];
  private readonly size: number;

  constructor(private readonly area: PlanBox) {
    const extent = Math.max(area.right - area.left, area.back - area.front);
    this.cell = Math.max(FINEST_CELL, extent / (MOST_CELLS - 1));
    this.size = 2 ** Math.ceil(Math.log2(extent / this.cell + 1));
    for (let size = this.size; size >= 1; size /= 2) this.levels.push(new Float32Array(size * size).fill(-Infinity));
  }

  get peak(): number {
    return this.levels[this.levels.length - 1][0];
  }

  at(x: number, y: number): number {
    return this.levels[0][this.cellAt(y - this.area.front) * this.size + this.cellAt(x - this.area.left)];
  }

  raise(x: number, y: number, z: number): void {
    const top = Math.fround(z);
    let [column, row, size] = [this.cellAt(x - this.area.left), this.cellAt(y - this.area.front), this.size];
    for (const level of this.levels) {
      if (level[row * size + column] >= top) return;
      level[row * size + column] = top;
      column >>= 1;
      row >>= 1;
      size >>= 1;
    }
  }

  /** Whether any cell that the sweep passes over is higher than its underside there. */
  blocks(sweep: SweptBox, level = this.levels.length - 1, column = 0, row = 0): boolean {
    const top = this.levels[level][row * (this.size >> level) + column];
    if (top <= Math.min(sweep.low, sweep.low + sweep.rise)) return false;
    const side = this.cell * 2 ** level;
    const [left, front] = [this.area.left + column * side, this.area.front + row * side];
    const [fromX, untilX] = overlap(sweep.left, sweep.right, sweep.dx, left, left + side);
    const [fromY, untilY] = overlap(sweep.front, sweep.back, sweep.dy, front, front + side);
    const [from, until] = [Math.max(0, fromX, fromY), Math.min(1, untilX, untilY)];
    if (from > until || top <= sweep.low + sweep.rise * (sweep.rise > 0 ? from : until)) return false;
    if (level === 0) return true;
    for (let i = 0; i < 4; i++)
      if (this.blocks(sweep, level - 1, 2 * column + (i & 1), 2 * row + (i >> 1))) return true;
    return false;
  }

  private cellAt(offset: number): number {
    return clamp(Math.floor(offset / this.cell), 0, this.size - 1);
  }
}

/** The shares of its way during which a moving interval overlaps a fixed one. */
function overlap(low: number, high: number, shift: number, fixedLow: number, fixedHigh: number): [number, number] {
  if (shift === 0) return low <= fixedHigh && high >= fixedLow ? [0, 1] : [1, 0];
  const [meets, leaves] = [(fixedLow - high) / shift, (fixedHigh - low) / shift];
  return shift > 0 ? [meets, leaves] : [leaves, meets];
}
