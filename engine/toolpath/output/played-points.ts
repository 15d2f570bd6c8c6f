import { range } from "../../core/lists.js";
import { type Columns, type Toolpath, vectorAt } from "../../fabrication/toolpath/columns.js";
import { simplifyBy } from "../../geometry/plane.js";
import { radians, shareAlong } from "../../geometry/vector.js";

/** In line widths: how far a dropped point may stray, which is too little to see. */
const STRAY = 0.15;
/** The same for the tool's axis. */
const SWAY = radians(2);
/** Splitting takes time by the square of a stretch's points at worst. */
const LONGEST_STRETCH = 128;

/** At most `most` points that look like the toolpath. Those on straight lines go first, then all layers but one in `layerStride`. */
export function playedPoints(toolpath: Toolpath, most: number): { points: number[]; layerStride: number } {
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
  return { points: kept.filter((_, i) => (kept.length - 1 - i) % stride === 0), layerStride };
}

function simplified({ columns, lineWidth }: Toolpath, layerStride: number): number[] {
  const { heights, approaches, beads, layers } = columns;
  const corners = (from: number, to: number) => cornersOf(columns, from, to, STRAY * lineWidth);
  const paths = range(layers.length).filter((path) => (layers[layers.length - 1] - layers[path]) % layerStride === 0);
  return paths
    .flatMap((path) => [...corners(approaches[path], beads[path]), ...corners(beads[path], approaches[path + 1])])
    .concat(corners(approaches[layers.length], heights.length));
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
