import { minBy } from "../../core/lists.js";
import { degrees, lineAngle, radians } from "../../geometry/vector.js";
import type { LpSolver } from "../../numerics/linear-program.js";
import { meetsLimit } from "./assess.js";
import { directionOf, type TiltLimits, type Tilts } from "./tilts.js";
import type { ZonePiece } from "./zones.js";

/** A member's pieces within one zone layer. */
export interface LayerMember {
  pieces: ZonePiece[];
  /** Its share of the layer's volume. */
  volume: number;
  /** What the printable share gains if all these pieces print; 0 for a member that has already failed below. */
  gain: number;
}

/** The problem of choosing one zone layer's tilts. */
export interface TiltProblem {
  columns: number;
  rows: number;
  members: LayerMember[];
  limits: TiltLimits;
  /** The overhang that refinement aims for, in radians: the limit, or a little less. */
  aim: number;
  solver: LpSolver;
}

export function prints({ limits }: Pick<TiltProblem, "limits">, { pieces }: LayerMember, tilts: Tilts): boolean {
  return pieces.every((piece) => meetsLimit(degrees(bestZone(piece, tilts).angle), degrees(limits.maxOverhang)));
}

/** How far the member's worst piece is past the aim, in radians. */
export function excessOf({ aim }: TiltProblem, { pieces }: LayerMember, tilts: Tilts): number {
  return pieces.reduce((worst, piece) => Math.max(worst, bestZone(piece, tilts).angle - aim), 0);
}

/** Of the zones that a piece touches, the one where it overhangs least, and that true angle in radians. */
export function bestZone({ axis, zones }: ZonePiece, tilts: Tilts): { column: number; row: number; angle: number } {
  const choices = zones.map(([column, row]) => ({
    column,
    row,
    angle: radians(lineAngle(axis, directionOf(tilts, column, row))),
  }));
  return minBy(choices, ({ angle }) => angle);
}
