import { DisjointSets } from "../../core/disjoint-sets.js";
import { groupBy } from "../../core/lists.js";
import type { Island } from "./plate.js";

// Every list of islands here is sorted by layer.

/** Sets of islands that are joined by resting on each other. */
export function towersOf(islands: Island[]): Island[][] {
  const sets = new DisjointSets(islands.length);
  for (const [upper, lower] of linksOf(islands)) sets.join(upper, lower);
  return groupBy(islands, (_, i) => sets.find(i));
}

/**
 * For one tower, where to cut it so that the longest stretch falls into several: under the joint of an arch, or over a
 * shared raft. Returns nothing if that stretch is a small share of the whole.
 */
export function cutAtJoint(islands: Island[]): [Island[], Island[]] | undefined {
  const links = linksOf(islands);
  const count = islands.length;
  const fromBelow = longestSplitRun(islands, links);
  const mirrored = links.map(([upper, lower]): SupportLink => [count - 1 - lower, count - 1 - upper]);
  mirrored.sort((a, b) => a[0] - b[0]);
  const fromAbove = longestSplitRun(islands.toReversed(), mirrored);
  if (Math.max(fromBelow, fromAbove) < count / 4) return undefined;
  const cut = fromBelow >= fromAbove ? fromBelow : count - fromAbove;
  return [islands.slice(0, cut), islands.slice(cut)];
}

/** Two indices into a list of islands. */
type SupportLink = [later: number, earlier: number];

function linksOf(islands: Island[]): SupportLink[] {
  const indices = new Map<Island, number>();
  const links: SupportLink[] = [];
  for (const [i, island] of islands.entries()) {
    indices.set(island, i);
    for (const below of island.under) {
      const j = indices.get(below);
      if (j !== undefined) links.push([i, j]);
    }
  }
  return links;
}

/** The most islands from the start of the list, in whole layers, that make more than one tower. */
function longestSplitRun(islands: Island[], links: SupportLink[]): number {
  const sets = new DisjointSets(islands.length);
  let [towers, longest, next] = [0, 0, 0];
  for (const [i, { layer }] of islands.entries()) {
    towers++;
    for (; links[next]?.[0] === i; next++) if (sets.join(...links[next])) towers--;
    if (towers > 1 && islands[i + 1]?.layer !== layer) longest = i + 1;
  }
  return longest;
}
