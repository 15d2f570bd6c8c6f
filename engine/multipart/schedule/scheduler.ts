import { groupBy, minBy } from "../../core/lists.js";
import { areaOf } from "../../geometry/footprint.js";
import { uniteFootprints } from "../../geometry/raster.js";
import { type HeadClearance, Z_TOLERANCE } from "./clearance.js";
import { type Island, inSlicerOrder, type PrintLayer, type TravelTime, type Visit } from "./plate.js";
import { orderInGroups } from "./precedence.js";
import { cutAtJoint, towersOf } from "./towers.js";
import { type TravelStyle, travelTime } from "./travel-time.js";

export interface ScheduleRules {
  clearance: HeadClearance;
  style: TravelStyle;
  maxBandHeight?: number;
  /** In seconds. With 0, cooling does not count. */
  minLayerTime: number;
}

interface Schedule {
  visits: Visit[];
  /** Seconds spent on anything but the visits at their own speed: travel, and slowing down to cool. */
  overhead: number;
  /** The part of the overhead that is for cooling. */
  slowing: number;
}

/** A band with more towers is a lattice or bristles, and to order them takes longer than it saves. Not tuned. */
export const MOST_TOWERS = 400;

/** The most groups that are joined to cool. Where more are needed, the slicer's order is about as quick. Not tuned. */
const LARGEST_JOIN = 16;

/** In seconds. A taller band or a new order risks more, so it must gain this much. Not tuned. */
const WORTHWHILE = 0.05;

/** The share of the minimum layer time that will do, as slicers stop a little short of it too. Not tuned. */
const COOLING_SLACK = 0.95;

/** The stretches of layers between pinned ones. */
export function freeStretches(layers: PrintLayer[]): PrintLayer[][] {
  const stretches: PrintLayer[][] = [[]];
  for (const layer of layers) {
    if (layer.pinned) stretches.push([]);
    else stretches[stretches.length - 1].push(layer);
  }
  return stretches.filter((stretch) => stretch.length > 1);
}

/** Every visit in its new order, and the seconds of slowing down to cool. The first layer must be pinned. */
export function schedule(layers: PrintLayer[], rules: ScheduleRules, progress?: (share: number) => void) {
  const visits = inSlicerOrder(layers.flatMap(({ islands }) => islands));
  const scheduler = new Scheduler(rules, (rank) => progress?.(rank / visits.length));
  let slowing = 0;
  for (const stretch of freeStretches(layers)) {
    const islands = stretch.flatMap((layer) => layer.islands);
    const start = islands[0].visits[0].rank;
    const chosen = scheduler.inBands(islands, visits[start - 1]);
    for (const [i, visit] of chosen.visits.entries()) visits[start + i] = visit;
    slowing += chosen.slowing;
  }
  return { visits, slowing };
}

/**
 * Chooses bands, groups and order for least time.
 *
 * The layers are cut into bands as tall as a tier allows. In a band, a tower that the head would hit while it prints
 * another goes after that one. Towers that would each hit the other form a group, which is cut into lower bands in the
 * same way, down to the slicer's own order. Groups are joined where that is quicker than slowing down to cool.
 *
 * Every list of islands here is sorted by layer.
 */
class Scheduler {
  private readonly heights: number[];

  constructor(
    private readonly rules: ScheduleRules,
    private readonly onBand: (rank: number) => void,
  ) {
    this.heights = rules.clearance.bandHeights(rules.maxBandHeight);
  }

  /** The slicer's order. */
  private asSliced(islands: Island[], previous: Visit): Schedule {
    const visits = inSlicerOrder(islands);
    let [travel, slowing, seconds, slowest] = [0, 0, 0, 0];
    for (const [i, visit] of visits.entries()) {
      const { real, atFeed } = this.between(visits[i - 1] ?? previous, visit);
      travel += real;
      seconds += visit.seconds + (i > 0 ? atFeed : 0);
      slowest += visit.slowestSeconds + (i > 0 ? atFeed : 0);
      const { layer } = visit.island;
      if (visits[i + 1]?.island.layer === layer) continue;
      if (this.rules.minLayerTime > 0) {
        const isWholeLayer = visits[i - layer.visitCount + 1]?.island.layer === layer;
        const isTooHot = slowest < COOLING_SLACK * layer.leastCooling && !isWholeLayer;
        slowing += isTooHot ? Infinity : Math.max(0, Math.min(layer.cooling, slowest) - seconds);
      }
      [seconds, slowest] = [0, 0];
    }
    return { visits, overhead: travel + slowing, slowing };
  }

  private between(from: Visit, to: Visit): TravelTime {
    return (to.rank === from.rank + 1 && from.onward) || travelTime(from.to, to.from, this.rules.style);
  }

