import type { DesignParams } from "../../../schemas/porous.js";
import { noPlan } from "../../core/errors.js";
import { clamp, minBy, range, sum } from "../../core/lists.js";
import { type Context, stage } from "../../core/planner.js";
import {
  type Area,
  cornersOf,
  overlap,
  perimeter,
  type Ring,
  rectangleAround,
  sizeOf,
  type Vec2,
} from "../../geometry/plane.js";
import { offset, unite, widerThan } from "../../geometry/polygons.js";
import { fitDensity } from "../cells/fit.js";
import { DENSEST, GradedCells } from "../cells/graded.js";
import { UNIFORM } from "../grading/field.js";
import { givenField } from "../grading/given.js";
import type { Loading } from "../grading/loading.js";
import { MeshedArea } from "../grading/meshed-area.js";
import { stiffestField } from "../grading/simp.js";
import type { Walls } from "./walls.js";

/** The share by which the fill ratio may miss. Bridges and rounding take up the rest of the promised 3%. */
const FILL_TOLERANCE = 0.029;

/** With few cells, chance counts for much, so layouts of about this many cells in all are measured. Not tuned. */
const CELLS_TO_TRY = 500;
/** Of those layouts, each of which costs a solve. Not tuned. */
const MOST_VARIANTS = 4;
/** With more cells than this, one more or less is a small enough step, and none are merged. Not tuned. */
const MOST_MERGED = 80;

export interface DomainIsland {
  domain: Area;
  loading?: Loading;
  wallsAround(cells: Ring[]): Walls;
}

export interface DesignTask {
  islands: DomainIsland[];
  params: DesignParams;
  /** Adding this to the islands' coordinates gives the user's. */
  origin: Vec2;
}

/** The cells of each island, and the loops round them. */
export interface Structure {
  parts: Walls[];
  /** The fill ratio. */
  amount: number;
}

export interface GradedStructure extends Structure {
  density: number;
  graded: GradedCells[];
  isAligned: boolean;
  /** For each load case; none without loads. */
  compliance: number[];
}

export function structureOf({ islands, params }: DesignTask, cellsOf: (domain: Area, i: number) => Ring[]): Structure {
  const parts = islands.map(({ domain, wallsAround }, i) => wallsAround(cellsOf(domain, i)));
  const laid = params.lineWidth * sum(parts.map(({ loops }) => perimeter(loops)));
  return { parts, amount: laid / sum(islands.map(({ domain }) => sizeOf(domain))) };
}

/** The shell alone: one cell that holds all of an island. */
export function hollow(task: DesignTask): Structure {
  return structureOf(task, (domain) => [cornersOf(rectangleAround(domain, 10 * task.params.lineWidth))]);
}

export function complianceOf({ islands, params }: DesignTask, { parts }: Structure): number[] {
  const wall = Math.min(params.wallLines, params.shellLines) * params.lineWidth;
  const meshing = { size: 2 * wall, tolerance: wall / 25, isSolid: false };
  const each = islands.map(({ loading }, i) => loading && new MeshedArea(parts[i].region(), loading, meshing).solve());
  return params.loadCases.map((_, k) => sum(each.map((solutions) => solutions?.[k].compliance ?? 0)));
}

