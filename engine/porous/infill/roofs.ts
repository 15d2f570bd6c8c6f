import { range } from "../../core/lists.js";
import { tracePath } from "../../formats/gcode/paths.js";
import type { Program } from "../../formats/gcode/program.js";
import { extentOf, holds, type Ring, rectangleAround, type Vec2 } from "../../geometry/plane.js";
import { SegmentGrid } from "../../geometry/segment-grid.js";
import { sliceCell } from "../path/trim.js";
import type { SlicedSource } from "./bead-sizes.js";
import type { Pass } from "./passes.js";
import type { Pocket } from "./pockets.js";

/** Ribs start this many layers under a skin. The first of them bridges its cell, and sags. Not tuned. */
const RIB_LAYERS = 3;
/** As a share of the span: the distance between the points that stand for a skin. Not tuned. */
const SAMPLING = 1 / 8;

/** Finds points of the skins and walls in the next few layers over a pocket, which its outline is too far away to carry. */
export function roofFinder({ program, passes, sizes }: SlicedSource, maxSpan: number): (pocket: Pocket) => Vec2[] {
  const samples = new Map<Pass, Vec2[]>();
  const samplesOf = (pass: Pass): Vec2[] => {
    const points = samples.get(pass) ?? pointsAlong(program, pass.others, SAMPLING * maxSpan);
    // Pockets are asked about from the bottom up, so only the last few passes are worth keeping.
    if (samples.size > 64) samples.clear();
    samples.set(pass, points);
    return points;
  };
  return ({ pass, space }) => {
    const top = pass.z + (RIB_LAYERS + 0.5) * sizes.layerHeight;
    const above = passes.filter(({ z, tool }) => z > pass.z && z < top && tool === pass.tool).flatMap(samplesOf);
    return above.filter((point) => holds(space.box, point, -maxSpan / 2) && hangs(point, space.outline, maxSpan));
  };
}

const hangs = (point: Vec2, walls: SegmentGrid, maxSpan: number): boolean =>
  walls.contains(point) && !walls.nearest(point, maxSpan / 2);

/** Divides each cell in which a point of the roof is more than half a span from its walls. */
export function ribbed(cells: Ring[], roof: Vec2[], maxSpan: number): Ring[] {
  if (roof.length === 0) return cells;
  const points = new SegmentGrid(roof.map((point) => [point, point]));
  return cells.flatMap((cell) => {
    const box = rectangleAround([cell]);
    const sides = extentOf(box);
    if (Math.min(...sides) <= maxSpan) return [cell];
    const walls = SegmentGrid.ofRings([cell]);
    if (points.meeting(box.min, box.max, Math.min(...sides), (i) => hangs(roof[i], walls, maxSpan)) < 0) return [cell];
    // Ribs run the short way, and depend on the cell alone, so that they stand on each other.
    const axis = Number(sides[1] > sides[0]);
    const count = Math.ceil(sides[axis] / maxSpan);
    const cuts = range(count - 1).map((i) => box.min[axis] + ((i + 1) * sides[axis]) / count);
    return sliceCell(cell, axis, cuts);
  });
}

/** One in each square of side `step` that the beads reach. */
function pointsAlong(program: Program, lines: number[], step: number): Vec2[] {
  const points = new Map<number, Vec2>();
  for (const line of lines) {
    tracePath(program, line, (fromX, fromY, toX, toY) => {
      const count = Math.ceil(Math.hypot(toX - fromX, toY - fromY) / step);
      for (let i = 0; i < count; i++) {
        const [x, y] = [fromX + ((toX - fromX) * i) / count, fromY + ((toY - fromY) * i) / count];
        const key = Math.floor(x / step) + 2 ** 15 * Math.floor(y / step);
        if (!points.has(key)) points.set(key, [x, y]);
      }
    });
  }
  return [...points.values()];
}
