import type { Truss } from "../../../schemas/truss.js";
import { range, sum } from "../../core/lists.js";
import { type Context, stage } from "../../core/planner.js";
import { add, cross, distance, lerp, scale, subtract, unitVector, type Vec3 } from "../../geometry/vector.js";
import type { LpSolver } from "../../numerics/linear-program.js";
import { extractTruss } from "../layout/extract.js";
import { addMembers } from "../layout/member-adding.js";
import { endsOf, lengthOf } from "../members.js";
import type { Problem } from "../problem/problem.js";

/** How far a new node lies beside a member's middle, as a share of its length: the bulge of an arc that turns 7°. */
const BULGE = 0.015;
const MOST_NODES = 1200;

/**
 * A finer layout for a planar truss whose joints have been moved. Its chains of members stand for curves, and moving joints
 * cannot add more chains. So this lays it out anew, with further nodes beside each member and inside each cell.
 */
export function enrich(
  truss: Truss,
  problem: Problem,
  flatAxis: number,
  solver: LpSolver,
  context: Context,
): Truss | undefined {
  const meanLength = sum(truss.members.map((member) => lengthOf(truss, member))) / truss.members.length;
  const neighbours = truss.nodes.map((): number[] => []);
  for (const {
    nodes: [a, b],
  } of truss.members) {
    neighbours[a].push(b);
    neighbours[b].push(a);
  }
  const beside = truss.members.flatMap((member) => {
    const [from, to] = endsOf(truss, member);
    const across = cross(subtract(to, from), unitVector(flatAxis));
    return [-BULGE, BULGE].map((share) => add(lerp(from, to, 0.5), scale(across, share)));
  });
  const inside = new Map<string, Vec3>();
  for (const a of truss.nodes.keys()) {
    for (const c of new Set(neighbours[a].flatMap((b) => neighbours[b]))) {
      const cell = [a, c, ...neighbours[a].filter((b) => neighbours[c].includes(b))];
      if (a < c && cell.length === 4)
        inside.set(String(cell.toSorted()), scale(cell.map((node) => truss.nodes[node]).reduce(add), 1 / 4));
    }
  }
  const nodes = [...truss.nodes];
  for (const point of [...beside, ...inside.values()]) {
    if (problem.space.allowsPoint(point) && nodes.every((node) => distance(node, point) > 1e-3 * meanLength))
      nodes.push(point);
  }
  if (nodes.length * truss.loadCases.length > MOST_NODES) return undefined;

  const fixes = range(nodes.length).map((i) => truss.supports.find(({ node }) => node === i)?.fix ?? "");
  const grid = { ...problem.grid, inside: [], cell: [0.5, 0.5, 0.5].map((share) => share * meanLength) as Vec3 };
  const finer = {
    ...problem,
    grid,
    nodes,
    fixes,
    loadCases: truss.loadCases,
    firstBars: truss.members.map((member) => member.nodes),
  };
  const search = addMembers(finer, solver, stage(context, 0, 0.9), "optimum");
  return search.layout.dropped.length > 0 ? undefined : extractTruss(finer, search, solver, stage(context, 0.9, 1));
}
