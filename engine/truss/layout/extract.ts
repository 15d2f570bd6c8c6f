import type { Member, Truss } from "../../../schemas/truss.js";
import { type Attempt, Failure } from "../../core/attempt.js";
import { largest } from "../../core/lists.js";
import { type Context, stage } from "../../core/planner.js";
import type { LpSolver } from "../../numerics/linear-program.js";
import type { Problem } from "../problem/problem.js";
import type { Bar } from "./ground-structure.js";
import { type LayoutSolution, solveLayout, strainRatio } from "./layout-program.js";
import { addMembers, type LayoutSearch } from "./member-adding.js";
import type { ScaledProblem } from "./scaled-problem.js";

/** Forces below this share of their case's unit are the solver's rounding. */
const NOISE = 1e-10;

/** The best truss for a problem whose proof of optimality is not needed. */
export function layOut(problem: Problem, solver: LpSolver, context: Context): Attempt<Truss> {
  const search = addMembers(problem, solver, stage(context, 0, 0.9), "optimum");
  if (search.layout.dropped.length > 0) return new Failure("no truss carries every load case");
  return extractTruss(problem, search, solver, stage(context, 0.9, 1));
}

/** A member in mm and N, from its forces in the solver's units, with the area that they need if `area` is less. */
export function memberOf(
  problem: Problem,
  { cases }: ScaledProblem,
  nodes: Bar,
  scaledForces: number[],
  area: number,
): Member {
  const forces = scaledForces.map((force, c) => (Math.abs(force) > NOISE ? force * cases[c].unit : 0));
  const needed = largest(forces.map((force) => Math.max(force / problem.tension, -force / problem.compression)));
  return { nodes, area: Math.max(needed, area), forces };
}

export const byNodes = (p: Member, q: Member): number => p.nodes[0] - q.nodes[0] || p.nodes[1] - q.nodes[1];

/** One definite truss out of the search's mix of equally good ones, in mm and N. */
export function extractTruss(problem: Problem, search: LayoutSearch, solver: LpSolver, context: Context): Truss {
  const { scaled } = search;
  const { bars, layout } = vertexOf(search, solver, context);
  const members = bars.map((nodes, bar) => {
    // Under self-weight a bar may be there for its weight alone.
    const chosen = problem.unitWeight > 0 && layout.areas[bar] > NOISE ? layout.areas[bar] * scaled.areaUnit : 0;
    return memberOf(problem, scaled, nodes, layout.forces[bar], chosen);
  });
  const used = members.filter(({ area }) => area > 0);
  return withoutIdleNodes(problem, used);
}

/** A vertex has the fewest members. It lies among the fully strained bars, which are far quicker to solve than all. */
function vertexOf(search: LayoutSearch, solver: LpSolver, context: Context): { bars: Bar[]; layout: LayoutSolution } {
  const { scaled, layout: interior } = search;
  const onIteration = () => context.progress(0, "Choosing the members");
  // A rough solve leaves some area in every bar.
  const thick = (search.isRough ? 1e-4 : 1e-7) * largest(interior.areas);
  const bars = search.bars.filter(
    ([a, b], bar) => interior.areas[bar] > thick || strainRatio(scaled, interior.displacements, a, b) > 0.9999,
  );
  const layout = solveLayout(scaled, bars, solver, { onIteration, mayDrop: true });
  if (layout.cost <= interior.cost * (1 + (search.isRough ? 1e-2 : 1e-7))) return { bars, layout };
  return { bars: search.bars, layout: solveLayout(scaled, search.bars, solver, { onIteration, mayDrop: false }) };
}

function withoutIdleNodes({ nodes, fixes, loadCases }: Problem, members: Member[]): Truss {
  const used = new Set([...members.flatMap((member) => member.nodes), ...loadCases.flat().map(({ node }) => node)]);
  const kept = [...used].sort((a, b) => a - b);
  return {
    nodes: kept.map((node) => nodes[node]),
    members: members
      .map((member): Member => ({ ...member, nodes: member.nodes.map((node) => kept.indexOf(node)) as Bar }))
      .sort(byNodes),
    supports: kept.flatMap((node, index) => (fixes[node] ? [{ node: index, fix: fixes[node] }] : [])),
    loadCases: loadCases.map((loads) => loads.map(({ node, force }) => ({ node: kept.indexOf(node), force }))),
  };
}
