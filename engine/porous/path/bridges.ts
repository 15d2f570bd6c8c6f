import { DisjointSets } from "../../core/disjoint-sets.js";
import { between, gap, gapBetweenSegments, type Ring, type Vec2 } from "../../geometry/plane.js";
import { RingWalk } from "../../geometry/ring-walk.js";
import { SegmentGrid } from "../../geometry/segment-grid.js";

/** In line widths: between the places that are tried along a loop, about one to a bridge's own gap. Not tuned. */
const STEP = 1;
/** In line widths: from the bridges of the layer before, so that their gaps do not stack. No tuning is on record. */
const APART = 2.5;
/** In line widths: from the other cuts of the same layer. No tuning is on record. */
const CUTS_APART = 1.6;
/** At joining all loops, each with those that were left out going first. No tuning is on record. */
const MOST_TRIES = 4;

/**
 * Each round accepts worse bridges than the one before, for the loops still apart. Lengths are in line widths.
 * A bridge beside two corners is best: it straightens them, and so leaves half the gaps of one in mid-wall. Not tuned.
 */
const ROUNDS: BridgeRound[] = [
  { longest: 1.06, skew: 0.05, avoids: true, cutsSkin: false, atCorners: true },
  { longest: 1.02, skew: 0.02, avoids: true, cutsSkin: false },
  { longest: 1.02, skew: 0.02, avoids: true, cutsSkin: true },
  { longest: 1.6, skew: 0.4, avoids: true, cutsSkin: true },
  { longest: 4, skew: 0.9, avoids: true, cutsSkin: true },
  { longest: 4, skew: 0.9, avoids: false, cutsSkin: true },
  { longest: 50, skew: 0.9, avoids: false, cutsSkin: true },
];

interface BridgeRound {
  longest: number;
  /** The share by which a cut, or the room between the links, may be narrower than a line. */
  skew: number;
  avoids: boolean;
  cutsSkin: boolean;
  atCorners?: boolean;
  /** Only these loops get bridges, and not to each other. */
  shuns?: Set<number>;
}

/** A gap of one line width in a loop. `ends` are in the loop's direction. */
interface LoopCut {
  loop: number;
  station: number;
  ends: [Vec2, Vec2];
  middle: Vec2;
  /** The cut across the bridge, and whether its first end is joined to this one's last. */
  partner?: LoopCut;
  isCrossed?: boolean;
}

export interface Joined {
  /** Closed. There is more than one only if some loops could not be joined. */
  paths: Ring[];
  /** The middle of each bridge. */
  bridges: Vec2[];
  /** The loops of the paths that have at most half of them. */
  strays: number[];
}

/**
 * Joins loops into one path by a spanning tree of bridges (Xia et al. 2024, section 2.4). A bridge opens two loops
 * side by side, and links their ends.
 */
export class LoopJoiner {
  private readonly walks: RingWalk[];
  private readonly grid: SegmentGrid;
  private readonly firstSegments: number[] = [];
  /** The loop and the station of each place to try. */
  private readonly sites: [number, number][];
  private readonly cornerSites: [number, number][];

  /** No bridge crosses the outline `within`. The first `skins` loops are on show, and are cut as seldom as can be. */
  constructor(
    loops: Ring[],
    private readonly width: number,
    private readonly within: SegmentGrid,
    private readonly skins = 0,
  ) {
    this.walks = loops.map((loop) => new RingWalk(loop));
    this.grid = SegmentGrid.ofRings(loops);
    for (const [segment, loop] of this.grid.lineOf.entries()) this.firstSegments[loop] ??= segment;
    this.cornerSites = this.walks.flatMap(({ ring, stations }, loop) =>
      ring.flatMap((_, i) => [-1, 1].map((side): [number, number] => [loop, stations[i] + (side * width) / 2])),
    );
    this.sites = this.walks.flatMap(({ length }, loop) => {
      const count = Math.ceil(length / (STEP * width));
      return Array.from({ length: count }, (_, i): [number, number] => [loop, ((i + 0.5) * length) / count]);
    });
  }

