import { minBy } from "../../../core/lists.js";
import { type Area, between, gap, lineLength, nearestShare, type Ring, type Vec2 } from "../../../geometry/plane.js";
import { RingWalk } from "../../../geometry/ring-walk.js";
import { SegmentGrid } from "../../../geometry/segment-grid.js";
import type { IsHeld } from "./footing.js";

/** In line widths: the longest step between two lines that is printed, rather than travelled. */
const LONGEST_LINK = 1.6;
/** In line widths: a shorter line is no ring, however near its ends are. */
const SHORTEST_RING = 10;

/** Lines that may be printed in any order, and either way round. */
export interface Strokes {
  lines: Vec2[][];
  loops: Ring[];
}

/**
 * Prints each group in turn, always going on to the nearest line, and without a stop if that is a step away in the island.
 * A loop starts where it is held, if it is anywhere.
 */
export function link(groups: Strokes[], island: Area, width: number, start: Vec2, isHeld?: IsHeld): Vec2[][] {
  const paths: Vec2[][] = [];
  let outline: SegmentGrid | undefined;
  let at = start;
  // The middle line of a thin ring is open at some place. Over a gap, it is closed so that it can start elsewhere.
  const opensInAir = (line: Vec2[]) =>
    isHeld?.(line[0]) === false &&
    gap(line[0], line[line.length - 1]) < LONGEST_LINK * width &&
    lineLength(line) > SHORTEST_RING * width;
  for (const { lines, loops } of groups) {
    const walks = [...lines.filter(opensInAir), ...loops].map((loop) => new RingWalk(loop));
    const waiting = [...lines.filter((line) => !opensInAir(line)), ...walks];
    while (waiting.length > 0) {
      const entries = waiting.map((each) => (Array.isArray(each) ? lineEntry(each, at) : loopEntry(each, at, isHeld)));
      const best = minBy(entries, ({ away }) => away);
      waiting.splice(entries.indexOf(best), 1);
      let isLinked = paths.length > 0 && best.away < LONGEST_LINK * width;
      if (isLinked) {
        outline ??= SegmentGrid.ofRings(island);
        isLinked = outline.meeting(at, best.point) < 0;
      }
      const points = best.points(isLinked ? best.away : 0);
      if (isLinked) for (const point of points) paths[paths.length - 1].push(point);
      else paths.push([...points]);
      at = points[points.length - 1];
    }
  }
  return paths;
}

interface Entry {
  point: Vec2;
  away: number;
  /** The stroke from there, given the length of the link that leads to it. */
  points(link: number): Vec2[];
}

function lineEntry(line: Vec2[], from: Vec2): Entry {
  const isReversed = gap(from, line[line.length - 1]) < gap(from, line[0]);
  const point = line[isReversed ? line.length - 1 : 0];
  return { point, away: gap(from, point), points: () => (isReversed ? line.toReversed() : line) };
}

function loopEntry(walk: RingWalk, from: Vec2, isHeld?: IsHeld): Entry {
  const { ring, stations } = walk;
  let [station, away] = [0, Infinity];
  for (let i = 0; i < ring.length; i++) {
    const next = ring[(i + 1) % ring.length];
    const share = nearestShare(ring[i], next, from);
    const nearest = between(ring[i], next, share);
    const reach = gap(from, nearest);
    if (reach < away && (!isHeld || isHeld(nearest)))
      [station, away] = [stations[i] + share * (stations[i + 1] - stations[i]), reach];
  }
  if (isHeld && away === Infinity) return loopEntry(walk, from);
  const point = walk.at(station);
  return {
    point,
    away,
    points(linkLength) {
      // Half of a link lies in the loop's own bead, so the loop ends that much short.
      const length = walk.length - Math.min(linkLength / 2, walk.length / 8);
      return [point, ...walk.pointsWithin(station, length, 1e-3), walk.at(station + length)];
    },
  };
}
