import { minBy } from "../core/lists.js";
import { type Box, boxContains, clampToBox } from "./box.js";
import { AXES, distance, type Vec3 } from "./vector.js";

export type Side = "inside" | "surface" | "outside";

/** A closed volume. Whatever is within `tolerance` of its surface is on it. */
export interface Body {
  readonly bounds: Box;
  side(point: Vec3, tolerance: number): Side;
  nearestOnSurface(point: Vec3): Vec3;
  /** Every share t of the way from `from` to `to` at which the side may change. Extra ones do no harm. */
  crossings(from: Vec3, to: Vec3, tolerance: number): number[];
}

export class BoxBody implements Body {
  constructor(readonly bounds: Box) {}

  side(point: Vec3, tolerance: number): Side {
    if (!boxContains(this.bounds, point, tolerance)) return "outside";
    return boxContains(this.bounds, point, -tolerance) ? "inside" : "surface";
  }

  nearestOnSurface(point: Vec3): Vec3 {
    const { min, max } = this.bounds;
    const clamped = clampToBox(this.bounds, point);
    const onFaces = AXES.flatMap((axis) => [min, max].map((corner) => clamped.with(axis, corner[axis]) as Vec3));
    return minBy(onFaces, (candidate) => distance(candidate, point));
  }

  crossings(from: Vec3, to: Vec3): number[] {
    const { min, max } = this.bounds;
    const shares = AXES.flatMap((axis) =>
      [min, max].map((face) => (face[axis] - from[axis]) / (to[axis] - from[axis])),
    );
    return shares.filter((t) => t > 0 && t < 1);
  }
}
