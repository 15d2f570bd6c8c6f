import { checkDesign, type TrussDesign } from "../shaping/geometry-optimization.js";
import type { TrussModel } from "../shaping/iterate.js";

/** How much of a tilt is taken back, the boldest first. Not tuned. */
const SHARES = [1, 0.5, 0.25, 0.1];
/** One tilt may make room for an earlier one, hence a second round. */
const ROUNDS = 2;

/** The search leaves any tilt where nothing depends on it. This takes each back towards upright, as far as the truss allows. */
export function minimizeTilts(design: TrussDesign, model: TrussModel): TrussDesign {
  const plan = structuredClone(design.plan);
  if (!plan) return design;
  for (let round = 0; round < ROUNDS; round++) {
    for (const angles of plan.tilts.flat()) {
      for (const [i, angle] of angles.entries()) {
        const stillPrints = (share: number) => {
          angles[i] = (1 - share) * angle;
          return checkDesign(design.truss, model, plan).faults.length === 0;
        };
        if (angle !== 0 && !SHARES.some(stillPrints)) angles[i] = angle;
      }
    }
  }
  return checkDesign(design.truss, model, plan);
}
