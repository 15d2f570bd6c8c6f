/** A matrix's entries, in any order. */
export type Triplets = Record<"rows" | "columns" | "values", ArrayLike<number>>;

export type SparsePattern = Pick<SparseMatrix, "starts" | "columns">;

export function innerProduct(a: Float64Array, b: Float64Array): number {
  let total = 0;
  for (let i = 0; i < a.length; i++) total += a[i] * b[i];
  return total;
}

/** Compressed sparse rows: row `i` has the entries from `starts[i]` up to `starts[i + 1]`. Those in one place add up. */
export class SparseMatrix {
  readonly starts: Int32Array;
  readonly columns: Int32Array;
  readonly values: Float64Array;

  constructor(rowCount: number, { rows, columns, values }: Triplets) {
    this.starts = new Int32Array(rowCount + 1);
    this.columns = new Int32Array(rows.length);
    this.values = new Float64Array(rows.length);
    for (let entry = 0; entry < rows.length; entry++) this.starts[rows[entry] + 1]++;
    for (let row = 0; row < rowCount; row++) this.starts[row + 1] += this.starts[row];
    const next = this.starts.slice();
    for (let entry = 0; entry < rows.length; entry++) {
      this.columns[next[rows[entry]]] = columns[entry];
      this.values[next[rows[entry]]++] = values[entry];
    }
  }

  addProduct(vector: Float64Array, out: Float64Array): void {
    const { starts, columns, values } = this;
    for (let row = 0, at = 0; row < out.length; row++) {
      let total = 0;
      for (const end = starts[row + 1]; at < end; at++) total += values[at] * vector[columns[at]];
      out[row] += total;
    }
  }

  addTransposedProduct(vector: Float64Array, out: Float64Array): void {
    const { starts, columns, values } = this;
    for (let row = 0, at = 0; row < vector.length; row++)
      for (const end = starts[row + 1]; at < end; at++) out[columns[at]] += values[at] * vector[row];
  }
}
