import { type Affine, transformMesh, transformPoint } from "./affine.js";
import type { Mesh } from "./mesh.js";
import { radians, UP, type Vec3 } from "./vector.js";

/** A turn about the Z axis, anticlockwise in degrees, and then a move. */
export interface Pose {
  turn: number;
  move: Vec3;
}

export function affineOf({ turn, move }: Pose): Affine {
  const [cos, sin] = [Math.cos(radians(turn)), Math.sin(radians(turn))];
  return [[cos, sin, 0], [-sin, cos, 0], UP, move];
}

export const posePoint = (point: Vec3, pose: Pose): Vec3 => transformPoint(affineOf(pose), point);
export const poseMesh = (mesh: Mesh, pose: Pose): Mesh => transformMesh(mesh, affineOf(pose));