  /** Bridges keep away from `avoided` where they can, and always from `spared`. */
  join(random: () => number, avoided: Vec2[], spared: Vec2[] = []): Joined {
    const old = new SegmentGrid(avoided.map((point) => [point, point]));
    // Other bridges may crowd round a small loop and leave no room for its own. It then goes first.
    const urgent = new Set<number>();
    for (let tries = 1; ; tries++) {
      const joined = this.attempt(random, old, spared, urgent);
      if (joined.strays.length === 0 || tries === MOST_TRIES) return joined;
      for (const loop of joined.strays) urgent.add(loop);
    }
  }

  private attempt(random: () => number, old: SegmentGrid, spared: Vec2[], urgent: Set<number>): Joined {
    const { walks, width } = this;
    const sets = new DisjointSets(walks.length);
    const sizes = new Int32Array(walks.length).fill(1);
    const cuts = walks.map((): LoopCut[] => []);
    const links: Vec2[][] = [];
    const bridges: Vec2[] = [];
    const urgentSites = urgent.size > 0 ? this.sites.filter(([loop]) => urgent.has(loop)) : [];
    const early = ROUNDS.filter(({ cutsSkin }) => cutsSkin).map((round) => ({ ...round, shuns: urgent }));
    for (const round of [...early, ...ROUNDS] as BridgeRound[]) {
      const sites = round.shuns ? urgentSites : round.atCorners ? this.cornerSites : this.sites;
      const needed = walks.length - 1 - (round.cutsSkin ? 0 : this.skins);
      for (let i = 0; i < sites.length && bridges.length < needed; i++) {
        const other = i + Math.floor(random() * (sites.length - i));
        const site = sites[other];
        sites[other] = sites[i];
        sites[i] = site;
        // The bulk of the loops need not look for the stragglers, which will find it.
        const isDone = round.shuns ? cuts[site[0]].length > 0 : 2 * sizes[sets.find(site[0])] > walks.length;
        const pair = isDone ? undefined : this.facing(site, round, sets);
        if (!pair) continue;
        if (round.avoids && pair.some(({ middle }) => old.nearest(middle, APART * width))) continue;
        // Short bridges are kept apart by the distance between cuts alone.
        const sides = this.link(pair, round, round.longest > 1.1 ? links : []);
        // This test costs most, so it comes last.
        if (!sides || pair.some((cut) => this.isCrowded(cut, cuts, spared))) continue;
        links.push(...sides);
        const size = sizes[sets.find(pair[0].loop)] + sizes[sets.find(pair[1].loop)];
        sets.join(pair[0].loop, pair[1].loop);
        sizes[sets.find(pair[0].loop)] = size;
        for (const cut of pair) cuts[cut.loop].push(cut);
        bridges.push(between(pair[0].middle, pair[1].middle, 0.5));
      }
    }
    const roots = [...walks.keys()].filter((loop) => sets.find(loop) === loop);
    for (const list of cuts) list.sort((a, b) => a.station - b.station);
    const strays = [...walks.keys()].filter((loop) => 2 * sizes[sets.find(loop)] <= walks.length);
    return { paths: roots.map((root) => this.trace(root, cuts)), bridges, strays };
  }

  private isCrowded({ loop, middle }: LoopCut, cuts: LoopCut[][], spared: Vec2[]): boolean {
    const { grid, width } = this;
    const isNear = (other: Vec2) => gap(other, middle) < CUTS_APART * width;
    const hasCutNear = (other: number) => cuts[other].some((cut) => isNear(cut.middle));
    if (hasCutNear(loop) || spared.some(isNear)) return true;
    // The middle of a cut is at most half a line from its loop.
    const counts = (segment: number) => grid.lineOf[segment] !== loop && hasCutNear(grid.lineOf[segment]);
    return grid.meeting(middle, middle, (CUTS_APART + 0.5) * width, counts) >= 0;
  }

