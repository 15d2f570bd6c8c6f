import type { Machine } from "../../../schemas/machines.js";
import { noPlan } from "../../core/errors.js";
import { formatLength } from "../../core/words.js";
import { type Toolpath, vectorAt } from "../../fabrication/toolpath/columns.js";
import { type Affine, compose, moving, transformPoint } from "../../geometry/affine.js";
import { add, type Vec3 } from "../../geometry/vector.js";
import { turning } from "./kinematics/rotation.js";
import { placeOf } from "./setup.js";

/**
 * From the plan's frame to the plate's, whose origin is the middle of its face. A table's plate is round and the part may
 * reach out over it, so there the first layer is centred, and elsewhere the whole part.
 */
export function placePart(toolpath: Toolpath, { table }: Machine, turn: number, offset: Vec3): Affine {
  const { tips, layers, beads, approaches } = toolpath.columns;
  const eachCentred = (frame: Affine, visit: (tip: Vec3, path: number) => void) => {
    for (let path = 0; path < layers.length && (!table || layers[path] === layers[0]); path++)
      for (let i = beads[path]; i < approaches[path + 1]; i++) visit(transformPoint(frame, vectorAt(tips, i)), path);
  };
  const turned = turning(2, turn);
  const [low, high] = [Infinity, -Infinity].map((bound) => [bound, bound]);
  eachCentred(turned, (tip) => {
    for (let axis = 0; axis < 2; axis++) {
      low[axis] = Math.min(low[axis], tip[axis]);
      high[axis] = Math.max(high[axis], tip[axis]);
    }
  });
  const centring: Vec3 = [-(low[0] + high[0]) / 2, -(low[1] + high[1]) / 2, -toolpath.plateHeight];
  const placement = compose(moving(add(offset, centring)), turned);
  if (!table) return placement;
  eachCentred(placement, (tip, path) => {
    if (Math.hypot(tip[0], tip[1]) <= table.radius) return;
    throw noPlan(
      `In ${placeOf({ toolpath, placement }, { path, tip })}, the bead is off the plate, whose radius is ${formatLength(table.radius)}. Use a larger table.`,
    );
  });
  return placement;
}