  /** Everything under these islands has been printed, ending with `previous`. */
  inBands(islands: Island[], previous: Visit, level = this.heights.length - 1): Schedule {
    const asSliced = this.asSliced(islands, previous);
    const layers = groupBy(islands, ({ layer }) => layer);
    if (level < 0 || layers.length === 1 || layers.length === islands.length) return asSliced;
    const bands: Island[][][] = [];
    for (const layer of layers) {
      const band = bands.at(-1);
      if (band && layer[0].layer.z - band[0][0].layer.z <= this.heights[level] + Z_TOLERANCE) band.push(layer);
      else bands.push([layer]);
    }
    const banded = inTurn(bands, previous, (band, from) => this.oneBand(band.flat(), from, level));
    return better(asSliced, banded);
  }

  private oneBand(islands: Island[], previous: Visit, level: number): Schedule {
    this.onBand(islands[0].visits[0].rank);
    const towers = towersOf(islands);
    const pieces = towers.length === 1 ? cutAtJoint(islands) : undefined;
    if (pieces) return inTurn(pieces, previous, (piece, from) => this.inBands(piece, from, level));

    const lower = this.inBands(islands, previous, level - 1);
    const groups = towers.length > 1 && towers.length <= MOST_TOWERS ? this.inSafeOrder(towers, previous) : [];
    const joined = this.rules.minLayerTime > 0 ? this.joinToCool(groups, previous) : groups;
    if (joined.length < 2) return lower;
    // A group of one tower may still have a joint inside, and be worth this level again.
    const levelFor = (group: Island[][]) => (group.length === 1 ? level : level - 1);
    const apart = inTurn(joined, previous, (group, from) => this.inBands(byLayer(group), from, levelFor(group)));
    return better(lower, apart);
  }

  /** Groups of towers, such that no group is in the way of a later one. */
  private inSafeOrder(towers: Island[][], previous: Visit): Island[][][] {
    const shapes = towers.map((tower) => ({
      footprint: uniteFootprints(tower.map(({ footprint }) => footprint)),
      first: tower[0].visits[0],
      last: tower[tower.length - 1].visits[tower[tower.length - 1].visits.length - 1],
    }));
    const wouldHit = (a: number, b: number) => {
      const [printing, standing] = [shapes[a], shapes[b]];
      const rise = standing.last.island.layer.z - printing.first.island.layer.z;
      return this.rules.clearance.lead(standing.footprint, printing.footprint, rise) < Infinity;
    };
    // A part goes before one that stands in its bay, so that its own travels need not climb over that one.
    const surrounds = (a: number, b: number) => {
      const [outer, inner] = [shapes[a].footprint, shapes[b].footprint];
      const [x, y] = [(inner.minX + inner.maxX) / 2, (inner.minY + inner.maxY) / 2];
      return outer.minX < x && x < outer.maxX && outer.minY < y && y < outer.maxY && areaOf(outer) > areaOf(inner);
    };
    const mustPrecede = (a: number, b: number) => wouldHit(a, b) || (surrounds(a, b) && !wouldHit(b, a));
    const cost = (a: number, b: number) =>
      travelTime((shapes[a]?.last ?? previous).to, shapes[b].first.from, this.rules.style).real;
    return orderInGroups(towers.length, mustPrecede, cost).map((group) => group.map((i) => towers[i]));
  }

  /** The cheapest way to join neighbours in the order, by dynamic programming. */
  private joinToCool(groups: Island[][][], previous: Visit): Island[][][] {
    const best = [{ overhead: 0, joined: [] as Island[][][], last: previous }];
    for (let end = 1; end <= groups.length; end++) {
      const options: typeof best = [];
      for (let start = end - 1, spare = 2; start >= Math.max(0, end - LARGEST_JOIN) && spare > 0; start--) {
        const group = groups.slice(start, end).flat();
        const { overhead, slowing, visits } = this.asSliced(byLayer(group), best[start].last);
        const joined = [...best[start].joined, group];
        options.push({ overhead: best[start].overhead + overhead, joined, last: visits[visits.length - 1] });
        // Past the size that needs no slowing, one more is still tried, to take in a straggler.
        if (slowing < WORTHWHILE) spare--;
      }
      best.push(minBy(options, ({ overhead }) => overhead));
    }
    return best[groups.length].joined;
  }
}

function byLayer(towers: Island[][]): Island[] {
  return towers.flat().sort((a, b) => a.visits[0].rank - b.visits[0].rank);
}

function better(cautious: Schedule, bold: Schedule): Schedule {
  return bold.overhead < cautious.overhead - WORTHWHILE ? bold : cautious;
}

function inTurn<T>(pieces: T[], previous: Visit, scheduleOf: (piece: T, previous: Visit) => Schedule): Schedule {
  const whole: Schedule = { visits: [], overhead: 0, slowing: 0 };
  for (const piece of pieces) {
    const { visits, overhead, slowing } = scheduleOf(piece, whole.visits.at(-1) ?? previous);
    for (const visit of visits) whole.visits.push(visit);
    whole.overhead += overhead;
    whole.slowing += slowing;
  }
  return whole;
}
