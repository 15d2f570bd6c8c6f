import type { Machine } from "../../../schemas/machines.js";
import { noPlan } from "../../core/errors.js";
import { formatLength } from "../../core/words.js";
import { type Affine, compose, moving, transformPoint } from "../../geometry/affine.js";
import { add, type Vec3 } from "../../geometry/vector.js";
import type { ListedToolpath as Toolpath } from "./given-toolpath.js";
import { turning } from "./kinematics/rotation.js";
import { plainVector } from "./plain-vector.js";
import { placeOf } from "./setup.js";

/**
 * From the plan's frame to the plate's, whose origin is the middle of its face. A table's plate is round and the part may
 * reach out over it, so there the first layer is centred, and elsewhere the whole part.
 */
export function placePart(toolpath: Toolpath, { table }: Machine, turn: number, offset: Vec3): Affine {
  const { paths, plateHeight } = toolpath;
  const turned = turning(2, turn);
  const centred = table ? paths.filter(({ layer }) => layer === paths[0].layer) : paths;
  const [low, high] = [Infinity, -Infinity].map((bound) => [bound, bound]);
  for (const { points } of centred) {
    for (const point of points) {
      const at = transformPoint(turned, point);
      for (const axis of [0, 1])
        [low[axis], high[axis]] = [Math.min(low[axis], at[axis]), Math.max(high[axis], at[axis])];
    }
  }
  const placement = compose(
    moving(add(plainVector(offset), [-(low[0] + high[0]) / 2, -(low[1] + high[1]) / 2, -plateHeight])),
    turned,
  );
  if (!table) return placement;
  for (const [path, { points }] of centred.entries()) {
    const outside = points.find((point) => Math.hypot(...transformPoint(placement, point).slice(0, 2)) > table.radius);
    if (!outside) continue;
    const place = placeOf({ toolpath, placement }, path, transformPoint(placement, outside));
    throw noPlan(
      `In ${place}, the bead is off the plate, whose radius is ${formatLength(table.radius)}. Use a larger table.`,
    );
  }
  return placement;
}
