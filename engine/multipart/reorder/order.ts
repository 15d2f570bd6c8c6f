import type { Context } from "../../core/planner.js";
import type { HeadClearance } from "../schedule/clearance.js";
import { type Island, inSlicerOrder, type Visit } from "../schedule/plate.js";
import { Scheduler } from "../schedule/scheduler.js";
import type { TravelStyle } from "../schedule/travel-time.js";
import type { PlateLayer, SlicedPlate, SlicedVisit } from "./sliced-plate.js";

export interface OrderSetup {
  plate: SlicedPlate;
  clearance: HeadClearance;
  style: TravelStyle;
  maxBandHeight?: number;
  cools: boolean;
}

/** The stretches of layers between pinned ones. */
export function freeStretches(layers: PlateLayer[]): PlateLayer[][] {
  const stretches: PlateLayer[][] = [[]];
  for (const layer of layers) {
    if (layer.pinned) stretches.push([]);
    else stretches[stretches.length - 1].push(layer);
  }
  return stretches.filter((stretch) => stretch.length > 1);
}

/** Every visit in its new order, or nothing if that would be the slicer's. */
export function chooseOrder(setup: OrderSetup, context: Context): SlicedVisit[] | undefined {
  const { plate, clearance, style, maxBandHeight, cools } = setup;
  const onBand = ({ visits }: Island) => context.progress(visits[0].rank / plate.visits.length, "Choosing the order");
  const scheduler = new Scheduler(clearance, style, { maxBandHeight, cools, onBand });
  const order: Visit[] = [...plate.visits];
  for (const stretch of freeStretches(plate.layers)) {
    const islands = stretch.flatMap((layer) => layer.islands);
    const start = inSlicerOrder(stretch[0].islands)[0].rank;
    for (const [i, visit] of scheduler.schedule(islands, order[start - 1]).visits.entries()) order[start + i] = visit;
  }
  return order.some(({ rank }, i) => rank !== i) ? order.map(({ rank }) => plate.visits[rank]) : undefined;
}
