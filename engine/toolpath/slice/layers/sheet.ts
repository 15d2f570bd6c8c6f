import type { ReadyPath } from "../../../../schemas/build-plan.js";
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

/** Nothing of a layer is worked out until it is asked for, so passing over one costs next to nothing. */
export interface Layer {
  /** The share of the work that ends with it. */
  done: number;
  /** What there is to fill. There may be nothing. */
  sheets(): Sheet[];
  /** What is laid as it is, at the process's bead size. */
  readyPaths?(): Required<ReadyPath>[];
}

/** What a stage, or a whole plan, is cut into. */
export interface Layers {
  /** Of all material, roughly, in mm³. */
  volume: number;
  /** How much of that is in ready paths. */
  readyVolume?: number;
  /** Whether a point is in a solid. */
  contains(point: Vec3): boolean;
  inOrder(): Iterable<Layer>;
}

/** In layer heights: no bead is higher. */
export const HIGHEST_BEAD = 1.49;
/** In line widths: how far a path may stray from its true curve. */
export const CHORD_TOLERANCE = 1 / 40;
