import type { PlateMeasures } from "../../../schemas/multipart.js";
import { largest, range, sum } from "../../core/lists.js";
import { type Bed, cornerOf } from "../../fabrication/machine/bed.js";
import { boxAround, moveFootprint } from "../../geometry/footprint.js";
import { add, distance, lengthOf, type Vec3 } from "../../geometry/vector.js";
import { type Island, inSlicerOrder, type PrintLayer, type Visit } from "../schedule/plate.js";
import { Scheduler } from "../schedule/scheduler.js";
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
  const { clearance, style, maxBandHeight } = printing;
  const layers = sliceAsPrisms(plate, printing);
  const plan: TravelPlan = { measures: { seconds: 0, travel: 0 }, travels: [] };
  let visits = inSlicerOrder(layers.flat());
  if (isReordered && layers.length > 3) {
    const scheduler = new Scheduler(clearance, style, { maxBandHeight, cools: printing.minLayerTime > 0 });
    const [first, last] = [inSlicerOrder(layers[0]), inSlicerOrder(layers[layers.length - 1])];
    const middle = scheduler.schedule(layers.slice(1, -1).flat(), first[first.length - 1]);
    visits = [...first, ...middle.visits, ...last];
    plan.measures.seconds = middle.slowing;
  }

  const skyline = new Skyline(clearance, boxAround(layers[0].map(({ footprint }) => footprint)));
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

/** The islands of each layer, in mm from the bed's origin. */
function sliceAsPrisms(plate: Placed[], { clearance, layerHeight, minLayerTime, mostSlowing }: PrintModel): Island[][] {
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
    const layer: PrintLayer = { z, visitCount: tour.length, cooling, leastCooling: cooling };
    return tour.map((i) => {
      const at: Vec3 = [clearance.cell * plate[i].x, clearance.cell * plate[i].y, z];
      const island: Island = { layer, footprint: footprints[i], under: tops[i], visits: [] };
      const { layerSeconds } = plate[i].copy.shape;
      const visit: Visit = {
        island,
        rank: rank++,
        from: at,
        to: at,
        seconds: slowed * layerSeconds,
        slowestSeconds: mostSlowing * layerSeconds,
      };
      island.visits.push(visit);
      tops[i] = [island];
      return island;
    });
  });
}
