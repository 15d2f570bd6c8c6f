import {
  type Area,
  cornersOf,
  extentOf,
  holds,
  middleOf,
  perimeter,
  type Ring,
  rectangleAround,
  signedArea,
  sizeOf,
  type Vec2,
} from "../../geometry/plane.js";
import { intersect, widerThan } from "../../geometry/polygons.js";
import { SegmentGrid } from "../../geometry/segment-grid.js";

/** In line widths. A loop narrower than this would mostly run over itself. Not tuned. */
export const NARROWEST_LOOP = 0.8;

/** Cuts shapes that do not overlap to an area, and keeps what is wide enough for a loop. */
export type Trimmer = (shapes: Ring[]) => Area;

/** Only the shapes on the area's outline cost a boolean. */
export function trimmerTo(area: Area, lineWidth: number): Trimmer {
  const outline = SegmentGrid.ofRings(area);
  const narrowest = NARROWEST_LOOP * lineWidth;
  // For a convex shape, the widest disc inside is between two and four times its area over its perimeter.
  const isPlump = (shape: Ring) => (4 * sizeOf([shape])) / perimeter([shape]) > narrowest;
  const isCut = (shape: Ring) => {
    const box = rectangleAround([shape]);
    if (!outline.nearest(middleOf(box), Math.hypot(...extentOf(box)) / 2)) return false;
    const meetsSide = (from: Vec2, i: number) => outline.meeting(from, shape[(i + 1) % shape.length], 1e-3) >= 0;
    // An outline that lies wholly inside a shape meets none of its sides.
    return shape.some(meetsSide) || area.some(([first]) => holds(box, first));
  };
  return (shapes) => {
    const cut = new Set(shapes.filter(isCut));
    const whole = shapes.filter((shape) => !cut.has(shape) && outline.contains(shape[0]) && isPlump(shape));
    return [...whole, ...widerThan(intersect([...cut], area), narrowest)];
  };
}

/** A cell in pieces, cut at rising values of one coordinate. */
export function sliceCell(cell: Ring, axis: number, cuts: number[]): Ring[] {
  const box = rectangleAround([cell], 1);
  const stops = [box.min[axis], ...cuts, box.max[axis]];
  return stops.slice(1).flatMap((high, i) => {
    const [min, max] = [box.min.with(axis, stops[i]), box.max.with(axis, high)] as Vec2[];
    return intersect([cell], [cornersOf({ min, max })]);
  });
}

/** A hole that lies wholly inside one cell would touch no wall. Such a cell is cut in two through the hole. */
export function tieHoles(given: Ring[], rimsOf: (cells: Ring[]) => Area): { cells: Ring[]; rims: Area } {
  const rims = rimsOf(given);
  let cells = given;
  for (const hole of rims.filter((rim) => signedArea(rim) < 0)) {
    const box = rectangleAround([hole]);
    // An earlier cut may have gone through this hole too. It then lies in no one cell.
    const cell = cells.find((ring) => {
      const around = rectangleAround([ring]);
      if (!holds(around, box.min) || !holds(around, box.max)) return false;
      const outline = SegmentGrid.ofRings([ring]);
      return hole.every((point) => outline.contains(point));
    });
    if (!cell) continue;
    const [width, depth] = extentOf(rectangleAround([cell]));
    const axis = Number(depth > width);
    cells = [...cells.filter((other) => other !== cell), ...sliceCell(cell, axis, [middleOf(box)[axis]])];
  }
  return cells === given ? { cells, rims } : tieHoles(cells, rimsOf);
}
