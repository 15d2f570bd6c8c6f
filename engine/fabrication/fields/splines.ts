import type { Vec3 } from "../../geometry/vector.js";

/** The weights of the cell before the one that holds `at`, of that one, and of the next. Cells start at whole numbers. */
export function quadraticSpline(at: number): Vec3 {
  const share = at - Math.floor(at);
  return [(1 - share) ** 2 / 2, 0.75 - (share - 0.5) ** 2, share ** 2 / 2];
}

/** The weight of a knot that is `offset` away, which must be at most 2. */
export function cubicSpline(offset: number): number {
  const away = Math.abs(offset);
  return away < 1 ? 2 / 3 - away * away * (1 - away / 2) : ((2 - away) * (2 - away) * (2 - away)) / 6;
}
