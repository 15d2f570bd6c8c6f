import type { Vec2 } from "../../geometry/plane.js";
import type { DensityGrid } from "./density-grid.js";
import type { Spacing } from "./seeds.js";

/** A seed keeps this share of a lattice step free round it. No tuning is on record. */
const EXCLUSION_SHARE = 0.62;
/** Candidates wait in this many queues, by weight. No tuning is on record. */
const QUEUE_COUNT = 32;

/** A lattice of about one seed to the square of the spacing, in steps along and across the major stress. */
export interface Lattice {
  along: number;
  across: number;
  /** How far the next row is moved along, as a share of a step. */
  stagger: number;
  /** A candidate that starts a new row counts for this share of its weight. */
  newRow: number;
}

/**
 * Seeds in rows that follow the principal stresses. Each seed proposes its lattice neighbours, and the densest
 * candidate on a free pixel is taken first, so that the rows are whole where they carry most.
 */
export function alignedSeeds(
  grid: DensityGrid,
  order: Uint32Array,
  spacing: Spacing,
  fixed: Vec2[],
  latticeFor: (anisotropy: number) => Lattice,
): Vec2[] {
  const isTaken = new Uint8Array(grid.weights.length);
  const candidates: Vec2[][] = Array.from({ length: QUEUE_COUNT }, () => []);
  const plant = (seed: Vec2, weight: number): void => {
    const [x, y] = grid.field.orientationAt?.(seed) ?? [0, 0];
    const [cos, sin] = [Math.cos(Math.atan2(y, x) / 2), Math.sin(Math.atan2(y, x) / 2)];
    const lattice = latticeFor(Math.hypot(x, y));
    const [along, across] = [lattice.along * spacing(weight), lattice.across * spacing(weight)];
    grid.around(seed, Math.hypot(along, across), (pixel, dx, dy) => {
      const [u, v] = [(cos * dx + sin * dy) / along, (cos * dy - sin * dx) / across];
      const reach = lattice.stagger ? Math.hypot(u, 0.866 * v) : Math.max(Math.abs(u), Math.abs(v));
      if (reach < EXCLUSION_SHARE) isTaken[pixel] = 1;
    });
    const { stagger } = lattice;
    const steps = [[1, 0], [stagger, 1], ...(stagger ? [[-stagger, 1]] : [])];
    for (const [u, v] of steps.flatMap(([u, v]) => [
      [u, v],
      [-u, -v],
    ])) {
      const candidate: Vec2 = [
        seed[0] + cos * u * along - sin * v * across,
        seed[1] + sin * u * along + cos * v * across,
      ];
      const pixel = grid.pixelAt(candidate);
      if (pixel >= 0)
        candidates[Math.round((1 - grid.weights[pixel] * (v ? lattice.newRow : 1)) * (candidates.length - 1))].push(
          candidate,
        );
    }
  };

  for (const seed of fixed) plant(seed, grid.weightNear(seed));
  const seeds: Vec2[] = [];
  for (let next = 0; next < order.length; ) {
    const candidate = candidates.find((list) => list.length > 0)?.shift();
    const pixel = candidate ? grid.pixelAt(candidate) : order[next++];
    if (isTaken[pixel]) continue;
    seeds.push(candidate ?? grid.placeOf(pixel));
    plant(seeds[seeds.length - 1], grid.weights[pixel]);
  }
  return seeds;
}