  /** A cut at a site, and one in the nearest loop that is not joined to it yet. */
  private facing([loop, station]: [number, number], round: BridgeRound, sets: DisjointSets): LoopCut[] | undefined {
    const { grid, walks, width } = this;
    const skins = round.cutsSkin ? 0 : this.skins;
    if (loop < skins) return undefined;
    const own = sets.find(loop);
    const counts = (other: number) => other >= skins && !round.shuns?.has(other) && sets.find(other) !== own;
    const near = grid.nearest(walks[loop].at(station), round.longest * width, (side) => counts(grid.lineOf[side]));
    if (!near) return undefined;
    const other = grid.lineOf[near.segment];
    const side = near.segment - this.firstSegments[other];
    const along = walks[other].stations[side] + gap(grid.starts[near.segment], near.point);
    const cutAt = (index: number, at: number): LoopCut => {
      const ends: [Vec2, Vec2] = [walks[index].at(at - width / 2), walks[index].at(at + width / 2)];
      return { loop: index, station: walks[index].wrap(at), ends, middle: between(...ends, 0.5) };
    };
    if (!round.atCorners) return [cutAt(loop, station), cutAt(other, along)];
    const { stations } = walks[other];
    const beside = [stations[side] + width / 2, stations[side + 1] - width / 2].find(
      (at) => Math.abs(at - along) < 0.3 * width,
    );
    return beside === undefined ? undefined : [cutAt(loop, station), cutAt(other, beside)];
  }

  /** Pairs the cuts' ends, if the links are good enough and meet nothing. */
  private link([near, far]: LoopCut[], round: BridgeRound, others: Vec2[][]): Vec2[][] | undefined {
    const { width, grid } = this;
    if ([near, far].some(({ ends }) => gap(ends[0], ends[1]) < (1 - round.skew) * width)) return undefined;
    const reach = (k: number) => gap(near.ends[0], far.ends[k]) + gap(near.ends[1], far.ends[1 - k]);
    const isCrossed = reach(1) < reach(0);
    const sides = [0, 1].map((k) => [near.ends[k], far.ends[isCrossed ? 1 - k : k]]);
    const clearance = width / 50;
    if (gapBetweenSegments(sides[0][0], sides[0][1], sides[1][0], sides[1][1]) < (1 - round.skew) * width * 0.9)
      return undefined;
    for (const [from, to] of sides) {
      const length = gap(from, to);
      if (length > round.longest * width || length < 10 * clearance) return undefined;
      // The ends lie on the loops. A link that leaves them at too flat an angle is caught by the clearance.
      const [a, b] = [between(from, to, (3 * clearance) / length), between(to, from, (3 * clearance) / length)];
      if (grid.meeting(a, b, clearance) >= 0 || this.within.meeting(a, b) >= 0) return undefined;
      const [c, d] = [between(from, to, width / length), between(to, from, width / length)];
      if (length > 2 * width && grid.meeting(c, d, 0.6 * width) >= 0) return undefined;
      if (others.some(([start, end]) => gapBetweenSegments(from, to, start, end) < clearance)) return undefined;
    }
    Object.assign(near, { partner: far, isCrossed });
    Object.assign(far, { partner: near, isCrossed });
    return sides;
  }

  /** Follows a loop to its next cut, crosses the bridge, and so on until it is back. */
  private trace(root: number, cuts: LoopCut[][]): Ring {
    const { walks, width } = this;
    if (cuts[root].length === 0) return walks[root].ring;
    const path: Ring = [];
    let [cut, isForward] = [cuts[root][0], true];
    do {
      const [list, walk] = [cuts[cut.loop], walks[cut.loop]];
      const next = list[(list.indexOf(cut) + (isForward ? 1 : list.length - 1)) % list.length];
      const [first, last] = isForward ? [cut, next] : [next, cut];
      const length = (walk.wrap(last.station - first.station) || walk.length) - width;
      const corners = walk.pointsWithin(first.station + width / 2, length, width / 100);
      const stretch = [first.ends[1], ...corners, last.ends[0]];
      for (const point of isForward ? stretch : stretch.reverse()) path.push(point);
      isForward = isForward === next.isCrossed;
      cut = next.partner as LoopCut;
    } while (cut !== cuts[root][0] || !isForward);
    return path;
  }
}
