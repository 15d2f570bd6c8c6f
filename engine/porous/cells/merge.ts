import { minBy } from "../../core/lists.js";
import { overlap, type Ring, rectangleAround } from "../../geometry/plane.js";
import { unite } from "../../geometry/polygons.js";

/** With more cells than this, one more or less is a small enough step. Not tuned. */
const MOST_CELLS = 80;

/** Takes out walls, one at a time, for as long as that brings `miss` down. It reaches fills between those of whole tilings. */
export function mergeCells(given: Ring[], miss: (cells: Ring[]) => number): Ring[] {
  if (given.length > MOST_CELLS) return given;
  const boxes = given.map((cell) => rectangleAround([cell], 1e-3));
  const options = given.flatMap((cell, i) =>
    given.slice(0, i).flatMap((other, j) => {
      const merged = overlap(boxes[i], boxes[j]) ? unite([cell, other]) : [];
      return merged.length === 1 ? [[...given.filter((_, k) => k !== i && k !== j), merged[0]]] : [];
    }),
  );
  const best = minBy([given, ...options], miss);
  return best === given ? given : mergeCells(best, miss);
}