/** Grades cells over the islands until they meet the fill ratio. */
export function designStructure(task: DesignTask, context: Context): GradedStructure {
  const { islands, params, origin } = task;
  const { lineWidth, fillRatio, contrast, penalty, cells } = params;
  const [wall, shell] = [params.wallLines * lineWidth, params.shellLines * lineWidth];
  const empty = hollow(task);
  const fill = clamp((fillRatio - empty.amount) / Math.max(1e-6, 1 - empty.amount), 0.01, DENSEST);
  const box = rectangleAround(islands.flatMap(({ domain }) => domain));
  const given = params.density && givenField(params.density, box, [-origin[0], -origin[1]]);
  // Triangles have corners on the middle of the shell's last wall. A Voronoi seed that far out would make a sliver.
  const margin = cells === "voronoi" ? shell : Math.max(0, shell - wall / 2);
  const graded = islands.map(({ domain, loading }, i) => {
    const part = stage(context, (0.4 * i) / islands.length, (0.4 * (i + 1)) / islands.length);
    const simp = { fill, cells, contrast, penalty, wall, shell };
    const field = given ?? (loading ? stiffestField(domain, loading, simp, part) : UNIFORM);
    const inner = widerThan(offset(domain, -margin), wall);
    const grading = { kind: cells, wall, contrast, fill, seed: params.seed, reach: rectangleAround(domain, wall) };
    return new GradedCells(inner.length > 0 ? inner : domain, field, grading);
  });

  let tries = 0;
  const [{ likelyDensity, highestDensity }] = graded;
  const fit = (isAligned: boolean, variant: number, start = likelyDensity) => {
    const search = { target: fillRatio, base: empty.amount, start, highest: highestDensity };
    const found = fitDensity(search, (density, draw) => {
      context.progress(0.8 - 0.4 * 0.9 ** tries++, "Fitting the cells to the fill ratio");
      return structureOf(task, (_, i) => graded[i].cellsAt(density, draw, isAligned, variant));
    });
    const nearest = minBy([found, { ...empty, density: 0 }], ({ amount }) => Math.abs(amount - fillRatio));
    return { ...nearest, graded, isAligned };
  };
  const meets = ({ amount }: Structure) => Math.abs(amount / fillRatio - 1) <= FILL_TOLERANCE;

  const aligns = params.align && graded.some(({ grid }) => grid.field.orientationAt);
  const first = fit(aligns, 0);
  const cellCount = sum(first.parts.map(({ rims }) => rims.length));
  const variants = islands.some(({ loading }) => loading)
    ? clamp(Math.round(CELLS_TO_TRY / cellCount), 1, MOST_VARIANTS)
    : 1;
  const layouts = [first, ...range(variants - 1).map((i) => fit(aligns, i + 1, first.density || undefined))];
  if (aligns && !layouts.some(meets)) layouts.push(fit(false, 0));
  if (!layouts.some(meets)) {
    const at = (density: number) => structureOf(task, (_, i) => graded[i].cellsAt(density, 0, aligns));
    const full = at(highestDensity);
    if (fillRatio > empty.amount && fillRatio < full.amount) {
      let density = first.density || likelyDensity;
      while (density < highestDensity && at(density).amount < fillRatio) density *= 1.2;
      layouts.unshift({ ...first, ...thinOut(task, at(density)), density });
    }
    if (!meets(layouts[0]))
      throw unreachable(fillRatio, empty.amount, Math.max(empty.amount, full.amount), layouts[0].amount);
  }
  context.progress(0.8, "Measuring the stiffness");
  const designs = layouts.filter(meets).map((layout) => ({ ...layout, compliance: complianceOf(task, layout) }));
  return minBy(designs, ({ compliance, amount }) => sum(compliance) * amount);
}

/** Takes walls out one at a time, while that helps. It reaches fills between those of whole tilings. */
function thinOut(task: DesignTask, { parts }: Structure): Structure {
  let cells = parts.map((part) => part.cells);
  const miss = (all: Ring[][]) => Math.abs(structureOf(task, (_, i) => all[i]).amount - task.params.fillRatio);
  for (let island = 0; island < cells.length; ) {
    const best = minBy([cells, ...mergersOf(cells[island]).map((own) => cells.with(island, own))], miss);
    if (best === cells) island++;
    cells = best;
  }
  return structureOf(task, (_, i) => cells[i]);
}

/** Each tiling that comes of making two neighbours one. */
function mergersOf(cells: Ring[]): Ring[][] {
  if (cells.length > MOST_MERGED) return [];
  const boxes = cells.map((cell) => rectangleAround([cell], 1e-3));
  return cells.flatMap((cell, i) =>
    cells.slice(0, i).flatMap((other, j) => {
      const merged = overlap(boxes[i], boxes[j]) ? unite([cell, other]) : [];
      return merged.length === 1 ? [[...cells.filter((_, k) => k !== i && k !== j), merged[0]]] : [];
    }),
  );
}

function unreachable(wanted: number, least: number, most: number, nearest: number) {
  const [low, high] = [Math.ceil(1000 * least) / 1000, Math.floor(1000 * most) / 1000];
  const range = `These walls reach from ${low}, the shell alone, to ${Math.max(low, high)}`;
  const remedy =
    wanted < least
      ? "Use fewer shellLines or a smaller lineWidth."
      : wanted > most
        ? "Ask for less: denser cells would have no room for their loops."
        : `Only a few cells fit, and each is a large step: the nearest is ${nearest.toFixed(3)}. Use that, or a smaller lineWidth.`;
  return noPlan(`A fillRatio of ${wanted} cannot be met within 3%. ${range}. ${remedy}`);
}
