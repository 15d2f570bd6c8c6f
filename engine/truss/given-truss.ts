import { GivenTruss, type Truss } from "../../schemas/truss.js";
import { badInput, type FieldPath } from "../core/errors.js";
import { countOf } from "../core/words.js";
import type { OpenResult } from "../formats/given-result.js";
import { boxDiagonal } from "../geometry/box.js";
import { lengthOf, trussBounds } from "./members.js";

/** The truss in a `plan` param. */
export function readGivenTruss(read: OpenResult["read"]): Truss {
  const { nodes, members, supports, loadCases } = read(GivenTruss);
  const truss = { nodes, members, supports, loadCases };

  const checkNode = (node: number, ...path: FieldPath) => {
    if (node < nodes.length) return;
    throw badInput(
      ["plan", ...path],
      `names node ${node}, but the truss has ${countOf(nodes.length, "node")}, counted from 0.`,
    );
  };
  for (const [i, member] of members.entries()) for (const node of member.nodes) checkNode(node, "members", i, "nodes");
  for (const [i, { node }] of supports.entries()) checkNode(node, "supports", i, "node");
  for (const [c, loads] of loadCases.entries())
    for (const [i, { node }] of loads.entries()) checkNode(node, "loadCases", c, i, "node");

  const shortest = 1e-7 * boxDiagonal(trussBounds(truss));
  const firstBetween = new Map<string, number>();
  for (const [i, member] of members.entries()) {
    const ends = member.nodes.toSorted().join();
    if (firstBetween.has(ends)) {
      throw badInput(
        ["plan", "members", i],
        `joins the same nodes as members[${firstBetween.get(ends)}]. Keep one of them.`,
      );
    }
    firstBetween.set(ends, i);
    if (lengthOf(truss, member) <= shortest)
      throw badInput(["plan", "members", i], "has no length: both ends are at one point. Remove it.");
    if (member.forces.length !== members[0].forces.length) {
      throw badInput(
        ["plan", "members", i, "forces"],
        "has another number of forces than the first member. Give each member one per load case, or none.",
      );
    }
  }
  return truss;
}
