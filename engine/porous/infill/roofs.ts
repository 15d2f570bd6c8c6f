import { range } from "../../core/lists.js";
import { tracePath } from "../../formats/gcode/paths.js";
import type { Program } from "../../formats/gcode/program.js";
import { extentOf, holds, type Ring, rectangleAround, type Vec2 } from "../../geometry/plane.js";
import { SegmentGrid } from "../../geometry/segment-grid.js";
import { sliceCell } from "../path/trim.js";
import type { Pass } from "./passes.js";
import type { Pocket } from "./pockets.js";

/** Ribs start this many layers under a skin. The first of them bridges its cell, and sags. Not tuned. */
const RIB_LAYERS = 3;
/** As a share of the span: the distance between the points that stand for a skin. Not tuned. */
const SAMPLING = 1 / 8;

/** Finds the skins and walls that will be laid over a pocket. */
export class Roofs {
  private readonly samples = new Map<Pass, Vec2[]>();

  constructor(
    private readonly program: Program,
    private readonly passes: Pass[],
    private readonly layerHeight: number,
    readonly maxSpan: number,
  ) {}

  /** Points of those in the next few layers, which the pocket's own outline is too far away to carry. */
  over({ pass, space }: Pocket): Vec2[] {
    const top = pass.z + (RIB_LAYERS + 0.5) * this.layerHeight;
    const above = this.passes.filter(({ z, tool }) => z > pass.z && z < top && tool === pass.tool);
    const reach = this.maxSpan / 2;
    return above
      .flatMap((each) => this.samplesOf(each))
      .filter(
        (point) =>
          holds(space.box, point, -reach) && space.outline.contains(point) && !space.outline.nearest(point, reach),
      );
  }

  /** Divides each cell in which a point of the roof is more than half a span from its walls. */
  ribbed(cells: Ring[], roof: Vec2[]): Ring[] {
    if (roof.length === 0) return cells;
    const reach = this.maxSpan / 2;
    const points = new SegmentGrid(roof.map((point) => [point, point]));
    return cells.flatMap((cell) => {
      const box = rectangleAround([cell]);
      const sides = extentOf(box);
      if (Math.min(...sides) <= this.maxSpan) return [cell];
      const walls = SegmentGrid.ofRings([cell]);
      const hangs = (i: number) => walls.contains(roof[i]) && !walls.nearest(roof[i], reach);
      if (points.meeting(box.min, box.max, Math.min(...sides), hangs) < 0) return [cell];
      // Ribs run the short way, and depend on the cell alone, so that they stand on each other.
      const axis = Number(sides[1] > sides[0]);
      const count = Math.ceil(sides[axis] / this.maxSpan);
      return sliceCell(
        cell,
        axis,
        range(count - 1).map((i) => box.min[axis] + ((i + 1) * sides[axis]) / count),
      );
    });
  }

  private samplesOf(pass: Pass): Vec2[] {
    const known = this.samples.get(pass);
    if (known) return known;
    const step = SAMPLING * this.maxSpan;
    const points = new Map<number, Vec2>();
    for (const line of pass.others) {
      tracePath(this.program, line, (fromX, fromY, toX, toY) => {
        const count = Math.ceil(Math.hypot(toX - fromX, toY - fromY) / step);
        for (let i = 0; i < count; i++) {
          const [x, y] = [fromX + ((toX - fromX) * i) / count, fromY + ((toY - fromY) * i) / count];
          const key = Math.floor(x / step) + 2 ** 15 * Math.floor(y / step);
          if (!points.has(key)) points.set(key, [x, y]);
        }
      });
    }
    // Pockets are asked about from the bottom up, so only the last few passes are worth keeping.
    if (this.samples.size > 64) this.samples.clear();
    this.samples.set(pass, [...points.values()]);
    return [...points.values()];
  }
}
