import type { Machine } from "../../../schemas/machines.js";
import type { Attempt } from "../../core/attempt.js";
import { beadChecker, bedOf, ownBedOf } from "../../fabrication/machine/bed.js";
import { freeBed } from "../../fabrication/machine/start-code.js";
import { type Toolpath, vectorAt } from "../../fabrication/toolpath/columns.js";
import { type Affine, compose, moving, transformPoint } from "../../geometry/affine.js";
import type { Vec2 } from "../../geometry/plane.js";
import { add, type Vec3 } from "../../geometry/vector.js";
import { turning } from "./kinematics/rotation.js";
import { outOfReach } from "./setup.js";

/**
 * From the plan's frame to the plate's, whose origin is the middle of its face. A table's plate is round and the part may
 * reach out over it, so there the first layer is centred, and elsewhere the whole part.
 */
export function placePart(toolpath: Toolpath, machine: Machine, turn: number, offset: Vec3): Attempt<Affine> {
  const { origin, table, robot } = machine;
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
  // An array that came from another process holds boxed numbers. Once `add` has met one, V8 boxes every vector that it
  // touches, which makes the post two or three times slower. So the offset is taken apart first.
  const placement = compose(moving(add([offset[0], offset[1], offset[2]], centring)), turned);
  if (!ownBedOf(machine)) return placement;
  const check = beadChecker(freeBed(machine, bedOf(machine)), toolpath.lineWidth);
  let [from, last]: [Vec2, number] = [[0, 0], -1];
  let failure: Attempt<undefined>;
  eachCentred(placement, (tip, path) => {
    // A robot too may build out over the plate's edge.
    if (failure || (robot && layers[path] !== layers[0])) return;
    const to: Vec2 = [origin[0] + tip[0], origin[1] + tip[1]];
    const fault = check(path === last ? from : to, to)?.reason;
    if (fault) failure = outOfReach({ toolpath, placement, machine }, { path, tip }, `the bead ${fault}`);
    from = to;
    last = path;
  });
  return failure ?? placement;
}
