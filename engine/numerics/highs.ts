import loadHighs, { type Highs, type ModelData } from "highs";
import type { LinearProgram, LpSolver } from "./linear-program.js";

export async function createHighsSolver(): Promise<LpSolver> {
  // The package declares its ES module with CommonJS types, which adds a level of `default`.
  const highs = await (loadHighs as unknown as typeof loadHighs.default)();
  return (program, { interiorGap, onIteration } = {}) =>
    highs.withModel(toModel(highs, program), (model) => {
      model.options.set({ output_flag: false, solver: "ipm" });
      // Presolve would move the duals of the rows that it removes away from the interior.
      if (interiorGap)
        model.options.set({ run_crossover: "off", presolve: "off", ipm_optimality_tolerance: interiorGap });
      model.run({ [highs.constants.callbackType.ipmInterrupt]: () => void onIteration?.() });
      // HiGHS judges an interior point by its own default gap, and calls a rougher one "unknown".
      const { optimal, unknown } = highs.constants.modelStatus;
      const status = model.getModelStatus();
      if (status !== optimal && !(interiorGap && status === unknown)) return undefined;
      const { colValue, rowDual } = model.getSolution();
      return { objective: model.getObjectiveValue(), values: colValue, duals: rowDual };
    });
}

function toModel(highs: Highs, program: LinearProgram): ModelData {
  const shape = { numCols: program.cost.length, numRows: program.rowLower.length };
  const { rows, columns, values: unsorted } = program.entries;
  const starts = new Int32Array(shape.numCols + 1);
  for (const column of columns) starts[column + 1]++;
  for (let column = 0; column < shape.numCols; column++) starts[column + 1] += starts[column];
  const next = starts.slice();
  const indices = new Int32Array(rows.length);
  const values = new Float64Array(rows.length);
  columns.forEach((column, entry) => {
    indices[next[column]] = rows[entry];
    values[next[column]++] = unsorted[entry];
  });
  const bounded = (bounds: number[]) => bounds.map((b) => (Number.isFinite(b) ? b : Math.sign(b) * highs.infinity));
  return {
    ...shape,
    colCost: program.cost,
    colLower: bounded(program.lower),
    colUpper: bounded(program.upper),
    rowLower: bounded(program.rowLower),
    rowUpper: bounded(program.rowUpper),
    matrix: { format: "csc", ...shape, starts, indices, values },
  };
}
