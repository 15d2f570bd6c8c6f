import type { PlateMeasures } from "../../../schemas/multipart.js";
import { largest, range, sum } from "../../core/lists.js";
import { type Bed, cornerOf } from "../../fabrication/machine/bed.js";
import { boxAround, moveFootprint } from "../../geometry/footprint.js";
import { add, distance, lengthOf, type Vec3 } from "../../geometry/vector.js";
import type { Island, PrintLayer } from "../schedule/plate.js";
import { schedule } from "../schedule/scheduler.js";
import { Skyline } from "../schedule/skyline.js";
import { clearHeight, travelTime } from "../schedule/travel-time.js";
import { footprintOf, type Placed } from "./copies.js";
import { nearestTour, type PrintModel } from "./quick-estimate.js";

export interface TravelPlan {
  measures: PlateMeasures;
  /** From the middle of one part to the middle of the next, with the time into the print. */
  travels: { points: Vec3[]; seconds: number }[];
}

/** The travels that `multipart.reorder` would plan if each part were a prism, or else those of printing layer by layer. */
export function planTravels(plate: Placed[], bed: Bed, printing: PrintModel, isReordered: boolean): TravelPlan {
  const { clearance, style } = printing;
  const layers = sliceAsPrisms(plate, printing);
  for (const [i, layer] of layers.entries()) layer.pinned = !isReordered || i === 0 || i === layers.length - 1;
  const { visits, slowing } = schedule(layers, printing);
  const plan: TravelPlan = { measures: { seconds: slowing, travel: 0 }, travels: [] };
  const skyline = new Skyline(clearance, boxAround(layers[0].islands.map(({ footprint }) => footprint)));
  const onBed = (point: Vec3): Vec3 => add(point, [...cornerOf(bed), 0]);
  let elapsed = 0;
  for (const [i, { from, island, seconds }] of visits.entries()) {
    const before = visits[i - 1]?.to ?? from;
    if (before[0] !== from[0] || before[1] !== from[1]) {
      const height = clearHeight(before, from, style, skyline);
      const corners: Vec3[] = [before, [before[0], before[1], height], [from[0], from[1], height], from];
      const points = corners.filter((corner, k) => k === 0 || distance(corner, corners[k - 1]) > 1e-6);
      const { real } = travelTime(before, from, style, height);
      elapsed += real;
      plan.travels.push({ points: points.map(onBed), seconds: elapsed });
      plan.measures.seconds += real;
      plan.measures.travel += lengthOf(points);
    }
    skyline.add(island);
    elapsed += seconds;
  }
  return plan;
}

/** In mm from the bed's origin. */
function sliceAsPrisms(plate: Placed[], printing: PrintModel): PrintLayer[] {
  const { clearance, layerHeight, minLayerTime, mostSlowing } = printing;
  const footprints = plate.map((placed) => moveFootprint(footprintOf(placed), placed.x, placed.y));
  const counts = plate.map(({ copy }) => Math.max(1, Math.round(copy.shape.height / layerHeight)));
  const distances = plate.map((a) => plate.map((b) => Math.hypot(a.x - b.x, a.y - b.y)));
  const tops: Island[][] = plate.map(() => []);
  let [rank, tour] = [0, nearestTour(range(plate.length), distances)];
  return range(largest(counts)).map((index) => {
    const unfinished = tour.filter((i) => counts[i] > index);
    if (unfinished.length < tour.length) tour = nearestTour(unfinished, distances);
    const whole = sum(tour.map((i) => plate[i].copy.shape.layerSeconds));
    // The slicer slows a layer that is too quick as a whole.
    const slowed = Math.max(1, Math.min(mostSlowing, minLayerTime / whole) || 1);
    const cooling = Math.min(minLayerTime, slowed * whole);
    const z = Math.round(1e6 * (index + 1) * layerHeight) / 1e6;
    const layer: PrintLayer = {
      z,
      pinned: false,
      islands: [],
      visitCount: tour.length,
      cooling,
      leastCooling: cooling,
    };
    for (const i of tour) {
      const at: Vec3 = [clearance.cell * plate[i].x, clearance.cell * plate[i].y, z];
      const island: Island = { layer, footprint: footprints[i], under: tops[i], visits: [] };
      const [seconds, slowestSeconds] = [slowed, mostSlowing].map((times) => times * plate[i].copy.shape.layerSeconds);
      island.visits.push({ island, rank: rank++, from: at, to: at, seconds, slowestSeconds });
      layer.islands.push(island);
      tops[i] = [island];
    }
    return layer;
  });
}
