import { between, gap, lineLength, type Vec2 } from "../../../geometry/plane.js";

/** In line widths: the widest slot that is left between a zigzag and its outline. Not tuned on prints. */
const WIDEST_SLOT = 0.6;
/** In line widths: a slot no longer than this is left, since the next layer spans it. */
const SHORTEST_SLOT = 2;
/** The sine of the steepest angle at which an outline counts as running along the rows. */
const ALONG_ROWS = 0.5;

export const heightOf = (point: Vec2, normal: Vec2): number => point[0] * normal[0] + point[1] * normal[1];

/**
 * Where an outline runs along the rows but just misses one, it leaves a slot into which a bead of the next layer would
 * sink. These are the parts of `edge` that need a bead of their own. The area is on its left. The rows are
 * evenly spaced, at `heights` along `normal`.
 *
 *     _____________________
 *    |         slot        |___
 *    |=========================|
 *    |=========================|
 */
export function slotsAlong(edge: Vec2[], normal: Vec2, heights: number[], width: number): Vec2[][] {
  if (heights.length < 2) return [];
  const spacing = heights[1] - heights[0];
  const slots: Vec2[][] = [];
  for (let i = 1; i < edge.length; i++) {
    const [from, to] = [edge[i - 1], edge[i]];
    const inward = heightOf([from[1] - to[1], to[0] - from[0]], normal) / gap(from, to);
    if (!(1 - inward ** 2 < ALONG_ROWS ** 2)) continue;
    const middle = (heightOf(between(from, to, 0.5), normal) - heights[0]) / spacing;
    // An edge that lies in a row is one that the row missed by a hair.
    const row = heights[0] + spacing * (inward > 0 ? Math.ceil(middle + 1e-6) : Math.floor(middle - 1e-6));
    const [atFrom, atTo] = [from, to].map((point) => Math.abs(heightOf(point, normal) - row) - WIDEST_SLOT * width);
    if (atFrom <= 0 && atTo <= 0) continue;
    const cut = between(from, to, atFrom / (atFrom - atTo));
    const [start, end] = [atFrom > 0 ? from : cut, atTo > 0 ? to : cut];
    if (slots.at(-1)?.at(-1) === start) slots[slots.length - 1].push(end);
    else slots.push([start, end]);
  }
  return slots.filter((slot) => lineLength(slot) > SHORTEST_SLOT * width);
}

/** Each slot's bead goes on from a line that ends where it does, or else is a line of its own. */
export function withSlots(lines: Vec2[][], slots: Vec2[][]): Vec2[][] {
  const joined = [...lines];
  for (const slot of slots) {
    const ends = [slot[0], slot[slot.length - 1]];
    const i = joined.findIndex((line) => ends.includes(line[0]) || ends.includes(line[line.length - 1]));
    if (i < 0) {
      joined.push(slot);
      continue;
    }
    const line = ends.includes(joined[i][0]) ? joined[i].toReversed() : joined[i];
    joined[i] = [...line, ...(line.at(-1) === slot[0] ? slot : slot.toReversed()).slice(1)];
  }
  return joined;
}
