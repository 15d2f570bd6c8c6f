import { Failure } from "../../core/attempt.js";
import { minBy, sum } from "../../core/lists.js";
import { degrees, radians } from "../../geometry/vector.js";
import { excessOf, type LayerMember, prints, type TiltProblem } from "./layer.js";
import { minimizeOverhang, solveProjected } from "./tilt-programs.js";
import type { Tilts } from "./tilts.js";

/**
 * Refinement closes in on its aim from outside, so it first aims a little inside the limit. Then it aims at the limit
 * itself, since on a grid two members are often exactly twice the limit apart.
 */
const MARGINS = [0.1, 0].map(radians);
/** The excess at which a member's weight has fallen to a quarter, in each round of reweighting. Not tuned. */
const SOFTNESSES = [10, 3, 1].map(radians);
/** How many of the largest failing members get a search of their own. Not tuned. */
const MOST_RESCUES = 12;

/**
 * Tilts under which most of a zone layer prints. A member has no sign, so one near the level can be printed from
 * either end, and the problem is not convex: this is the best of several local searches.
 */
export function searchTilts(given: Omit<TiltProblem, "aim">, onStep: (fraction: number) => void): Tilts {
  const layer = { ...given, aim: given.limits.maxOverhang };
  let best: Tilts = [Array(layer.columns).fill(0), Array(layer.rows).fill(0)];
  if (layer.limits.maxTilt === 0 || lossOf(layer, best) === 0) return best;

  const projected = startingTilts(layer).map((lean) => solveProjected(layer, lean));
  const starts = distinct(projected.map((tilts) => (tilts instanceof Failure ? best : tilts)));
  for (const [pass, margin] of MARGINS.entries()) {
    const aimed = { ...layer, aim: Math.max(0, layer.aim - margin) };
    const tick = (share: number) => onStep((pass + share) / MARGINS.length);
    for (const [i, start] of starts.entries()) {
      tick((0.8 * i) / starts.length);
      best = bestOf(layer, [best, ...descend(aimed, start)]);
      if (lossOf(layer, best) === 0) return best;
    }
    const failing = layer.members.filter((member) => member.gain > 0 && !prints(layer, member, best));
    const largestFailing = failing.sort((a, b) => b.gain - a.gain).slice(0, MOST_RESCUES);
    for (const [i, member] of largestFailing.entries()) {
      tick(0.8 + (0.2 * i) / MOST_RESCUES);
      best = bestOf(layer, [best, ...rescue(aimed, best, member)]);
    }
  }
  return best;
}

/** Along each axis: upright, leaning either way, and fanning out from the middle. */
function startingTilts({ columns, rows }: TiltProblem): Tilts[] {
  const along = (count: number) =>
    [() => 0, () => 1, () => -1, (i: number) => Math.sign(2 * i + 1 - count)].map((side) =>
      Array.from({ length: count }, (_, i) => (side(i) * Math.PI) / 4),
    );
  return along(columns).flatMap((x) => along(rows).map((y): Tilts => [x, y]));
}

/** One of each set of tilts that agree to the nearest degree. */
function distinct(choices: Tilts[]): Tilts[] {
  const wholeDegrees = (tilts: Tilts) => tilts.flat().map((angle) => Math.round(degrees(angle)));
  return [...new Map(choices.map((tilts) => [wholeDegrees(tilts).join(), tilts])).values()];
}

/** Eq. 7 spreads the excess thinly over many members. Giving up on the worst, step by step, lets near misses print. */
function descend(layer: TiltProblem, start: Tilts): Tilts[] {
  const volumes = layer.members.map(({ volume }) => volume);
  const path = [minimizeOverhang(layer, start, volumes)];
  for (const [i, softness] of SOFTNESSES.entries())
    path.push(minimizeOverhang(layer, path[i], reweighted(layer, path[i], softness)));
  return path;
}

/** Lets one failing member pull hardest, and then lets the others recover. */
function rescue(layer: TiltProblem, start: Tilts, favoured: LayerMember): Tilts[] {
  const favouring = (tilts: Tilts, weight: number) =>
    reweighted(layer, tilts, radians(3)).with(layer.members.indexOf(favoured), weight);
  const pulled = minimizeOverhang(layer, start, favouring(start, 1));
  return [pulled, minimizeOverhang(layer, pulled, favouring(pulled, favoured.gain))];
}

/** Each member's worth, fading as its excess passes `softness`. */
function reweighted(layer: TiltProblem, tilts: Tilts, softness: number): number[] {
  return layer.members.map(
    (member) => (member.gain + 0.01 * member.volume) / (1 + excessOf(layer, member, tilts) / softness) ** 2,
  );
}

function bestOf(layer: TiltProblem, choices: Tilts[]): Tilts {
  return minBy(choices, (tilts) => lossOf(layer, tilts));
}

/** The printable volume that is lost; among equals, the lesser excess wins. */
function lossOf(layer: TiltProblem, tilts: Tilts): number {
  const failing = layer.members.filter((member) => !prints(layer, member, tilts));
  return sum(failing.map((member) => member.gain + 1e-6 * member.volume * excessOf(layer, member, tilts)));
}
