import { type Attempt, Failure } from "../../core/attempt.js";
import { largest } from "../../core/lists.js";
import { normalize, radians, type Vec3 } from "../../geometry/vector.js";
import { LinearProgram, type LpSolver } from "../../numerics/linear-program.js";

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

/** Small beside any overhang. Among equally printable layers, it picks the flattest and smoothest. */
const REGULARIZATION = 1e-6;

export function directionOf([x, y]: Tilts, column: number, row: number): Vec3 {
  return normalize([Math.tan(x[column]), Math.tan(y[row]), 1]);
}

/** By row and column. */
export const directionsOf = (tilts: Tilts): Vec3[][] =>
  tilts[1].map((_, j) => tilts[0].map((_, i) => directionOf(tilts, i, j)));

/** The steepest tilt towards x, and towards y. Some zone has both at once. */
export function steepest([x, y]: Tilts): [number, number] {
  return [largest(x.map(Math.abs)), largest(y.map(Math.abs))];
}

/** Shrinks all angles alike until the true tilt is within its limit, which keeps every turn within its own. */
function withinTilt(tilts: Tilts, maxTilt: number): Tilts {
  const [x, y] = steepest(tilts);
  const fits = (factor: number) => Math.hypot(Math.tan(factor * x), Math.tan(factor * y)) <= Math.tan(maxTilt);
  if (fits(1)) return tilts;
  let factor = 0;
  for (let step = 0.5; step > 1e-12; step /= 2) if (fits(factor + step)) factor += step;
  return tilts.map((angles) => angles.map((angle) => factor * angle)) as Tilts;
}

/** An LP over a layer's tilts, each within `moveLimit` of where it is now, under the turning limit of Eq. 5. */
export class TiltProgram extends LinearProgram {
  /** The variable of each tilt. */
  readonly variables: Tilts;
  /** Variables that bound the size of all tilts towards x, and towards y. */
  readonly steepest: [number, number];
  private readonly maxTilt: number;

  constructor(around: Tilts, moveLimit: number, { maxTurn, maxTilt }: TiltLimits) {
    super();
    this.maxTilt = maxTilt;
    this.steepest = [this.addVariable(REGULARIZATION), this.addVariable(REGULARIZATION)];
    this.variables = around.map((angles) =>
      angles.map((angle) =>
        this.addVariable(0, Math.max(-maxTilt, angle - moveLimit), Math.min(maxTilt, angle + moveLimit)),
      ),
    ) as Tilts;
    for (const [axis, variables] of this.variables.entries()) {
      for (const [i, variable] of variables.entries()) {
        for (const sign of [1, -1])
          this.addRow(0, Infinity, [
            [this.steepest[axis], 1],
            [variable, sign],
          ]);
        if (i === 0) continue;
        // Normals that lean towards each other make a valley, the only fold that the nozzle can hit.
        const valley = this.addVariable(REGULARIZATION, 0, maxTurn);
        const ridge = this.addVariable(REGULARIZATION);
        this.addRow(0, 0, [
          [variables[i - 1], 1],
          [variable, -1],
          [valley, -1],
          [ridge, 1],
        ]);
      }
    }
  }

  solve(solver: LpSolver): Attempt<Tilts> {
    const values = solver(this)?.values;
    if (!values) return new Failure("the program of the tilts has no optimum");
    return withinTilt(this.variables.map((own) => own.map((variable) => values[variable])) as Tilts, this.maxTilt);
  }
}
