import { Delaunay } from "d3-delaunay";
import type { Vec2 } from "../../geometry/plane.js";

/** Where cells should be dense, and which way they should lie. */
export interface DensityField {
  /** Only ratios count. Nothing is taken as less than the highest value over the contrast. */
  weightAt(point: Vec2): number;
  /** The major stress's direction at twice its angle, so that opposites agree. Its length, to 1, is the anisotropy. */
  orientationAt?(point: Vec2): Vec2;
}

export const UNIFORM: DensityField = { weightAt: () => 1 };

/** Interpolates scattered values: the nearest sample and its neighbours, by inverse squared distance. */
export class ScatteredInterpolant {
  private readonly delaunay: Delaunay<Vec2>;
  private readonly neighbours: number[][];
  private last = 0;

  /** The places must differ. */
  constructor(private readonly places: Vec2[]) {
    this.delaunay = Delaunay.from(places);
    this.neighbours = places.map((_, i) => [i, ...this.delaunay.neighbors(i)].filter((other) => other >= 0));
  }

  blend(values: ArrayLike<number>, [x, y]: Vec2): number {
    this.last = Math.max(0, this.delaunay.find(x, y, this.last));
    let [total, weights] = [0, 0];
    for (const i of this.neighbours[this.last]) {
      const weight = 1 / ((this.places[i][0] - x) ** 2 + (this.places[i][1] - y) ** 2 + 1e-12);
      total += weight * values[i];
      weights += weight;
    }
    return total / weights;
  }
}
