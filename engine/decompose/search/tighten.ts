import { type Attempt, Failure } from "../../core/attempt.js";
import { deepened, tryCut } from "../cut.js";
import { type PlaneCut, rulesFor, type SubVolume } from "../sub-volume.js";
import type { Costs } from "./cost.js";

/** The cuts round a piece that are moved. Not tuned. */
const MOST_CUTS = 3;
/** In layer heights: the moves that each cut is tried with, in turn. Tuned by trial, on ribs that were not recorded. */
const MOVES = [1, 1, 0.5, 0.25, 0.125];

/** Moves the last cuts that left a piece deeper into it, while that makes a plan cost less. So a rib between two cuts gets narrow. */
export async function tighten(plan: SubVolume[], piece: SubVolume, costs: Costs): Promise<SubVolume[]> {
  const rules = rulesFor(piece, plan, costs.rules);
  const at = plan.indexOf(piece);
  let [start, cuts, count]: [SubVolume, PlaneCut[], number] = [piece, [], 1];
  while (start.origin && cuts.length < MOST_CUTS) {
    const { parts, cut } = start.origin;
    if (!plan.slice(at + count, at + count + parts.length).every((each) => parts.includes(each))) break;
    [start, cuts, count] = [start.origin.piece, [cut, ...cuts], count + parts.length];
  }
  let best = plan.slice(at, at + count);
  for (const move of MOVES) {
    for (const i of cuts.keys()) {
      const moved = cuts.with(i, deepened(cuts[i], move * rules.layerHeight));
      let state: Attempt<SubVolume[]> = [start];
      for (const cut of moved) if (!(state instanceof Failure)) state = await tryCut(state, cut, rules);
      if (state instanceof Failure) continue;
      if (costs.ofParts(state) < costs.ofParts(best) - 1e-4) [cuts, best] = [moved, state];
    }
  }
  return plan.toSpliced(at, count, ...best);
}
