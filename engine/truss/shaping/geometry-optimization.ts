import type { Truss, Zones } from "../../../schemas/truss.js";
import { Failure } from "../../core/attempt.js";
import { smallest } from "../../core/lists.js";
import type { Context } from "../../core/planner.js";
import { degrees, perAxis } from "../../geometry/vector.js";
import { findFaults } from "../layout/verify.js";
import { volumeOf } from "../members.js";
import { assessPrinting, meetsLimit } from "../printing/assess.js";
import { findZoneFaults } from "../printing/verify.js";
import { type Iterate, iterateOf, type TrussModel, trussOf, type ZonePlan, zonesInMillimetres } from "./iterate.js";
import { slpStep } from "./step.js";
import { addOverstrained, addProps, dropIdle, joinChains, joinCrossings, mergeJoints } from "./topology.js";

/** A truss with the zones that print it, if it has any. */
export interface TrussDesign {
  truss: Truss;
  volume: number;
  plan?: ZonePlan;
  zones?: Zones;
  /** What breaks the guarantee. */
  faults: Failure[];
}

export interface SlpSchedule {
  steps: number;
  /** The first step's limit, in grid cells. */
  moveLimit: number;
  /** The first step's penalty on overhang, per radian. */
  penalty: number;
  sparsity: number;
}

export const FULL_SCHEDULE: SlpSchedule = { steps: 60, moveLimit: 0.35, penalty: 1, sparsity: 0 };

/** The last step's limit, as a share of the first's. Not tuned. */
const LAST_MOVE_SHARE = 0.02;
/** The penalty on overhang that the steps rise to, per radian. Not tuned. */
const LAST_PENALTY = 200;
/** Enough to clear away struts that carry next to nothing. */
const LEAST_SPARSITY = 0.001;
/** In grid cells: joints this near become one. Not tuned. */
const MERGE_RADIUS = 0.12;
/** After these, the faults that are left stand. Not tuned. */
const MOST_NEWTON_STEPS = 25;

export function checkDesign(truss: Truss, model: TrussModel, plan?: ZonePlan): TrussDesign {
  const faults = findFaults(truss, model.problem, 0);
  const design = { truss, volume: volumeOf(truss), plan, faults };
  if (!plan || !model.limits) return design;
  const { maxOverhang, maxTurn, maxTilt, needsFooting } = model.limits;
  const zones = zonesInMillimetres(plan, model);
  const { members, midAirStarts } = assessPrinting(truss, zones, { axes: 5, maxOverhang: degrees(maxOverhang) });
  for (const [i, { overhang }] of members.entries())
    if (!meetsLimit(overhang, degrees(maxOverhang))) faults.push(new Failure(`member ${i} overhangs`));
  if (needsFooting) faults.push(...midAirStarts.map((at) => new Failure("a joint starts in mid-air", at)));
  faults.push(...findZoneFaults(zones, { maxTilt: degrees(maxTilt), maxTurn: degrees(maxTurn) }));
  return { ...design, zones };
}

const cellOf = ({ problem, scaled }: TrussModel): number =>
  smallest(problem.grid.cell.filter((_, axis) => !problem.space.isFlat(axis))) / scaled.lengthUnit;

/**
 * Geometry optimization (Eq. 2 of Ye et al. 2025), or with zones the concurrent optimization of Eq. 11, by sequential LP.
 * The steps narrow and the penalty rises; between steps the truss is tidied, and offered new struts.
 */
export function optimizeGeometry(
  start: Pick<TrussDesign, "truss" | "plan">,
  model: TrussModel,
  schedule: SlpSchedule,
  context: Context,
): TrussDesign {
  const iterate = iterateOf(start.truss, model, start.plan);
  const cell = cellOf(model);
  const { movesNodes } = model;
  // Each load case has its own net of members, and those cross too often to be worth a joint each until the end.
  const addsJoints =
    movesNodes && model.scaled.cases.length === 1 && model.problem.jointCost === 0 && schedule.sparsity === 0;
  for (let step = 0; step < schedule.steps; step++) {
    const share = step / schedule.steps;
    context.progress(share, iterate.zones ? "Moving joints and build directions" : "Moving the joints");
    if (addsJoints && step % 10 === 0 && share < 0.6) joinCrossings(iterate, model, 2 * MERGE_RADIUS * cell);
    addProps(iterate, model);
    const penalty = schedule.penalty * (LAST_PENALTY / schedule.penalty) ** share;
    const sparsity = Math.max(schedule.sparsity, share > 0.5 ? LEAST_SPARSITY : 0);
    const limit = schedule.moveLimit * cell * LAST_MOVE_SHARE ** share;
    const outcome = slpStep(iterate, model, { limit, changeCost: 1e-4, penalty, sparsity });
    if (outcome instanceof Failure) break;
    dropIdle(iterate);
    joinChains(iterate, model);
    if (movesNodes && share < 0.8) mergeJoints(iterate, model, MERGE_RADIUS * cell);
    if (step % 2 === 1 && share < 0.7) addOverstrained(iterate, model, outcome.displacements, penalty);
  }
  dropIdle(iterate);
  if (movesNodes) joinCrossings(iterate, model, 1e-3 * cell);
  return restoreFeasibility(iterate, model, addProps);
}

/** Newton's method on the constraints: the least moves that restore balance and the limits. `prepare` sets least areas. */
export function restoreFeasibility(iterate: Iterate, model: TrussModel, prepare?: typeof addProps): TrussDesign {
  const options = { limit: 0.05 * cellOf(model), changeCost: 3, penalty: 1000, sparsity: LEAST_SPARSITY };
  const verdict = () => checkDesign(trussOf(iterate, model), model, iterate.zones);
  for (let step = 0; step < MOST_NEWTON_STEPS; step++) {
    prepare?.(iterate, model);
    for (const joint of iterate.joints) joint.trust = perAxis((i) => (joint.trust[i] > 1e-4 ? 1 : joint.trust[i]));
    const outcome = slpStep(iterate, model, options);
    dropIdle(iterate);
    joinChains(iterate, model);
    if (outcome instanceof Failure || (outcome.moved < 1e-7 && verdict().faults.length === 0)) break;
  }
  return verdict();
}
