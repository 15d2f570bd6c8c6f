import type { Member, OptimizeParams, Truss } from "../../schemas/truss.js";
import { noPlan } from "../core/errors.js";
import { largest, smallest, sum } from "../core/lists.js";
import { countOf, formatApart, formatNumber } from "../core/words.js";
import { lineAngle } from "../geometry/vector.js";
import { axisOf, chainsOf, lengthOf } from "./members.js";
import { checkDesign, restoreFeasibility, type TrussDesign } from "./shaping/geometry-optimization.js";
import { iterateOf, type TrussModel } from "./shaping/iterate.js";

/** In degrees. Two members that bend less at a joint of their own buckle as one. Not tuned. */
const IN_LINE = 3;
/** Rounds of thickening under self-weight, after which it is taken to diverge. Not tuned. */
const MOST_ROUNDS = 30;

/** Each member's length between joints that something else meets, or a support holds. */
function bucklingLengths(truss: Truss): number[] {
  const isHeld = (node: number) => truss.supports.some((support) => support.node === node);
  const chains = chainsOf(
    truss,
    (node, [a, b]) => !isHeld(node) && lineAngle(axisOf(truss, a), axisOf(truss, b)) < IN_LINE,
  );
  const chainOf = new Map(chains.flatMap((chain) => chain.map((member) => [member, chain])));
  return truss.members.map((member) => sum((chainOf.get(member) ?? []).map((link) => lengthOf(truss, link))));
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

/** Thickens members to the smallest diameter and against buckling. The layout stays. */
export function sizeMembers(design: TrussDesign, params: OptimizeParams, model: TrussModel): TrussDesign {
  let sized = design;
  for (let round = 0; round < MOST_ROUNDS; round++) {
    const { truss, plan } = sized;
    const areas = neededAreas(truss, params);
    if (sized.faults.length === 0 && areas.every((area, m) => area <= truss.members[m].area * (1 + 1e-9))) return sized;
    const thickened = { ...truss, members: truss.members.map((member, m) => ({ ...member, area: areas[m] })) };
    if (!params.selfWeight) return checkDesign(thickened, model, plan);
    // Thicker members weigh more, which changes the forces, and may need joints to move.
    const iterate = iterateOf(thickened, model, plan);
    for (const strut of iterate.struts) strut.leastArea = strut.area * (1 + 1e-6);
    sized = restoreFeasibility(iterate, model);
  }
  throw noPlan(
    "The thickened members cannot carry their own weight in this layout. Turn on moveNodes, or lower minDiameter or bucklingMargin.",
  );
}
