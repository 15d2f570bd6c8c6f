import { range } from "../../core/lists.js";
import { type Area, extentOf, type Rectangle, rectangleAround, type Vec2 } from "../../geometry/plane.js";
import { SegmentGrid } from "../../geometry/segment-grid.js";

/** Of the grid, along each side. Not tuned. */
const STEPS = 120;

/** The largest rectangle along the axes inside an area, on a grid: the largest block under each row's histogram. */
export function largestRectangle(area: Area): Rectangle | undefined {
  const box = rectangleAround(area, -1e-3);
  const [width, depth] = extentOf(box);
  const outline = SegmentGrid.ofRings(area);
  const at = (column: number, row: number): Vec2 => [
    box.min[0] + (column * width) / STEPS,
    box.min[1] + (row * depth) / STEPS,
  ];
  const runs = new Int32Array(STEPS + 1);
  let [best, most]: [Rectangle | undefined, number] = [undefined, 0];
  for (const row of range(STEPS + 1)) {
    for (const column of runs.keys()) runs[column] = outline.contains(at(column, row)) ? runs[column] + 1 : 0;
    for (const first of runs.keys()) {
      for (let [last, tall] = [first, runs[first]]; last <= STEPS && tall > 1; tall = Math.min(tall, runs[++last])) {
        if ((last - first) * (tall - 1) > most)
          [best, most] = [{ min: at(first, row - tall + 1), max: at(last, row) }, (last - first) * (tall - 1)];
      }
    }
  }
  return best;
}
