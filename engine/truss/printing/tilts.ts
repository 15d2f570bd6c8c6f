import { normalize, radians, type Vec3 } from "../../geometry/vector.js";

/**
 * The projected build angles of one zone layer, in radians from the vertical: one towards x for each column and one
 * towards y for each row. Sharing them along rows and columns is the continuity of Eq. 6.
 */
export type Tilts = [x: number[], y: number[]];

/** In radians. */
export interface TiltLimits {
  maxOverhang: number;
  maxTurn: number;
  maxTilt: number;
}

export function inRadians({ maxOverhang, maxTurn, maxTilt }: Record<keyof TiltLimits, number>): TiltLimits {
  return { maxOverhang: radians(maxOverhang), maxTurn: radians(maxTurn), maxTilt: radians(maxTilt) };
}

export function directionOf([x, y]: Tilts, column: number, row: number): Vec3 {
  return normalize([Math.tan(x[column]), Math.tan(y[row]), 1]);
}

/** By row and column. */
export const directionsOf = (tilts: Tilts): Vec3[][] =>
  tilts[1].map((_, j) => tilts[0].map((_, i) => directionOf(tilts, i, j)));
