import type { PrintPlan } from "../../../schemas/truss.js";
import { countOf, formatApart } from "../../core/words.js";
import type { Vec3 } from "../../geometry/vector.js";
import { endsOf } from "../members.js";
import { assessPrinting, meetsLimit } from "../printing/assess.js";
import type { DesignSpace } from "../problem/design-space.js";
import type { TrussDesign } from "../shaping/geometry-optimization.js";

/** Members and points that the message lists. */
const MOST_NAMED = 3;

/** Which members of the nearest miss fail, and what to relax. */
export function whyUnprintable(
  { truss, zones, faults }: TrussDesign,
  printing: PrintPlan["printing"],
  movesNodes: boolean,
  space: DesignSpace,
): string {
  const place = (point: Vec3) => space.describe(point);
  const { members = [], midAirStarts = [] } = zones ? assessPrinting(truss, zones, printing) : {};
  const failing = members
    .filter(({ overhang }) => !meetsLimit(overhang, printing.maxOverhang))
    .sort((a, b) => b.overhang - a.overhang);
  const named = failing.slice(0, MOST_NAMED).map((member) => {
    const [overhang] = formatApart(member.overhang, printing.maxOverhang);
    return `${endsOf(truss, member).map(place).join(" to ")} at ${overhang}°`;
  });
  const causes = [
    failing.length > 0 && `${countOf(failing.length, "member")} past the overhang limit (${named.join("; ")})`,
    midAirStarts.length > 0 &&
      `${countOf(midAirStarts.length, "start")} in mid-air (${midAirStarts.slice(0, MOST_NAMED).map(place).join("; ")})`,
  ].filter(Boolean);
  const remedies = `Raise printing.maxOverhang, maxTilt or maxTurn, make the zones smaller, ${movesNodes ? "" : "turn on moveNodes, "}or extend the domain down to the plate under the loads.`;
  return `No truss was found that prints without supports. In the nearest miss, ${causes.length > 0 ? `there are ${causes.join(" and ")}` : faults[0].reason}. ${remedies}`;
}
