export function range(count: number): number[] {
  const list: number[] = [];
  for (let i = 0; i + 1 <= count; i++) list.push(i);
  return list;
}

export function sum(values: Iterable<number>): number {
  let total = 0;
  for (const value of values) total += value;
  return total;
}

/** Unlike `Math.max(...values)`, this takes a list of any length. */
export function largest(values: Iterable<number>): number {
  let most = -Infinity;
  for (const value of values) most = Math.max(most, value);
  return most;
}

export function smallest(values: Iterable<number>): number {
  let least = Infinity;
  for (const value of values) least = Math.min(least, value);
  return least;
}

/** The first item with the lowest score. The list must not be empty. */
export function minBy<T>(items: readonly T[], score: (item: T) => number): T {
  const scores = items.map(score);
  return items[scores.indexOf(smallest(scores))];
}

export function clamp(value: number, low: number, high: number): number {
  return Math.min(high, Math.max(low, value));
}

/** The items that share a key, in the order that the keys first appear. */
export function groupBy<T>(items: readonly T[], keyOf: (item: T, index: number) => unknown): T[][] {
  const groups = new Map<unknown, T[]>();
  for (const [index, item] of items.entries()) {
    const key = keyOf(item, index);
    const group = groups.get(key);
    if (group) group.push(item);
    else groups.set(key, [item]);
  }
  return [...groups.values()];
}

/** How many of a rising list's values are at most `limit`, given that it is from `low` to `high`. */
export function countUpTo(sorted: ArrayLike<number>, limit: number, low = 0, high = sorted.length): number {
  while (low < high) {
    const middle = (low + high) >> 1;
    if (sorted[middle] <= limit) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** The upper one of an even count; undefined if there are none. */
export function median(values: Iterable<number>): number | undefined {
  const sorted = Float64Array.from(values).sort();
  return sorted[sorted.length >> 1];
}

/** At most `count` items, evenly spread. */
export function spreadOf<T>(items: readonly T[], count: number): T[] {
  return items.length <= count
    ? [...items]
    : range(count).map((i) => items[Math.floor(((i + 0.5) * items.length) / count)]);
}
