import { internalError, noPlan } from "../../core/errors.js";
import { formatPoint } from "../../core/words.js";
import { type Area, closed, perimeter, type Ring, shifted, type Vec2 } from "../../geometry/plane.js";
import { onGrid } from "../../geometry/polygons.js";
import { SegmentGrid } from "../../geometry/segment-grid.js";
import { LoopJoiner } from "../path/bridges.js";
import { checkPath } from "../path/check.js";

/** Layers take turns among this many sets of bridges. Not tuned. */
export const PATH_VARIANTS = 6;
/** Loops too small for a bridge are left out, up to this share of the path. They count as under-fill. Not tuned. */
const NEGLIGIBLE = 0.01;
/** In line widths, from a path to the domain's edge: half a bead, less a little for rounding. */
const BEAD_MARGIN = 0.48;

export interface PathSetup {
  lineWidth: number;
  count: number;
  random(): number;
  /** Adding this gives the user's coordinates. */
  origin: Vec2;
}

/** Closed paths over the same loops, from one starting point. Each keeps its bridges off those of its neighbours. */
export function layerPaths(domain: Area, loops: Ring[], { lineWidth, count, random, origin }: PathSetup): Vec2[][] {
  const joiner = new LoopJoiner(loops, lineWidth, SegmentGrid.ofRings(domain), domain.length);
  const [start] = loops[0];
  const bridges: Vec2[][] = [];
  return Array.from({ length: count }, (_, i) => {
    const avoided = [...(bridges[i - 1] ?? []), ...(i === count - 1 ? (bridges[0] ?? []) : [])];
    const joined = joiner.join(random, avoided, [start]);
    if (perimeter(joined.paths.slice(1)) > NEGLIGIBLE * perimeter(joined.paths)) {
      const place = formatPoint(shifted(joined.paths[1][0], origin));
      throw noPlan(`The loop at ${place} is too small to join to the path. Use a smaller lineWidth, or another seed.`);
    }
    bridges.push(joined.bridges);
    const [ring] = joined.paths;
    const first = ring.indexOf(start);
    return closed([...ring.slice(first), ...ring.slice(0, first)].map(onGrid));
  });
}

/** Stops the job if a path breaks the guarantee. */
export function verifyPath(path: Vec2[], domain: Area, setup: Pick<PathSetup, "lineWidth" | "origin">): void {
  const { reason, at = [0, 0] } = checkPath(path, SegmentGrid.ofRings(domain), BEAD_MARGIN * setup.lineWidth) ?? {};
  if (reason) throw internalError(`The path ${reason} at ${formatPoint(shifted([at[0], at[1]], setup.origin))}.`);
}
