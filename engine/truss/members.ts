import type { Member, Truss } from "../../schemas/truss.js";
import { sum } from "../core/lists.js";
import { type Box, boundsOf } from "../geometry/box.js";
import { distance, normalize, subtract, type Vec3 } from "../geometry/vector.js";

export function endsOf(truss: Truss, member: Member): [Vec3, Vec3] {
  return [truss.nodes[member.nodes[0]], truss.nodes[member.nodes[1]]];
}

export function lengthOf(truss: Truss, member: Member): number {
  return distance(...endsOf(truss, member));
}

/** The unit vector from the member's first node to its second. */
export function axisOf(truss: Truss, member: Member): Vec3 {
  const [from, to] = endsOf(truss, member);
  return normalize(subtract(to, from));
}

export function radiusOf(member: Member): number {
  return Math.sqrt(member.area / Math.PI);
}

export function volumeOf(truss: Truss, members: readonly Member[] = truss.members): number {
  return sum(members.map((member) => member.area * lengthOf(truss, member)));
}

/** The box around the members' centre lines. */
export function trussBounds(truss: Truss): Box {
  return boundsOf(truss.members.flatMap((member) => endsOf(truss, member)));
}
