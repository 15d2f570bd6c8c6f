import type { Member, Truss } from "../../../schemas/truss.js";
import { largest } from "../../core/lists.js";
import { countOf, formatNumber } from "../../core/words.js";
import { boxDiagonal } from "../../geometry/box.js";
import { farthestIn, LocalFrame } from "../../geometry/local-frame.js";
import { FLOAT32_STEP } from "../../geometry/mesh.js";
import { add, norm, normalize, subtract } from "../../geometry/vector.js";
import { localTruss } from "../far-truss.js";
import { farEnd, membersAtNodes, radiusOf, trussBounds } from "../members.js";

/** A joint's radius over that of its thickest member. Not tuned. */
const JOINT_RATIO = 1.4;

export interface SolidStrut {
  nodes: [number, number];
  radius: number;
}

/** The struts and joints of the solid. A straight chain of like members is one strut, with no joint along it. */
export function sizeSolid(given: Truss): { struts: SolidStrut[]; joints: Map<number, number> } {
  const { truss } = localTruss(given);
  const membersAt = membersAtNodes(truss).map((indices) => indices.map((m) => truss.members[m]));
  const marked = new Set([...truss.supports, ...truss.loadCases.flat()].map(({ node }) => node));
  const runsThrough = (node: number) => {
    if (membersAt[node].length !== 2 || marked.has(node)) return false;
    const [first, second] = membersAt[node];
    const away = (member: Member) => normalize(subtract(truss.nodes[farEnd(member, node)], truss.nodes[node]));
    return norm(add(away(first), away(second))) < 1e-6 && Math.abs(first.area / second.area - 1) < 0.02;
  };

  const thinnest = thinnestRadius(given);
  const taken = new Set<Member>();
  const struts: SolidStrut[] = [];
  for (const member of truss.members) {
    if (taken.has(member)) continue;
    const chain = [member];
    const nodes = member.nodes.map((start) => {
      let [node, last] = [start, member];
      while (runsThrough(node)) {
        last = membersAt[node][membersAt[node][0] === last ? 1 : 0];
        node = farEnd(last, node);
        chain.push(last);
      }
      return node;
    }) as [number, number];
    for (const link of chain) taken.add(link);
    struts.push({ nodes, radius: Math.max(thinnest, largest(chain.map(radiusOf))) });
  }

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
