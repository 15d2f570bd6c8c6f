import { clamp } from "../../core/lists.js";

/** A share of the target. Nearer than this is not worth another try. Not tuned. */
const NEAR_ENOUGH = 0.006;
/** With few cells, each one is a large step, and other draws are tried until this is reached. Not tuned. */
const GOOD_ENOUGH = 0.012;
/** Of seeds, which bounds the time. Not tuned. */
const MOST_DRAWS = 12;
/** Of the density, with the first draw. Not tuned. */
const FIRST_STEPS = 12;
/** With each later draw, which starts near the answer. Not tuned. */
const LATER_STEPS = 5;

export interface DensitySearch {
  target: number;
  /** The amount at no density. */
  base: number;
  start: number;
  highest: number;
}

type Fitted<T> = T & { density: number };

/** Looks for the density at which a trial's amount, which rises with it but not smoothly, is nearest to the target. */
export function fitDensity<T extends { amount: number }>(
  { target, base, start, highest }: DensitySearch,
  attempt: (density: number, draw: number) => T,
): Fitted<T> {
  const miss = ({ amount }: T) => Math.abs(amount / target - 1);
  let density = Math.min(start, highest);
  let best: Fitted<T> | undefined;
  for (let draw = 0; draw < MOST_DRAWS; draw++) {
    let [low, high] = [0, Infinity];
    for (let step = 0; step < (draw === 0 ? FIRST_STEPS : LATER_STEPS) && high > 1.004 * low; step++) {
      const trial = { ...attempt(density, draw), density };
      if (!best || miss(trial) < miss(best)) best = trial;
      if (miss(best) < NEAR_ENOUGH) return best;
      if (trial.amount < target && density >= highest) return best;
      if (trial.amount < target) low = density;
      else high = density;
      // The densest places fill up first, so the amount lags behind the density.
      const ratio = (Math.max(0, target - base) / Math.max(1e-9, trial.amount - base)) ** (1.2 + 0.2 * step);
      const guess = density * clamp(ratio, 1 / 3, 3);
      density = Math.min(highest, guess > low && guess < high ? guess : Math.sqrt(low * high) || high / 2);
    }
    if (best && (miss(best) < GOOD_ENOUGH || target <= base)) break;
  }
  return best as Fitted<T>;
}
