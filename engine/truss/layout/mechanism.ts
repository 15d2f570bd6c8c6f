import { noPlan } from "../../core/errors.js";
import { sum } from "../../core/lists.js";
import { formatPoint } from "../../core/words.js";
import { boxCentre, boxDiagonal } from "../../geometry/box.js";
import {
  AXES,
  AXIS_NAMES,
  along,
  cross,
  dot,
  norm,
  normalize,
  scale,
  subtract,
  unitVector,
  type Vec3,
} from "../../geometry/vector.js";
import { isHeld, type Problem } from "../problem/problem.js";

/** A force and its moment about the domain's centre, with the domain's diagonal as the unit of length. */
type Wrench = number[];

/** Of a unit wrench, or of the loads: less is rounding. */
const NEGLIGIBLE = 1e-7;

/** Refuses a load case that would move the whole truss as a rigid body, and warns where another load could. */
export function checkSupports(problem: Problem, warnings: string[]): void {
  const { nodes, space } = problem;
  const centre = boxCentre(space.bounds);
  const size = boxDiagonal(space.bounds);
  const wrenchOf = (node: number, force: Vec3): Wrench => [
    ...force,
    ...cross(scale(subtract(nodes[node], centre), 1 / size), force),
  ];

  const reactions: Wrench[] = [];
  for (const node of nodes.keys()) {
    for (const axis of AXES.filter((axis) => space.isFlat(axis) || isHeld(problem, node, axis))) {
      const fresh = unresisted(wrenchOf(node, unitVector(axis)), reactions);
      const length = Math.hypot(...fresh);
      if (length > NEGLIGIBLE) reactions.push(fresh.map((part) => part / length));
    }
  }

  for (const [c, loads] of problem.loadCases.entries()) {
    const wrenches = loads.map(({ node, force }) => wrenchOf(node, force));
    const total = wrenches.reduce((net, wrench) => net.map((part, i) => part + wrench[i]));
    const noise = NEGLIGIBLE * sum(loads.map(({ force }) => norm(force)));
    // What the supports cannot resist is also a motion that they allow.
    const motion = unresisted(total, reactions);
    if (Math.hypot(...motion) <= noise) continue;
    const slide = AXES.find(
      (axis) => Math.abs(total[axis]) > noise && !nodes.some((_, node) => isHeld(problem, node, axis)),
    );
    const opening = `The supports leave a mechanism: loadCases[${c}]`;
    if (slide !== undefined) {
      const name = AXIS_NAMES[slide];
      throw noPlan(`${opening} slides the whole truss along ${name}. Add "${name}" to a support's fix.`);
    }
    const [shift, spin] = [motion.slice(0, 3), motion.slice(3)] as [Vec3, Vec3];
    const onLine = along(centre, cross(spin, shift), size / dot(spin, spin));
    // A support on the line is the point that the user knows.
    const isPivot = (point: Vec3, node: number) =>
      problem.fixes[node] !== "" && norm(cross(subtract(point, onLine), normalize(spin))) < 1e-6 * size;
    const pivot = nodes.find(isPivot) ?? onLine;
    const line = `the line through ${space.describe(pivot)} along ${formatPoint(normalize(spin))}`;
    throw noPlan(
      `${opening} turns the whole truss about ${line}. Add a support away from that line, or fix more axes.`,
    );
  }

  const isLine = AXES.filter((axis) => space.isFlat(axis)).length === 2;
  if (reactions.length < (isLine ? 5 : 6)) {
    warnings.push(
      "The supports let the whole truss slide or turn. The given loads are in balance, but another load could move it.",
    );
  }
}

/** The part of a wrench outside the span of an orthonormal set. */
function unresisted(wrench: Wrench, basis: Wrench[]): Wrench {
  return basis.reduce((rest, unit) => {
    const projection = sum(rest.map((part, i) => part * unit[i]));
    return rest.map((part, i) => part - projection * unit[i]);
  }, wrench);
}
