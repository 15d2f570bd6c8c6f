import { minBy, range } from "../core/lists.js";
import type { SparsePattern } from "./sparse-matrix.js";

/** In nodes: no more than this are left in any order. Not tuned. */
const SMALLEST_SPLIT = 12;
/** Where to try a cut, as shares of the nodes. A lattice has far narrower places than its middle. */
const CUTS = [0.5, 0.45, 0.55, 0.4, 0.6];

/**
 * An order of elimination that keeps a Cholesky factor sparse: two halves first, then the nodes that separate them
 * (nested dissection, George 1973). `places` holds x and y for each node.
 */
export function dissect({ starts, columns }: SparsePattern, places: Float64Array): Int32Array {
  const count = starts.length - 1;
  const order = new Int32Array(count);
  const rank = new Int32Array(count).fill(-1);
  const sortedBy = (axis: number) => range(count).sort((a, b) => places[2 * a + axis] - places[2 * b + axis]);
  let next = count;

  const bestCut = (nodes: number[]): { cut: number; separator: number[] } => {
    for (let i = 0; i < nodes.length; i++) rank[nodes[i]] = i;
    const cuts = CUTS.map((share) => Math.floor(share * nodes.length));
    const [low, high] = [Math.min(...cuts), Math.max(...cuts)];
    const sides = cuts.map((): number[][] => [[], []]);
    for (let i = 0; i < nodes.length; i++) {
      let least = i;
      let most = i;
      for (let at = starts[nodes[i]], end = starts[nodes[i] + 1]; at < end; at++) {
        const other = rank[columns[at]];
        if (other > most) most = other;
        else if (other >= 0 && other < least) least = other;
      }
      if (most < low || least >= high) continue;
      for (let k = 0; k < cuts.length; k++) {
        if (i < cuts[k] ? most >= cuts[k] : least < cuts[k]) sides[k][Number(i >= cuts[k])].push(nodes[i]);
      }
    }
    const options = sides.flatMap((pair, k) => pair.map((separator) => ({ cut: cuts[k], separator })));
    return minBy(options, ({ separator }) => separator.length);
  };

  const split = (lists: number[][]): void => {
    if (lists[0].length <= SMALLEST_SPLIT) {
      for (const node of lists[0]) order[--next] = node;
      return;
    }
    const options = lists.map(bestCut);
    const axis = Number(options[1].separator.length < options[0].separator.length);
    const { cut, separator } = options[axis];
    for (let i = 0; i < lists[axis].length; i++) rank[lists[axis][i]] = i < cut ? -2 : -3;
    for (const node of separator) {
      order[--next] = node;
      rank[node] = -1;
    }
    const halves = [-2, -3].map((side) => lists.map((nodes) => nodes.filter((node) => rank[node] === side)));
    for (const half of halves) split(half);
  };
  split([sortedBy(0), sortedBy(1)]);
  return order;
}
