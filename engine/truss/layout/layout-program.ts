import { LayerwrightError } from "../../core/errors.js";
import { range, sum } from "../../core/lists.js";
import { AXES, norm, perAxis } from "../../geometry/vector.js";
import { LinearProgram, type LpSolution, type LpSolver, type SolveOptions } from "../../numerics/linear-program.js";
import type { Bar } from "./ground-structure.js";
import type { ScaledProblem } from "./scaled-problem.js";

/**
 * The cost of leaving a load case uncarried: 100,000 times a bar that takes its load across the domain.
 * That way out keeps every program feasible, so that its duals always say which bars to add.
 */
const DROP_COST = 1e6;

/** Bars that are nearly overstrained come along, which saves the late rounds that would add two or three. Not tuned. */
export const NEARLY_STRAINED = 0.99;

export interface LayoutSolution {
  /** Volume plus joint costs, in the units of `ScaledProblem`. */
  cost: number;
  /** Per bar. */
  areas: number[];
  /** Per bar and case, in the case's own unit. */
  forces: number[][];
  /** The cases that these bars cannot carry. */
  dropped: number[];
  /** The duals: per case, a virtual displacement x, y, z for each node. */
  displacements: Float64Array[];
  /** The work of the loads on those displacements. */
  work: number;
}

/**
 * The cheapest truss made of the given bars. Bars that are known to carry every case do better without `mayDrop`,
 * since GLPK measures its tolerance against the largest cost.
 */
export function solveLayout(
  scaled: ScaledProblem,
  bars: readonly Bar[],
  solver: LpSolver,
  { mayDrop, ...options }: SolveOptions & { mayDrop: boolean },
): LayoutSolution {
  const solution = solver(buildLayoutProgram(scaled, bars, mayDrop), options);
  if (!solution)
    throw new LayerwrightError(
      "internal",
      'The LP solver found no optimum. Try a coarser grid; or, if solver is "glpk", try "highs".',
    );
  return readLayout(scaled, bars.length, solution);
}

/**
 * Eq. 1 of Ye et al. (2025), without area variables. Each force is a tension less a compression, both at least 0.
 * The lead case's pair defines the bar's area, and one row for each further case holds that case's pair to it.
 */
function buildLayoutProgram(scaled: ScaledProblem, bars: readonly Bar[], mayDrop: boolean): LinearProgram {
  const program = new LinearProgram();
  for (const { loads } of scaled.cases) for (const load of loads) program.addRow(load, load);
  for (const bar of bars) addBar(program, scaled, bar);
  if (!mayDrop) return program;
  for (const [c, { loads }] of scaled.cases.entries()) {
    const drop = program.addVariable(DROP_COST);
    for (const [row, load] of loads.entries()) program.set(c * scaled.rowCount + row, drop, load);
  }
  return program;
}

function addBar(program: LinearProgram, scaled: ScaledProblem, [a, b]: Bar): void {
  const { points, rows, rowCount, cases, lead } = scaled;
  const span = perAxis((axis) => points[3 * b + axis] - points[3 * a + axis]);
  const length = norm(span);
  const areaRows = cases.map((_, c) => (c === lead ? -1 : program.addRow(0, 0)));

  /** Enters, in one case's equilibrium, a tension in the bar and a weight on each of its ends. */
  const act = (column: number, c: number, tension: number, endWeight: number) => {
    for (const axis of AXES) {
      const pull = (tension * span[axis]) / length;
      const weight = axis === 2 ? endWeight / cases[c].share : 0;
      if (rows[3 * a + axis] >= 0) program.set(c * rowCount + rows[3 * a + axis], column, weight - pull);
      if (rows[3 * b + axis] >= 0) program.set(c * rowCount + rows[3 * b + axis], column, weight + pull);
    }
  };

  for (const [c, { share }] of cases.entries()) {
    for (const sign of [1, -1]) {
      const area = share / (sign > 0 ? scaled.tension : scaled.compression);
      const column = program.addVariable(
        c === lead ? (length + scaled.jointCost) * (scaled.costFactor?.(a, b) ?? 1) * area : 0,
      );
      if (c === lead) {
        for (const other of cases.keys()) {
          act(column, other, other === lead ? sign : 0, (scaled.unitWeight * length * area) / 2);
          if (other !== lead) program.set(areaRows[other], column, -area);
        }
      } else {
        act(column, c, sign, 0);
        program.set(areaRows[c], column, area);
      }
    }
  }
}

function readLayout(scaled: ScaledProblem, barCount: number, { objective, values, duals }: LpSolution): LayoutSolution {
  const { rows, rowCount, cases, lead } = scaled;
  const pulled = (bar: number, c: number) => values[2 * (bar * cases.length + c)];
  const pushed = (bar: number, c: number) => values[2 * (bar * cases.length + c) + 1];
  const drops = values.subarray(2 * barCount * cases.length);
  const dualsOf = (c: number) => duals.subarray(c * rowCount, (c + 1) * rowCount);
  return {
    cost: objective,
    areas: range(barCount).map((bar) => pulled(bar, lead) / scaled.tension + pushed(bar, lead) / scaled.compression),
    forces: range(barCount).map((bar) => cases.map((_, c) => pulled(bar, c) - pushed(bar, c))),
    dropped: range(drops.length).filter((c) => drops[c] > 1e-3),
    displacements: cases.map(({ share }, c) =>
      Float64Array.from(rows, (row) => (row < 0 ? 0 : duals[c * rowCount + row] / share)),
    ),
    work: sum(cases.map(({ loads }, c) => sum(dualsOf(c).map((dual, row) => dual * loads[row])))),
  };
}

/**
 * What a bar would earn on the virtual displacements, over what it costs.
 * Above 1, adding it may lower the cost. If no bar is above r, no truss costs less than `work / r`.
 */
export function strainRatio(scaled: ScaledProblem, displacements: Float64Array[], a: number, b: number): number {
  const { points, tension, compression, unitWeight } = scaled;
  const i = 3 * a;
  const j = 3 * b;
  const dx = points[j] - points[i];
  const dy = points[j + 1] - points[i + 1];
  const dz = points[j + 2] - points[i + 2];
  const length = Math.sqrt(dx * dx + dy * dy + dz * dz);
  let earning = 0;
  for (const u of displacements) {
    const stretch = ((u[j] - u[i]) * dx + (u[j + 1] - u[i + 1]) * dy + (u[j + 2] - u[i + 2]) * dz) / length;
    earning += Math.max(tension * stretch, -compression * stretch) + (unitWeight * length * (u[i + 2] + u[j + 2])) / 2;
  }
  const ratio = earning / (length + scaled.jointCost);
  // A cost factor is slow to find, and can only lower a ratio that is too low already.
  return scaled.costFactor && ratio > NEARLY_STRAINED ? ratio / scaled.costFactor(a, b) : ratio;
}
