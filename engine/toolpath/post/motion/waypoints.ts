import { type ToolPose, vectorAt } from "../../../fabrication/toolpath/columns.js";
import { transformPoint, transformVector } from "../../../geometry/affine.js";
import { lerp, normalize, type Vec3 } from "../../../geometry/vector.js";
import { slerp } from "../kinematics/rotation.js";
import type { PostSetup } from "../setup.js";

/** A pose of the toolpath on the plate, and what happens on the way to it. */
export interface Waypoint extends ToolPose {
  /** The layer's. */
  normal: Vec3;
  path: number;
  /** The toolpath's point that it is, or is on the way to. Travels' points count too. */
  point: number;
  isBead: boolean;
  /** The bead's cross-section here, in mm². */
  section: number;
  spin: number;
}

export function waypointBetween(from: Waypoint, to: Waypoint, t: number): Waypoint {
  const toolAxis = slerp(from.toolAxis, to.toolAxis, t);
  return {
    tip: lerp(from.tip, to.tip, t),
    toolAxis,
    normal: to.normal === to.toolAxis ? toolAxis : slerp(from.normal, to.normal, t),
    path: to.path,
    point: to.point,
    isBead: to.isBead,
    section: from.section + t * (to.section - from.section),
    spin: from.spin + t * (to.spin - from.spin),
  };
}

/**
 * A path's leg: its approach, its bead, and the first step away. A leg starts where the one before ended, with the tool off
 * the bead, which is where the machine can wait or unwind.
 */
export function* legOf({ toolpath, placement }: PostSetup, leg: number): Generator<Waypoint> {
  const { tips, normals, toolAxes, heights, approaches, beads, widths } = toolpath.columns;
  const startOf = (path: number) => approaches[path] - (path > 0 && approaches[path] === beads[path] ? 1 : 0);
  const isLast = leg === beads.length - 1;
  const end = isLast ? heights.length - 1 : startOf(leg + 1);
  for (let point = startOf(leg); point <= end; point++) {
    const path = point < approaches[leg] ? leg - 1 : point < approaches[leg + 1] || isLast ? leg : leg + 1;
    const toolAxis = normalize(transformVector(placement, vectorAt(toolAxes, point)));
    yield {
      tip: transformPoint(placement, vectorAt(tips, point)),
      toolAxis,
      normal: normals === toolAxes ? toolAxis : normalize(transformVector(placement, vectorAt(normals, point))),
      path,
      point,
      isBead: point > beads[path] && point < approaches[path + 1],
      section: widths[path] * heights[point],
      spin: 0,
    };
  }
}
