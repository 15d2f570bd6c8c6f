import { type Attempt, Failure } from "../../core/attempt.js";
import { largest, minBy } from "../../core/lists.js";
import type { Context } from "../../core/planner.js";
import { triangleAt } from "../../geometry/mesh.js";
import { deepened, tryCut } from "../cut.js";
import { SlicePlanes } from "../slices.js";
import {
  type CutRules,
  heightOver,
  needsSupport,
  type PlaneCut,
  rulesFor,
  type SubVolume,
  unsupportedArea,
} from "../sub-volume.js";
import { findOverhangs } from "./analysis.js";
import { type PlaneOption, separate } from "./separation.js";

/** A taller piece is analysed in thicker layers, for speed. Not tuned. */
const MOST_LAYERS = 200;

/** For each of a piece's overhangs, the largest first, the cuts that take it off under each option. */
export function paperCuts(piece: SubVolume, options: PlaneOption[], rules: CutRules, layers: number): PlaneCut[][] {
  if (!needsSupport(piece)) return [];
  const slices = new SlicePlanes(piece.mesh, piece.direction, rules.layerHeight, layers);
  const overhangs = findOverhangs(piece, slices, rules);
  return overhangs.flatMap((overhang) => options.map((option) => separate(overhang, option, slices, rules)));
}

/** Slices place a plane only to within a few layers. It is moved back to where the overhang starts, if that leaves less. */
async function cutCleanly(piece: SubVolume, cut: PlaneCut, rules: CutRules): Promise<Attempt<SubVolume[]>> {
  const [main, ...others] = cut.planes;
  const corners = piece.overhanging.flatMap((face) => triangleAt(piece.mesh, face));
  const depths = corners
    .filter((corner) => others.every((floor) => heightOver(floor, corner) > -3 * rules.layerHeight))
    .map((corner) => -heightOver(main, corner));
  const backs = [1, 3].map((layers) => largest([0, ...depths.filter((depth) => depth < layers * rules.layerHeight)]));
  const attempts: Attempt<SubVolume[]>[] = [];
  for (const back of new Set([0, ...backs])) attempts.push(await tryCut([piece], deepened(cut, back), rules));
  return minBy(attempts, (split) =>
    split instanceof Failure ? Infinity : Math.round(unsupportedArea(split[0]) + unsupportedArea(split[1])),
  );
}

/**
 * The paper's method: takes off each overhang, and treats what it took off likewise. A cut is skipped if the tool could not
 * follow it, or if it makes a sliver. Gives the parts in build order.
 */
export async function decomposeAsInPaper(
  whole: SubVolume,
  option: PlaneOption,
  rules: CutRules,
  context: Context,
  recurses = true,
): Promise<SubVolume[]> {
  const order = [whole];
  const queue = [whole];
  for (let piece of queue) {
    const here = rulesFor(piece, order, rules);
    for (const cut of paperCuts(piece, [option], here, MOST_LAYERS).flat()) {
      context.progress(order.length / rules.maxParts, "Separating the overhangs");
      if (order.length >= rules.maxParts) return order;
      const split = await cutCleanly(piece, cut, here);
      if (split instanceof Failure) continue;
      order.splice(order.indexOf(piece), 1, ...split);
      if (recurses) queue.push(...split.slice(1));
      [piece] = split;
    }
  }
  return order;
}
