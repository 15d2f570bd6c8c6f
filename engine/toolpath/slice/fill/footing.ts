import { minBy, range } from "../../../core/lists.js";
import { type Area, between, gap, overlap, rectangleAround, type Vec2 } from "../../../geometry/plane.js";
import { intersect, offset, piecesOf, widerThan, without } from "../../../geometry/polygons.js";
import { SegmentGrid } from "../../../geometry/segment-grid.js";
import { solidZigzag } from "./zigzag.js";

/** A stretch in the air that turns or ends there counts as this many times as long as a straight bridge. */
const UNHELD_COST = 10;

/** In line widths: how far the rows of a bridge run on over each bank. */
const LANDING = 1.5;
/** In line widths: the most that a bead is made longer, to reach a bank. */
const FURTHEST_BANK = 3;

/** Whether a place in a layer has material under it. */
export type IsHeld = (point: Vec2) => boolean;

export interface Footing {
  isHeld: IsHeld;
  /** The parts of an island that have none, and are wider than a bead. */
  gaps: Area;
}

/** The footing of an island that reaches over a gap. Any other has none to mind. */
export function footingOf(island: Area, under: Area | undefined, width: number): Footing | undefined {
  const box = rectangleAround(island);
  const near = under?.filter((ring) => overlap(rectangleAround([ring]), box));
  const gaps = near ? widerThan(without(island, near), width) : [];
  if (!under || gaps.length === 0) return undefined;
  const outline = SegmentGrid.ofRings(under);
  return { gaps, isHeld: (point) => outline.contains(point) };
}

/** A solid zigzag that runs whichever way bridges best. Gaps that need different ways each get a zigzag of their own. */
export function bridgingZigzag(area: Area, width: number, isAcross: boolean, { isHeld, gaps }: Footing): Vec2[][] {
  const costOf = (lines: Vec2[][]) => crossingCost(lines, isHeld, width);
  const bestFor = (piece: Area) => {
    const fixed = [isAcross, !isAcross].map((way) => solidZigzag(piece, width, way, false));
    return minBy([solidZigzag(piece, width, isAcross, true), ...fixed], costOf);
  };
  const whole = bestFor(area);
  if (costOf(whole) === 0) return whole;
  const decks = intersect(area, offset(gaps, LANDING * width));
  const split = [decks, without(area, offset(decks, width))].flatMap(piecesOf).flatMap(bestFor);
  // More starts are worth it only where they save much.
  return costOf(split) < costOf(whole) / 4 ? split : whole;
}

/** A single bead whose ends stop just short of a gap's banks, drawn on to them. */
export function landed(line: Vec2[], width: number, { isHeld }: Footing): Vec2[] {
  const drawnOn = (points: Vec2[]): Vec2[] => {
    const end = points[points.length - 1];
    const back = points.findLast((point) => gap(point, end) > 2 * width);
    if (!back || isHeld(end)) return points;
    const steps = range(4 * FURTHEST_BANK).map((k) => between(back, end, 1 + ((k + 1) * width) / 4 / gap(back, end)));
    const bank = steps.find(isHeld);
    return bank ? [...points, bank] : points;
  };
  return drawnOn(drawnOn(line).toReversed()).toReversed();
}

/** How ill some paths cross the gaps under them. Long stretches in the air cost most, and more if they are no bridges. */
function crossingCost(paths: Vec2[][], isHeld: IsHeld, width: number): number {
  let cost = 0;
  for (const path of paths) {
    let [hold, last, length] = [isHeld(path[0]) ? path[0] : undefined, path[0], 0];
    for (let i = 1; i < path.length; i++) {
      const count = Math.ceil((2 * gap(path[i - 1], path[i])) / width);
      for (const point of range(count).map((k) => between(path[i - 1], path[i], (k + 1) / count))) {
        length += gap(last, point);
        last = point;
        if (!isHeld(point)) continue;
        const isStraight = hold && length < gap(hold, point) + width / 2;
        if (length > width) cost += (isStraight ? length : UNHELD_COST * length) ** 2;
        [hold, length] = [point, 0];
      }
    }
    cost += (UNHELD_COST * length) ** 2;
  }
  return cost;
}
