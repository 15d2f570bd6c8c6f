import { type Affine, compose } from "../../../geometry/affine.js";
import {
  along,
  angleBetween,
  degrees,
  dot,
  lerp,
  radians,
  scale,
  unitVector,
  type Vec3,
} from "../../../geometry/vector.js";

/** Right-handed about X, Y or Z, in degrees. */
export function turnAbout(axis: number, angle: number, vector: Vec3): Vec3 {
  if (angle === 0) return vector;
  const cos = Math.cos(radians(angle));
  const sin = Math.sin(radians(angle));
  if (axis === 0) return [vector[0], cos * vector[1] - sin * vector[2], sin * vector[1] + cos * vector[2]];
  if (axis === 1) return [sin * vector[2] + cos * vector[0], vector[1], cos * vector[2] - sin * vector[0]];
  return [cos * vector[0] - sin * vector[1], sin * vector[0] + cos * vector[1], vector[2]];
}

export function rotationOf(turn: (vector: Vec3) => Vec3): Affine {
  return [turn(unitVector(0)), turn(unitVector(1)), turn(unitVector(2)), [0, 0, 0]];
}

export const turning = (axis: number, angle: number): Affine => rotationOf((vector) => turnAbout(axis, angle, vector));

/** Undoes a rotation and a move. */
export function rigidInverse([x, y, z, move]: Affine): Affine {
  const back = (vector: Vec3): Vec3 => [dot(x, vector), dot(y, vector), dot(z, vector)];
  return [back(unitVector(0)), back(unitVector(1)), back(unitVector(2)), scale(back(move), -1)];
}

/** KUKA's A, B and C turn about Z, the new Y and the newest X. */
export const fromAbc = ([a, b, c]: Vec3): Affine => compose(turning(2, a), compose(turning(1, b), turning(0, c)));

export function toAbc([x, y, z]: Affine): Vec3 {
  const a = Math.atan2(x[1], x[0]);
  const [cos, sin] = [Math.cos(a), Math.sin(a)];
  // C is taken from A, so that the three agree even at B = ±90°, where A is noise.
  const c = Math.atan2(sin * z[0] - cos * z[1], cos * y[1] - sin * y[0]);
  return [degrees(a), degrees(Math.atan2(-x[2], Math.hypot(x[0], x[1]))), degrees(c)];
}

/** Turns from one unit vector to another, the short way and at an even rate. */
export function slerp(a: Vec3, b: Vec3, t: number): Vec3 {
  if (t === 1) return b;
  const angle = radians(angleBetween(a, b));
  if (angle < 1e-6) return lerp(a, b, t);
  return along(scale(a, Math.sin((1 - t) * angle) / Math.sin(angle)), b, Math.sin(t * angle) / Math.sin(angle));
}

/** The angle that is a whole number of periods from `angle`, and nearest to `near`. */
export const nearest = (angle: number, near: number, period = 360): number =>
  angle + period * Math.round((near - angle) / period);
