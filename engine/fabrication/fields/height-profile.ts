import type { HeightProfile } from "../../../schemas/build-plan.js";
import { smallest } from "../../core/lists.js";
import type { LayerField } from "./layer-field.js";

/** In line widths: a fold is rounded over this much to either side, so that the tool turns gradually. Not tuned on prints. */
const FOLD_ROUNDING = 4;

/** The field z - f(x) - g(y), whose layers all have one shape. */
export function heightProfileField(profile: Omit<HeightProfile, "kind">, lineWidth: number): LayerField {
  const alongX = rounded(profile.x, profile.f, FOLD_ROUNDING * lineWidth);
  const alongY = rounded(profile.y, profile.g, FOLD_ROUNDING * lineWidth);
  return {
    at([x, y, z]) {
      const [heightX, slopeX] = alongX(x);
      const [heightY, slopeY] = alongY(y);
      return { value: z - heightX - heightY, gradient: [-slopeX, -slopeY, 1] };
    },
  };
}

/** A polyline's height and slope, with a parabola in each corner. It runs on straight past its ends. */
function rounded(bounds: number[], heights: number[], radius: number): (at: number) => [number, number] {
  const widths = bounds.slice(1).map((bound, i) => bound - bounds[i]);
  const slopes = widths.map((width, i) => (width > 0 ? (heights[i + 1] - heights[i]) / width : 0));
  const reach = Math.min(radius, smallest(widths) / 2);
  return (at) => {
    let zone = 0;
    while (zone < slopes.length - 1 && at >= bounds[zone + 1] + reach) zone++;
    const height = heights[zone] + slopes[zone] * (at - bounds[zone]);
    const into = at - (bounds[zone + 1] - reach);
    if (zone === slopes.length - 1 || into <= 0) return [height, slopes[zone]];
    const turned = ((slopes[zone + 1] - slopes[zone]) * into) / (2 * reach);
    return [height + (turned * into) / 2, slopes[zone] + turned];
  };
}
