import { clamp, minBy, sum } from "../../core/lists.js";
import { cross, degrees, dot, lineAngle, norm, radians, type Vec3 } from "../../geometry/vector.js";
import type { LpSolver } from "../../numerics/linear-program.js";
import { meetsLimit } from "./assess.js";
import { directionOf, steepest, type TiltLimits, TiltProgram, type Tilts, withinTilt } from "./tilts.js";
import type { Piece } from "./zones.js";

/** Refinement aims this far inside the overhang limit, because it closes in on its aim from outside. */
const MARGIN = radians(0.1);
const FIRST_REACH = radians(16);
const LAST_REACH = radians(0.05);
const MOST_STEPS = 25;

/** A member's pieces within the layer. */
export interface Strand {
  pieces: Piece[];
  /** Its share of the layer's volume. */
  volume: number;
  /** What the printable share gains if all these pieces print; 0 for a member that has already failed below. */
  prize: number;
}

export interface LayerProblem {
  columns: number;
  rows: number;
  strands: Strand[];
  limits: TiltLimits;
  solver: LpSolver;
}

/**
 * The tilts under which most of a zone layer prints. A member has no sign, so one near the level can be printed
 * from either end and the problem is not convex: Eq. 7 is solved for several ways of leaning, and each answer
 * refined on true angles.
 */
export function orientLayer(layer: LayerProblem, onStep: (fraction: number) => void): Tilts {
  const upright: Tilts = [Array(layer.columns).fill(0), Array(layer.rows).fill(0)];
  const printsWhole = (tilts: Tilts) => layer.strands.every((strand) => prints(layer, strand, tilts));
  if (printsWhole(upright) || layer.limits.maxTilt === 0) return upright;

  const found = [upright];
  const tried = new Set<string>();
  const starts = leanings(layer);
  for (const [i, lean] of starts.entries()) {
    onStep(i / starts.length);
    let tilts = solveProjected(layer, lean);
    const key = tilts
      .flat()
      .map((angle) => Math.round(degrees(angle)))
      .join();
    if (tried.has(key)) continue;
    tried.add(key);
    tilts = refine(
      layer,
      tilts,
      layer.strands.map(({ volume }) => volume),
    );
    found.push(tilts);
    // Eq. 7 spreads the excess thinly over many members. Giving up on the worst lets the near misses print.
    for (const softness of [10, 3, 1].map(radians)) {
      if (printsWhole(tilts)) return tilts;
      const from = tilts;
      const weights = layer.strands.map(
        (strand) => (strand.prize + 0.01 * strand.volume) / (1 + excessOf(layer, strand, from) / softness) ** 2,
      );
      tilts = refine(layer, from, weights);
      found.push(tilts);
    }
  }
  return minBy(found, (tilts) =>
    sum(
      layer.strands.map((strand) =>
        prints(layer, strand, tilts) ? 0 : strand.prize + 1e-6 * strand.volume * excessOf(layer, strand, tilts),
      ),
    ),
  );
}

export function prints({ limits }: LayerProblem, { pieces }: Strand, tilts: Tilts): boolean {
  return pieces.every((piece) => meetsLimit(degrees(bestZone(piece, tilts).angle), degrees(limits.maxOverhang)));
}

/** Along each axis: upright, leaning either way, and fanning out from the middle. */
function leanings({ columns, rows }: LayerProblem): Tilts[] {
  const along = (count: number) =>
    [() => 0, () => 1, () => -1, (i: number) => Math.sign(2 * i + 1 - count)].map((side) =>
      Array.from({ length: count }, (_, i) => (side(i) * Math.PI) / 4),
    );
  return along(columns).flatMap((x) => along(rows).map((y): Tilts => [x, y]));
}

/** Eq. 7, with each member's projected angle taken on the side nearer to `lean`. */
function solveProjected(layer: LayerProblem, lean: Tilts): Tilts {
  const { strands, limits, solver } = layer;
  const program = new TiltProgram(lean, Math.PI, limits);
  // A grid repeats a few angles many times, and equal terms need only one row.
  const terms = new Map<string, { variable: number; angle: number; volume: number }>();
  for (const { pieces, volume } of strands) {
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
  const solution = solver(program);
  return withinTilt(solution ? program.read(solution.values) : lean, solution ? limits.maxTilt : 0);
}

/** Sequential LP with a trust region, on the weighted excess of the true angles. Eq. 4 alone allows 54.7° at a limit of 45°. */
function refine(layer: LayerProblem, start: Tilts, weights: number[]): Tilts {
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

function linearStep({ strands, limits, solver }: LayerProblem, tilts: Tilts, weights: number[], reach: number): Tilts {
  const program = new TiltProgram(tilts, reach, limits);
  for (const [s, { pieces }] of strands.entries()) {
    let excess: number | undefined;
    for (const piece of pieces) {
      const { column, row, angle } = bestZone(piece, tilts);
      const [x, y] = [tilts[0][column], tilts[1][row]];
      const [byX, byY] = angleGradient(piece.axis, x, y);
      const room = aimOf(limits) - angle;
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

function aimOf({ maxOverhang }: TiltLimits): number {
  return clamp(maxOverhang - MARGIN, 0, maxOverhang);
}

/** How far the strand's worst piece is past the aim, in radians. */
function excessOf({ limits }: LayerProblem, { pieces }: Strand, tilts: Tilts): number {
  return pieces.reduce((worst, piece) => Math.max(worst, bestZone(piece, tilts).angle - aimOf(limits)), 0);
}

function bestZone({ axis, zones }: Piece, tilts: Tilts): { column: number; row: number; angle: number } {
  const choices = zones.map(([column, row]) => ({
    column,
    row,
    angle: radians(lineAngle(axis, directionOf(tilts, column, row))),
  }));
  return minBy(choices, ({ angle }) => angle);
}
