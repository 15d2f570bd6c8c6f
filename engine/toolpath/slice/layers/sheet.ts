import type { Area, Vec2 } from "../../../geometry/plane.js";
import type { Vec3 } from "../../../geometry/vector.js";

/** A place halfway up a layer. */
export interface Spot {
  centre: Vec3;
  normal: Vec3;
  thickness: number;
  /** The true area there over that in the sheet. */
  stretch: number;
}

/** A layer, or a piece of one, laid flat with its lengths about true. */
export interface Sheet {
  area: Area;
  /** The area of the layer under it, if that is known and there may be gaps to bridge. */
  under?: Area;
  /** All of it that has at least `depth` of material both under and over it, and maybe more beyond `area`. */
  core(depth: number): Area;
  lift(point: Vec2): Spot;
  /** A line is lifted at points no further apart than this. */
  step: number;
  /** The Z of the level faces at which the layer ends. Its beads thicken or thin to meet them. */
  floor: number;
  ceiling: number;
}

/** What a plan is sliced into. */
export interface Layers {
  plateHeight: number;
  /** Of all material, roughly, in mm³. */
  volume: number;
  /** What the plan itself counts, and why its layers may hold another volume. */
  planned?: { volume: number; over: string; under: string };
  /** Whether a point is in the plan's material. */
  contains(point: Vec3): boolean;
  warnings: string[];
  /** Each layer's sheets in print order, and the share of the work that ends with it. */
  sheets: Iterable<{ sheets: Sheet[]; done: number }>;
}

export interface BeadSize {
  lineWidth: number;
  layerHeight: number;
}

/** In layer heights: no bead is higher. */
export const HIGHEST_BEAD = 1.49;
/** In line widths: how far a path may stray from its true curve. */
export const CHORD_TOLERANCE = 1 / 40;
