import type { InfillParams } from "../../../schemas/porous.js";
import { clamp, groupBy, spreadOf, sum } from "../../core/lists.js";
import type { Context } from "../../core/planner.js";
import { randomStream } from "../../core/random.js";
import {
  type Area,
  closed,
  cornersOf,
  overlap,
  perimeter,
  type Ring,
  rectangleAround,
  sizeOf,
  type Vec2,
} from "../../geometry/plane.js";
import { offset, widerThan } from "../../geometry/polygons.js";
import { SegmentGrid } from "../../geometry/segment-grid.js";
import { fitDensity } from "../cells/fit.js";
import { GradedCells } from "../cells/graded.js";
import type { DensityField } from "../grading/field.js";
import { LoopJoiner } from "../path/bridges.js";
import { checkPath } from "../path/check.js";
import { type Trimmer, tieHoles, trimmerTo } from "../path/trim.js";
import type { InfillPart } from "./parts.js";
import type { Pocket, Space } from "./pockets.js";
import { ribbed } from "./roofs.js";

/** The search for the density looks at this many kinds of layer. Not tuned. */
const SAMPLED = 12;
/** In mm. Clipping and rounding may put a point this far outside its space. Not tuned. */
const SLACK = 0.02;

export interface Refilling {
  params: InfillParams;
  /** Of the new beads. */
  width: number;
  roofOver(pocket: Pocket): Vec2[];
}

export interface NewPath {
  pocket: Pocket;
  path: Ring;
  /** The space's outline, with a little room for rounding. */
  fence: SegmentGrid;
  bridges: Vec2[];
}

/** Pockets with the same space and no roof get the same loops. */
interface PocketStack {
  space: Space;
  roof: Vec2[];
  pockets: Pocket[];
  flow: number;
  trim: Trimmer;
}

/** Joins a stack's loops with other bridges each time, which keep away from `avoided`. */
type Joiner = (pocket: Pocket, avoided: Vec2[]) => NewPath | undefined;

/** Grades one set of cells over a part, and cuts it to each of its pockets. */
export class PartFiller {
  readonly graded: GradedCells;
  density = 0;
  private readonly stacks: PocketStack[];
  private readonly oneCell: Ring[];
  private readonly insets = new WeakMap<Ring, Area>();

  /** `target` is the filament to use. */
  constructor(
    private readonly part: InfillPart,
    field: DensityField,
    private readonly target: number,
    private readonly setup: Refilling,
  ) {
    const { params, width, roofOver } = setup;
    const roofed = part.pockets.map((pocket) => ({ pocket, roof: roofOver(pocket) }));
    this.stacks = groupBy(roofed, ({ pocket, roof }) => (roof.length > 0 ? pocket : pocket.space)).map((same) => {
      const pockets = same.map(({ pocket }) => pocket);
      const [{ space }] = pockets;
      const flow = sum(pockets.map(({ pass }) => pass.flow));
      return { space, roof: same[0].roof, pockets, flow, trim: trimmerTo(space.area, width) };
    });
    this.oneCell = [cornersOf(rectangleAround(part.shadow))];
    const [rims, inside] = [perimeter, sizeOf].map((of) =>
      sum(this.stacks.map(({ space, flow }) => flow * of(space.area))),
    );
    const fill = clamp(((target - rims) * width) / inside, 0.01, 1);
    // Triangles have corners on the outline that they are given, and must reach past every space.
    const inner = params.cells === "voronoi" ? widerThan(offset(part.shadow, -3 * width), 2 * width) : [];
    const { cells: kind, contrast, seed } = params;
    const grading = { kind, wall: 2 * width, contrast, fill, seed, reach: rectangleAround(part.shadow) };
    this.graded = new GradedCells(inner.length > 0 ? inner : part.shadow, field, grading);
  }

  /** The filament with no cells at all, and with the densest. */
  reach(): [number, number] {
    const densest = this.cellsAt(this.graded.highestDensity, 0);
    return [this.filamentFor(this.oneCell, this.stacks), this.filamentFor(densest, this.stacks)];
  }

