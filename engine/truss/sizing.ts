import type { Member, OptimizeParams, Truss } from "../../schemas/truss.js";
import { DisjointSets } from "../core/disjoint-sets.js";
import { noPlan } from "../core/errors.js";
import { largest, smallest } from "../core/lists.js";
import { countOf, formatApart, formatNumber } from "../core/words.js";
import { lineAngle } from "../geometry/vector.js";
import type { LpSolver } from "../numerics/linear-program.js";
import { axisOf, lengthOf } from "./members.js";
import { type Design, judge, settle } from "./shaping/reshape.js";
import { type Setting, sketchOf } from "./shaping/sketch.js";

/** In degrees. Two members that bend less at a joint of their own buckle as one. */
const IN_LINE = 3;

/** Each member's length between joints that something else meets, or a support holds. */
function bucklingLengths(truss: Truss): number[] {
  const meeting = truss.nodes.map((): number[] => []);
  for (const [m, { nodes }] of truss.members.entries()) for (const node of nodes) meeting[node].push(m);
  const chains = new DisjointSets(truss.members.length);
  for (const [node, [first, second, third]] of meeting.entries()) {
    if (second === undefined || third !== undefined || truss.supports.some((support) => support.node === node))
      continue;
    if (lineAngle(axisOf(truss, truss.members[first]), axisOf(truss, truss.members[second])) < IN_LINE)
      chains.join(first, second);
  }
  const lengths = new Float64Array(truss.members.length);
  for (const [m, member] of truss.members.entries()) lengths[chains.find(m)] += lengthOf(truss, member);
  return truss.members.map((_, m) => lengths[chains.find(m)]);
}

const compressionIn = ({ forces }: Member): number => largest([0, ...forces.map((force) => -force)]);

/** Euler's load of a solid round strut with pinned ends is π² E I / L², where I = A² / 4π. */
const eulerLoad = (area: number, length: number, modulus: number): number =>
  (Math.PI * modulus * area ** 2) / (4 * length ** 2);

/** Per member, Euler's load over its greatest compression; nothing for one that is never compressed. */
export function bucklingMargins(truss: Truss, modulus: number): (number | undefined)[] {
  const lengths = bucklingLengths(truss);
  return truss.members.map((member, m) =>
    compressionIn(member) > 0 ? eulerLoad(member.area, lengths[m], modulus) / compressionIn(member) : undefined,
  );
}

export function bucklingWarnings(margins: (number | undefined)[]): string[] {
  const failing = margins.flatMap((margin) => (margin !== undefined && margin < 1 - 1e-6 ? [margin] : []));
  if (failing.length === 0) return [];
  const worst = `the worst at ${formatApart(100 * smallest(failing), 100, formatNumber, 2)[0]}% of its load`;
  return [`${countOf(failing.length, "member")} would buckle, ${worst}. Set bucklingMargin to thicken them.`];
}

function neededAreas(
  truss: Truss,
  { minDiameter = 0, bucklingMargin = 0, material: { modulus = Infinity } }: OptimizeParams,
): number[] {
  const lengths = bucklingLengths(truss);
  return truss.members.map((member, m) =>
    Math.max(
      member.area,
      (Math.PI * minDiameter ** 2) / 4,
      Math.sqrt((bucklingMargin * compressionIn(member)) / eulerLoad(1, lengths[m], modulus)),
    ),
  );
}

const MOST_WEIGHINGS = 30;

/** Thickens members to the smallest diameter and against buckling. The layout stays. */
export function sizeMembers(design: Design, params: OptimizeParams, setting: Setting, solver: LpSolver): Design {
  let sized = design;
  for (let round = 0; round < MOST_WEIGHINGS; round++) {
    const { truss, plan } = sized;
    const areas = neededAreas(truss, params);
    if (sized.faults.length === 0 && areas.every((area, m) => area <= truss.members[m].area * (1 + 1e-9))) return sized;
    const thickened = { ...truss, members: truss.members.map((member, m) => ({ ...member, area: areas[m] })) };
    if (!params.selfWeight) return judge(thickened, setting, plan);
    // Thicker members weigh more, which changes the forces, and may need joints to move.
    const sketch = sketchOf(thickened, setting, plan);
    for (const strut of sketch.struts) strut.leastArea = strut.area * (1 + 1e-6);
    sized = settle(sketch, setting, solver, () => {});
  }
  throw noPlan(
    "The thickened members cannot carry their own weight in this layout. Turn on moveNodes, or lower minDiameter or bucklingMargin.",
  );
}
