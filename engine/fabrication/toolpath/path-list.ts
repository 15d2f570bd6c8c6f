// The JSON form of a toolpath's columns: `paths` and `departure`.
import { LARGEST } from "../../../schemas/common.js";
import type { Path, Travel } from "../../../schemas/toolpath.js";
import { badInput, type FieldPath } from "../../core/errors.js";
import { rounded, type Vec3 } from "../../geometry/vector.js";
import { approachAt, type Bead, beadAt, type Columns, type Poses, packColumns, posesOf, vectorAt } from "./columns.js";

/** Steps per unit that float32 holds exactly: of a unit vector, and of a bead's size in mm. */
const AXIS_STEPS = 1e6;
const SIZE_STEPS = 1e5;

const roundSize = (size: number) => Math.round(size * SIZE_STEPS) / SIZE_STEPS;

export function travelOf({ tips, normals, toolAxes }: Poses): Travel {
  const list = (vectorOf: (point: number) => Vec3) => {
    const vectors: Vec3[] = [];
    for (let point = 0; 3 * point < tips.length; point++) vectors.push(vectorOf(point));
    return vectors;
  };
  const axes = (column: Float32Array) => list((point) => rounded(vectorAt(column, point), AXIS_STEPS));
  return {
    points: list((point) => vectorAt(tips, point)),
    directions: axes(normals),
    ...(toolAxes !== normals && { toolAxes: axes(toolAxes) }),
  };
}

/** One at a time, so that they need never be in memory together. */
export function* pathsOf(columns: Columns): Generator<Path> {
  for (const path of columns.beads.keys()) {
    const bead = beadAt(columns, path);
    const [heights, width] = [Array.from(bead.heights, roundSize), roundSize(bead.width)];
    yield { layer: bead.layer, ...travelOf(bead), heights, width, approach: travelOf(approachAt(columns, path)) };
  }
}

const isNumber = (value: unknown) => typeof value === "number" && Math.abs(value) <= LARGEST;
const isVector = (value: unknown) => Array.isArray(value) && value.length === 3 && value.every(isNumber);

/** Zod would copy every point, so plain loops check the shape here. The numbers are checked in the columns. */
export function columnsOf(paths: Iterable<unknown>, departure: unknown, field: FieldPath = []): Columns {
  const refuse = (path: FieldPath, cause: string) => badInput([...field, ...path], cause);
  const readPoses = (given: unknown, ...path: FieldPath): Poses => {
    const { points, directions, toolAxes } = Object(given);
    const lists = Object.entries({ points, directions, toolAxes: toolAxes ?? directions });
    if (!lists.every(([, list]) => Array.isArray(list) && list.length === points.length))
      throw refuse(path, 'needs lists of "points" and "directions", and maybe of "toolAxes", of one length.');
    for (const [name, list] of lists)
      if (!list.every(isVector))
        throw refuse([...path, name, list.map(isVector).indexOf(false)], "expected [x, y, z].");
    return posesOf(points, directions, toolAxes);
  };
  const [beads, travels]: [Bead[], Poses[]] = [[], []];
  for (const path of paths) {
    const at = ["paths", beads.length];
    const { approach, heights, width, layer } = Object(path);
    travels.push(readPoses(approach, ...at, "approach"));
    const poses = readPoses(path, ...at);
    if (!Array.isArray(heights) || 3 * heights.length !== poses.tips.length || !heights.every(isNumber))
      throw refuse([...at, "heights"], "expected a height for each point.");
    if (!isNumber(width)) throw refuse([...at, "width"], "expected a number.");
    if (layer !== layer >>> 0) throw refuse([...at, "layer"], "expected a whole number, at least 0.");
    beads.push({ ...poses, heights: Float32Array.from(heights), width, layer });
  }
  return packColumns(beads, [...travels, readPoses(departure, "departure")]);
}
