import { Delaunay } from "d3-delaunay";
import type { Vec2 } from "../../geometry/plane.js";
import type { Ground } from "./ground.js";

/** The distance between seeds that gives a weight its density. */
export type Spacing = (weight: number) => number;

/** Discs thrown at random leave gaps, so they must be this much smaller than the spacing that they are to give. */
const DISC = 0.8;
const RELAXING_ROUNDS = 3;

/** The plots from the densest to the sparsest. `jitter` blurs that, so that an even field does not fill row by row. */
export function pickingOrder({ plots, weights }: Ground, jitter: number, random: () => number): Uint32Array {
  const keys = Float64Array.from(plots, (plot) => {
    const rank = Math.floor(2 ** 20 * (1 - weights[plot] * (1 - jitter * random())));
    return rank * 2 ** 26 + plot;
  });
  return Uint32Array.from(keys.sort(), (key) => key % 2 ** 26);
}

/** Graded Poisson-disk seeds (Xia et al. 2024, section 2.2): each takes the densest free plot, and clears a disc. */
export function poissonSeeds(ground: Ground, order: Uint32Array, spacing: Spacing, fixed: Vec2[]): Vec2[] {
  const isTaken = new Uint8Array(ground.weights.length);
  const clear = (seed: Vec2, weight: number) =>
    ground.around(seed, DISC * spacing(weight), (plot) => {
      isTaken[plot] = 1;
    });
  for (const seed of fixed) clear(seed, ground.weightNear(seed));
  const seeds: Vec2[] = [];
  for (const plot of order) {
    if (isTaken[plot]) continue;
    seeds.push(ground.placeOf(plot));
    clear(ground.placeOf(plot), ground.weights[plot]);
  }
  return seeds;
}

/**
 * Moves each seed to the weighted middle of its cell (Lloyd 1982), which rids the cells of short walls and slivers.
 * Weighing by the inverse fourth power of the spacing keeps the grading (Du, Faber and Gunzburger 1999).
 */
export function relax(ground: Ground, given: Vec2[], spacing: Spacing, fixed: Vec2[]): Vec2[] {
  const { plots, weights } = ground;
  const masses = Float64Array.from(plots, (plot) => spacing(weights[plot]) ** -4);
  let seeds = given;
  for (let round = 0; round < RELAXING_ROUNDS && seeds.length > 0; round++) {
    const all = [...seeds, ...fixed];
    const delaunay = Delaunay.from(all);
    const sums = new Float64Array(3 * all.length);
    let owner = 0;
    for (let i = 0; i < plots.length; i++) {
      const [x, y] = ground.placeOf(plots[i]);
      owner = delaunay.find(x, y, owner);
      sums[3 * owner] += masses[i] * x;
      sums[3 * owner + 1] += masses[i] * y;
      sums[3 * owner + 2] += masses[i];
    }
    seeds = seeds.map((seed, i) => {
      const middle: Vec2 = [sums[3 * i] / sums[3 * i + 2], sums[3 * i + 1] / sums[3 * i + 2]];
      return ground.plotAt(middle) < 0 ? seed : middle;
    });
  }
  return seeds;
}
