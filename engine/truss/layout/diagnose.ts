import type { Context } from "../../core/planner.js";
import { formatNumber } from "../../core/words.js";
import { AXES, norm, type Vec3 } from "../../geometry/vector.js";
import type { LpSolver } from "../../numerics/linear-program.js";
import type { Problem } from "../problem/problem.js";
import { addMembers } from "./member-adding.js";

/** Says why no truss carries a load case and what to relax, by trying the job with each rule lifted. */
export function diagnose(whole: Problem, loadCase: number, solver: LpSolver, context: Context): string {
  const quiet: Context = { progress: () => context.progress(0, "No truss exists; finding out what to relax") };
  const carries = (change: Partial<Problem>) =>
    addMembers({ ...whole, ...change }, solver, quiet, "anyTruss").layout.dropped.length === 0;
  const opening = `No truss on this grid carries loadCases[${loadCase}]`;

  const rules = [
    {
      name: "printing.maxOverhang",
      applies: whole.maxOverhang < 90,
      lifted: { maxOverhang: 90 },
      explain: () => {
        const least = leastWholeNumber(Math.floor(whole.maxOverhang), 90, (maxOverhang) => carries({ maxOverhang }));
        const remedy = `Raise printing.maxOverhang to ${least} or more, or add supports further under the loads`;
        return `with every member within ${formatNumber(whole.maxOverhang)}° of the vertical. ${remedy}.`;
      },
    },
    {
      name: "maxLength",
      applies: Number.isFinite(whole.maxLength),
      lifted: { maxLength: Infinity },
      explain: () => {
        const diagonal = norm(AXES.map((axis) => (whole.space.isFlat(axis) ? 0 : whole.grid.cell[axis])) as Vec3);
        const remedy = `Raise maxLength, or refine the grid: a cell's diagonal is ${formatNumber(diagonal)} mm`;
        return `with members up to ${formatNumber(whole.maxLength)} mm long. ${remedy}.`;
      },
    },
    {
      name: "selfWeight",
      applies: whole.unitWeight > 0,
      lifted: { unitWeight: 0 },
      explain: () => "and its own weight. Use a stronger or lighter material, a shorter span or a deeper domain.",
    },
  ].filter(({ applies }) => applies);

  const culprit = rules.find(({ lifted }) => carries(lifted));
  if (culprit) return `${opening} ${culprit.explain()}`;
  if (rules.length > 1 && carries(Object.assign({}, ...rules.map(({ lifted }) => lifted)))) {
    return `${opening} under ${rules.map(({ name }) => name).join(" and ")} together. Relax more than one of them.`;
  }
  const cause = "the bars that fit in the domain form a mechanism between that load and the supports";
  return `${opening}: ${cause}. Refine the grid, or check that no gap, neck or keep-out cuts the load off.`;
}

/** By bisection, given that `fails` does not work and `works` does. */
function leastWholeNumber(fails: number, works: number, test: (value: number) => boolean): number {
  if (works - fails <= 1) return works;
  const middle = Math.floor((fails + works) / 2);
  return test(middle) ? leastWholeNumber(fails, middle, test) : leastWholeNumber(middle, works, test);
}
