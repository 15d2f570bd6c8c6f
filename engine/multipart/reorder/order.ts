import { largest, minBy } from "../../core/lists.js";
import type { Context } from "../../core/planner.js";
import { countOf, formatNumber } from "../../core/words.js";
import type { PrintLayer } from "../schedule/plate.js";
import { freeStretches, MOST_TOWERS, type ScheduleRules, schedule } from "../schedule/scheduler.js";
import { UNKNOWN } from "./events.js";
import type { SlicedPlate, SlicedVisit } from "./sliced-plate.js";
import type { ProgramSurvey } from "./survey.js";

/** Every visit in its new order, or nothing if that would be the slicer's. */
export function chooseOrder(plate: SlicedPlate, rules: ScheduleRules, context: Context): SlicedVisit[] | undefined {
  const { visits } = schedule(plate.layers, rules, (share) => context.progress(share, "Choosing the order"));
  return visits.some(({ rank }, i) => rank !== i) ? visits.map(({ rank }) => plate.visits[rank]) : undefined;
}

/** The first layer is left out: a skirt is no part, and a brim may join several. */
export function countParts(layers: PrintLayer[]): number {
  return largest(layers.slice(layers.length > 1 ? 1 : 0).map(({ islands }) => islands.length));
}

/** Why the scheduler found nothing better than the slicer's order. */
export function whyNoGain(plate: SlicedPlate, { kept }: ProgramSurvey, rules: ScheduleRules, context: Context): string {
  const { layers } = plate;
  const { minLayerTime, maxBandHeight } = rules;
  if (layers.length < 4)
    return `The print has only ${countOf(layers.length, "layer")}, and its first and last stay in the slicer's order.`;
  if (countParts(layers) === 1)
    return "The print is one part in every layer, so there is no travel between parts to save.";

  const shared = layers.slice(1, -1).filter(({ islands }) => islands.length > 1);
  const free = freeStretches(layers).flatMap((stretch) => stretch.filter(({ islands }) => islands.length > 1));
  if (free.length < shared.length / 2 && kept.length > 0) {
    const { line, count, reason } = minBy(kept, (barrier) => -barrier.count);
    const times = count > 1 ? ` (${formatNumber(count)} times in all)` : "";
    const remedy = reason.endsWith(UNKNOWN) ? " If it does neither, name it as harmless." : "";
    return `Most layers must stay in the slicer's order: at line ${line}, ${reason}${times}.${remedy}`;
  }
  if (countParts(layers) > MOST_TOWERS) {
    return `The print has up to ${formatNumber(countParts(layers))} separate pieces in a layer, and at most ${MOST_TOWERS} are put in order.`;
  }
  const uncooled = { ...rules, minLayerTime: 0 };
  if (minLayerTime > 0 && chooseOrder(plate, uncooled, context)) {
    const cooling = `the minimum layer time of ${formatNumber(minLayerTime)} s`;
    return `The parts need each other's time to cool: keeping ${cooling} would cost more than the travel saved.`;
  }
  if (maxBandHeight !== undefined && chooseOrder(plate, { ...uncooled, maxBandHeight: undefined }, context)) {
    return `Bands of at most ${formatNumber(maxBandHeight)} mm save no time.`;
  }
  return "No order that the head can clear is quicker: the parts stand too close together, or apart for too few layers.";
}
