import { clamp, sum } from "../../../core/lists.js";
import { type Area, lineLength, perimeter, sizeOf, type Vec2 } from "../../../geometry/plane.js";
import { intersect, offset, piecesOf, widerThan, without } from "../../../geometry/polygons.js";
import { centreLines } from "./centre-lines.js";
import { bridgingZigzag, type Footing, landed } from "./footing.js";
import { link, type Strokes } from "./link.js";
import { solidZigzag, sparseZigzag } from "./zigzag.js";

// None of these was tuned on prints.
/** In line widths. Narrower than this, an area takes one bead and not two. */
const TWO_BEADS = 1.5;
/** In line widths. Narrower than this, it takes none. */
const ONE_BEAD = 0.45;
/** In squares of a line width: the least area that gets a bead, if it stands alone. */
export const SMALLEST_ISLAND = 0.25;
/** The same beside other beads, which can take its material. */
const SMALLEST_GAP = 0.8;
/** In line widths: what is too thin for a bead counts as a fin from this length on, and not as a sharp corner. */
const SHORTEST_FIN = 6;
/** In line widths: the least width that material is fed for. Less would break the bead. */
const LEAST_FEED = 0.6;
/** In line widths: the most. More would well up round the nozzle. */
const MOST_FEED = 1.5;

export interface FillPattern {
  lineWidth: number;
  shellLines: number;
  fillRatio: number;
}

export interface IslandFill {
  paths: Vec2[][];
  /** The width at which their beads hold the island's area. */
  width: number;
  /** What stands out from the island, but is too thin for a bead. */
  fins: Area[];
  /** The areas that the beads should hold, and that a sparse fill leaves empty. */
  held: number;
  empty: number;
}

/**
 * Fills a connected area from the inside out, so that an overhanging wall has a neighbour to hold on to. Only `core` may be
 * sparse. Given a footing, the zigzag runs whichever way bridges its gaps best.
 */
export function fillIsland(
  island: Area,
  core: Area,
  pattern: FillPattern,
  isAcross: boolean,
  start: Vec2,
  footing?: Footing,
): IslandFill {
  const { lineWidth: width, shellLines, fillRatio } = pattern;
  const groups: Strokes[] = [];
  let fins: Area[] = [];
  /** The middle of the outermost bead of an area, where it has room for two. The rest gets single beads. */
  const enter = (area: Area, isOutermost: boolean) => {
    const middle = offset(offset(area, (-TWO_BEADS * width) / 2), ((TWO_BEADS - 1) * width) / 2);
    const isAlone = isOutermost && middle.length === 0;
    const left = sizeOf(area) - sizeOf(middle) - (perimeter(middle) * width) / 2;
    if (!isAlone && left < (isOutermost ? SMALLEST_ISLAND : SMALLEST_GAP) * width ** 2) return { middle, lines: [] };
    const rest = middle.length === 0 ? area : without(area, offset(middle, 0.51 * width));
    const wide = isAlone ? [] : widerThan(rest, ONE_BEAD * width);
    // What lies beyond a thin neck may be an island in the next layer, whose bead would then have nothing under it.
    const isApart = (piece: Area) => isOutermost && intersect(offset(piece, 0.6 * width), middle).length === 0;
    const needsBead = (piece: Area) =>
      sizeOf(piece) > SMALLEST_GAP * width ** 2 || (sizeOf(piece) > SMALLEST_ISLAND * width ** 2 && isApart(piece));
    const narrow = isAlone ? [area] : piecesOf(wide).filter(needsBead);
    if (isOutermost && !isAlone)
      fins = piecesOf(without(rest, offset(wide, width / 20))).filter(
        (piece) => sizeOf(piece) > width ** 2 / 4 && perimeter(piece) > 2 * SHORTEST_FIN * width,
      );
    const lines = narrow.flatMap((piece) => centreLines(piece, width));
    return { middle, lines: footing ? lines.map((line) => landed(line, width, footing)) : lines };
  };

  let inside = island;
  for (let wall = 0; wall < shellLines && inside.length > 0; wall++) {
    const { middle, lines } = enter(inside, wall === 0);
    groups.unshift({ lines: [], loops: middle }, { lines, loops: [] });
    inside = offset(middle, -width / 2);
  }

  const spacing = width / fillRatio;
  // A skin reaches one spacing into the sparse fill, so that its lines end on something.
  const sparse =
    core.length === 0
      ? []
      : widerThan(without(inside, offset(without(inside, core), Math.min(spacing, 10 * width))), 2 * width);
  const solid = sparse.length === 0 ? inside : without(inside, sparse);
  const { middle, lines } = enter(solid, shellLines === 0 && sparse.length === 0);
  const fill = piecesOf(middle).flatMap((piece) =>
    footing ? bridgingZigzag(piece, width, isAcross, footing) : solidZigzag(piece, width, isAcross, true),
  );
  const open =
    fillRatio > 0 && sparse.length > 0
      ? sparseZigzag(offset(intersect(sparse, inside), -width / 2), spacing, isAcross)
      : [];
  groups.unshift({ lines: [...open, ...fill, ...lines], loops: [] });

  const paths = link(groups, island, width, start, footing?.isHeld);
  const empty = sizeOf(sparse) - sum(open.map(lineLength)) * width;
  const held = sizeOf(island) - empty - sum(fins.map(sizeOf));
  const fed = clamp(held / sum(paths.map(lineLength)), LEAST_FEED * width, MOST_FEED * width);
  return { paths, fins, width: fed, held, empty };
}
