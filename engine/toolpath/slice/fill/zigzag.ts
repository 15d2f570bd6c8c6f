import { groupBy, largest, minBy, range, smallest, sum } from "../../../core/lists.js";
import { type Area, gap, lineLength, perimeter, sizeOf, type Vec2 } from "../../../geometry/plane.js";
import { RingWalk } from "../../../geometry/ring-walk.js";
import { heightOf, slotsAlong, withSlots } from "./slots.js";

/** In mm: how far inside the outline the outermost rows are. */
const HAIR = 2e-3;
/** The share by which a zigzag's length may miss what fills its area, before another is tried. */
const NEAR_ENOUGH = 0.03;

/** Where a row meets the outline. */
interface Crossing {
  row: number;
  point: Vec2;
  walk: RingWalk;
  station: number;
  /** The other end of its line, and the crossings before and after it on its ring. */
  mate?: Crossing;
  beside: Crossing[];
}

/**
 * Lines a width apart, from edge to edge of a connected area. They run along its longest side or across that, in turn,
 * unless it is too narrow for one of those to fill it evenly and `mayTurn`.
 */
export function solidZigzag(area: Area, width: number, isAcross: boolean, mayTurn: boolean): Vec2[][] {
  const wanted = sizeOf(area) / width + perimeter(area) / 2 + width / 2;
  const error = (lines: Vec2[][]) => Math.abs(sum(lines.map(lineLength)) / wanted - 1);
  const along = longestSide(area);
  const across: Vec2 = [-along[1], along[0]];
  const normals = isAcross ? [along, across] : [across, along];
  const tried: Vec2[][][] = [];
  for (const normal of normals.slice(0, mayTurn ? 2 : 1)) {
    const heights = area[0].map((point) => heightOf(point, normal));
    const [low, high] = [smallest(heights) + HAIR, largest(heights) - HAIR];
    const nearest = Math.max(0, Math.round((high - low) / width));
    for (const gaps of [nearest, high - low > nearest * width ? nearest + 1 : Math.max(0, nearest - 1)]) {
      const rows = gaps === 0 ? [(low + high) / 2] : range(gaps + 1).map((i) => low + ((high - low) * i) / gaps);
      const { lines: plain, edges } = zigzag(area, normal, rows);
      const slots = edges.flatMap((edge) => slotsAlong(edge, normal, rows, width));
      const lines = withSlots(plain, slots);
      if (error(lines) < NEAR_ENOUGH || gaps > 12) return lines;
      tried.push(lines);
    }
  }
  return minBy(tried, error);
}

/** Lines on a fixed grid, so that those of every other layer stack. */
export function sparseZigzag(area: Area, spacing: number, isAcross: boolean): Vec2[][] {
  const normal: Vec2 = [Math.SQRT1_2, isAcross ? Math.SQRT1_2 : -Math.SQRT1_2];
  const heights = area.flat().map((point) => heightOf(point, normal) / spacing);
  const first = Math.ceil(smallest(heights));
  const rows = range(Math.ceil(largest(heights)) - first).map((i) => (first + i) * spacing);
  return zigzag(area, normal, rows).lines;
}

/** A direction that is the same from layer to layer: that of most of the outline, give or take a right angle. */
function longestSide([ring]: Area): Vec2 {
  const sides = ring.map((from, i) => {
    const to = ring[(i + 1) % ring.length];
    return { length: gap(from, to), angle: Math.atan2(to[1] - from[1], to[0] - from[0]) };
  });
  const cosine = sum(sides.map(({ length, angle }) => length * Math.cos(4 * angle)));
  const sine = sum(sides.map(({ length, angle }) => length * Math.sin(4 * angle)));
  const isRound = Math.hypot(cosine + 1e-3 * perimeter([ring]), sine) < 0.2 * perimeter([ring]);
  const angle = isRound ? 0 : minBy(sides, ({ length }) => -length).angle;
  const folded = angle - (Math.PI / 2) * Math.round(angle / (Math.PI / 2) - 0.01);
  return [Math.cos(folded), Math.sin(folded)];
}

/** The parts of some evenly spaced rows that lie in an area, joined along its outline; and the rest of that outline. */
function zigzag(area: Area, normal: Vec2, rows: number[]): { lines: Vec2[][]; edges: Vec2[][] } {
  const crossings = area.flatMap((ring) => crossingsOf(new RingWalk(ring), normal, rows));
  const place = ({ point }: Crossing) => point[0] * normal[1] - point[1] * normal[0];
  crossings.sort((a, b) => a.row - b.row || place(a) - place(b));
  for (const row of groupBy(crossings, (crossing) => crossing.row))
    for (const [i, crossing] of row.entries()) crossing.mate = row[i ^ 1];

  const used = new Set<Crossing | undefined>();
  const chainFrom = (start?: Crossing): Crossing[] => {
    const chain: Crossing[] = [];
    for (let at = start; at?.mate; ) {
      const end: Crossing = at.mate;
      chain.push(at, end);
      at = end.beside.find((other) => other.row === end.row + 1 && !used.has(other));
    }
    return chain;
  };
  const joins = new Map<Crossing, Crossing>();
  const lines: Vec2[][] = [];
  for (const start of crossings) {
    if (used.has(start) || !start.mate) continue;
    const chain = minBy([chainFrom(start), chainFrom(start.mate)], ({ length }) => -length);
    for (const crossing of chain) used.add(crossing);
    for (let i = 2; i < chain.length; i += 2) joins.set(chain[i - 1], chain[i]).set(chain[i], chain[i - 1]);
    const wayTo = (i: number) => (i > 0 && i % 2 === 0 ? wayRound(chain[i - 1], chain[i]) : []);
    lines.push(chain.flatMap(({ point }, i) => [...wayTo(i), point]));
  }
  const edges = crossings.flatMap((from) => {
    const to = from.beside[1];
    const corners = wayRound(from, to);
    const isLaid = joins.get(from) === to || (from.mate === to && corners.length === 0);
    return isLaid ? [] : [[from.point, ...corners, to.point]];
  });
  return { lines, edges };
}

function crossingsOf(walk: RingWalk, normal: Vec2, rows: number[]): Crossing[] {
  const { ring, stations } = walk;
  const spacing = rows.length > 1 ? rows[1] - rows[0] : Infinity;
  const crossings: Crossing[] = [];
  for (const [i, point] of ring.entries()) {
    const [from, to] = [heightOf(point, normal), heightOf(ring[(i + 1) % ring.length], normal)];
    const [low, high] = [Math.min(from, to), Math.max(from, to)];
    for (let row = Math.max(0, Math.floor((low - rows[0]) / spacing)); rows[row] <= high; row++) {
      if (rows[row] <= low) continue;
      const station = stations[i] + ((stations[i + 1] - stations[i]) * (rows[row] - from)) / (to - from);
      crossings.push({ row, point: walk.at(station), walk, station, beside: [] });
    }
  }
  crossings.sort((a, b) => a.station - b.station);
  for (const [i, crossing] of crossings.entries())
    crossing.beside = [crossings[(i + crossings.length - 1) % crossings.length], crossings[(i + 1) % crossings.length]];
  return crossings;
}

/** The outline's corners between two crossings that are next to each other on it. */
function wayRound(from: Crossing, to: Crossing): Vec2[] {
  const { walk } = from;
  if (from.beside[1] === to) return walk.pointsWithin(from.station, walk.wrap(to.station - from.station), HAIR);
  return walk.pointsWithin(to.station, walk.wrap(from.station - to.station), HAIR).reverse();
}
