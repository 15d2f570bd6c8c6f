import { minBy, range } from "../../core/lists.js";

/**
 * Orders the numbers below `count` for a short tour that keeps every precedence. Those that wait for each other, so that
 * none can go first, come as one group. `cost(-1, i)` is the cost of starting with `i`.
 */
export function orderInGroups(
  count: number,
  mustPrecede: (first: number, second: number) => boolean,
  cost: (from: number, to: number) => number,
): number[][] {
  const followers = range(count).map((a) => range(count).filter((b) => a !== b && mustPrecede(a, b)));
  const groups = cyclesOf(followers);
  const groupOf = new Int32Array(count);
  for (const [g, group] of groups.entries()) for (const member of group) groupOf[member] = g;
  const waiting = groups.map(
    (group, g) => new Set(group.flatMap((a) => followers[a].map((b) => groupOf[b])).filter((h) => h !== g)),
  );
  const step = (from: number, to: number) => cost(from < 0 ? -1 : groups[from][groups[from].length - 1], groups[to][0]);
  const tour = nearestFirst(waiting, step);
  improve(tour, waiting, step);
  return tour.map((g) => groups[g]);
}

/** Strongly connected components, by Tarjan's method. */
function cyclesOf(followers: number[][]): number[][] {
  const groups: number[][] = [];
  const stack: number[] = [];
  const lowest = new Array<number>(followers.length).fill(-1);
  const visit = (node: number): void => {
    const depth = stack.push(node) - 1;
    lowest[node] = depth;
    for (const next of followers[node]) {
      if (lowest[next] < 0) visit(next);
      lowest[node] = Math.min(lowest[node], lowest[next]);
    }
    if (lowest[node] < depth) return;
    const group = stack.splice(depth).sort((a, b) => a - b);
    for (const member of group) lowest[member] = Infinity;
    groups.push(group);
  };
  for (const node of followers.keys()) if (lowest[node] < 0) visit(node);
  return groups;
}

function nearestFirst(waiting: Set<number>[], step: (from: number, to: number) => number): number[] {
  const blockers = new Int32Array(waiting.length);
  for (const later of waiting) for (const g of later) blockers[g]++;
  const tour: number[] = [];
  while (tour.length < waiting.length) {
    const ready = range(waiting.length).filter((g) => blockers[g] === 0);
    const nearest = minBy(ready, (g) => step(tour.at(-1) ?? -1, g));
    tour.push(nearest);
    blockers[nearest] = -1;
    for (const g of waiting[nearest]) blockers[g]--;
  }
  return tour;
}

/** Passes of 2-opt, which bounds its time. Not tuned. */
const MOST_ROUNDS = 4;

/** 2-opt: reverses any stretch with no precedence inside it, where that is shorter. */
function improve(tour: number[], waiting: Set<number>[], step: (from: number, to: number) => number): void {
  for (let round = 0, gained = true; gained && round < MOST_ROUNDS; round++) {
    gained = false;
    for (let i = 0; i < tour.length; i++) {
      const before = tour[i - 1] ?? -1;
      const barred = new Set(waiting[tour[i]]);
      let inside = 0;
      for (let j = i + 1; j < tour.length && !barred.has(tour[j]); j++) {
        for (const g of waiting[tour[j]]) barred.add(g);
        inside += step(tour[j], tour[j - 1]) - step(tour[j - 1], tour[j]);
        const after = j + 1 < tour.length ? step(tour[i], tour[j + 1]) - step(tour[j], tour[j + 1]) : 0;
        if (step(before, tour[j]) - step(before, tour[i]) + inside + after > -1e-9) continue;
        tour.splice(i, j - i + 1, ...tour.slice(i, j + 1).reverse());
        gained = true;
        break;
      }
    }
  }
}
