import type { ToolpathFacts } from "../../../schemas/toolpath.js";
import { sum } from "../../core/lists.js";
import type { Plan } from "../../core/planner.js";
import { tiltOf, type Vec3 } from "../../geometry/vector.js";

/** The tool centre point (TCP), and the unit vector from it into the tool, in the plate's frame. */
export interface ToolPose {
  tip: Vec3;
  toolAxis: Vec3;
}

/** A row of the tool's poses. Each column has x, y and z for each point. */
export interface Poses {
  /** The tool's tip, on top of the bead. */
  tips: Float64Array;
  /** The layer's unit normal, along which the bead is stacked. */
  normals: Float32Array;
  /** The unit vector from the tip into the tool. Unless the tool leans, this is the very array of `normals`. */
  toolAxes: Float32Array;
}

/** What one path lays. */
export interface Bead extends Poses {
  /** Under each tip. */
  heights: Float32Array;
  layer: number;
  /** The width that it is fed for. */
  width: number;
}

/**
 * A toolpath's points in print order, in typed columns. Each path is an approach and then a bead, and the departure is last:
 *
 *     point         0   1   2   3   4   5   6   7   8   9
 *                   . - . - o = o = o - . - o = o - . - .
 *     approaches    0                   5           8
 *     beads                 2               6
 */
export interface Columns extends Poses {
  /** The bead's height under the tip, or 0 in a travel. */
  heights: Float32Array;
  /** The first point of each path's approach, and then that of the departure. */
  approaches: Uint32Array;
  /** The first point of each path's bead. */
  beads: Uint32Array;
  layers: Uint32Array;
  widths: Float32Array;
}

export interface Toolpath extends ToolpathFacts {
  columns: Columns;
}

/** A planner whose result has `paths` leaves that list empty, and gives them as columns. */
export interface PlanWithPaths<Result> extends Plan<Result> {
  columns?: Columns;
}

export const vectorAt = (column: ArrayLike<number>, point: number): Vec3 => [
  column[3 * point],
  column[3 * point + 1],
  column[3 * point + 2],
];

function fill<Column extends Float32Array | Float64Array>(column: Column, vectors: Vec3[]): Column {
  for (let i = 0; i < column.length; i++) column[i] = vectors[(i / 3) | 0][i % 3];
  return column;
}

export function posesOf(tips: Vec3[], normals: Vec3[], toolAxes?: Vec3[]): Poses {
  const size = 3 * tips.length;
  const [own, leaning] = [normals, toolAxes].map((vectors) => vectors && fill(new Float32Array(size), vectors));
  return { tips: fill(new Float64Array(size), tips), normals: own, toolAxes: leaning ?? own } as Poses;
}

/** A view of some points, not a copy. */
export function posesBetween({ tips, normals, toolAxes }: Poses, from: number, to: number): Poses {
  const own = normals.subarray(3 * from, 3 * to);
  const axes = toolAxes === normals ? own : toolAxes.subarray(3 * from, 3 * to);
  return { tips: tips.subarray(3 * from, 3 * to), normals: own, toolAxes: axes };
}

export function beadAt(columns: Columns, path: number): Bead {
  const [from, to] = [columns.beads[path], columns.approaches[path + 1]];
  const [layer, width] = [columns.layers[path], columns.widths[path]];
  return { ...posesBetween(columns, from, to), heights: columns.heights.subarray(from, to), layer, width };
}

export const beadsIn = (columns: Columns): Bead[] => Array.from(columns.beads, (_, path) => beadAt(columns, path));

/** After the last path, this is the departure. */
export const approachAt = (columns: Columns, path: number): Poses =>
  posesBetween(columns, columns.approaches[path], columns.beads[path] ?? columns.heights.length);

/** The distance to a point from the one before. */
export const stepTo = (tips: Float64Array, point: number): number =>
  Math.sqrt(
    (tips[3 * point] - tips[3 * point - 3]) ** 2 +
      (tips[3 * point + 1] - tips[3 * point - 2]) ** 2 +
      (tips[3 * point + 2] - tips[3 * point - 1]) ** 2,
  );

export function lengthAlong({ tips }: Poses): number {
  let length = 0;
  for (let i = 1; 3 * i < tips.length; i++) length += stepTo(tips, i);
  return length;
}

/** In degrees: the least and the greatest angle between the tool and the vertical. */
export function tiltRange({ toolAxes }: Poses): [number, number] {
  let [highest, lowest] = [0, 0];
  for (let at = 0; at < toolAxes.length; at += 3) {
    if (toolAxes[at + 2] > toolAxes[highest + 2]) highest = at;
    if (toolAxes[at + 2] < toolAxes[lowest + 2]) lowest = at;
  }
  return [tiltOf(vectorAt(toolAxes, highest / 3)), tiltOf(vectorAt(toolAxes, lowest / 3))];
}

/** In mm³. */
export function volumeOfBead({ tips, heights, width }: Bead): number {
  let area = 0;
  for (let i = 1; i < heights.length; i++) area += (stepTo(tips, i) * (heights[i - 1] + heights[i])) / 2;
  return width * area;
}

export const volumeOfPath = (columns: Columns, path: number): number => volumeOfBead(beadAt(columns, path));

/** `travels` has each bead's approach, and then the departure. */
export function packColumns(beads: Bead[], travels: Poses[]): Columns {
  const rows = travels.flatMap((travel, path) => [travel, beads[path] ?? []].flat());
  const size = sum(rows.map(({ tips }) => tips.length));
  const normals = new Float32Array(size);
  const columns = {
    tips: new Float64Array(size),
    normals,
    toolAxes: rows.every((row) => row.toolAxes === row.normals) ? normals : new Float32Array(size),
    heights: new Float32Array(size / 3),
    approaches: new Uint32Array(travels.length),
    beads: new Uint32Array(beads.length),
    layers: Uint32Array.from(beads, ({ layer }) => layer),
    widths: Float32Array.from(beads, ({ width }) => width),
  };
  let point = 0;
  for (const [i, row] of rows.entries()) {
    for (const name of ["tips", "normals", "toolAxes"] as const) columns[name].set(row[name], 3 * point);
    if (i % 2 === 1) columns.heights.set(beads[i >> 1].heights, point);
    (i % 2 === 1 ? columns.beads : columns.approaches)[i >> 1] = point;
    point += row.tips.length / 3;
  }
  return columns;
}
