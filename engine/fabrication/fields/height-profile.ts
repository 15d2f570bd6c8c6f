import type { HeightProfile } from "../../../schemas/build-plan.js";
import { range, smallest } from "../../core/lists.js";
import type { Vec3 } from "../../geometry/vector.js";
import type { FieldSample } from "./layer-field.js";

/** In line widths: a fold is rounded over this much to either side, so that the tool turns gradually. Not tuned on prints. */
const FOLD_ROUNDING = 4;

/** A fold is drawn as this many facets. They miss it by a 64th of its rounding, times the change in slope. */
const FOLD_FACETS = 4;

/** The field z - f(x) - g(y), whose layers all have one shape. They are flat, or nearly, between its `knots` in X and Y. */
export function heightProfileField(profile: Omit<HeightProfile, "kind">, lineWidth: number) {
  const alongX = rounded(profile.x, profile.f, FOLD_ROUNDING * lineWidth);
  const alongY = rounded(profile.y, profile.g, FOLD_ROUNDING * lineWidth);
  return {
    knots: [alongX.knots, alongY.knots],
    at([x, y, z]: Vec3): FieldSample {
      const [heightX, slopeX] = alongX.at(x);
      const [heightY, slopeY] = alongY.at(y);
      return { value: z - heightX - heightY, gradient: [-slopeX, -slopeY, 1] };
    },
  };
}

/** A polyline's height and slope, with a parabola in each corner. It runs on straight past its ends. */
function rounded(bounds: number[], heights: number[], radius: number) {
  const widths = bounds.slice(1).map((bound, i) => bound - bounds[i]);
  const slopes = widths.map((width, i) => (width > 0 ? (heights[i + 1] - heights[i]) / width : 0));
  const reach = Math.min(radius, smallest(widths) / 2);
  const knots = bounds.flatMap((bound, i) =>
    Math.abs(slopes[i] - slopes[i - 1]) > 1e-9
      ? range(FOLD_FACETS + 1).map((step) => bound + reach * ((2 * step) / FOLD_FACETS - 1))
      : bound,
  );
  const heightAt = (at: number): [number, number] => {
    let zone = 0;
    while (zone < slopes.length - 1 && at >= bounds[zone + 1] + reach) zone++;
    const height = heights[zone] + slopes[zone] * (at - bounds[zone]);
    const into = at - (bounds[zone + 1] - reach);
    if (zone === slopes.length - 1 || into <= 0) return [height, slopes[zone]];
    const turned = ((slopes[zone + 1] - slopes[zone]) * into) / (2 * reach);
    return [height + (turned * into) / 2, slopes[zone] + turned];
  };
  // Two folds meet where a zone is no wider than their rounding.
  return { at: heightAt, knots: knots.filter((knot, i) => i === 0 || knot - knots[i - 1] > 1e-6 * reach) };
}
