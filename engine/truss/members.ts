import type { Member, Truss } from "../../schemas/truss.js";
import { DisjointSets } from "../core/disjoint-sets.js";
import { groupBy, sum } from "../core/lists.js";
import { type Box, boundsOf } from "../geometry/box.js";
import { along, distance, frameAround, normalize, scale, subtract, type Vec3 } from "../geometry/vector.js";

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

/** For each node, the indices of the members that end there. */
export function membersAtNodes({ nodes, members }: Truss): number[][] {
  const incident = nodes.map((): number[] => []);
  for (const [m, member] of members.entries()) for (const node of member.nodes) incident[node].push(m);
  return incident;
}

/** The members, grouped so that two which are alone at a node are in one chain if `runsThrough` it. */
export function chainsOf(truss: Truss, runsThrough: (node: number, pair: Member[]) => boolean): Member[][] {
  const chains = new DisjointSets(truss.members.length);
  for (const [node, indices] of membersAtNodes(truss).entries()) {
    const meeting = indices.map((m) => truss.members[m]);
    if (meeting.length === 2 && runsThrough(node, meeting)) chains.join(indices[0], indices[1]);
  }
  return groupBy(truss.members, (_, m) => chains.find(m));
}

export const farEnd = ({ nodes }: Member, node: number): number => nodes[nodes[0] === node ? 1 : 0];

/** The unit vector across `axis` that is turned about it by `angle` radians. */
export function radialAt(axis: Vec3, angle: number): Vec3 {
  const [u, v] = frameAround(axis);
  return along(scale(u, Math.cos(angle)), v, Math.sin(angle));
}

/** The box around the members' centre lines. */
export function trussBounds(truss: Truss): Box {
  return boundsOf(truss.members.flatMap((member) => endsOf(truss, member)));
}
