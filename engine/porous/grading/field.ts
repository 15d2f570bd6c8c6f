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

/** Blends values at places that all differ: the nearest one and its neighbours, by inverse squared distance. */
export function interpolantOver(places: Vec2[]): (values: ArrayLike<number>, point: Vec2) => number {
  const delaunay = Delaunay.from(places);
  const neighbours = places.map((_, i) => [i, ...delaunay.neighbors(i)].filter((other) => other >= 0));
  let last = 0;
  return (values, [x, y]) => {
    last = Math.max(0, delaunay.find(x, y, last));
    let [total, weights] = [0, 0];
    for (const i of neighbours[last]) {
      const weight = 1 / ((places[i][0] - x) ** 2 + (places[i][1] - y) ** 2 + 1e-12);
      total += weight * values[i];
      weights += weight;
    }
    return total / weights;
  };
}
