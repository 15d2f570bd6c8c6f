import { internalError } from "../core/errors.js";
import { innerProduct, type SparseMatrix } from "./sparse-matrix.js";

/** The share of the fill that the incomplete factor drops and puts back on its diagonal (Gustafsson 1978). Not tuned. */
const MODIFICATION = 0.95;
/** As a share of its diagonal entry: no pivot is smaller, so the factor stays positive definite. Not tuned. */
const LEAST_PIVOT = 0.05;
/** Only a guard against a solve that never ends. */
const MOST_ITERATIONS = 5000;

/**
 * Conjugate gradients on a symmetric positive definite matrix, given as its diagonal and what is below that. The
 * preconditioner is a modified incomplete Cholesky factor that changes only the diagonal, which suits a grid's Laplacian.
 */
export class ConjugateGradients {
  private readonly inversePivots: Float64Array;

  constructor(
    private readonly diagonal: Float64Array,
    private readonly lower: SparseMatrix,
  ) {
    const { starts, columns, values } = lower;
    const columnSums = new Float64Array(diagonal.length);
    lower.addTransposedProduct(new Float64Array(diagonal.length).fill(1), columnSums);
    this.inversePivots = new Float64Array(diagonal.length);
    for (let row = 0; row < diagonal.length; row++) {
      let pivot = diagonal[row];
      for (let at = starts[row]; at < starts[row + 1]; at++) {
        const fill = columnSums[columns[at]] - values[at];
        pivot -= values[at] * (values[at] + MODIFICATION * fill) * this.inversePivots[columns[at]];
      }
      this.inversePivots[row] = 1 / Math.max(pivot, LEAST_PIVOT * diagonal[row]);
    }
  }

  /** `tolerance` is the residual's share of the right side, both in the preconditioner's norm. */
  solve(rightSide: Float64Array, tolerance: number, start?: Float64Array): Float64Array {
    const { length } = rightSide;
    const solution = start?.slice() ?? new Float64Array(length);
    const [product, search, preconditioned] = [0, 1, 2].map(() => new Float64Array(length));
    const goal = tolerance ** 2 * this.precondition(rightSide, preconditioned);
    if (goal === 0) return solution.fill(0);
    this.multiply(solution, product);
    const residual = rightSide.map((value, i) => value - product[i]);
    for (let iteration = 0, last = Infinity; iteration < MOST_ITERATIONS; iteration++) {
      const now = this.precondition(residual, preconditioned);
      if (now <= goal) return solution;
      for (let i = 0; i < length; i++) search[i] = preconditioned[i] + (now / last) * search[i];
      const step = now / this.multiply(search, product);
      for (let i = 0; i < length; i++) {
        solution[i] += step * search[i];
        residual[i] -= step * product[i];
      }
      last = now;
    }
    throw internalError("Conjugate gradients did not converge.");
  }

  /** Gives vector · out. */
  private multiply(vector: Float64Array, out: Float64Array): number {
    for (let i = 0; i < out.length; i++) out[i] = this.diagonal[i] * vector[i];
    this.lower.addProduct(vector, out);
    this.lower.addTransposedProduct(vector, out);
    return innerProduct(vector, out);
  }

  /** Forward and back substitution. Gives residual · out. */
  private precondition(residual: Float64Array, out: Float64Array): number {
    const { inversePivots } = this;
    const { starts, columns, values } = this.lower;
    for (let row = 0, at = 0; row < out.length; row++) {
      let value = residual[row];
      for (const end = starts[row + 1]; at < end; at++) value -= values[at] * out[columns[at]];
      out[row] = value * inversePivots[row];
    }
    for (let row = out.length - 1, at = values.length - 1; row >= 0; row--)
      for (const end = starts[row]; at >= end; at--)
        out[columns[at]] -= inversePivots[columns[at]] * values[at] * out[row];
    return innerProduct(residual, out);
  }
}
