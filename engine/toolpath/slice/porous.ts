import type { SlicedDesign } from "../../../schemas/toolpath-plans.js";
import { range, sum } from "../../core/lists.js";
import { type Bead, posesOf } from "../../fabrication/toolpath/columns.js";
import { signedArea } from "../../geometry/plane.js";
import { rounded, UP } from "../../geometry/vector.js";

export const layersOf = (design: SlicedDesign, layerHeight: number): number =>
  Math.max(1, Math.round((design.layerCount * design.layerHeight) / layerHeight));

/** Of the walls as designed, if the design has them. */
export function designedVolume({ islands, layerCount, layerHeight }: SlicedDesign): number | undefined {
  const regions = islands.flatMap(({ region }) => region ?? []);
  if (regions.length < islands.length) return undefined;
  const areas = regions.map(
    ({ outer, holes }) => Math.abs(signedArea(outer)) - sum(holes.map((hole) => Math.abs(signedArea(hole)))),
  );
  return sum(areas) * layerCount * layerHeight;
}

/** A porous design's own paths, to its own height. */
export function porousBeads(design: SlicedDesign, layerHeight: number): Bead[] {
  return range(layersOf(design, layerHeight)).flatMap((layer) =>
    design.islands.map(({ paths }): Bead => {
      const path = paths[layer % paths.length];
      return {
        layer,
        ...posesOf(
          path.map(([x, y]) => rounded([x, y, (layer + 1) * layerHeight], 1e4)),
          path.map(() => UP),
        ),
        heights: new Float32Array(path.length).fill(layerHeight),
        width: design.lineWidth,
      };
    }),
  );
}
