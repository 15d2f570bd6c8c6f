import type { Member, Truss } from "../../../schemas/truss.js";
import { largest } from "../../core/lists.js";
import type { Context } from "../../core/planner.js";
import type { LpSolver } from "../../numerics/linear-program.js";
import type { Problem } from "../problem/problem.js";
import type { Bar } from "./ground-structure.js";
import { type Layout, solveLayout, strainRatio } from "./layout-program.js";
import type { Search } from "./member-adding.js";

/** Forces below this share of their case's unit are the solver's rounding. */
const NOISE = 1e-10;

/** One definite truss out of the search's mix of equally good ones, in mm and N. */
export function extractTruss(problem: Problem, search: Search, solver: LpSolver, context: Context): Truss {
  const { statics } = search;
  const { bars, layout } = vertexOf(search, solver, context);
  const members = bars.flatMap((nodes, bar): Member[] => {
    const forces = layout.forces[bar].map((force, c) => (Math.abs(force) > NOISE ? force * statics.cases[c].unit : 0));
    const needed = largest(forces.map((force) => Math.max(force / problem.tension, -force / problem.compression)));
    // Under self-weight a bar may be there for its weight alone.
    const chosen = problem.unitWeight > 0 && layout.areas[bar] > NOISE ? layout.areas[bar] * statics.areaUnit : 0;
    const area = Math.max(needed, chosen);
    return area > 0 ? [{ nodes, area, forces }] : [];
  });
  return withoutIdleNodes(problem, members);
}

/** A vertex has the fewest members. It lies among the fully strained bars, which are far quicker to solve than all. */
function vertexOf(search: Search, solver: LpSolver, context: Context): { bars: Bar[]; layout: Layout } {
  const { statics, layout: interior } = search;
  const onIteration = () => context.progress(0, "Choosing the members");
  // A rough solve leaves some area in every bar.
  const thick = (search.isRough ? 1e-4 : 1e-7) * largest(interior.areas);
  const bars = search.bars.filter(
    ([a, b], bar) => interior.areas[bar] > thick || strainRatio(statics, interior.displacements, a, b) > 0.9999,
  );
  const layout = solveLayout(statics, bars, solver, { onIteration, mayDrop: true });
  if (layout.cost <= interior.cost * (1 + (search.isRough ? 1e-2 : 1e-7))) return { bars, layout };
  return { bars: search.bars, layout: solveLayout(statics, search.bars, solver, { onIteration, mayDrop: false }) };
}

function withoutIdleNodes({ nodes, fixes, loadCases }: Problem, members: Member[]): Truss {
  const used = new Set([...members.flatMap((member) => member.nodes), ...loadCases.flat().map(({ node }) => node)]);
  const kept = [...used].sort((a, b) => a - b);
  const renumbered = new Int32Array(nodes.length);
  for (const [index, node] of kept.entries()) renumbered[node] = index;
  return {
    nodes: kept.map((node) => nodes[node]),
    members: members
      .map((member): Member => ({ ...member, nodes: [renumbered[member.nodes[0]], renumbered[member.nodes[1]]] }))
      .sort((p, q) => p.nodes[0] - q.nodes[0] || p.nodes[1] - q.nodes[1]),
    supports: kept.flatMap((node, index) => (fixes[node] ? [{ node: index, fix: fixes[node] }] : [])),
    loadCases: loadCases.map((loads) => loads.map(({ node, force }) => ({ node: renumbered[node], force }))),
  };
}
