import { LIMITS } from "../../../schemas/limits.js";
import { badInput } from "../../core/errors.js";
import { clamp, sum } from "../../core/lists.js";
import { randomStream } from "../../core/random.js";
import { formatNumber } from "../../core/words.js";
import { type Area, type Rectangle, type Ring, sizeOf, type Vec2 } from "../../geometry/plane.js";
import { GOLDEN_ANGLE } from "../../geometry/vector.js";
import type { DensityField } from "../grading/field.js";
import { DensityGrid } from "./density-grid.js";
import { type CellKind, lloydRelax, pickingOrder, type Spacing, throwSeeds } from "./seeds.js";
import { borderSeeds, triangleCells, voronoiCells } from "./tilings.js";

/** The walls' share of the densest cells. Their pores are a little over one wall across. No tuning is on record. */
export const DENSEST = 0.72;
/** Seeds are picked from pixels, which must be fine beside the cells. No tuning is on record. */
const PIXELS_PER_SPACING = 7;

export interface Grading {
  kind: CellKind;
  /** The thickness of a wall. */
  wall: number;
  contrast: number;
  /** About the share of the area that the walls are to take. */
  fill: number;
  seed: number;
  /** Voronoi cells reach this far, which may be well past the area that holds their seeds. */
  reach: Rectangle;
}

/** Cells over an area that follow a field, at any overall density. */
export class GradedCells {
  readonly grid: DensityGrid;
  /** The `density` at which the walls would take the wanted share of an area without borders. */
  readonly likelyDensity: number;
  /** The `density` past which nothing changes. */
  readonly highestDensity: number;
  private readonly orders: Uint32Array[] = [];

  constructor(
    area: Area,
    field: DensityField,
    private readonly grading: Grading,
  ) {
    const spacing = this.spacingFor(clamp(grading.fill, 0.01, DENSEST));
    const count = (sizeOf(area) * (grading.kind === "voronoi" ? 1 : 2)) / (0.866 * spacing ** 2);
    if (count > LIMITS.porousCells.value) {
      const [needed, limit] = [formatNumber(Math.ceil(count)), formatNumber(LIMITS.porousCells.value)];
      const cause = `This needs about ${needed} cells in a layer, and the limit is ${limit}`;
      throw badInput([], `${cause}. Use wider lines or less fill.`);
    }
    const pitch = Math.min(spacing / PIXELS_PER_SPACING, Math.sqrt(sizeOf(area)) / 30);
    this.grid = new DensityGrid(area, field, grading.contrast, pitch);
    const { pixels, weights } = this.grid;
    this.likelyDensity = (Math.max(0.01, grading.fill) * pixels.length) / sum(weights) || 1;
    this.highestDensity = DENSEST * grading.contrast;
  }

  /** The share of walls at a weight. `density` is that at a weight of 1, before the cells reach their smallest. */
  shareAt(weight: number, density: number): number {
    return Math.min(DENSEST, density * weight);
  }

  /** Each `draw` gives other cells, and later ones stray further from the field. So does each `variant`, without straying. */
  cellsAt(density: number, draw: number, isAligned: boolean, variant = 0): Ring[] {
    const { grid } = this;
    const { kind, reach, seed } = this.grading;
    const key = draw + 100 * variant;
    this.orders[key] ??= pickingOrder(grid, Math.min(1, 0.05 * 2 ** draw), randomStream(seed * 1009 + key));
    const spacing: Spacing = (weight) => this.spacingFor(this.shareAt(weight, density));
    const spacingAt = (point: Vec2) => spacing(grid.weightNear(point)) * (1 + 0.1 * Math.sin(GOLDEN_ANGLE * key));
    const borders = kind === "voronoi" ? [] : grid.area.map((ring) => borderSeeds(ring, spacingAt, 2 * grid.pitch));
    const fixed = borders.flatMap(({ walk, stations }) => stations.map((station) => walk.at(station)));
    const thrown = throwSeeds(grid, this.orders[key], spacing, fixed, isAligned ? kind : undefined);
    // Relaxing would turn rows of rectangles into hexagons, whose walls bend.
    const seeds = isAligned && kind === "voronoi" ? thrown : lloydRelax(grid, thrown, spacing, fixed);
    return kind === "voronoi" ? voronoiCells(reach, seeds) : triangleCells(borders, seeds);
  }

  /** Of regular hexagons or triangles whose walls take a share of the plane. */
  private spacingFor(share: number): number {
    const { kind, wall } = this.grading;
    return ((kind === "voronoi" ? 1 : Math.sqrt(3)) * wall) / (1 - Math.sqrt(1 - Math.max(share, 1e-4)));
  }
}
