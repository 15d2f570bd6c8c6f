import type { InfillParams } from "../../../schemas/porous.js";
import { largest, range, smallest } from "../../core/lists.js";
import { type Area, perimeter, rectangleAround, sizeOf, type Vec2 } from "../../geometry/plane.js";
import { SegmentGrid } from "../../geometry/segment-grid.js";
import { radians } from "../../geometry/vector.js";
import { type DensityField, UNIFORM } from "./field.js";

const TOWARD: Record<InfillParams["heldEnd"], Vec2> = { left: [-1, 0], right: [1, 0], front: [0, -1], back: [0, 1] };

/** Gradings that need no loads. A beam lies along the part's length, and bends in the plane of the layers. */
export function presetField(shadow: Area, { grading, heldEnd }: InfillParams): DensityField {
  if (grading === "uniform") return UNIFORM;
  if (grading === "walls") {
    const outline = SegmentGrid.ofRings(shadow);
    const reach = (2 * sizeOf(shadow)) / perimeter(shadow);
    return { weightAt: (point) => 1 - (outline.nearest(point, reach)?.distance ?? reach) / reach };
  }
  const toward = TOWARD[heldEnd];
  const long = longAxis(shadow);
  const alignment = long[0] * toward[0] + long[1] * toward[1];
  // A part whose length lies across the named end is held by its long side.
  const [cos, sin] =
    grading === "cantilever" && Math.abs(alignment) < 0.5 ? toward : long.map((part) => (alignment < 0 ? -part : part));
  const frame = ([x, y]: Vec2): Vec2 => [cos * x + sin * y, cos * y - sin * x];
  const { min: lows, max: highs } = rectangleAround([shadow[0].map(frame)]);
  const slenderness = (highs[0] - lows[0]) / (highs[1] - lows[1]);

  /** Bending and shear stress in a rectangular section, by beam theory, under a load in the middle or at the free end. */
  const stressAt = (point: Vec2): Vec2 => {
    const [u, v] = frame(point).map((value, axis) => (2 * (value - lows[axis])) / (highs[axis] - lows[axis]) - 1);
    const [moment, slope] = grading === "beam" ? [1 - Math.abs(u), -Math.sign(u)] : [1 + u, 1];
    return [moment * v, (slope * (1 - v * v)) / (2 * slenderness)];
  };
  return {
    weightAt: (point) => {
      const [bending, shear] = stressAt(point);
      return Math.hypot(bending, Math.sqrt(3) * shear);
    },
    orientationAt: (point) => {
      const [bending, shear] = stressAt(point);
      const angle = 2 * Math.atan2(sin, cos) + Math.atan((2 * shear) / bending || 0);
      const anisotropy = Math.max(0.01, Math.abs(bending) / Math.hypot(bending, 2 * shear) || 0);
      return [anisotropy * Math.cos(angle), anisotropy * Math.sin(angle)];
    },
  };
}

/** The direction in which the part is narrowest across, to a degree; X if there is little in it. */
function longAxis([outer]: Area): Vec2 {
  const directions = range(180).map((degree): Vec2 => [Math.cos(radians(degree)), Math.sin(radians(degree))]);
  const widths = directions.map(([cos, sin]) => {
    const across = outer.map(([x, y]) => cos * y - sin * x);
    return largest(across) - smallest(across);
  });
  const least = smallest(widths);
  return directions[widths[0] < 1.01 * least ? 0 : widths.indexOf(least)];
}
