import type { Figure } from "../core/planner.js";
import { formatNumber } from "../core/words.js";

/** Makes figures that set one of `now` beside the same of `before`, as in "12% less than 40 s as sliced". */
export function comparing<Key extends string>(now: Record<Key, number>, before: Record<Key, number>, how: string) {
  return (label: string, key: Key, format: (value: number) => string): Figure => {
    const percent = before[key] > 0 ? Math.round(1000 * (now[key] / before[key] - 1)) / 10 : 0;
    const change = `${formatNumber(Math.abs(percent), 2)}% ${percent < 0 ? "less" : "more"} than`;
    const note = `${percent === 0 ? "about the same as" : change} ${format(before[key])} ${how}`;
    return { label, value: format(now[key]), note: now === before ? how : note };
  };
}
