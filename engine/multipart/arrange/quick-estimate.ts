import { range, sum } from "../../core/lists.js";
import { rampSeconds } from "../../fabrication/timing/ramps.js";
import { orderInGroups } from "../schedule/precedence.js";
import type { ScheduleRules } from "../schedule/scheduler.js";
import { footprintOf, type Placed } from "./copies.js";

/** How the plate will be printed. */
export interface PrintModel extends ScheduleRules {
  layerHeight: number;
  /** How many times longer a layer can be made to take. */
  mostSlowing: number;
}

/** Parts of many heights are rounded to so many, which bounds the time of an estimate. Not tuned. */
const MOST_STOREYS = 4;
/** In seconds per layer, for a group that cannot be slowed enough to cool. Not tuned. */
const UNCOOLED_PENALTY = 1000;

/**
 * The time between parts (Eq. 1 of Jiang et al. 2020), for thousands of trial plates. It follows the scheduler's reasoning
 * in closed form: each part is a prism, and time is counted per mm of height.
 */
export function quickEstimate(plate: Placed[], printing: PrintModel): number {
  const { clearance, style, layerHeight, minLayerTime } = printing;
  const bands = clearance.bandHeights(printing.maxBandHeight);
  const heights = plate.map(({ copy }) => copy.shape.height);
  const leads = plate.map((a, i) =>
    plate.map((b) =>
      a === b ? Infinity : clearance.lead(footprintOf(a), footprintOf(b), heights[i], a.x - b.x, a.y - b.y),
    ),
  );
  const lift = 2 * rampSeconds(style.lift, style.zSpeed, style.zAcceleration);
  const hops = plate.map((a) =>
    plate.map(
      (b) => lift + rampSeconds(clearance.cell * Math.hypot(a.x - b.x, a.y - b.y), style.speed, style.acceleration),
    ),
  );
  const pathThrough = (stops: number[]) => sum(stops.slice(1).map((stop, i) => hops[stops[i]][stop]));

  let [total, floor] = [0, 0];
  for (const top of storeysOf(heights)) {
    const present = range(plate.length).filter((i) => heights[i] > (floor + top) / 2);
    // The slicer has already slowed a layer that is too quick as a whole.
    const slowed = Math.max(1, minLayerTime / sum(present.map((i) => plate[i].copy.shape.layerSeconds + 1e-9)));
    const secondsOf = (group: number[]) => slowed * sum(group.map((i) => plate[i].copy.shape.layerSeconds + 1e-9));
    const known = new Map<string, number>();

    const layerByLayer = (group: number[]): number => {
      const tour = nearestTour(group, hops);
      const travel = group.length > 1 ? pathThrough([...tour, tour[0]]) : 0;
      const seconds = secondsOf(group);
      const isTooHot =
        group.length < present.length && (seconds * printing.mostSlowing) / slowed + travel < minLayerTime;
      // Only about half of a travel's time is at the feed rate, which is what cooling counts.
      return (
        (travel + Math.max(0, minLayerTime - seconds - travel / 2) + (isTooHot ? UNCOOLED_PENALTY : 0)) / layerHeight
      );
    };
    const inBands = (group: number[], level: number): number => {
      const lower = perMillimetre(group, level - 1);
      const mustPrecede = (a: number, b: number) => leads[group[b]][group[a]] < bands[level] - 1e-6;
      const ordered = orderInGroups(group.length, mustPrecede, (a, b) => (a < 0 ? 0 : hops[group[a]][group[b]]));
      const apart = ordered.map((members) => members.map((i) => group[i]));
      const options = [apart, joinUntil(apart, (joined) => secondsOf(joined) >= 0.8 * minLayerTime)];
      const costs = options.map((groups) => {
        if (groups.length === 1) return lower;
        const jumps = pathThrough(groups.map(([first]) => first)) / Math.min(bands[level], top);
        return jumps + (groups.length - 1) / style.zSpeed + sum(groups.map((each) => perMillimetre(each, level - 1)));
      });
      return Math.min(lower, ...costs);
    };
    const perMillimetre = (group: number[], level: number): number => {
      const isPlain = level < 0 || group.length === 1;
      const key = `${isPlain ? -1 : level} ${group.toSorted((a, b) => a - b)}`;
      const cost = known.get(key) ?? (isPlain ? layerByLayer(group) : inBands(group, level));
      known.set(key, cost);
      return cost;
    };
    if (present.length > 1) total += (top - floor) * perMillimetre(present, bands.length - 1);
    floor = top;
  }
  return total;
}

/** The heights at which the set of parts changes. Above the second tallest, one part prints alone wherever it stands. */
function storeysOf(heights: number[]): number[] {
  const tops = [...new Set(heights.toSorted((a, b) => a - b).slice(0, -1))].filter((top) => top > 0);
  const step = Math.max(1, tops.length / MOST_STOREYS);
  return range(Math.min(tops.length, MOST_STOREYS)).map((i) => tops[Math.round((i + 1) * step) - 1]);
}

/** From the first stop, always on to the nearest. */
export function nearestTour(stops: number[], costs: number[][]): number[] {
  const tour = [...stops];
  for (let i = 1; i < tour.length - 1; i++) {
    const from = costs[tour[i - 1]];
    for (let j = i + 1; j < tour.length; j++)
      if (from[tour[j]] < from[tour[i]]) [tour[i], tour[j]] = [tour[j], tour[i]];
  }
  return tour;
}

/** Joins neighbours in a list of groups until each is large enough. */
export function joinUntil<T>(groups: T[][], isEnough: (group: T[]) => boolean): T[][] {
  const joined: T[][] = [];
  for (const group of groups) {
    const last = joined.at(-1);
    if (last && !isEnough(last)) last.push(...group);
    else joined.push([...group]);
  }
  const rest = joined.length > 1 && !isEnough(joined[joined.length - 1]) ? joined.pop() : undefined;
  joined.at(-1)?.push(...(rest ?? []));
  return joined;
}
