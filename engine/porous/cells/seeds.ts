import { Delaunay } from "d3-delaunay";
import type { Vec2 } from "../../geometry/plane.js";
import type { DensityGrid } from "./density-grid.js";

/** The distance between seeds that gives a weight its density. */
export type Spacing = (weight: number) => number;

/** A Poisson disc's radius over the spacing that it is to give: random discs leave gaps. No tuning is on record. */
const DISC_SHARE = 0.8;
/** Of Lloyd's method. Each costs a pass over all pixels. No tuning is on record. */
const RELAXING_ROUNDS = 3;

/** The pixels from the densest to the sparsest. `jitter` blurs that, so that an even field does not fill row by row. */
export function pickingOrder({ pixels, weights }: DensityGrid, jitter: number, random: () => number): Uint32Array {
  const keys = Float64Array.from(pixels, (pixel) => {
    const rank = Math.floor(2 ** 20 * (1 - weights[pixel] * (1 - jitter * random())));
    return rank * 2 ** 26 + pixel;
  });
  return Uint32Array.from(keys.sort(), (key) => key % 2 ** 26);
}

/** Graded Poisson-disk seeds (Xia et al. 2024, section 2.2): each takes the densest free pixel, and clears a disc. */
export function poissonSeeds(grid: DensityGrid, order: Uint32Array, spacing: Spacing, fixed: Vec2[]): Vec2[] {
  const isTaken = new Uint8Array(grid.weights.length);
  const clear = (seed: Vec2, weight: number) =>
    grid.around(seed, DISC_SHARE * spacing(weight), (pixel) => {
      isTaken[pixel] = 1;
    });
  for (const seed of fixed) clear(seed, grid.weightNear(seed));
  const seeds: Vec2[] = [];
  for (const pixel of order) {
    if (isTaken[pixel]) continue;
    seeds.push(grid.placeOf(pixel));
    clear(grid.placeOf(pixel), grid.weights[pixel]);
  }
  return seeds;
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
