/** A seeded generator (a 32-bit linear congruence, scrambled), so that a failure can be run again. */
export function seeded(seed) {
  let state = Math.imul(seed + 1, 0x9e3779b1);
  const next = () => {
    state = (Math.imul(state, 1664525) + 1013904223) | 0;
    return (Math.imul(state ^ (state >>> 15), 0x85ebca6b) >>> 0) / 2 ** 32;
  };
  const between = (low, high) => low + (high - low) * next();
  const whole = (low, high) => Math.floor(between(low, high + 1));
  return { between, whole, chance: (share) => next() < share, pick: (items) => items[whole(0, items.length - 1)] };
}

export const seeds = (count) => Array.from({ length: count }, (_, seed) => seed);
