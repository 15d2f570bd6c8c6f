import { minBy, sum } from "../../core/lists.js";
import { formatNumber, formatPoint } from "../../core/words.js";
import type { BuildPlan } from "../../fabrication/build-plan.js";
import type { Vec3 } from "../../geometry/vector.js";

/** The share by which the beads may miss the plan's volume with no warning. */
const VOLUME_TOLERANCE = 0.05;
/** In line widths: a wall this long is worth a warning of its own, however large the rest of the part. Not tuned on prints. */
const SHORTEST_WALL = 6;
/** It gets one if it is fed this many times its due. */
const OVERFED = 1.2;

/** An island of a layer that gets more than it holds, because its beads can be fed no thinner. */
export interface Misfit {
  at: Vec3;
  /** Of its beads. */
  length: number;
  /** What it gets over what it holds, and the difference in mm³. */
  ratio: number;
  excess: number;
}

/** Volumes in mm³: of the beads, of what was left out, and of the gaps of a sparse fill. */
export interface VolumeTally {
  volume: number;
  omittedVolume: number;
  emptyVolume: number;
  misfits: Misfit[];
}

/** What the beads should hold, by the plan or else by its `layered` volume, and warnings if they do not. */
export function compareVolumes(
  plan: BuildPlan,
  layered: number,
  tally: VolumeTally,
): { plannedVolume?: number; warnings: string[] } {
  const { volume, omittedVolume, emptyVolume, misfits } = tally;
  const solid = plan.planned?.volume ?? layered;
  if (!solid) return { warnings: [] };
  // What is left out is too thin to be sparse.
  const plannedVolume = solid - ((solid - omittedVolume) * emptyVolume) / (volume + emptyVolume);
  const miss = volume - plannedVolume;
  const warnings: string[] = [];
  if (Math.abs(miss) > VOLUME_TOLERANCE * plannedVolume)
    warnings.push(
      `The beads' volume is ${percent(Math.abs(miss) / plannedVolume)} ${miss > 0 ? "more" : "less"} than the plan's: ${formatNumber(volume)} mm³ for ${formatNumber(plannedVolume)}. ${causeOf(miss, plan, tally)}`,
    );
  const walls = misfits.filter(
    ({ length, ratio }) => length > SHORTEST_WALL * plan.process.lineWidth && ratio > OVERFED,
  );
  if (walls.length > 0 && !(warnings.length > 0 && isFromThinWalls(miss, misfits))) {
    const { ratio, at } = minBy(walls, ({ excess }) => -excess);
    warnings.push(
      `A wall near ${roughly(at)} is thinner than a bead, and gets ${percent(ratio - 1)} more than its volume. Give a smaller lineWidth.`,
    );
  }
  return { plannedVolume, warnings };
}

const percent = (share: number) => `${formatNumber(100 * share, 2)}%`;
const roughly = (point: Vec3) => formatPoint(point.map((value) => Number(value.toFixed(1))));
const isFromThinWalls = (miss: number, misfits: Misfit[]) =>
  miss > 0 && sum(misfits.map(({ excess }) => excess)) > miss / 2;

function causeOf(miss: number, plan: BuildPlan, { misfits, omittedVolume }: VolumeTally): string {
  if (isFromThinWalls(miss, misfits))
    return `Walls are thinner than a bead can be, as near ${roughly(minBy(misfits, ({ excess }) => -excess).at)}. Give a smaller lineWidth.`;
  if (miss < 0 && omittedVolume > -miss / 2)
    return "What is too small for a bead is left out. Give a smaller lineWidth.";
  return (
    plan.planned?.[miss > 0 ? "over" : "under"] ??
    "The beads are too coarse for the part's shape. Give a smaller layerHeight and lineWidth."
  );
}
