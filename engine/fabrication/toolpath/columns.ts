import type { Path, Travel } from "../../../schemas/toolpath.js";
import { sum } from "../../core/lists.js";
import { distance, type Vec3 } from "../../geometry/vector.js";

/**
 * A toolpath's points in print order, in typed columns. Each path is an approach and then a bead, and the departure is last:
 *
 *     point         0   1   2   3   4   5   6   7   8   9
 *                   . - . - o = o = o - . - o = o - . - .
 *     approaches    0                   5           8
 *     beads                 2               6
 */
export interface Columns {
  /** x, y and z of each point: the tool's tip, on top of the bead. */
  tips: Float64Array;
  /** The layer's unit normal, along which the bead is stacked. */
  normals: Float32Array;
  /** The unit vector from the tip into the tool. Unless the tool leans, this is the very array of `normals`. */
  toolAxes: Float32Array;
  /** The bead's height under the tip, or 0 in a travel. */
  heights: Float32Array;
  /** The first point of each path's approach, and then that of the departure. */
  approaches: Uint32Array;
  /** The first point of each path's bead. */
  beads: Uint32Array;
  layers: Uint32Array;
  /** The width that each path is fed for. */
  widths: Float32Array;
}

export const vectorAt = (column: ArrayLike<number>, point: number): Vec3 => [
  column[3 * point],
  column[3 * point + 1],
  column[3 * point + 2],
];

/** In mm³. */
export function volumeOfPath({ tips, heights, beads, approaches, widths }: Columns, path: number): number {
  let area = 0;
  for (let i = beads[path] + 1; i < approaches[path + 1]; i++)
    area += (distance(vectorAt(tips, i - 1), vectorAt(tips, i)) * (heights[i - 1] + heights[i])) / 2;
  return widths[path] * area;
}

export function columnsOf(paths: Path[], departure: Travel): Columns {
  const count =
    sum(paths.map(({ approach, points }) => approach.points.length + points.length)) + departure.points.length;
  const normals = new Float32Array(3 * count);
  const columns = {
    tips: new Float64Array(3 * count),
    normals,
    toolAxes: normals,
    heights: new Float32Array(count),
    approaches: new Uint32Array(paths.length + 1),
    beads: new Uint32Array(paths.length),
    layers: Uint32Array.from(paths, ({ layer }) => layer),
    widths: Float32Array.from(paths, ({ width }) => width),
  };
  let next = 0;
  const add = ({ points, directions }: Travel) => {
    const first = next;
    for (const [i, point] of points.entries()) {
      columns.tips.set(point, 3 * next);
      normals.set(directions[i], 3 * next++);
    }
    return first;
  };
  for (const [i, path] of paths.entries()) {
    columns.approaches[i] = add(path.approach);
    columns.beads[i] = add(path);
    columns.heights.set(path.heights, columns.beads[i]);
  }
  columns.approaches[paths.length] = add(departure);
  return columns;
}
