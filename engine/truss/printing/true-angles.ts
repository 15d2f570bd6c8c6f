import { sum } from "../../core/lists.js";
import { cross, dot, norm, radians, type Vec3 } from "../../geometry/vector.js";
import { bestZone, excessOf, type Layer } from "./layer.js";
import { steepest, TiltProgram, type Tilts, withinTilt } from "./tilts.js";

const FIRST_REACH = radians(16);
const LAST_REACH = radians(0.05);
const MOST_STEPS = 25;

/**
 * Sequential LP with a trust region, on the weighted excess of the true angles.
 * The projected angles of Eq. 4 alone allow 54.7° at a limit of 45°.
 */
export function refine(layer: Layer, start: Tilts, weights: number[]): Tilts {
  const merit = (tilts: Tilts) => sum(layer.strands.map((strand, i) => weights[i] * excessOf(layer, strand, tilts)));
  let [best, bestMerit] = [start, merit(start)];
  for (let step = 0, reach = FIRST_REACH; step < MOST_STEPS && reach > LAST_REACH && bestMerit > 0; step++) {
    const next = linearStep(layer, best, weights, reach);
    const nextMerit = merit(next);
    if (nextMerit > bestMerit * (1 - 1e-3)) reach /= 4;
    if (nextMerit < bestMerit) [best, bestMerit] = [next, nextMerit];
  }
  return best;
}

function linearStep({ strands, limits, aim, solver }: Layer, tilts: Tilts, weights: number[], reach: number): Tilts {
  const program = new TiltProgram(tilts, reach, limits);
  for (const [s, { pieces }] of strands.entries()) {
    let excess: number | undefined;
    for (const piece of pieces) {
      const { column, row, angle } = bestZone(piece, tilts);
      const [x, y] = [tilts[0][column], tilts[1][row]];
      const [byX, byY] = angleGradient(piece.axis, x, y);
      const room = aim - angle;
      if (room > (Math.abs(byX) + Math.abs(byY)) * reach) continue;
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
  const [byX, byY] = angleGradient([0, 0, 1], x, y);
  const room = Math.max(0, limits.maxTilt - Math.atan(Math.hypot(Math.tan(x), Math.tan(y))));
  program.addRow(-Infinity, room + byX * x + byY * y, [
    [program.steepest[0], byX],
    [program.steepest[1], byY],
  ]);
  const solution = solver(program);
  return solution ? withinTilt(program.read(solution.values), limits.maxTilt) : tilts;
}

/** The derivatives of the true angle between a line and the direction (tan x, tan y, 1), by x and by y. */
export function angleGradient(axis: Vec3, x: number, y: number): [number, number] {
  const direction: Vec3 = [Math.tan(x), Math.tan(y), 1];
  const along = dot(axis, direction);
  const across = norm(cross(axis, direction));
  if (across < 1e-9) return [0, 0];
  const slope = (i: number) => {
    const derivative = (Math.abs(along) * direction[i]) / dot(direction, direction) - (along < 0 ? -1 : 1) * axis[i];
    return (derivative / across) * (1 + direction[i] ** 2);
  };
  return [slope(0), slope(1)];
}
