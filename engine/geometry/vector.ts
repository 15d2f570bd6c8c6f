import { clamp } from "../core/lists.js";
export type Vec3 = [number, number, number];

export const AXES = [0, 1, 2] as const;
export const AXIS_NAMES = "xyz";
export const UP: Vec3 = [0, 0, 1];

/** In radians. Its multiples never repeat, and spread evenly round the circle. */
export const GOLDEN_ANGLE = Math.PI * (3 - Math.sqrt(5));

export const radians = (angle: number): number => (angle * Math.PI) / 180;
export const degrees = (angle: number): number => (angle * 180) / Math.PI;

export const perAxis = (component: (axis: number) => number): Vec3 => [component(0), component(1), component(2)];
export const unitVector = (along: number): Vec3 => perAxis((axis) => Number(axis === along));

export const add = (a: Vec3, b: Vec3): Vec3 => [a[0] + b[0], a[1] + b[1], a[2] + b[2]];
export const subtract = (a: Vec3, b: Vec3): Vec3 => [a[0] - b[0], a[1] - b[1], a[2] - b[2]];
export const scale = (a: Vec3, factor: number): Vec3 => [a[0] * factor, a[1] * factor, a[2] * factor];
export const dot = (a: Vec3, b: Vec3): number => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
export const norm = (a: Vec3): number => Math.sqrt(dot(a, a));
export const distance = (a: Vec3, b: Vec3): number => norm(subtract(a, b));
export const normalize = (a: Vec3): Vec3 => scale(a, 1 / norm(a));
export const lerp = (a: Vec3, b: Vec3, t: number): Vec3 => add(a, scale(subtract(b, a), t));

export function cross(a: Vec3, b: Vec3): Vec3 {
  return [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]];
}

/** The angle between two lines, 0 to 90 degrees. A line has no sign. */
export function lineAngle(a: Vec3, b: Vec3): number {
  return degrees(Math.atan2(norm(cross(a, b)), Math.abs(dot(a, b))));
}

/** From 0 to 180 degrees. */
export function angleBetween(a: Vec3, b: Vec3): number {
  return degrees(Math.atan2(norm(cross(a, b)), dot(a, b)));
}

/** How far along from `from` to `to`, between 0 and 1, the nearest point to `point` is. */
export function shareAlong(from: Vec3, to: Vec3, point: Vec3): number {
  const span = subtract(to, from);
  return clamp(dot(subtract(point, from), span) / dot(span, span) || 0, 0, 1);
}

/** A triangle's unit normal; zero if it has no area. */
export function normalOf([a, b, c]: Vec3[]): Vec3 {
  const normal = cross(subtract(b, a), subtract(c, a));
  return scale(normal, 1 / (norm(normal) || 1));
}

/** From the vertical, in degrees. */
export const tiltOf = (direction: Vec3): number => angleBetween(direction, UP);

export function lengthOf(points: Vec3[]): number {
  let length = 0;
  for (let i = 1; i < points.length; i++) length += distance(points[i - 1], points[i]);
  return length;
}

/** `point`, moved by `times` a vector. */
export const along = (point: Vec3, by: Vec3, times: number): Vec3 => [
  point[0] + times * by[0],
  point[1] + times * by[1],
  point[2] + times * by[2],
];

/** To so many steps per unit. Adding 0 makes -0 into 0. */
export const rounded = (vector: Vec3, perUnit: number): Vec3 => [
  Math.round(vector[0] * perUnit) / perUnit + 0,
  Math.round(vector[1] * perUnit) / perUnit + 0,
  Math.round(vector[2] * perUnit) / perUnit + 0,
];

/** Two unit vectors that make a right-handed frame with the unit vector `axis` as its third. */
export function frameAround(axis: Vec3): [Vec3, Vec3] {
  const first = normalize(cross(Math.abs(axis[2]) < 0.9 ? UP : unitVector(0), axis));
  return [first, cross(axis, first)];
}
