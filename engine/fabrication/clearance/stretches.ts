import { DisjointSets } from "../../core/disjoint-sets.js";
import { groupBy, sum } from "../../core/lists.js";
import { distance, lerp, shareAlong, type Vec3 } from "../../geometry/vector.js";
import type { Sample } from "./samples.js";

/** In line widths: the longest stretch that any material is trusted to lay on nothing. Not tuned on prints. */
export const SHORT_STRETCH = 3;
/** In line widths: beads that are nearer than this lie side by side. */
const BESIDE = 1.5;

/** Samples in a row of one path, that rest on nothing. */
export interface Stretch {
  path: number;
  layer: number;
  samples: Sample[];
  /** The resting samples just before and after it. Where it starts or ends its path, there are fewer than two. */
  holds: Vec3[];
}

export const lengthOfRun = (run: { length: number }[]): number => sum(run.map(({ length }) => length));

/** The distance between a stretch's two holds, if it has both and goes straight from one to the other. */
export function spanOf({ samples, holds }: Stretch, lineWidth: number): number | undefined {
  if (holds.length < 2) return undefined;
  const [from, to] = holds;
  const span = distance(from, to);
  // A hold may be half a width round a corner.
  const slack = Math.min(lineWidth / 2, span / 8);
  const isStraight = samples.every(({ tip }) => distance(lerp(from, to, shareAlong(from, to, tip)), tip) <= slack);
  return isStraight && lengthOfRun(samples) < span + lineWidth ? span : undefined;
}

/** The stretches that are short, even when taken together with all that lie side by side with them. */
export function shortAmong(stretches: Stretch[], lineWidth: number): Set<Stretch> {
  const limit = SHORT_STRETCH * lineWidth;
  const isShort = (patch: Stretch[]) => {
    if (patch.some(({ samples, holds }) => holds.length === 0 || lengthOfRun(samples) > limit)) return false;
    const tips = patch.flatMap(({ samples }) => samples.map(({ tip }) => tip));
    return tips.every((tip) => tips.every((other) => distance(tip, other) <= limit));
  };
  return new Set(
    patchesOf(stretches, BESIDE * lineWidth)
      .filter(isShort)
      .flat(),
  );
}

/** The groups of stretches that come within `reach` of one another. */
function patchesOf(stretches: Stretch[], reach: number): Stretch[][] {
  if (stretches.length < 2) return [stretches];
  const sets = new DisjointSets(stretches.length);
  const cells = new Map<number, { tip: Vec3; owner: number }[]>();
  // Two cells may share a key, which only costs some distances.
  const keyOf = (x: number, y: number, z: number) => (x + 1021 * (y + 1021 * z)) | 0;
  for (const [owner, { samples }] of stretches.entries()) {
    for (const { tip } of samples) {
      const [x, y, z] = tip.map((value) => Math.floor(value / reach));
      for (let i = 0; i < 27; i++) {
        const near = cells.get(keyOf(x - 1 + (i % 3), y - 1 + (Math.floor(i / 3) % 3), z - 1 + Math.floor(i / 9)));
        for (const other of near ?? []) if (distance(tip, other.tip) < reach) sets.join(owner, other.owner);
      }
      cells.get(keyOf(x, y, z))?.push({ tip, owner }) ?? cells.set(keyOf(x, y, z), [{ tip, owner }]);
    }
  }
  return groupBy(stretches, (_, i) => sets.find(i));
}
