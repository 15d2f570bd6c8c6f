import loadHighs, { type ModelData } from "highs";
import type { LinearProgram, LpSolver } from "./linear-program.js";
import { SparseMatrix } from "./sparse-matrix.js";

/** A step with fewer rows goes to the simplex method first, and a larger one to the interior-point method. Not tuned. */
const MOST_ROWS_FOR_SIMPLEX = 500;

export async function createHighsSolver(): Promise<LpSolver> {
  // The package declares its ES module with CommonJS types, which adds a level of `default`.
  const highs = await (loadHighs as unknown as typeof loadHighs.default)();
  const { callbackType, modelStatus } = highs.constants;

  return (program, { interiorGap, isStep, onIteration } = {}) => {
    const attempt = (options: Record<string, string | number>) =>
      highs.withModel(toModel(program), (model) => {
        model.options.set({ output_flag: false, primal_feasibility_tolerance: 1e-9, ...options });
        const tick = () => void onIteration?.();
        model.run(onIteration ? { [callbackType.ipmInterrupt]: tick, [callbackType.simplexInterrupt]: tick } : {});
        // HiGHS judges a point by its own default gap, and calls a rougher one "unknown", as it does a failure.
        const withinGap = () =>
          ["primal_dual_objective_error", "max_primal_infeasibility", "max_dual_infeasibility"].every(
            (name) => Math.abs(Number(model.info.get(name))) <= (interiorGap ?? 0),
          );
        const status = model.getModelStatus();
        if (status !== modelStatus.optimal && !(status === modelStatus.unknown && withinGap())) return undefined;
        const { colValue, rowDual } = model.getSolution();
        return { objective: model.getObjectiveValue(), values: colValue, duals: rowDual };
      });
    if (isStep) {
      // A degenerate step can stall the simplex method. A limit on iterations, unlike one on time, keeps runs alike.
      const limited = {
        simplex_iteration_limit: 1000 + 6 * program.rowLower.length,
        ipm_iteration_limit: 200,
        presolve: "off",
      };
      const solvers = program.rowLower.length < MOST_ROWS_FOR_SIMPLEX ? ["simplex", "ipm"] : ["ipm", "simplex"];
      return attempt({ solver: solvers[0], ...limited }) ?? attempt({ solver: solvers[1], ...limited });
    }
    // Presolve would move the duals of the rows that it removes away from the interior.
    const byInteriorPoint = interiorGap
      ? attempt({ solver: "ipm", run_crossover: "off", presolve: "off", ipm_optimality_tolerance: interiorGap })
      : attempt({ solver: "ipm" });
    // The interior-point method can take a badly scaled program for an infeasible one.
    return byInteriorPoint ?? attempt({ solver: "simplex" });
  };
}

function toModel({ cost, lower, upper, rowLower, rowUpper, entries }: LinearProgram): ModelData {
  const shape = { numCols: cost.length, numRows: rowLower.length };
  const transposed = { ...entries, rows: entries.columns, columns: entries.rows };
  const { starts, columns: indices, values } = new SparseMatrix(shape.numCols, transposed);
  const matrix = { format: "csc" as const, ...shape, starts, indices, values };
  return { ...shape, colCost: cost, colLower: lower, colUpper: upper, rowLower, rowUpper, matrix };
}
