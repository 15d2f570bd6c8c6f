import { clamp, minBy, smallest, sum } from "../../core/lists.js";
import { transformPoint, transformVector } from "../../geometry/affine.js";
import { middleOf } from "../../geometry/convex-ring.js";
import { add, dot, normalize, radians, scale, subtract, UP, type Vec3 } from "../../geometry/vector.js";
import { CONE_MARGIN } from "../cut.js";
import type { SlicePlanes } from "../slices.js";
import { type CutRules, heightOver, type Plane, type PlaneCut } from "../sub-volume.js";
import type { Overhang } from "./analysis.js";
import { largestRectangle } from "./rectangle.js";

export type PlaneOption = "interpolant" | "vertical";

/** The normal of a surface under a part, which leans away from its direction far enough for the tool (section 3.2.4). */
export function floorNormal(direction: Vec3, up: Vec3, { tool }: CutRules, leastLean = 0): Vec3 {
  const lean = radians(Math.min(89.9, Math.max(tool.halfAngle + 2 * CONE_MARGIN, leastLean)));
  const across = normalize(subtract(up, scale(direction, dot(up, direction))));
  return add(scale(direction, Math.sin(lean)), scale(across, Math.cos(lean)));
}

/** The cuts that take one overhang off, the last to be built first (section 3.2). */
export function separate(overhang: Overhang, option: PlaneOption, slices: SlicePlanes, rules: CutRules): PlaneCut[] {
  const rectangle = overhang.core.length > 0 && largestRectangle(overhang.core);
  const mains: Plane[] = rectangle
    ? [
        { normal: [1, 0, 0], offset: rectangle.max[0] },
        { normal: [-1, 0, 0], offset: -rectangle.min[0] },
        { normal: [0, 1, 0], offset: rectangle.max[1] },
        { normal: [0, -1, 0], offset: -rectangle.min[1] },
      ]
    : fitPlane(overhang, option, slices, rules);
  const inWorld = ({ normal, offset }: Plane): Plane => ({ normal: transformVector(slices.toWorld, normal), offset });
  return mains.flatMap((main) => {
    const beyond = overhang.outline.filter((point) => heightOver(main, point) > 0);
    if (beyond.length === 0) return [];
    const normal = floorNormal(main.normal, UP, rules, 90 - rules.maxOverhang);
    // The surface goes a layer below the overhang, whose underside lies between two slices.
    const touching = [
      ...beyond,
      ...overhang.frontier.map((point) => subtract(point, scale(main.normal, heightOver(main, point)))),
    ];
    const floor = { normal, offset: smallest(touching.map((point) => dot(normal, point))) - slices.step * normal[2] };
    const furthest = minBy(beyond, (point) => -heightOver(main, point));
    return [{ planes: [main, floor].map(inWorld), seed: transformPoint(slices.toWorld, furthest) }];
  });
}

/** A plane through the intersection points, moved back until it leaves all the overhang beyond it. */
function fitPlane(
  { crossings, frontier, outline }: Overhang,
  option: PlaneOption,
  { step }: SlicePlanes,
  { maxOverhang, maxTilt }: CutRules,
): Plane[] {
  if (crossings.length < 2) return [];
  const middle = middleOf(crossings);
  const offsets = crossings.map((point) => subtract(point, middle));
  const moment = (i: number, j: number) => sum(offsets.map((offset) => offset[i] * offset[j]));
  // Least squares of the level distance: first the slope with height, then the line that is left within the layers.
  const drift = [0, 1].map((axis) => (moment(2, 2) > 1e-9 ? moment(axis, 2) / moment(2, 2) : 0));
  const level = (i: number, j: number) => moment(i, j) - drift[i] * drift[j] * moment(2, 2);
  const angle = Math.atan2(2 * level(0, 1), level(0, 0) - level(1, 1)) / 2;
  const either: Vec3 = [-Math.sin(angle), Math.cos(angle), 0];
  const lean = (outward: Vec3) => outward[0] * drift[0] + outward[1] * drift[1];
  const away = sum(
    outline.map((point) => dot(either, subtract(point, middle)) - lean(either) * (point[2] - middle[2])),
  );
  const outward = scale(either, Math.sign(away) || 1);
  const limit = Math.tan(radians(maxOverhang));
  const steepest = Math.min(limit, Math.tan(radians(Math.min(89, maxTilt - 90))));
  const slope = option === "vertical" ? 0 : clamp(lean(outward), -limit, steepest);
  const normal = normalize([outward[0], outward[1], -slope]);
  // The frontier is a layer's reach beyond the wall that carries it.
  const setBack = step * (limit - slope) * dot(normal, outward);
  const lowest = smallest(frontier.map((point) => point[2]));
  const backAt = (z: number) => (z === lowest ? clamp(setBack, 0, step * limit) : 0);
  return [{ normal, offset: smallest(frontier.map((point) => dot(normal, point) - backAt(point[2]))) }];
}
