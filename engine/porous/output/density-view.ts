import { clamp, largest, range, smallest } from "../../core/lists.js";
import type { Colour } from "../../geometry/drawing.js";
import { cornersOf, shifted, type Vec2 } from "../../geometry/plane.js";
import type { Vec3 } from "../../geometry/vector.js";
import { meshOfConvexPolygons } from "../../geometry/weld.js";
import type { Item } from "../../report/model.js";
import type { GradedCells } from "../cells/graded.js";
import { atHeight } from "./drawing.js";

const SHADES: Colour[] = ["#e6eef8", "#b9d1ee", "#86b1e3", "#528dd3", "#2a67b5", "#153f7c"];

/** The density that the cells were graded to, in bands. Neighbouring pixels of one band make one rectangle. */
export function densityItems(fields: { graded: GradedCells; density: number }[], origin: Vec2): Item[] {
  const shares = fields.map(({ graded, density }) =>
    graded.grid.weights.map((weight) => graded.shareAt(weight, density)),
  );
  const low = smallest(fields.map(({ graded }, i) => smallest(graded.grid.pixels.map((pixel) => shares[i][pixel]))));
  const step = (largest(shares.map(largest)) - low) / SHADES.length;
  const bands = SHADES.map((): Vec3[][] => []);
  for (const [i, { graded }] of fields.entries()) {
    const { pixels, columns, pitch } = graded.grid;
    const bandOf = (pixel: number) => clamp(Math.floor((shares[i][pixel] - low) / step) || 0, 0, SHADES.length - 1);
    for (let [first, last] = [0, 0]; last < pixels.length; last++) {
      const next = pixels[last + 1];
      if (next === pixels[last] + 1 && next % columns > 0 && bandOf(next) === bandOf(pixels[first])) continue;
      const [min, max] = [first, last].map((at, end) =>
        shifted(shifted(graded.grid.placeOf(pixels[at]), origin), [pitch, pitch], end - 0.5),
      );
      bands[bandOf(pixels[first])].push(atHeight(cornersOf({ min, max }), 0));
      first = last + 1;
    }
  }
  const percent = (band: number) => Math.round(100 * (low + band * step));
  return range(SHADES.length).map((band) => ({
    kind: "meshes",
    label: step > 0 ? `${percent(band)} to ${percent(band + 1)}%` : `${percent(0)}%`,
    colour: SHADES[band],
    meshes: bands[band].length > 0 ? [meshOfConvexPolygons(bands[band])] : [],
  }));
}
