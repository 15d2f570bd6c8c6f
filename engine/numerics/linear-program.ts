/** Minimize cost · x, with bounds on each variable and on each row's sum. A missing bound is ±Infinity. */
export class LinearProgram {
  readonly cost: number[] = [];
  readonly lower: number[] = [];
  readonly upper: number[] = [];
  readonly rowLower: number[] = [];
  readonly rowUpper: number[] = [];
  /** The matrix as triplets. A row and column may be set only once. */
  readonly entries = { rows: [] as number[], columns: [] as number[], values: [] as number[] };

  addVariable(cost: number, lower = 0, upper = Infinity): number {
    this.lower.push(lower);
    this.upper.push(upper);
    return this.cost.push(cost) - 1;
  }

  addRow(lower: number, upper: number, terms: [column: number, value: number][] = []): number {
    this.rowLower.push(lower);
    const row = this.rowUpper.push(upper) - 1;
    for (const [column, value] of terms) this.set(row, column, value);
    return row;
  }

  set(row: number, column: number, value: number): void {
    // Rounding leaves entries near 1e-17 where 0 is meant, and they spoil a solver's scaling.
    if (Math.abs(value) < 1e-10) return;
    this.entries.rows.push(row);
    this.entries.columns.push(column);
    this.entries.values.push(value);
  }
}

export interface LpSolution {
  objective: number;
  values: Float64Array;
  /** Per row, the rise of the objective per unit rise of the row's bound. */
  duals: Float64Array;
}

export interface SolveOptions {
  /**
   * Asks for a point in the middle of the optimal face, to this relative gap, in place of a vertex.
   * A solver that has only the simplex method gives a vertex all the same.
   */
  interiorGap?: number;
  /** It is one step of many: it is solved the quickest way, and given up if that takes too long. */
  isStep?: boolean;
  /** Called now and then during a long solve. */
  onIteration?: () => void;
}

/** Gives `undefined` where it finds no optimum. */
export type LpSolver = (program: LinearProgram, options?: SolveOptions) => LpSolution | undefined;
