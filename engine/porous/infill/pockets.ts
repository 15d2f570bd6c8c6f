import { spreadOf } from "../../core/lists.js";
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
import type { BeadSizes } from "./bead-sizes.js";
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
}

/** One island of sparse infill in one layer. */
export interface Pocket {
  pass: Pass;
  space: Space;
  /** The lines of the old infill. */
  lines: number[];
}

interface LayerSection {
  /** The beads, widened to the spaces' outlines. */
  blocked: Area;
  spaces: Space[];
  strokes: Stroke[];
}

/** Finds where the infill is from the beads round it. Layers with the same beads share the work, and their spaces. */
export class PocketFinder {
  /** From the middle of a wall to the middle of a new bead. */
  readonly standOff: number;
  private readonly sections = new Map<string, LayerSection>();
  private readonly leaks = new Map<Space, boolean>();

  constructor(
    private readonly program: Program,
    private readonly features: Uint8Array,
    private readonly sizes: BeadSizes,
  ) {
    this.standOff = ((1 - OVERLAP) * (sizes.wall + sizes.infill)) / 2;
  }

  /** `blocked` is the same object for passes with the same beads. */
  find(pass: Pass): { pockets: Pocket[]; blocked: Area } {
    const { x, y } = this.program;
    const section = this.sectionOf(pass);
    const along = (line: number, share: number) => between([x[line - 1], y[line - 1]], [x[line], y[line]], share);
    const found = new Map<Space, number[]>();
    const strays: number[] = [];
    for (const line of pass.infill) {
      let space: Space | undefined;
      for (const share of [0.5, 0.25, 0.75]) {
        const point = along(line, share);
        space ??= section.spaces.find(({ box, outline }) => holds(box, point) && outline.contains(point));
      }
      if (!space) strays.push(line);
      else if (!found.get(space)?.push(line)) found.set(space, [line]);
    }
    // Slicers run infill along the wall, a little further into it than we do.
    const reach = this.sizes.infill;
    for (const line of strays) {
      const point = along(line, 0.5);
      const space = [...found.keys()].find(
        ({ box, outline }) => holds(box, point, reach) && outline.nearest(point, reach),
      );
      if (space) found.get(space)?.push(line);
    }
    const sound = [...found].filter(([space]) => !this.isLeaky(space, section.strokes));
    return {
      pockets: sound.map(([space, lines]) => ({ pass, space, lines: lines.sort((a, b) => a - b) })),
      blocked: section.blocked,
    };
  }

  private sectionOf({ others }: Pass): LayerSection {
    const { x, y } = this.program;
    // The sums do not depend on where a loop starts, or which way it runs.
    const sums = [others.length, 0, 0];
    for (const line of others) {
      const [u, v] = [Math.round(1e3 * (x[line] + x[line - 1])), Math.round(1e3 * (y[line] + y[line - 1]))];
      sums[1] += Math.imul(u ^ (v << 11), 0x85ebca6b) >>> 4;
      sums[2] += Math.imul(v + Math.imul(u, u), 0xc2b2ae35) >>> 4;
    }
    const section = this.sections.get(sums.join()) ?? this.cut(strokesOf(this.program, this.features, others));
    this.sections.set(sums.join(), section);
    return section;
  }

  private cut(strokes: Stroke[]): LayerSection {
    const { wall, infill } = this.sizes;
    const lines = strokes.map(({ feature, points }) => {
      const opening = gap(points[0], points[points.length - 1]);
      const isLoop = feature !== Feature.solid && opening < Math.min(SEAM * wall, lineLength(points) / 4);
      return simplifyLine(isLoop ? closed(points) : points, TOLERANCE);
    });
    const blocked = thicken(lines, this.standOff, "sharp");
    const frame = rectangleAround(blocked, 1);
    const enclosed = piecesOf(without([cornersOf(frame)], blocked)).filter(
      ([outer]) => rectangleAround([outer]).min[0] > frame.min[0] + 0.5,
    );
    const spaces = enclosed
      .flatMap((piece) => piecesOf(widerThan(piece, 1.2 * NARROWEST_LOOP * infill)))
      .map((area) => ({ area, outline: SegmentGrid.ofRings(area), box: rectangleAround(area) }));
    return { blocked, spaces, strokes: strokes.filter(({ feature }) => feature !== Feature.solid) };
  }

  /** Whether a gap in the walls lets a space reach the outer side of an outer wall, as in a bore. */
  private isLeaky(space: Space, walls: Stroke[]): boolean {
    let isLeaky = this.leaks.get(space);
    if (isLeaky !== undefined) return isLeaky;
    const { wall } = this.sizes;
    const inner = new SegmentGrid(
      walls.filter(({ feature }) => feature === Feature.innerWall).map(({ points }) => points),
    );
    const isInside = (point: Vec2) => space.outline.contains(point);
    const open = walls.filter(
      ({ feature, points }) => feature === Feature.outerWall && gap(points[0], points[points.length - 1]) > wall,
    );
    isLeaky = open.some(({ points }) =>
      spreadOf([...points.keys()].slice(1), 8).some((i) => {
        const [from, to] = [points[i - 1], points[i]];
        const aside = (side: number, distance: number) =>
          shifted(between(from, to, 0.5), [from[1] - to[1], to[0] - from[0]], (side * distance) / gap(from, to));
        const beyond = this.standOff + wall / 4;
        return [-1, 1].some(
          (side) =>
            isInside(aside(side, beyond)) &&
            (isInside(aside(-side, beyond)) || inner.nearest(aside(-side, wall), wall / 2)),
        );
      }),
    );
    this.leaks.set(space, isLeaky);
    return isLeaky;
  }
}
