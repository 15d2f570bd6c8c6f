import { largest, minBy } from "../../core/lists.js";
import type { Context } from "../../core/planner.js";
import { countOf, formatNumber } from "../../core/words.js";
import { MOST_TOWERS } from "../schedule/scheduler.js";
import type { OrderBarrier } from "./barriers.js";
import { UNKNOWN } from "./events.js";
import { chooseOrder, freeStretches, type OrderSetup } from "./order.js";
import type { PlateLayer } from "./sliced-plate.js";

/** The first layer is left out: a skirt is no part, and a brim may join several. */
export function countParts(layers: PlateLayer[]): number {
  return largest(layers.slice(layers.length > 1 ? 1 : 0).map(({ islands }) => islands.length));
}

function describeBarrier({ line, count, reason }: OrderBarrier): string {
  return `line ${line}, ${reason}${count > 1 ? ` (${formatNumber(count)} times in all)` : ""}`;
}

/** Why the scheduler found nothing better than the slicer's order. */
export function whyNoGain(setup: OrderSetup, kept: OrderBarrier[], minLayerTime: number, context: Context): string {
  const { layers } = setup.plate;
  if (layers.length < 4)
    return `The print has only ${countOf(layers.length, "layer")}, and its first and last stay in the slicer's order.`;
  if (countParts(layers) === 1)
    return "The print is one part in every layer, so there is no travel between parts to save.";

  const shared = layers.slice(1, -1).filter(({ islands }) => islands.length > 1);
  const free = freeStretches(layers).flatMap((stretch) => stretch.filter(({ islands }) => islands.length > 1));
  if (free.length < shared.length / 2 && kept.length > 0) {
    const mode = minBy(kept, ({ count }) => -count);
    const remedy = mode.reason.endsWith(UNKNOWN) ? " If it does neither, name it as harmless." : "";
    return `Most layers must stay in the slicer's order: at ${describeBarrier(mode)}.${remedy}`;
  }
  if (countParts(layers) > MOST_TOWERS) {
    return `The print has up to ${formatNumber(countParts(layers))} separate pieces in a layer, and at most ${MOST_TOWERS} are put in order.`;
  }
  if (setup.cools && chooseOrder({ ...setup, cools: false }, context)) {
    const cooling = `the minimum layer time of ${formatNumber(minLayerTime)} s`;
    return `The parts need each other's time to cool: keeping ${cooling} would cost more than the travel saved.`;
  }
  if (setup.maxBandHeight !== undefined && chooseOrder({ ...setup, cools: false, maxBandHeight: undefined }, context)) {
    return `Bands of at most ${formatNumber(setup.maxBandHeight)} mm save no time.`;
  }
  return "No order that the head can clear is quicker: the parts stand too close together, or apart for too few layers.";
}
