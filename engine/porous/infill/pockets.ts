import { range, spreadOf } from "../../core/lists.js";
import { Feature } from "../../formats/gcode/features.js";
import type { Program } from "../../formats/gcode/program.js";
import {
  type Area,
  between,
  closed,
  cornersOf,
  gap,
  holds,
  lineLength,
  type Rectangle,
  rectangleAround,
  shifted,
  simplifyLine,
  type Vec2,
} from "../../geometry/plane.js";
import { piecesOf, thicken, widerThan, without } from "../../geometry/polygons.js";
import { SegmentGrid } from "../../geometry/segment-grid.js";
import { NARROWEST_LOOP } from "../path/trim.js";
import type { BeadSizes, SlicedSource } from "./bead-sizes.js";
import { type Pass, type Stroke, strokesOf } from "./passes.js";

/** The share of their width by which new beads overlap the walls and skins beside them, to bond. Not tuned. */
const OVERLAP = 0.12;
/** In wall widths. A wall that ends this near its start is a loop, with a gap for a seam or coasting. Not tuned. */
const SEAM = 8;
/** In mm. Walls are simplified by this much, which makes their offsets quicker. Not tuned. */
const TOLERANCE = 0.01;

/** A space that a layer's other beads enclose. Its outline is where the middle of a new bead runs to bond to them. */
export interface Space {
  area: Area;
  outline: SegmentGrid;
  box: Rectangle;
  isLeaky: boolean;
}

/** One island of sparse infill in one layer. */
export interface Pocket {
  pass: Pass;
  space: Space;
  /** The lines of the old infill. */
  lines: number[];
}

export interface LayerSection {
  /** The beads, widened to the spaces' outlines. */
  blocked: Area;
  spaces: Space[];
}

/** From the middle of a wall to the middle of a new bead. */
export const standOffOf = ({ wall, infill }: BeadSizes): number => ((1 - OVERLAP) * (wall + infill)) / 2;

/** The same for passes with the same beads beside their infill, wherever a loop starts and whichever way it runs. */
export function sectionKey({ x, y }: Program, { others }: Pass): string {
  const sums = [others.length, 0, 0];
  for (const line of others) {
    const [u, v] = [Math.round(1e3 * (x[line] + x[line - 1])), Math.round(1e3 * (y[line] + y[line - 1]))];
    sums[1] += Math.imul(u ^ (v << 11), 0x85ebca6b) >>> 4;
    sums[2] += Math.imul(v + Math.imul(u, u), 0xc2b2ae35) >>> 4;
  }
  return sums.join();
}

/** Finds where infill can be from the beads round it. */
export function layerSection(source: SlicedSource, pass: Pass): LayerSection {
  const { sizes } = source;
  const strokes = strokesOf(source, pass.others);
  const lines = strokes.map(({ feature, points }) => {
    const isLoop = feature !== Feature.solid && openingOf(points) < Math.min(SEAM * sizes.wall, lineLength(points) / 4);
    return simplifyLine(isLoop ? closed(points) : points, TOLERANCE);
  });
  const blocked = thicken(lines, standOffOf(sizes), "sharp");
  const frame = rectangleAround(blocked, 1);
  const leaks = leakTest(strokes, sizes);
  const spaces = piecesOf(without([cornersOf(frame)], blocked))
    .filter(([outer]) => rectangleAround([outer]).min[0] > frame.min[0] + 0.5)
    .flatMap((piece) => piecesOf(widerThan(piece, 1.2 * NARROWEST_LOOP * sizes.infill)))
    .map((area) => {
      const outline = SegmentGrid.ofRings(area);
      return { area, outline, box: rectangleAround(area), isLeaky: leaks(outline) };
    });
  return { blocked, spaces };
}

const openingOf = (line: Vec2[]): number => gap(line[0], line[line.length - 1]);

/** Tells whether a gap in the walls lets a space reach the outer side of an outer wall, as in a bore. */
function leakTest(strokes: Stroke[], sizes: BeadSizes): (space: SegmentGrid) => boolean {
  const { wall } = sizes;
  const beyond = standOffOf(sizes) + wall / 4;
  const linesOf = (kind: Feature) => strokes.filter(({ feature }) => feature === kind).map(({ points }) => points);
  const inner = new SegmentGrid(linesOf(Feature.innerWall));
  const sides = linesOf(Feature.outerWall)
    .filter((line) => openingOf(line) > wall)
    .flatMap((line) => spreadOf(range(line.length - 1), 8).map((i) => [line[i], line[i + 1]]));
  return (space) =>
    sides.some(([from, to]) => {
      const aside = (distance: number) =>
        shifted(between(from, to, 0.5), [from[1] - to[1], to[0] - from[0]], distance / gap(from, to));
      const isBacked = (side: number) =>
        space.contains(aside(side * beyond)) || inner.nearest(aside(side * wall), wall / 2);
      return [-1, 1].some((side) => space.contains(aside(side * beyond)) && isBacked(-side));
    });
}

/** The old infill of a pass, by the spaces that it is in. */
export function pocketsOf({ program: { x, y }, sizes }: SlicedSource, pass: Pass, spaces: Space[]): Pocket[] {
  const along = (line: number, share: number) => between([x[line - 1], y[line - 1]], [x[line], y[line]], share);
  const spaceAt = (point: Vec2) => spaces.find(({ box, outline }) => holds(box, point) && outline.contains(point));
  const found = new Map<Space, number[]>();
  const strays: number[] = [];
  for (const line of pass.infill) {
    const space = spaceAt(along(line, 0.5)) ?? spaceAt(along(line, 0.25)) ?? spaceAt(along(line, 0.75));
    if (!space) strays.push(line);
    else if (!found.get(space)?.push(line)) found.set(space, [line]);
  }
  const pockets = [...found].map(([space, lines]) => ({ pass, space, lines }));
  // Slicers run infill along the wall, a little further into it than we do.
  for (const line of strays) {
    const [point, reach] = [along(line, 0.5), sizes.infill];
    pockets
      .find(({ space }) => holds(space.box, point, reach) && space.outline.nearest(point, reach))
      ?.lines.push(line);
  }
  for (const { lines } of pockets) lines.sort((a, b) => a - b);
  return pockets.filter(({ space }) => !space.isLeaky);
}
