import { Delaunay } from "d3-delaunay";
import type { DesignParams } from "../../../schemas/porous.js";
import type { Vec2 } from "../../geometry/plane.js";
import type { DensityGrid } from "./density-grid.js";

export type CellKind = DesignParams["cells"];

/** The distance between seeds that gives a weight its density. */
export type Spacing = (weight: number) => number;

/** A Poisson disc's radius over the spacing that it is to give: random discs leave gaps. No tuning is on record. */
const DISC_SHARE = 0.8;
/** A seed in a row keeps this share of a lattice step free round it. No tuning is on record. */
const EXCLUSION_SHARE = 0.62;
/** How much longer a cell is along a stress that has no rival. No tuning is on record. */
const STRETCH = 0.4;
/** Candidates wait in this many queues, by weight. No tuning is on record. */
const QUEUE_COUNT = 32;
/** Of Lloyd's method. Each costs a pass over all pixels. No tuning is on record. */
const RELAXING_ROUNDS = 3;

/** To either side of a seed, in lattice steps. A candidate counts for `worth` times its weight. */
const NEIGHBOURS = {
  voronoi: [
    { u: 1, v: 0, worth: 1 },
    { u: 0, v: 1, worth: 1 },
  ],
  triangles: [
    { u: 1, v: 0, worth: 1 },
    { u: 0.5, v: 1, worth: 0.5 },
    { u: -0.5, v: 1, worth: 0.5 },
  ],
};

/** The pixels from the densest to the sparsest. `jitter` blurs that, so that an even field does not fill row by row. */
export function pickingOrder({ pixels, weights }: DensityGrid, jitter: number, random: () => number): Uint32Array {
  const keys = Float64Array.from(pixels, (pixel) => {
    const rank = Math.floor(2 ** 20 * (1 - weights[pixel] * (1 - jitter * random())));
    return rank * 2 ** 26 + pixel;
  });
  return Uint32Array.from(keys.sort(), (key) => key % 2 ** 26);
}

/**
 * Graded Poisson-disk seeds (Xia et al. 2024, section 2.2): each takes the densest free pixel, and clears a disc.
 * With `inRows`, they follow the principal stresses instead: each proposes its neighbours in that kind's lattice, and the
 * densest candidate on a free pixel goes first, so that the rows are whole where they carry most.
 */
export function throwSeeds(grid: DensityGrid, order: Uint32Array, spacing: Spacing, fixed: Vec2[], inRows?: CellKind) {
  const isTaken = new Uint8Array(grid.weights.length);
  const queues: Vec2[][] = inRows ? Array.from({ length: QUEUE_COUNT }, () => []) : [];
  const take = (pixel: number) => {
    isTaken[pixel] = 1;
  };
  const plantInRow = (seed: Vec2, weight: number, kind: CellKind): void => {
    const [x, y] = grid.field.orientationAt?.(seed) ?? [0, 0];
    const [cos, sin] = [Math.cos(Math.atan2(y, x) / 2), Math.sin(Math.atan2(y, x) / 2)];
    const [along, across] = latticeSteps(kind, Math.hypot(x, y)).map((step) => step * spacing(weight));
    grid.around(seed, Math.hypot(along, across), (pixel, dx, dy) => {
      const [u, v] = [(cos * dx + sin * dy) / along, (cos * dy - sin * dx) / across];
      const reach = kind === "triangles" ? Math.hypot(u, 0.866 * v) : Math.max(Math.abs(u), Math.abs(v));
      if (reach < EXCLUSION_SHARE) take(pixel);
    });
    for (const { u, v, worth } of NEIGHBOURS[kind]) {
      for (const side of [1, -1]) {
        const [ahead, aside] = [side * u, side * v];
        const place: Vec2 = [
          seed[0] + cos * ahead * along - sin * aside * across,
          seed[1] + sin * ahead * along + cos * aside * across,
        ];
        const pixel = grid.pixelAt(place);
        if (pixel >= 0) queues[Math.round((1 - grid.weights[pixel] * worth) * (QUEUE_COUNT - 1))].push(place);
      }
    }
  };
  const plant = (seed: Vec2, weight: number) =>
    inRows ? plantInRow(seed, weight, inRows) : grid.around(seed, DISC_SHARE * spacing(weight), take);

  for (const seed of fixed) plant(seed, grid.weightNear(seed));
  const seeds: Vec2[] = [];
  for (let next = 0; next < order.length; ) {
    const candidate = queues.find((queue) => queue.length > 0)?.shift();
    const pixel = candidate ? grid.pixelAt(candidate) : order[next++];
    if (isTaken[pixel]) continue;
    seeds.push(candidate ?? grid.placeOf(pixel));
    plant(seeds[seeds.length - 1], grid.weights[pixel]);
  }
  return seeds;
}

/** In spacings, along and across the major stress, for about one seed to the square of the spacing. */
function latticeSteps(kind: CellKind, anisotropy: number): Vec2 {
  const stretch = 1 + STRETCH * anisotropy;
  if (kind === "voronoi") return [(1 + stretch) / 2, (1 + 1 / stretch) / 2];
  return [Math.sqrt(stretch), 0.866 / Math.sqrt(stretch)];
}

/**
 * Moves each seed to the weighted middle of its cell (Lloyd 1982), which rids the cells of short walls and slivers.
 * Weighing by the inverse fourth power of the spacing keeps the grading (Du, Faber and Gunzburger 1999).
 */
export function lloydRelax(grid: DensityGrid, given: Vec2[], spacing: Spacing, fixed: Vec2[]): Vec2[] {
  const { pixels, weights } = grid;
  const masses = Float64Array.from(pixels, (pixel) => spacing(weights[pixel]) ** -4);
  let seeds = given;
  for (let round = 0; round < RELAXING_ROUNDS && seeds.length > 0; round++) {
    const all = [...seeds, ...fixed];
    const delaunay = Delaunay.from(all);
    const sums = new Float64Array(3 * all.length);
    let owner = 0;
    for (let i = 0; i < pixels.length; i++) {
      const [x, y] = grid.placeOf(pixels[i]);
      owner = delaunay.find(x, y, owner);
      sums[3 * owner] += masses[i] * x;
      sums[3 * owner + 1] += masses[i] * y;
      sums[3 * owner + 2] += masses[i];
    }
    seeds = seeds.map((seed, i) => {
      const middle: Vec2 = [sums[3 * i] / sums[3 * i + 2], sums[3 * i + 1] / sums[3 * i + 2]];
      return grid.pixelAt(middle) < 0 ? seed : middle;
    });
  }
  return seeds;
}
