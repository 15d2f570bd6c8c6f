import { distance } from "fastest-levenshtein";

/** A double has no more. */
const MOST_DIGITS = 17;

/** A number for people, the same in every locale: whole digits are all kept, decimals up to `digits` in all. */
export function formatNumber(value: number, digits = 4): string {
  const size = Math.abs(value);
  if (size > 0 && (size < 1e-4 || size >= 1e15)) return value.toExponential(Math.min(digits, 3) - 1);
  const precision = size >= 10 ** digits ? { maximumFractionDigits: 0 } : { maximumSignificantDigits: digits };
  return (value + 0).toLocaleString("en-US", precision);
}

/** A point that can be pasted into a job. */
export function formatPoint(point: readonly number[]): string {
  return `[${point.map((value) => Number(value.toFixed(4))).join(", ")}]`;
}

/** Rounded down, so that "100%" means all. */
export function formatShare(share: number): string {
  return `${Math.floor(share * 1000 + 1e-9) / 10}%`;
}

export function formatBytes(bytes: number, digits = 4): string {
  return bytes < 2 ** 20 ? `${formatNumber(bytes)} bytes` : `${formatNumber(bytes / 2 ** 20, digits)} MiB`;
}

export function countOf(count: number, noun: string, plural = `${noun}s`): string {
  return `${formatNumber(count)} ${count === 1 ? noun : plural}`;
}

/** The remedy for an unknown word: the nearest known one if it looks like a slip, else all of them. */
export function suggest(word: string, known: readonly string[]): string {
  const slips = (other: string) => distance(word.slice(0, 100).toLowerCase(), other.toLowerCase());
  const [nearest] = known.toSorted((a, b) => slips(a) - slips(b));
  if (nearest !== undefined && slips(nearest) <= Math.max(1, nearest.length / 3)) return `Did you mean "${nearest}"?`;
  return `Choose from: ${known.join(", ")}.`;
}

/** As in "1 h 5 min", "3 min 20 s" or "4.5 s". */
export function formatDuration(seconds: number): string {
  if (seconds < 59.5) return `${formatNumber(Math.round(10 * seconds) / 10, 2)} s`;
  const whole = Math.round(seconds);
  if (whole < 3600) return `${Math.floor(whole / 60)} min ${whole % 60} s`;
  const minutes = Math.round(seconds / 60);
  return `${Math.floor(minutes / 60)} h ${minutes % 60} min`;
}

export function formatLength(millimetres: number, digits = 3): string {
  return millimetres < 1000
    ? `${formatNumber(millimetres, digits)} mm`
    : `${formatNumber(millimetres / 1000, digits)} m`;
}

/**
 * A value and the limit that it breaks, with as many digits as it takes to tell them apart: "5.001 m" and "5 m".
 * `format` is `formatNumber`, `formatLength` or `formatBytes`.
 */
export function formatApart(
  value: number,
  limit: number,
  format: (value: number, digits: number) => string = formatNumber,
  digits = 3,
): [value: string, limit: string] {
  const words: [string, string] = [format(value, digits), format(limit, digits)];
  // 999.9 mm rounds to "1,000 mm", which only looks unlike "1 m".
  const areAlike = words[0] === words[1] || words.includes("1,000 mm");
  return areAlike && value !== limit && digits < MOST_DIGITS ? formatApart(value, limit, format, digits + 1) : words;
}