  /** One path for each pocket. A pocket that no single path can fill is left out. */
  fill(context: Context): NewPath[] {
    const cells = this.fit(context);
    const random = randomStream(this.setup.params.seed);
    const paths: NewPath[] = [];
    const stackOf = new Map(this.stacks.flatMap((stack) => stack.pockets.map((pocket) => [pocket, stack])));
    let [below, joiners]: [Vec2[], Map<PocketStack, Joiner>] = [[], new Map()];
    for (const layer of groupBy(this.part.pockets, ({ pass }) => pass.z)) {
      context.progress(0.5 + (0.5 * paths.length) / this.part.pockets.length, "Joining the loops");
      const used = new Map<PocketStack, Joiner>();
      const laid = layer.flatMap((pocket) => {
        const stack = stackOf.get(pocket) as PocketStack;
        const joiner = joiners.get(stack) ?? this.joinerFor(stack, cells, random);
        used.set(stack, joiner);
        return joiner(pocket, below) ?? [];
      });
      paths.push(...laid);
      [below, joiners] = [laid.flatMap(({ bridges }) => bridges), used];
    }
    return paths;
  }

  private fit(context: Context): Ring[] {
    const { graded, stacks, target } = this;
    // Ribs are rare and costly, so layers with and without them are sampled apart.
    const strata = groupBy(stacks, ({ roof }) => roof.length > 0).map((all) => {
      const weighed = (list: PocketStack[]) => sum(list.map(({ space, flow }) => flow * sizeOf(space.area)));
      const some = spreadOf(all, SAMPLED);
      return { some, scale: weighed(all) / weighed(some) };
    });
    const estimate = (cells: Ring[]) => sum(strata.map(({ some, scale }) => scale * this.filamentFor(cells, some)));
    const isExact = strata.every(({ scale }) => scale === 1);
    const hollow = { cells: this.oneCell, amount: estimate(this.oneCell), density: 0 };
    const base = sum(stacks.map(({ space, flow }) => flow * perimeter(space.area)));
    let tries = 0;
    const search = (wanted: number, start: number) => {
      const found = fitDensity({ target: wanted, base, start, highest: graded.highestDensity }, (density, draw) => {
        context.progress(0.5 * (1 - 0.9 ** tries++), "Fitting the cells to the filament");
        const cells = this.cellsAt(density, draw);
        return { cells, amount: estimate(cells) };
      });
      return Math.abs(found.amount - wanted) < Math.abs(hollow.amount - wanted) ? found : hollow;
    };
    let best = search(target, graded.likelyDensity);
    const bias = isExact || best === hollow ? 1 : this.filamentFor(best.cells, stacks) / best.amount;
    if (Math.abs(bias - 1) > 0.02) best = search(target / bias, best.density);
    this.density = best.density;
    return best.cells;
  }

  private cellsAt(density: number, draw: number): Ring[] {
    return this.graded.cellsAt(density, draw, this.graded.grid.field.orientationAt !== undefined);
  }

  private filamentFor(cells: Ring[], stacks: PocketStack[]): number {
    return sum(stacks.map((stack) => stack.flow * perimeter(this.loopsOf(stack, cells))));
  }

  private loopsOf(stack: PocketStack, cells: Ring[], trim = stack.trim): Ring[] {
    const { width, params } = this.setup;
    const insetOf = (cell: Ring): Area => {
      const inset = this.insets.get(cell) ?? offset([cell], -width / 2);
      this.insets.set(cell, inset);
      return inset;
    };
    const near = cells.filter((cell) => overlap(stack.space.box, rectangleAround([cell])));
    return tieHoles(ribbed(near, stack.roof, params.maxSpan), (some) => trim(some.flatMap(insetOf))).rims;
  }

  /** The cells' own loops run along the walls. Where they do not join up, a loop along the outline does it for them. */
  private joinerFor(stack: PocketStack, cells: Ring[], random: () => number): Joiner {
    const { width } = this.setup;
    const { area } = stack.space;
    const fence = SegmentGrid.ofRings(offset(area, SLACK));
    const layouts = [
      () => this.loopsOf(stack, cells),
      () => [...area, ...this.loopsOf(stack, cells, trimmerTo(offset(area, -width), width))],
    ];
    const joiners: LoopJoiner[] = [];
    return (pocket, avoided) => {
      for (const [i, layout] of layouts.entries()) {
        joiners[i] ??= new LoopJoiner(layout(), width, fence);
        const { paths, bridges } = joiners[i].join(random, avoided);
        if (paths.length === 1 && !checkPath(closed(paths[0]), fence))
          return { pocket, path: paths[0], fence, bridges };
      }
      return undefined;
    };
  }
}
