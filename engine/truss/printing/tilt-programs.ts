import { type Attempt, Failure } from "../../core/attempt.js";
import { largest, sum } from "../../core/lists.js";
import { radians, UP } from "../../geometry/vector.js";
import { LinearProgram } from "../../numerics/linear-program.js";
import { lineAngleGradient } from "../gradients.js";
import { bestZone, excessOf, type TiltProblem } from "./layer.js";
import type { TiltLimits, Tilts } from "./tilts.js";

/** Small beside any overhang. Among equally printable layers, it picks the flattest and smoothest. */
const REGULARIZATION = 1e-6;
/** The trust region shrinks from this. Not tuned. */
const FIRST_MOVE_LIMIT = radians(16);
/** Half the margin that the first pass aims inside the limit. */
const LAST_MOVE_LIMIT = radians(0.05);
/** Not tuned. */
const MOST_STEPS = 25;

/** Eq. 7, with each member's projected angle taken on the side nearer to `lean`. */
export function solveProjected(layer: TiltProblem, lean: Tilts): Attempt<Tilts> {
  const { members, limits } = layer;
  const program = new TiltProgram(lean, Math.PI, limits);
  // A grid repeats a few angles many times, and equal terms need only one row.
  const terms = new Map<string, { variable: number; angle: number; volume: number }>();
  for (const { pieces, volume } of members) {
    for (const { axis, zones } of pieces) {
      for (const plane of [0, 1]) {
        // A member along y has no angle in the xz plane, nor one along x in the yz plane.
        if (Math.hypot(axis[plane], axis[2]) < 1e-6) continue;
        const index = zones[0][plane];
        const unsigned = Math.atan2(axis[plane], axis[2]);
        const angle = unsigned - Math.PI * Math.round((unsigned - lean[plane][index]) / Math.PI);
        const key = `${plane} ${index} ${angle.toFixed(4)}`;
        const term = terms.get(key) ?? { variable: program.variables[plane][index], angle, volume: 0 };
        terms.set(key, { ...term, volume: term.volume + volume / pieces.length });
      }
    }
  }
  for (const { variable, angle, volume } of terms.values()) {
    // Eq. 4: the violation is twice the angle by which the limit is passed, on either side.
    const [over, under] = [program.addVariable(2 * volume), program.addVariable(2 * volume)];
    program.addRow(angle - limits.maxOverhang, angle + limits.maxOverhang, [
      [variable, 1],
      [over, -1],
      [under, 1],
    ]);
  }
  return program.solve(layer);
}

/**
 * Sequential LP with a trust region, on the weighted excess of the true angles.
 * The projected angles of Eq. 4 alone allow 54.7° at a limit of 45°.
 */
export function minimizeOverhang(layer: TiltProblem, start: Tilts, weights: number[]): Tilts {
  const merit = (tilts: Tilts) => sum(layer.members.map((member, i) => weights[i] * excessOf(layer, member, tilts)));
  let [best, bestMerit] = [start, merit(start)];
  let moveLimit = FIRST_MOVE_LIMIT;
  for (let step = 0; step < MOST_STEPS && moveLimit > LAST_MOVE_LIMIT && bestMerit > 0; step++) {
    const next = linearStep(layer, best, weights, moveLimit);
    const nextMerit = next instanceof Failure ? bestMerit : merit(next);
    if (nextMerit > bestMerit * (1 - 1e-3)) moveLimit /= 4;
    if (nextMerit < bestMerit) [best, bestMerit] = [next as Tilts, nextMerit];
  }
  return best;
}

function linearStep(layer: TiltProblem, tilts: Tilts, weights: number[], moveLimit: number): Attempt<Tilts> {
  const { members, limits, aim } = layer;
  const program = new TiltProgram(tilts, moveLimit, limits);
  for (const [s, { pieces }] of members.entries()) {
    let excess: number | undefined;
    for (const piece of pieces) {
      const { column, row, angle } = bestZone(piece, tilts);
      const [x, y] = [tilts[0][column], tilts[1][row]];
      const [byX, byY] = lineAngleGradient(piece.axis, x, y);
      const room = aim - angle;
      if (room > (Math.abs(byX) + Math.abs(byY)) * moveLimit) continue;
      excess ??= program.addVariable(weights[s]);
      const terms: [number, number][] = [
        [program.variables[0][column], byX],
        [program.variables[1][row], byY],
        [excess, -1],
      ];
      program.addRow(-Infinity, room + byX * x + byY * y, terms);
    }
  }
  // The tilt limit, linearized at the steepest zone. `withinTilt` then removes what that misses.
  const [x, y] = steepest(tilts);
  const [byX, byY] = lineAngleGradient(UP, x, y);
  const room = Math.max(0, limits.maxTilt - Math.atan(Math.hypot(Math.tan(x), Math.tan(y))));
  program.addRow(-Infinity, room + byX * x + byY * y, [
    [program.steepest[0], byX],
    [program.steepest[1], byY],
  ]);
  return program.solve(layer);
}

/** The steepest tilt towards x, and towards y. Some zone has both at once. */
function steepest([x, y]: Tilts): [number, number] {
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
class TiltProgram extends LinearProgram {
  /** The variable of each tilt. */
  readonly variables: Tilts;
  /** Variables that bound the size of all tilts towards x, and towards y. */
  readonly steepest: [number, number];

  constructor(around: Tilts, moveLimit: number, { maxTurn, maxTilt }: TiltLimits) {
    super();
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

  solve({ solver, limits }: TiltProblem): Attempt<Tilts> {
    const values = solver(this)?.values;
    if (!values) return new Failure("the program of the tilts has no optimum");
    return withinTilt(this.variables.map((own) => own.map((variable) => values[variable])) as Tilts, limits.maxTilt);
  }
}
