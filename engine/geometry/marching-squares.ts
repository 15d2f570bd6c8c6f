import { type Area, between, extentOf, type Rectangle, type Vec2 } from "./plane.js";
import { cyclesOf } from "./sections.js";

/**
 * Where a function is negative within a rectangle, by marching squares. It must change no faster than twice a distance
 * does, since the grid is skipped where it is far from 0.
 */
export function marchingSquares(box: Rectangle, step: number, valueAt: (point: Vec2) => number): Area {
  const [columns, rows] = extentOf(box).map((length) => Math.ceil(length / step) + 3);
  const placeOf = (node: number): Vec2 => [
    box.min[0] + ((node % columns) - 1) * step,
    box.min[1] + (Math.floor(node / columns) - 1) * step,
  ];
  const values = new Float32Array(columns * rows).fill(step);
  for (let row = 1; row < rows - 1; row++) {
    const end = (row + 1) * columns - 1;
    for (let node = row * columns + 1; node < end; ) {
      const value = valueAt(placeOf(node));
      const next = Math.min(end, node + Math.max(1, Math.floor(Math.abs(value) / (2 * step))));
      values.fill(value, node, next);
      node = next;
    }
  }

  const steps: [number, number][] = [];
  for (let node = 0; node < values.length - columns - 1; node++) {
    const isIn = values[node] < 0;
    if (isIn === values[node + 1] < 0 && isIn === values[node + columns] < 0 && isIn === values[node + columns + 1] < 0)
      continue;
    const corners = [node, node + 1, node + columns + 1, node + columns];
    // A side is named by twice its first node, and one more if it is upright.
    const sides = [2 * node, 2 * node + 3, 2 * (node + columns), 2 * node + 1];
    const holds = (k: number) => values[corners[k % 4]] < 0;
    for (let leaving = 0; leaving < 4; leaving++) {
      if (!holds(leaving) || holds(leaving + 1)) continue;
      let entering = leaving + 1;
      while (!holds(entering + 1)) entering++;
      steps.push([sides[leaving], sides[entering % 4]]);
    }
  }
  return cyclesOf(steps).map((sides) =>
    sides.map((side) => {
      const [from, to] = [side >> 1, (side >> 1) + (side & 1 ? columns : 1)];
      return between(placeOf(from), placeOf(to), values[from] / (values[from] - values[to]));
    }),
  );
}
