import type { Truss } from "../../../schemas/truss.js";
import { type Attempt, Failure } from "../../core/attempt.js";
import { range, sum } from "../../core/lists.js";
import type { Context } from "../../core/planner.js";
import { add, cross, distance, lerp, perAxis, scale, subtract, unitVector, type Vec3 } from "../../geometry/vector.js";
import { layOut } from "../layout/extract.js";
import { endsOf, farEnd, lengthOf, membersAtNodes } from "../members.js";
import type { TrussModel } from "./iterate.js";

/** How far a new node lies beside a member's middle, as a share of its length: the bulge of an arc that turns 7°. */
const BULGE = 0.015;
/** Times load cases. It bounds the time of the new layout. Not tuned. */
const MOST_NODES = 1200;

/**
 * A finer layout for a planar truss whose joints have been moved. Its chains of members stand for curves, and moving joints
 * cannot add more chains. So this lays it out anew, with further nodes beside each member and inside each cell.
 */
export function densifyLayout(
  truss: Truss,
  { problem, solver }: TrussModel,
  flatAxis: number,
  context: Context,
): Attempt<Truss> {
  const meanLength = sum(truss.members.map((member) => lengthOf(truss, member))) / truss.members.length;
  const neighbours = membersAtNodes(truss).map((members, node) => members.map((m) => farEnd(truss.members[m], node)));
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
  if (nodes.length * truss.loadCases.length > MOST_NODES) return new Failure("the finer net has too many nodes");

  const fixes = range(nodes.length).map((i) => truss.supports.find(({ node }) => node === i)?.fix ?? "");
  const grid = { ...problem.grid, inside: [], cell: perAxis(() => meanLength / 2) };
  const firstBars = truss.members.map((member) => member.nodes);
  return layOut({ ...problem, grid, nodes, fixes, loadCases: truss.loadCases, firstBars }, solver, context);
}
