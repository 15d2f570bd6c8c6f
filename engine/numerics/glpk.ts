import loadGlpk, { type GLPK, type LP } from "glpk.js/node";
import type { LinearProgram, LpSolver } from "./linear-program.js";

/** GLPK can stall for good on a degenerate program, and a time limit is the only one that glpk.js offers with presolve. */
const STALL_SECONDS = 30;

export async function createGlpkSolver(secondsPerAttempt = STALL_SECONDS): Promise<LpSolver> {
  const glpk = await loadGlpk();
  return (program, { onIteration } = {}) => {
    onIteration?.();
    const model = toModel(glpk, program);
    const attempt = (presol: boolean) =>
      glpk.solve(model, { msglev: glpk.GLP_MSG_OFF, presol, tmlim: secondsPerAttempt }).result;
    // Presolve also scales, which is safer on the whole, but now and then it gives up on a program that has an optimum.
    let result = attempt(true);
    if (result.status !== glpk.GLP_OPT) result = attempt(false);
    if (result.status !== glpk.GLP_OPT) return undefined;
    return {
      objective: result.z,
      values: Float64Array.from(program.cost, (_, column) => result.vars[`x${column}`]),
      duals: Float64Array.from(program.rowLower, (_, row) => result.dual?.[`r${row}`] ?? 0),
    };
  };
}

function toModel(glpk: GLPK, program: LinearProgram): LP {
  const bounds = (lb: number, ub: number) => {
    if (lb === -Infinity)
      return ub === Infinity ? { type: glpk.GLP_FR, lb: 0, ub: 0 } : { type: glpk.GLP_UP, lb: 0, ub };
    if (ub === Infinity) return { type: glpk.GLP_LO, lb, ub: 0 };
    return { type: lb === ub ? glpk.GLP_FX : glpk.GLP_DB, lb, ub };
  };
  const names = program.cost.map((_, column) => `x${column}`);
  const subjectTo: LP["subjectTo"] = program.rowLower.map((lower, row) => ({
    name: `r${row}`,
    vars: [],
    bnds: bounds(lower, program.rowUpper[row]),
  }));
  const { rows, columns, values } = program.entries;
  for (const [entry, row] of rows.entries())
    subjectTo[row].vars.push({ name: names[columns[entry]], coef: values[entry] });
  const vars = names.map((name, i) => ({ name, coef: program.cost[i] }));
  return {
    name: "program",
    objective: { direction: glpk.GLP_MIN, name: "cost", vars },
    subjectTo,
    bounds: names.map((name, i) => ({ name, ...bounds(program.lower[i], program.upper[i]) })),
  };
}
