import type { Truss } from "../../../schemas/truss.js";
import { Failure } from "../../core/attempt.js";
import { largest } from "../../core/lists.js";
import { AXES, AXIS_NAMES, add, lineAngle, norm, scale, UP, type Vec3 } from "../../geometry/vector.js";
import { axisOf, endsOf, lengthOf } from "../members.js";
import type { Problem } from "../problem/problem.js";

/** The guarantee's tolerance: on balance, as a share of a case's largest force, and on the optimum. */
const PRECISION = 1e-5;

/** What breaks the guarantee, judged in mm and N from the finished truss and not from the program that made it. */
export function findFaults(truss: Truss, problem: Problem, gap: number): Failure[] {
  const { space } = problem;
  const faults: string[] = [];
  for (const [i, member] of truss.members.entries()) {
    const ends = endsOf(truss, member);
    const isAllowed = (stress: number) => Math.max(stress / problem.tension, -stress / problem.compression) <= 1 + 1e-9;
    if (!member.forces.every((force) => isAllowed(force / member.area))) faults.push(`member ${i} is overstressed`);
    if (!ends.every((end) => space.allowsPoint(end)) || !space.allowsBar(...ends))
      faults.push(`member ${i} leaves the domain`);
    if (lengthOf(truss, member) > problem.maxLength * (1 + 1e-8)) faults.push(`member ${i} is too long`);
    if (lineAngle(axisOf(truss, member), UP) > problem.maxOverhang + 0.01) faults.push(`member ${i} overhangs`);
  }
  for (const c of truss.loadCases.keys()) {
    if (!(imbalance(truss, c, problem.unitWeight) <= PRECISION)) faults.push(`load case ${c} is out of balance`);
  }
  if (!(gap <= PRECISION)) faults.push("the optimum is not proven");
  return faults.map((reason) => new Failure(reason));
}

function imbalance(truss: Truss, loadCase: number, unitWeight: number): number {
  const net = truss.nodes.map((): Vec3 => [0, 0, 0]);
  const apply = (node: number, force: Vec3) => {
    net[node] = add(net[node], force);
  };
  for (const { node, force } of truss.loadCases[loadCase]) apply(node, force);
  for (const member of truss.members) {
    for (const node of member.nodes) apply(node, scale(UP, (-unitWeight * member.area * lengthOf(truss, member)) / 2));
  }
  const largestLoad = largest(net.map(norm));
  for (const member of truss.members) {
    const pull = scale(axisOf(truss, member), member.forces[loadCase]);
    apply(member.nodes[0], pull);
    apply(member.nodes[1], scale(pull, -1));
  }
  for (const { node, fix } of truss.supports) {
    for (const axis of AXES) if (fix.includes(AXIS_NAMES[axis])) net[node][axis] = 0;
  }
  // A case of no load may still hold forces that balance each other.
  return largest(net.map(norm)) / (largestLoad || largest(truss.loadCases.flat().map(({ force }) => norm(force))));
}
