import { minBy, sum } from "../../core/lists.js";
import { degrees, radians } from "../../geometry/vector.js";
import { excessOf, type Layer, prints, type Strand } from "./layer.js";
import { solveProjected } from "./projected-angles.js";
import type { Tilts } from "./tilts.js";
import { refine } from "./true-angles.js";

/**
 * Refinement closes in on its aim from outside, so it first aims a little inside the limit. Then it aims at the limit
 * itself, since on a grid two members are often exactly twice the limit apart.
 */
const MARGINS = [0.1, 0].map(radians);
const SOFTNESSES = [10, 3, 1].map(radians);
const MOST_RESCUES = 12;

/**
 * Tilts under which most of a zone layer prints. A member has no sign, so one near the level can be printed from
 * either end, and the problem is not convex: this is the best of several local searches.
 */
export function searchTilts(given: Omit<Layer, "aim">, onStep: (fraction: number) => void): Tilts {
  const layer = { ...given, aim: given.limits.maxOverhang };
  let best: Tilts = [Array(layer.columns).fill(0), Array(layer.rows).fill(0)];
  if (layer.limits.maxTilt === 0 || lossOf(layer, best) === 0) return best;

  const starts = distinct(leanings(layer).map((lean) => solveProjected(layer, lean) ?? best));
  for (const [pass, margin] of MARGINS.entries()) {
    const aimed = { ...layer, aim: Math.max(0, layer.aim - margin) };
    const tick = (share: number) => onStep((pass + share) / MARGINS.length);
    for (const [i, start] of starts.entries()) {
      tick((0.8 * i) / starts.length);
      best = bestOf(layer, [best, ...descend(aimed, start)]);
      if (lossOf(layer, best) === 0) return best;
    }
    const failing = layer.strands.filter((strand) => strand.prize > 0 && !prints(layer, strand, best));
    const largestFailing = failing.sort((a, b) => b.prize - a.prize).slice(0, MOST_RESCUES);
    for (const [i, strand] of largestFailing.entries()) {
      tick(0.8 + (0.2 * i) / MOST_RESCUES);
      best = bestOf(layer, [best, ...rescue(aimed, best, strand)]);
    }
  }
  return best;
}

/** Along each axis: upright, leaning either way, and fanning out from the middle. */
function leanings({ columns, rows }: Layer): Tilts[] {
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
function descend(layer: Layer, start: Tilts): Tilts[] {
  const path = [
    refine(
      layer,
      start,
      layer.strands.map(({ volume }) => volume),
    ),
  ];
  for (const [i, softness] of SOFTNESSES.entries())
    path.push(refine(layer, path[i], hopefulWeights(layer, path[i], softness)));
  return path;
}

/** Lets one failing strand pull hardest, and then lets the others recover. */
function rescue(layer: Layer, start: Tilts, favoured: Strand): Tilts[] {
  const favouring = (tilts: Tilts, weight: number) =>
    hopefulWeights(layer, tilts, radians(3)).with(layer.strands.indexOf(favoured), weight);
  const pulled = refine(layer, start, favouring(start, 1));
  return [pulled, refine(layer, pulled, favouring(pulled, favoured.prize))];
}

/** Each strand's worth, fading as its excess passes `softness`. */
function hopefulWeights(layer: Layer, tilts: Tilts, softness: number): number[] {
  return layer.strands.map(
    (strand) => (strand.prize + 0.01 * strand.volume) / (1 + excessOf(layer, strand, tilts) / softness) ** 2,
  );
}

function bestOf(layer: Layer, choices: Tilts[]): Tilts {
  return minBy(choices, (tilts) => lossOf(layer, tilts));
}

/** The printable volume that is lost; among equals, the lesser excess wins. */
function lossOf(layer: Layer, tilts: Tilts): number {
  const failing = layer.strands.filter((strand) => !prints(layer, strand, tilts));
  return sum(failing.map((strand) => strand.prize + 1e-6 * strand.volume * excessOf(layer, strand, tilts)));
}
