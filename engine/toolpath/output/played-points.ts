import { range } from "../../core/lists.js";
import { type Columns, type Toolpath, vectorAt } from "../../fabrication/toolpath/columns.js";
import { simplifyBy } from "../../geometry/plane.js";
import { radians, shareAlong, type Vec3 } from "../../geometry/vector.js";

/** A point of a toolpath, with the move that ends at it. */
export interface PlayedPoint {
  /** Its place in the columns. */
  index: number;
  tip: Vec3;
  toolAxis: Vec3;
  layer: number;
  /** Both 0 for a travel. */
  width: number;
  height: number;
}

/** In line widths: how far a dropped point may stray, which is too little to see. */
const STRAY = 0.15;
/** The same for the tool's axis. */
const SWAY = radians(2);
/** Splitting takes time by the square of a stretch's points at worst. */
const LONGEST_STRETCH = 128;

/** At most `most` points that look like the toolpath. Those on straight lines go first, then all layers but one in `layerStride`. */
export function playedPoints(toolpath: Toolpath, most: number): { points: PlayedPoint[]; layerStride: number } {
  const strideFor = (count: number) => Math.min(Math.ceil(count / most), Math.max(1, toolpath.layerCount));
  // The layers that would be kept if no point were dropped show how many will be.
  let layerStride = strideFor(toolpath.columns.heights.length);
  let kept = simplified(toolpath, layerStride);
  for (let next = strideFor(kept.length * layerStride); next !== layerStride; ) {
    layerStride = next;
    kept = simplified(toolpath, layerStride);
    if (kept.length > most) next = strideFor(kept.length * layerStride);
  }
  // Left over only if a few layers hold most of the points.
  const stride = Math.ceil(kept.length / most);
  const points = kept
    .map((point, i) => (isBroken(kept, i, stride) ? { ...point, width: 0, height: 0 } : point))
    .filter((_, i) => (kept.length - 1 - i) % stride === 0);
  return { points, layerStride };
}

function isBroken(points: PlayedPoint[], last: number, count: number): boolean {
  return count > 1 && points.slice(Math.max(0, last + 1 - count), last + 1).some(({ width }) => width === 0);
}

function simplified({ columns, lineWidth }: Toolpath, layerStride: number): PlayedPoint[] {
  const { tips, toolAxes, heights, approaches, beads, layers, widths } = columns;
  const points: PlayedPoint[] = [];
  const append = (from: number, to: number, layer: number, fed = 0) => {
    for (const index of cornersOf(columns, from, to, STRAY * lineWidth)) {
      const [width, height] = index > from && fed > 0 ? [fed, heights[index]] : [0, 0];
      points.push({ index, tip: vectorAt(tips, index), toolAxis: vectorAt(toolAxes, index), layer, width, height });
    }
  };
  const top = layers[layers.length - 1];
  for (const [path, layer] of layers.entries()) {
    if ((top - layer) % layerStride !== 0) continue;
    append(approaches[path], beads[path], layer);
    append(beads[path], approaches[path + 1], layer, widths[path]);
  }
  append(approaches[layers.length], heights.length, top);
  return points;
}

/** The points to keep, by Douglas and Peucker's splitting, with the tool's axis held to its tolerance too. */
function cornersOf({ tips, toolAxes }: Columns, start: number, end: number, tolerance: number): number[] {
  const errorOf = (from: number, to: number, i: number) => {
    const share = shareAlong(vectorAt(tips, from), vectorAt(tips, to), vectorAt(tips, i));
    let [stray, sway] = [0, 0];
    for (let axis = 0; axis < 3; axis++) {
      const [a, b, c] = [3 * from + axis, 3 * to + axis, 3 * i + axis];
      stray += (tips[a] + share * (tips[b] - tips[a]) - tips[c]) ** 2;
      sway += (toolAxes[a] + share * (toolAxes[b] - toolAxes[a]) - toolAxes[c]) ** 2;
    }
    return Math.max(stray / tolerance ** 2, sway / SWAY ** 2);
  };
  const corners = end > start ? [start] : [];
  for (let from = start; from < end - 1; from += LONGEST_STRETCH) {
    const stretch = range(Math.min(LONGEST_STRETCH + 1, end - from)).map((i) => from + i);
    corners.push(...simplifyBy(stretch, 1, errorOf).slice(1));
  }
  return corners;
}
