import type { SparsePattern } from "./sparse-matrix.js";

/**
 * Solves sparse, symmetric, positive definite systems of 2 by 2 blocks, as L D Lᵀ, a row at a time (after Davis 2006,
 * Direct Methods for Sparse Linear Systems, chapter 4). Nodes are eliminated in the order of their numbers.
 * A block is four numbers, row by row. The pattern is analysed once, and may be factored with many values.
 */
export class BlockCholesky {
  private readonly parent: Int32Array;
  private readonly columnStarts: Int32Array;
  private readonly rows: Int32Array;
  private readonly lower: Float64Array;
  private readonly inverses: Float64Array;

  constructor(private readonly pattern: SparsePattern) {
    const { starts, columns } = pattern;
    const size = starts.length - 1;
    const parent = new Int32Array(size).fill(-1);
    const columnStarts = new Int32Array(size + 1);
    const seenIn = new Int32Array(size);
    for (let row = 0; row < size; row++) {
      seenIn[row] = row;
      for (let at = starts[row]; at < starts[row + 1]; at++) {
        for (let column = columns[at]; column < row && seenIn[column] !== row; column = parent[column]) {
          if (parent[column] < 0) parent[column] = row;
          columnStarts[column + 1]++;
          seenIn[column] = row;
        }
      }
    }
    for (let column = 0; column < size; column++) columnStarts[column + 1] += columnStarts[column];
    this.parent = parent;
    this.columnStarts = columnStarts;
    this.rows = new Int32Array(columnStarts[size]);
    this.lower = new Float64Array(4 * columnStarts[size]);
    this.inverses = new Float64Array(4 * size);
  }

  /** `blocks` has a block for each entry of the pattern. Returns false if the matrix is not positive definite. */
  factor(blocks: Float64Array): boolean {
    const { parent, columnStarts, rows, lower, inverses } = this;
    const { starts, columns } = this.pattern;
    const size = parent.length;
    const work = new Float64Array(4 * size);
    const columnEnds = columnStarts.slice();
    const seenIn = new Int32Array(size);
    const stack = new Int32Array(size);
    for (let row = 0; row < size; row++) {
      let top = size;
      seenIn[row] = row;
      for (let at = starts[row]; at < starts[row + 1]; at++) {
        let column = columns[at];
        if (column > row) continue;
        for (let k = 0; k < 4; k++) work[4 * column + k] = blocks[4 * at + k];
        let depth = 0;
        for (; seenIn[column] !== row; column = parent[column]) {
          stack[depth++] = column;
          seenIn[column] = row;
        }
        while (depth > 0) stack[--top] = stack[--depth];
      }
      for (; top < size; top++) {
        const column = stack[top];
        const c = 4 * column;
        const y0 = work[c];
        const y1 = work[c + 1];
        const y2 = work[c + 2];
        const y3 = work[c + 3];
        work[c] = work[c + 1] = work[c + 2] = work[c + 3] = 0;
        // The new block goes in first, so that the same loop takes it off the diagonal.
        const end = columnEnds[column]++;
        rows[end] = row;
        lower[4 * end] = y0 * inverses[c] + y1 * inverses[c + 2];
        lower[4 * end + 1] = y0 * inverses[c + 1] + y1 * inverses[c + 3];
        lower[4 * end + 2] = y2 * inverses[c] + y3 * inverses[c + 2];
        lower[4 * end + 3] = y2 * inverses[c + 1] + y3 * inverses[c + 3];
        for (let at = columnStarts[column]; at <= end; at++) {
          const r = 4 * rows[at];
          const l0 = lower[4 * at];
          const l1 = lower[4 * at + 1];
          const l2 = lower[4 * at + 2];
          const l3 = lower[4 * at + 3];
          work[r] -= y0 * l0 + y1 * l1;
          work[r + 1] -= y0 * l2 + y1 * l3;
          work[r + 2] -= y2 * l0 + y3 * l1;
          work[r + 3] -= y2 * l2 + y3 * l3;
        }
      }
      const d = 4 * row;
      const determinant = work[d] * work[d + 3] - work[d + 1] * work[d + 1];
      if (!(work[d] > 0 && determinant > 0)) return false;
      inverses[d] = work[d + 3] / determinant;
      inverses[d + 1] = inverses[d + 2] = -work[d + 1] / determinant;
      inverses[d + 3] = work[d] / determinant;
      work[d] = work[d + 1] = work[d + 2] = work[d + 3] = 0;
    }
    return true;
  }

  solve(rightSide: Float64Array): Float64Array {
    const { columnStarts, rows, lower, inverses } = this;
    const size = this.parent.length;
    const x = rightSide.slice();
    for (let column = 0; column < size; column++) {
      const u = x[2 * column];
      const v = x[2 * column + 1];
      for (let at = columnStarts[column]; at < columnStarts[column + 1]; at++) {
        x[2 * rows[at]] -= lower[4 * at] * u + lower[4 * at + 1] * v;
        x[2 * rows[at] + 1] -= lower[4 * at + 2] * u + lower[4 * at + 3] * v;
      }
      x[2 * column] = inverses[4 * column] * u + inverses[4 * column + 1] * v;
      x[2 * column + 1] = inverses[4 * column + 2] * u + inverses[4 * column + 3] * v;
    }
    for (let column = size - 1; column >= 0; column--) {
      for (let at = columnStarts[column]; at < columnStarts[column + 1]; at++) {
        const u = x[2 * rows[at]];
        const v = x[2 * rows[at] + 1];
        x[2 * column] -= lower[4 * at] * u + lower[4 * at + 2] * v;
        x[2 * column + 1] -= lower[4 * at + 1] * u + lower[4 * at + 3] * v;
      }
    }
    return x;
  }
}
