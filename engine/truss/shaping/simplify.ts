import { type Context, stage } from "../../core/planner.js";
import { optimizeGeometry, type TrussDesign } from "./geometry-optimization.js";
import type { TrussModel } from "./iterate.js";

/** Prices of a member that are tried. Not tuned. */
const TRIALS = 6;

/** The design with the fewest members found within `share` more volume. It searches for the price of a member. */
export function simplify(design: TrussDesign, share: number, model: TrussModel, context: Context): TrussDesign {
  let best = design;
  let [tooLow, tooHigh] = [share / 2, Infinity];
  for (let trial = 0; trial < TRIALS; trial++) {
    const sparsity = tooHigh === Infinity ? 3 * tooLow : Math.sqrt(tooLow * tooHigh);
    const schedule = { steps: 30, moveLimit: 0.35, penalty: 10, sparsity };
    const tried = optimizeGeometry(best, model, schedule, stage(context, trial / TRIALS, (trial + 1) / TRIALS));
    const isAffordable = tried.faults.length === 0 && tried.volume <= (1 + share) * design.volume;
    if (isAffordable && tried.truss.members.length < best.truss.members.length) best = tried;
    if (isAffordable) tooLow = sparsity;
    else [tooLow, tooHigh] = [trial === 0 ? tooLow / 10 : tooLow, sparsity];
  }
  return best;
}
