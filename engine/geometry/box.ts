import { clamp } from "../core/lists.js";
import { AXES, distance, lerp, perAxis, subtract, type Vec3 } from "./vector.js";

export interface Box {
  min: Vec3;
  max: Vec3;
}

export const boxSize = (box: Box): Vec3 => subtract(box.max, box.min);
export const boxCentre = (box: Box): Vec3 => lerp(box.min, box.max, 0.5);
export const boxDiagonal = (box: Box): number => distance(box.min, box.max);

export function boundsOf(points: Iterable<Vec3>): Box {
  const box: Box = { min: [Infinity, Infinity, Infinity], max: [-Infinity, -Infinity, -Infinity] };
  for (const point of points) {
    for (const axis of AXES) {
      box.min[axis] = Math.min(box.min[axis], point[axis]);
      box.max[axis] = Math.max(box.max[axis], point[axis]);
    }
  }
  return box;
}

export function boxContains(box: Box, point: Vec3, margin: number): boolean {
  return AXES.every((axis) => point[axis] >= box.min[axis] - margin && point[axis] <= box.max[axis] + margin);
}

export const boxesMeet = (a: Box, b: Box): boolean => AXES.every((i) => a.min[i] <= b.max[i] && b.min[i] <= a.max[i]);

/** Of boxes that meet. */
export function commonBox(a: Box, b: Box): Box {
  return { min: perAxis((i) => Math.max(a.min[i], b.min[i])), max: perAxis((i) => Math.min(a.max[i], b.max[i])) };
}

export function clampToBox(box: Box, point: Vec3): Vec3 {
  return perAxis((axis) => clamp(point[axis], box.min[axis], box.max[axis]));
}

/** Corner `i` is at the maximum on each axis whose bit is set in `i`. */
export function boxCorners(box: Box): Vec3[] {
  return Array.from({ length: 8 }, (_, i) => perAxis((axis) => ((i >> axis) & 1 ? box.max : box.min)[axis]));
}

/** The edges that have a length, each once, so a flat box gives four. */
export function boxEdges(box: Box): [Vec3, Vec3][] {
  const corners = boxCorners(box);
  const thick = AXES.filter((axis) => box.max[axis] > box.min[axis]);
  const thickBits = thick.reduce<number>((bits, axis) => bits | (1 << axis), 0);
  return corners.flatMap((corner, i) =>
    i & ~thickBits
      ? []
      : thick.filter((axis) => !((i >> axis) & 1)).map((axis): [Vec3, Vec3] => [corner, corners[i | (1 << axis)]]),
  );
}
