import type { Context } from "../../core/planner.js";
import { type Area, holds, rectangleAround, simplifyArea, sizeOf, type Vec2 } from "../../geometry/plane.js";
import { offset, piecesOf, unite } from "../../geometry/polygons.js";
import { SegmentGrid } from "../../geometry/segment-grid.js";
import type { SlicedSource } from "./bead-sizes.js";
import { type LayerSection, layerSection, type Pocket, pocketsOf, sectionKey, standOffOf } from "./pockets.js";

/** In mm. The shadow only grades the cells, so it may be rough. Not tuned. */
const TOLERANCE = 0.03;

/** Pockets that share one set of cells, so that their walls stand on each other. */
export interface InfillPart {
  /** All its refilled layers, seen from above. */
  shadow: Area;
  /** From the bottom up. */
  pockets: Pocket[];
}

/** The parts, the smallest first. */
export function findParts(source: SlicedSource, context: Context): InfillPart[] {
  const { program, passes, sizes } = source;
  const pockets: Pocket[] = [];
  // Layers with the same beads share the work, and their spaces.
  const sections = new Map<string, LayerSection>();
  const seen = new Set<Area>();
  const shadows = new Map<string, Area>();
  for (const [i, pass] of passes.entries()) {
    if (pass.infill.length === 0) continue;
    context.progress(i / passes.length, "Finding the infill");
    const key = sectionKey(program, pass);
    const section = sections.get(key) ?? layerSection(source, pass);
    sections.set(key, section);
    const found = pocketsOf(source, pass, section.spaces);
    pockets.push(...found);
    const fresh = [section.blocked, ...found.map(({ space }) => space.area)].filter((each) => !seen.has(each));
    if (fresh.length === 0) continue;
    for (const each of fresh) seen.add(each);
    // The spaces are widened so that no hairline is left between them and the beads.
    const rings = [section.blocked, ...found.map(({ space }) => offset(space.area, sizes.wall / 2))].flat();
    const shadow = unite([...(shadows.get(pass.tool) ?? []), ...rings]);
    const rough = simplifyArea(shadow, TOLERANCE).filter((ring) => Math.abs(sizeOf([ring])) > 4 * sizes.wall ** 2);
    shadows.set(pass.tool, rough);
  }
  pockets.sort((a, b) => a.pass.z - b.pass.z);
  const parts = [...shadows].flatMap(([tool, all]) =>
    piecesOf(offset(unite(all), sizes.wall / 2 - standOffOf(sizes))).map((shadow) => {
      const [box, outline] = [rectangleAround(shadow), SegmentGrid.ofRings(shadow)];
      const isInside = (point: Vec2) => holds(box, point) && outline.contains(point);
      const isOwn = ({ pass, space }: Pocket) => pass.tool === tool && isInside(space.area[0][0]);
      return { shadow, pockets: pockets.filter(isOwn) };
    }),
  );
  return parts.filter((part) => part.pockets.length > 0).sort((a, b) => sizeOf(a.shadow) - sizeOf(b.shadow));
}
