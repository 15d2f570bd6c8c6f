import { range } from "../../../core/lists.js";
import { type Area, between, gap, type Vec2 } from "../../../geometry/plane.js";
import { offset, without } from "../../../geometry/polygons.js";
import { SegmentGrid } from "../../../geometry/segment-grid.js";

/** A stretch in the air that turns or ends there counts as this many times as long as a straight bridge. */
const UNHELD_COST = 10;

/** Whether a place in a layer has material under it. */
export type Footing = (point: Vec2) => boolean;

/** The footing of an island that reaches over a gap wider than a bead. Any other has none to mind. */
export function footingOf(island: Area, under: Area | undefined, width: number): Footing | undefined {
  if (!under || offset(without(island, under), -width / 2).length === 0) return undefined;
  const outline = SegmentGrid.ofRings(under);
  return (point) => outline.contains(point);
}

/** How ill some paths cross the gaps under them. Long stretches in the air cost most, and more if they are no bridges. */
export function crossingCost(paths: Vec2[][], isHeld: Footing, width: number): number {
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
