import { type Attempt, Failure } from "../../core/attempt.js";
import { minBy } from "../../core/lists.js";
import type { Context } from "../../core/planner.js";
import { solidOf, toMesh, withManifold } from "../../geometry/manifold.js";
import type { Mesh } from "../../geometry/mesh.js";
import { distance, dot, type Vec3 } from "../../geometry/vector.js";
import { tryCut } from "../cut.js";
import { paperCuts } from "../paper/recursion.js";
import { assess, type CutRules, type PlaneCut, type SubVolume } from "../sub-volume.js";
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

/** The parts taken off so far, the last to be built first, and what is left. */
export interface Peeling {
  cuts: PlaneCut[];
  parts: SubVolume[];
  rest: SubVolume;
}

export const partsOf = ({ parts, rest }: Peeling): SubVolume[] => [rest, ...parts.toReversed()];

export async function advance(
  { cuts, parts, rest }: Peeling,
  cut: PlaneCut,
  rules: CutRules,
  earlier: Mesh[],
): Promise<Attempt<Peeling>> {
  const split = await tryCut(rest, cut, rules, earlier);
  if (split instanceof Failure) return split;
  return { cuts: [...cuts, cut], parts: [...parts, ...split.parts], rest: split.rest };
}

interface BeamSetup {
  rules: CutRules;
  costs: Costs;
  directions: Vec3[];
  /** What stands before the piece. */
  earlier: Mesh[];
}

/** A beam search that peels parts off a piece, from the last to the first. */
export class BeamSearch {
  constructor(private readonly setup: BeamSetup) {}

  /** The best state found. One that cannot cost less than `toBeat` is dropped. */
  async run(start: SubVolume, mostParts: number, toBeat: number, context: Context): Promise<Peeling> {
    const { costs } = this.setup;
    const left = ({ rest }: Peeling) => costs.ofFlaws(rest);
    const finished = ({ parts }: Peeling) => costs.ofParts(parts);
    const cost = (state: Peeling) => left(state) + finished(state) + PART_COST;
    let beam: Peeling[] = [{ cuts: [], parts: [], rest: start }];
    let [best] = beam;
    for (let depth = 1; depth < mostParts && beam.length > 0; depth++) {
      const children: Peeling[] = [];
      for (const [i, state] of beam.entries()) {
        context.progress((depth - 1 + i / beam.length) / mostParts, `Searching for cut ${depth}`);
        children.push(...(await this.expand(state, i === 0)));
      }
      best = minBy([best, ...children], cost);
      const hopeful = children.filter(
        (child) => finished(child) + 2 * PART_COST < Math.min(toBeat, cost(best)) && left(child) > PART_COST,
      );
      beam = [];
      for (const weight of FINISHED_WEIGHTS) {
        const isLike = (a: Peeling, b: Peeling) =>
          Math.abs(cost(a) - cost(b)) < 1e-3 && Math.abs(a.rest.volume / b.rest.volume - 1) < 0.02;
        const fresh = hopeful.filter((child) => !beam.some((other) => isLike(other, child)));
        if (fresh.length > 0) beam.push(minBy(fresh, (child) => left(child) + weight * finished(child)));
      }
    }
    return best;
  }

  private async expand(state: Peeling, triesPaper: boolean): Promise<Peeling[]> {
    const { rules, costs, directions, earlier } = this.setup;
    const { mesh, direction: up, planes } = state.rest;
    const fine = await withManifold((library, own) =>
      toMesh(own(own(solidOf(library, mesh)).refineToLength(LONGEST_EDGE * rules.size))),
    );
    const sweep = new PlaneSweep(assess(fine, up, planes, rules), rules, TIP_COST * costs.unit, PART_COST * costs.unit);
    const proposals = directions
      .filter((direction) => Math.abs(dot(direction, up)) < 0.999)
      .flatMap((direction) => sweep.along(direction));
    const children: Peeling[] = [];
    const tried: Proposal[] = [];
    const isLike = (a: Proposal, b: Proposal) =>
      dot(a.cut.planes[0].normal, b.cut.planes[0].normal) > 0.97 &&
      distance(a.cut.seed as Vec3, b.cut.seed as Vec3) < rules.size / 5 &&
      Math.abs(a.vertices / b.vertices - 1) < 0.2;
    for (const strictness of STRICTNESS.keys()) {
      // Among equal gains, the order of the directions holds, which puts the plainest first.
      const rank = ({ gain }: Proposal) => Math.round(gain / (2 * PART_COST * costs.unit));
      const ranked = proposals
        .filter((proposal) => proposal.strictness === strictness)
        .sort((a, b) => rank(b) - rank(a));
      let [kept, tries] = [0, 0];
      for (const proposal of ranked.slice(0, MOST_LOOKED_AT)) {
        if (kept === MOST_KEPT || tries === MOST_TRIED) break;
        if (tried.some((other) => isLike(other, proposal)) || !sweep.seemsClear(proposal)) continue;
        tried.push(proposal);
        tries++;
        const child = await advance(state, proposal.cut, rules, earlier);
        if (child instanceof Failure) continue;
        children.push(child);
        kept++;
      }
    }
    const byPaper = triesPaper ? paperCuts(state.rest, ["vertical", "interpolant"], rules, earlier, 50) : [];
    for (const cut of byPaper.slice(0, 4).flatMap((cuts) => cuts.slice(0, 1))) {
      const child = await advance(state, cut, rules, earlier);
      if (!(child instanceof Failure)) children.push(child);
    }
    return children;
  }
}
