import { perimeter, type Ring, signedArea, sizeOf } from "../geometry/plane.js";
import { intersect, offset } from "../geometry/polygons.js";
import { SlicePlanes } from "./slices.js";
import { type CutRules, rests, type SubVolume } from "./sub-volume.js";

/** A taller piece is judged in thicker layers, for speed. No tuning of these constants is on record. */
const MOST_LAYERS = 100;
/** In squares of a layer height. A smaller foot beside the main one may stand on a scrap that gets no bead. */
const SMALLEST_FOOT = 8;
/** In the same unit. A larger island that hangs counts by its overhang. */
const LARGEST_LUMP = 40;

/** What is sound as a solid, but too slender for beads. */
export interface Slenderness {
  /** The area of one side of its fins. */
  fins: number;
  /** How many lumps hang on a neck or a foot too small for beads. */
  lumps: number;
}

/** Judges a piece by the outlines of its layers. */
export function slendernessOf({ mesh, direction, planes }: SubVolume, rules: CutRules): Slenderness {
  const { layerHeight, thinnest } = rules;
  const slices = new SlicePlanes(mesh, direction, layerHeight, MOST_LAYERS);
  const { step } = slices;
  const found: Slenderness = { fins: 0, lumps: 0 };
  let below: Ring[] | undefined;
  for (const [layer, rings] of slices.slice(mesh).entries()) {
    const outlines = rings.map((ring) => ({ ring, area: signedArea(ring) })).filter(({ area }) => area > 0);
    for (const { ring, area } of outlines) {
      const length = perimeter([ring]) / 2;
      if (area < thinnest * length) found.fins += length * step;
    }
    const laid = outlines.filter(({ area }) => area >= layerHeight ** 2);
    const hangs = (ring: Ring) => !ring.some((point) => rests([slices.inWorld(point, layer)], planes, rules));
    const small = laid.filter(({ ring, area }) => area < LARGEST_LUMP * layerHeight ** 2 && hangs(ring));
    if (below && small.length > 0) {
      const held = offset(below, step);
      found.lumps += small.filter(({ ring, area }) => sizeOf(intersect(held, [ring])) < area / 2).length;
    }
    if (!below && laid.length > 1)
      found.lumps += laid.filter(({ area }) => area < SMALLEST_FOOT * layerHeight ** 2).length;
    below = laid.map(({ ring }) => ring);
  }
  return found;
}
