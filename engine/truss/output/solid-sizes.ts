import type { Member, Truss } from "../../../schemas/truss.js";
import { largest, minBy } from "../../core/lists.js";
import { countOf, formatNumber } from "../../core/words.js";
import { boxDiagonal } from "../../geometry/box.js";
import { farthestIn, LocalFrame } from "../../geometry/local-frame.js";
import { FLOAT32_STEP } from "../../geometry/mesh.js";
import { add, dot, norm, normalize, subtract } from "../../geometry/vector.js";
import { localTruss } from "../far-truss.js";
import { axisOf, chainsOf, farEnd, radiusOf, trussBounds } from "../members.js";

/** A joint's radius over that of its thickest member. Not tuned. */
const JOINT_RATIO = 1.4;

/** The struts and joints of the solid. A straight chain of like members is one strut, with no joint along it. */
export function sizeSolid(given: Truss): {
  struts: { nodes: number[]; radius: number }[];
  joints: Map<number, number>;
} {
  const { truss } = localTruss(given);
  const marked = new Set([...truss.supports, ...truss.loadCases.flat()].map(({ node }) => node));
  const chains = chainsOf(truss, (node, [first, second]) => {
    const away = (member: Member) => normalize(subtract(truss.nodes[farEnd(member, node)], truss.nodes[node]));
    const isStraight = norm(add(away(first), away(second))) < 1e-6;
    return !marked.has(node) && isStraight && Math.abs(first.area / second.area - 1) < 0.02;
  });
  const thinnest = thinnestRadius(given);
  const struts = chains.map((chain) => {
    const [axis, links] = [axisOf(truss, chain[0]), chain.flatMap(({ nodes }) => nodes)];
    const nodes = [1, -1].map((side) => minBy(links, (node) => side * dot(axis, truss.nodes[node])));
    return { nodes, radius: Math.max(thinnest, largest(chain.map(radiusOf))) };
  });

  const joints = new Map<number, number>();
  for (const { nodes, radius } of struts) {
    for (const node of nodes) joints.set(node, Math.max(joints.get(node) ?? 0, JOINT_RATIO * radius));
  }
  return { struts, joints };
}

/** The spacing of the numbers that the solid is held in: float32, which for a far truss counts from its own corner. */
export function stlStep(truss: Truss): number {
  const bounds = trussBounds(truss);
  const frame = LocalFrame.around(bounds);
  return Math.max(FLOAT32_STEP * farthestIn(frame.boxToLocal(bounds)), frame.step);
}

/** Below this, a strut's facets would be lost in rounding. */
function thinnestRadius(truss: Truss): number {
  return Math.max(5e-5 * boxDiagonal(trussBounds(truss)), 50 * stlStep(truss));
}

export function solidWarnings(truss: Truss): string[] {
  const thinnest = thinnestRadius(truss);
  const count = truss.members.filter((member) => radiusOf(member) < thinnest).length;
  if (count === 0) return [];
  return [
    `The solid shows ${countOf(count, "member")} thicker than designed, at ${formatNumber(2 * thinnest, 2)} mm: anything thinner would be lost in STL's rounding.`,
  ];
}
