import assert from "node:assert/strict";
import { it } from "node:test";
import { ConjugateGradients } from "#engine/numerics/conjugate-gradients";
import { SparseMatrix } from "#engine/numerics/sparse-matrix";
import { seeded } from "#test/random";

const times = (dense, vector) => dense.map((row) => row.reduce((sum, value, i) => sum + value * vector[i], 0));
const transposed = (dense) => dense[0].map((_, column) => dense.map((row) => row[column]));
const zeros = (rows, columns) => Array.from({ length: rows }, () => new Array(columns).fill(0));

function assertNear(actual, expected, tolerance) {
  for (const [i, value] of expected.entries()) assert.ok(Math.abs(actual[i] - value) < tolerance, `entry ${i}`);
}

for (const seed of [1, 2, 3, 4]) {
  const { between } = seeded(seed);
  const below = (limit) => Math.floor(between(0, limit));
  const randomVector = (length) => new Float64Array(length).map(() => between(-1, 1));

  it(`a sparse matrix multiplies as a dense one does, with repeated entries and empty rows (seed ${seed})`, () => {
    const [rows, columns] = [12, 5].map((limit) => Array.from({ length: 20 }, () => below(limit)));
    const [values, dense] = [randomVector(20), zeros(13, 5)];
    for (const [i, value] of values.entries()) dense[rows[i]][columns[i]] += value;
    const matrix = new SparseMatrix(13, { rows, columns, values });
    const [right, left, product, transposedProduct] = [
      randomVector(5),
      randomVector(13),
      ...[13, 5].map((size) => new Float64Array(size)),
    ];
    matrix.addProduct(right, product);
    matrix.addTransposedProduct(left, transposedProduct);
    assertNear(product, times(dense, right), 1e-12);
    assertNear(transposedProduct, times(transposed(dense), left), 1e-12);
  });

  it(`conjugate gradients solve the Laplacian of any graph, from any start (seed ${seed})`, () => {
    const [size, lower, dense] = [40, { rows: [], columns: [], values: [] }, zeros(40, 40)];
    dense[0][0] = 1;
    for (let edge = 0; edge < 3 * (size - 1); edge++) {
      const row = 1 + Math.floor(edge / 3);
      const [column, weight] = [below(row), 10 ** between(-2, 2)];
      lower.rows.push(row);
      lower.columns.push(column);
      lower.values.push(-weight);
      for (const a of [row, column]) for (const b of [row, column]) dense[a][b] += a === b ? weight : -weight;
    }
    const solver = new ConjugateGradients(
      Float64Array.from(dense, (row, i) => row[i]),
      new SparseMatrix(size, lower),
    );
    const solution = randomVector(size);
    for (const start of [undefined, randomVector(size)])
      assertNear(solver.solve(Float64Array.from(times(dense, solution)), 1e-12, start), solution, 1e-7);
    assertNear(solver.solve(new Float64Array(size), 1e-12, solution), new Array(size).fill(0), 1e-300);
  });
}
