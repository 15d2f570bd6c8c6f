import { type Attempt, Failure } from "../../core/attempt.js";
import { sum } from "../../core/lists.js";
import { radians, UP } from "../../geometry/vector.js";
import { lineAngleGradient } from "../gradients.js";
import { bestZone, excessOf, type TiltProblem } from "./layer.js";
import { steepest, TiltProgram, type Tilts } from "./tilts.js";

/** The trust region shrinks from this. Not tuned. */
const FIRST_MOVE_LIMIT = radians(16);
/** Half the margin that the first pass aims inside the limit. */
const LAST_MOVE_LIMIT = radians(0.05);
/** Not tuned. */
const MOST_STEPS = 25;

/**
 * Sequential LP with a trust region, on the weighted excess of the true angles.
 * The projected angles of Eq. 4 alone allow 54.7° at a limit of 45°.
 */
export function minimizeOverhang(layer: TiltProblem, start: Tilts, weights: number[]): Tilts {
  const merit = (tilts: Tilts) => sum(layer.members.map((member, i) => weights[i] * excessOf(layer, member, tilts)));
  let [best, bestMerit] = [start, merit(start)];
  for (
    let step = 0, moveLimit = FIRST_MOVE_LIMIT;
    step < MOST_STEPS && moveLimit > LAST_MOVE_LIMIT && bestMerit > 0;
    step++
  ) {
    const next = linearStep(layer, best, weights, moveLimit);
    const nextMerit = next instanceof Failure ? bestMerit : merit(next);
    if (nextMerit > bestMerit * (1 - 1e-3)) moveLimit /= 4;
    if (nextMerit < bestMerit) [best, bestMerit] = [next as Tilts, nextMerit];
  }
  return best;
}

function linearStep(layer: TiltProblem, tilts: Tilts, weights: number[], moveLimit: number): Attempt<Tilts> {
  const { members, limits, aim, solver } = layer;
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
  return program.solve(solver);
}
