import { largest } from "../../core/lists.js";
import type { Context } from "../../core/planner.js";
import { formatNumber } from "../../core/words.js";
import type { LpSolver } from "../../numerics/linear-program.js";
import type { Problem } from "../problem/problem.js";
import { type Bar, GroundStructure } from "./ground-structure.js";
import { type LayoutSolution, NEARLY_STRAINED, solveLayout, strainRatio } from "./layout-program.js";
import { nondimensionalize, type ScaledProblem } from "./scaled-problem.js";

/** A bar this little over a strain ratio of 1 could lower the cost by no more than this share. */
const STRAIN_TOLERANCE = 5e-7;
/** The most that a round adds, as a share of the bars in use. Not tuned. */
const GROWTH = 0.4;
/** Early rounds only choose bars, and a rough solve does that as well as a fine one. */
const ROUGH_GAP = 1e-3;
/** The interior-point gap of the last rounds, well under `STRAIN_TOLERANCE`. */
const FINE_GAP = 1e-9;

export interface LayoutSearch {
  scaled: ScaledProblem;
  candidateCount: number;
  rounds: number;
  bars: Bar[];
  /** From the middle of the optimal face: it mixes all equally good trusses. */
  layout: LayoutSolution;
  /** The last solve was to a rough gap only. */
  isRough: boolean;
  /** No truss in the ground structure costs less. */
  lowerBound: number;
}

/**
 * Member adding (Gilbert and Tyas, by way of Ye et al. 2025): solve with a few bars, add those that the duals
 * overstrain, and repeat until there are none. The duals must be interior ones; those of a vertex are arbitrary
 * wherever there is no truss, and take many times the rounds.
 */
export function addMembers(
  problem: Problem,
  solver: LpSolver,
  context: Context,
  goal: "optimum" | "nearOptimum" | "anyTruss",
): LayoutSearch {
  const scaled = nondimensionalize(problem);
  const ground = new GroundStructure(problem);
  ground.activateNeighbours();
  const { candidateCount, bars } = ground;
  let interiorGap = ROUGH_GAP;
  let carriesAll = false;
  for (let rounds = 1; ; rounds++) {
    const message = `Layout, round ${rounds}: ${formatNumber(bars.length)} of ${formatNumber(candidateCount)} bars`;
    const onIteration = () => context.progress(1 - 0.75 ** (rounds - 1), message);
    const layout = solveLayout(scaled, bars, solver, { interiorGap, onIteration, mayDrop: !carriesAll });
    const wanted = mostStrained(scaled, ground, layout, Math.max(200, Math.ceil(GROWTH * bars.length)));
    const overstrained = wanted.filter(({ ratio }) => ratio > 1 + STRAIN_TOLERANCE).length;
    carriesAll = layout.dropped.length === 0;
    const settled = overstrained === 0 && (interiorGap === FINE_GAP || !carriesAll);
    const isNear = goal === "nearOptimum" && wanted.filter(({ ratio }) => ratio > 1.01).length <= 0.01 * bars.length;
    if (settled || (carriesAll && (isNear || goal === "anyTruss"))) {
      const inUse = bars.map(([a, b]) => strainRatio(scaled, layout.displacements, a, b));
      const worst = Math.max(1, wanted[0]?.ratio ?? 0, largest(inUse));
      const lowerBound = layout.work / worst;
      return { scaled, candidateCount, rounds, bars, layout, isRough: interiorGap === ROUGH_GAP, lowerBound };
    }
    if (carriesAll && overstrained <= 0.02 * bars.length) interiorGap = FINE_GAP;
    for (const { bar } of wanted) ground.activate(bar);
  }
}

type StrainedBar = { bar: Bar; ratio: number };

/** The idle bars with the highest strain ratios, highest first, without ever holding more than twice `count`. */
function mostStrained(
  scaled: ScaledProblem,
  ground: GroundStructure,
  layout: LayoutSolution,
  count: number,
): StrainedBar[] {
  let found: StrainedBar[] = [];
  let threshold = NEARLY_STRAINED;
  const best = () => found.sort((p, q) => q.ratio - p.ratio).slice(0, count);
  ground.forEachIdle((a, b) => {
    const ratio = strainRatio(scaled, layout.displacements, a, b);
    if (ratio <= threshold || !ground.admits(a, b)) return;
    if (found.push({ bar: [a, b], ratio }) < 2 * count) return;
    found = best();
    threshold = found[count - 1].ratio;
  });
  return best();
}
