import type { Travel } from "../../../../schemas/toolpath.js";
import { type Affine, transformPoint, transformVector } from "../../../geometry/affine.js";
import { lerp, normalize } from "../../../geometry/vector.js";
import type { ListedToolpath as Toolpath } from "../given-toolpath.js";
import type { ToolPose } from "../kinematics/kinematics.js";
import { slerp } from "../kinematics/rotation.js";

/** A pose of the toolpath on the plate, and what happens on the way to it. */
export interface Waypoint extends ToolPose {
  path: number;
  /** The toolpath's point that it is, or is on the way to. Travels' points count too. */
  point: number;
  isBead: boolean;
  /** The bead's cross-section here, in mm². */
  section: number;
  spin: number;
}

export function waypointBetween(from: Waypoint, to: Waypoint, t: number): Waypoint {
  return {
    tip: lerp(from.tip, to.tip, t),
    toolAxis: slerp(from.toolAxis, to.toolAxis, t),
    path: to.path,
    point: to.point,
    isBead: to.isBead,
    section: from.section + t * (to.section - from.section),
    spin: from.spin + t * (to.spin - from.spin),
  };
}

/**
 * One leg for each path: its approach, its bead, and the first step away. A leg starts where the one before ended, with the
 * tool off the bead, which is where the machine can wait or unwind.
 */
export function* legsOf({ paths, departure }: Toolpath, placement: Affine): Generator<Waypoint[]> {
  let count = 0;
  const waypointsOn = ({ points, directions }: Travel, path: number): Waypoint[] =>
    points.map((point, i) => ({
      tip: transformPoint(placement, point),
      toolAxis: normalize(transformVector(placement, directions[i])),
      path,
      point: count++,
      isBead: false,
      section: 0,
      spin: 0,
    }));
  let approach = waypointsOn(paths[0].approach, 0);
  for (const [index, path] of paths.entries()) {
    const bead = waypointsOn(path, index);
    for (const [i, waypoint] of bead.entries()) {
      waypoint.isBead = i > 0;
      waypoint.section = path.width * path.heights[i];
    }
    const isLast = index === paths.length - 1;
    const onward = isLast ? waypointsOn(departure, index) : waypointsOn(paths[index + 1].approach, index + 1);
    const leg = approach.concat(bead, isLast ? onward : onward.slice(0, 1));
    yield leg;
    approach = [{ ...leg[leg.length - 1] }, ...onward.slice(1)];
  }
}
