import type { Mat4, Vec2 } from "manifold-3d";
import type { Truss } from "../../../schemas/truss.js";
import { internalError } from "../../core/errors.js";
import type { Context } from "../../core/planner.js";
import { boxDiagonal } from "../../geometry/box.js";
import { toMesh, uniteAll, withManifold } from "../../geometry/manifold.js";
import type { Mesh } from "../../geometry/mesh.js";
import { isWatertight } from "../../geometry/repair/edges.js";
import { distance, GOLDEN_ANGLE, normalize, subtract, type Vec3 } from "../../geometry/vector.js";
import { rewelded } from "../../geometry/weld.js";
import { localTruss } from "../far-truss.js";
import { radialAt, trussBounds } from "../members.js";
import { sizeSolid, stlStep } from "./solid-sizes.js";

/** Each turns the struts otherwise. Not tuned. */
const ATTEMPTS = 6;

/**
 * The union of spheres at the joints and struts with trumpet ends (section 4.1 of Ye et al. 2025).
 * It is watertight as STL stores it: in float32, with equal corners merged.
 */
export async function buildSolid(truss: Truss, context: Context): Promise<Mesh> {
  // Rounding can pinch a sliver where struts cross at a fine angle. Turning the struts moves the slivers.
  for (let attempt = 0; attempt < ATTEMPTS; attempt++) {
    const mesh = rewelded(await unite(truss, attempt, context));
    if (mesh.triangles.length > 0 && isWatertight(mesh)) return mesh;
  }
  throw internalError("The truss's solid could not be made watertight. Set outputs to [] to get the result alone.");
}

function unite(given: Truss, attempt: number, context: Context): Promise<Mesh> {
  const { struts, joints } = sizeSolid(given);
  const { truss, frame } = localTruss(given);
  const size = boxDiagonal(trussBounds(truss));
  // Hair-thin members are most of a fine truss, and their facets are too small to see.
  const sidesFor = (radius: number) => (radius < size / 500 ? 8 : 16);
  return withManifold(({ Manifold }, own) => {
    const spheres = [...joints].map(([node, radius], i) => {
      const ball = own(Manifold.sphere(radius, sidesFor(radius)));
      return own(own(ball.rotate([37 * (i + attempt), 59 * (i + attempt), 0])).translate(truss.nodes[node]));
    });
    const rods = struts.map(({ nodes, radius }, i) => {
      const [from, to] = nodes.map((node) => truss.nodes[node]);
      const [startJoint, endJoint] = nodes.map((node) => joints.get(node) ?? radius);
      const sides = sidesFor(radius);
      // The polygon gets the circle's area, so that the solid is as strong as the design.
      const widened = radius * Math.sqrt((2 * Math.PI) / (sides * Math.sin((2 * Math.PI) / sides)));
      const outline = profile(distance(from, to), widened, startJoint, endJoint);
      // Each strut is turned by another angle about its axis, so that no two have facets in one plane.
      const spin = GOLDEN_ANGLE * (i + 1) * (attempt + 1);
      return own(own(Manifold.revolve([outline], sides)).transform(placement(from, to, spin)));
    });
    const union = uniteAll([...spheres, ...rods], own, (fraction) => context.progress(fraction, "Making the solid"));
    const cleaned = own(own(union.asOriginal()).simplify(4 * stlStep(given)));
    // Struts that crowd round a joint can seal in specks of air, which come out as shells of negative volume.
    const shells = cleaned.decompose().map(own);
    return toMesh(own(Manifold.compose(shells.filter((shell) => shell.volume() > 0))), frame.origin);
  });
}

/** A strut's outline, as radius and distance along it, anticlockwise. */
function profile(length: number, radius: number, startJoint: number, endJoint: number): Vec2[] {
  const [start, end] = [trumpet(radius, startJoint), trumpet(radius, endJoint)];
  const squeeze = Math.min(1, (0.95 * length) / (start[start.length - 1][1] + end[end.length - 1][1]));
  return [
    ...start.map(([r, along]): Vec2 => [r, along * squeeze]),
    ...end.map(([r, along]): Vec2 => [r, length - along * squeeze]).reverse(),
  ];
}

/** From a tip buried in the joint, out to a mouth just under the sphere's facets, then in along a parabola. */
function trumpet(radius: number, joint: number): Vec2[] {
  const mouth = Math.min(1.7 * radius, 0.87 * joint);
  const seat = Math.sqrt((0.94 * joint) ** 2 - mouth ** 2);
  const bell = [0, 0.25, 0.55, 1].map((t): Vec2 => [radius + (mouth - radius) * (1 - t) ** 2, seat + 3 * radius * t]);
  return [[0, 0.3 * seat], ...bell];
}

/** Takes the z axis to the strut, column by column. */
function placement(from: Vec3, to: Vec3, spin: number): Mat4 {
  const axis = normalize(subtract(to, from));
  return [...radialAt(axis, spin), 0, ...radialAt(axis, spin + Math.PI / 2), 0, ...axis, 0, ...from, 1];
}
