import { Failure } from "../../core/attempt.js";
import { minBy } from "../../core/lists.js";
import type { Context } from "../../core/planner.js";
import { remeshed } from "../../geometry/manifold.js";
import { distance, dot, type Vec3 } from "../../geometry/vector.js";
import { tryCut } from "../cut.js";
import { paperCuts } from "../paper/recursion.js";
import { assess, type CutRules, type SubVolume } from "../sub-volume.js";
import { type Costs, PART_COST, TIP_COST } from "./cost.js";
import { PlaneSweep, type Proposal, STRICTNESS } from "./sweep.js";

// "Tuned" means by trial, on parts that were not recorded.
/** For each place in the beam: the weight of finished parts' flaws, beside those that a later cut may still take off. Not tuned. */
const FINISHED_WEIGHTS = [2.5, 6, 1];
/** The cuts that are kept from a piece, for each strictness. Tuned. */
const MOST_KEPT = 4;
/** Those that are made to find them, each a costly boolean. Tuned. */
const MOST_TRIED = 10;
/** The proposals that are looked at for that. Not tuned. */
const MOST_LOOKED_AT = 300;
/** As a share of the diagonal. The sweep sees only vertices, so no edge may be long. Tuned. */
const LONGEST_EDGE = 1 / 10;

interface BeamSetup {
  rules: CutRules;
  costs: Costs;
  directions: Vec3[];
  /** A plan that cannot cost less than this is dropped. */
  toBeat: number;
}

/** Peels parts off a piece, from the last to the first. Each plan is in build order, so it starts with what is left. */
export async function beamSearch(start: SubVolume, setup: BeamSetup, context: Context): Promise<SubVolume[]> {
  const { rules, costs, toBeat } = setup;
  const left = ([rest]: SubVolume[]) => costs.ofFlaws(rest);
  const finished = (plan: SubVolume[]) => costs.ofParts(plan.slice(1).reverse());
  const cost = (plan: SubVolume[]) => left(plan) + finished(plan) + PART_COST;
  const isLike = (a: SubVolume[], b: SubVolume[]) =>
    Math.abs(cost(a) - cost(b)) < 1e-3 && Math.abs(a[0].volume / b[0].volume - 1) < 0.02;
  let best = [start];
  let beam = [best];
  for (let depth = 1; depth < rules.maxParts && beam.length > 0; depth++) {
    const children: SubVolume[][] = [];
    for (const [i, plan] of beam.entries()) {
      context.progress((depth - 1 + i / beam.length) / rules.maxParts, `Searching for cut ${depth}`);
      children.push(...(await expand(plan, setup, i === 0)));
    }
    best = minBy([best, ...children], cost);
    const hopeful = children.filter(
      (child) => finished(child) + 2 * PART_COST < Math.min(toBeat, cost(best)) && left(child) > PART_COST,
    );
    beam = [];
    for (const weight of FINISHED_WEIGHTS) {
      const fresh = hopeful.filter((child) => !beam.some((other) => isLike(other, child)));
      if (fresh.length > 0) beam.push(minBy(fresh, (child) => left(child) + weight * finished(child)));
    }
  }
  return best;
}

/** The plans that one more cut makes. */
async function expand(plan: SubVolume[], { rules, costs, directions }: BeamSetup, triesPaper: boolean) {
  const { mesh, direction: up, planes } = plan[0];
  const fine = await remeshed(mesh, (solid) => solid.refineToLength(LONGEST_EDGE * rules.size));
  const sweep = new PlaneSweep(assess(fine, up, planes, rules), rules, TIP_COST * costs.unit, PART_COST * costs.unit);
  // Among equal gains, the order of the directions holds, which puts the plainest first.
  const rank = ({ gain }: Proposal) => Math.round(gain / (2 * PART_COST * costs.unit));
  const proposals = directions
    .filter((direction) => Math.abs(dot(direction, up)) < 0.999)
    .flatMap((direction) => sweep.along(direction))
    .sort((a, b) => rank(b) - rank(a));
  const children: SubVolume[][] = [];
  const tried: Proposal[] = [];
  const isLike = (a: Proposal, b: Proposal) =>
    dot(a.cut.planes[0].normal, b.cut.planes[0].normal) > 0.97 &&
    distance(a.cut.seed, b.cut.seed) < rules.size / 5 &&
    Math.abs(a.vertices / b.vertices - 1) < 0.2;
  for (const strictness of STRICTNESS.keys()) {
    const [mostKept, mostTried] = [children.length + MOST_KEPT, tried.length + MOST_TRIED];
    for (const proposal of proposals.filter((each) => each.strictness === strictness).slice(0, MOST_LOOKED_AT)) {
      if (children.length === mostKept || tried.length === mostTried) break;
      if (tried.some((other) => isLike(other, proposal)) || !sweep.seemsClear(proposal)) continue;
      tried.push(proposal);
      const child = await tryCut(plan, proposal.cut, rules);
      if (!(child instanceof Failure)) children.push(child);
    }
  }
  const byPaper = triesPaper ? paperCuts(plan[0], ["vertical", "interpolant"], rules, 50) : [];
  for (const cut of byPaper.slice(0, 4).flatMap((cuts) => cuts.slice(0, 1))) {
    const child = await tryCut(plan, cut, rules);
    if (!(child instanceof Failure)) children.push(child);
  }
  return children;
}
