import type { Truss, Zones } from "../../../schemas/truss.js";
import { smallest } from "../../core/lists.js";
import type { Context } from "../../core/planner.js";
import { degrees } from "../../geometry/vector.js";
import type { LpSolver } from "../../numerics/linear-program.js";
import { findFaults } from "../layout/verify.js";
import { volumeOf } from "../members.js";
import { assessPrinting, meetsLimit } from "../printing/assess.js";
import { findZoneFaults } from "../printing/verify.js";
import { giveFooting } from "./growth.js";
import { type Setting, type Sketch, sketchOf, trussOf, type ZonePlan, zonesInMillimetres } from "./sketch.js";
import { takeStep } from "./step.js";
import { dropIdle, joinChains, joinCrossings, mergeJoints, offerStruts } from "./topology.js";

/** A truss with the zones that print it, if it has any. */
export interface Design {
  truss: Truss;
  volume: number;
  plan?: ZonePlan;
  zones?: Zones;
  /** What breaks the guarantee. */
  faults: string[];
}

export interface Effort {
  steps: number;
  /** The first step's limit, in grid cells. */
  reach: number;
  /** The first step's penalty on overhang, per radian. */
  penalty: number;
  sparsity: number;
}

export const FULL_EFFORT: Effort = { steps: 60, reach: 0.35, penalty: 1, sparsity: 0 };

/** The last step's limit, as a share of the first's. */
const NARROWING = 0.02;
const LAST_PENALTY = 200;
/** Enough to clear away struts that carry next to nothing. */
const LEAST_SPARSITY = 0.001;
/** In grid cells. */
const MERGING = 0.12;
const MOST_SETTLING_STEPS = 25;

export function judge(truss: Truss, setting: Setting, plan?: ZonePlan): Design {
  const faults = findFaults(truss, setting.problem, 0);
  const design = { truss, volume: volumeOf(truss), plan, faults };
  if (!plan || !setting.limits) return design;
  const { maxOverhang, maxTurn, maxTilt, needsFooting } = setting.limits;
  const zones = zonesInMillimetres(plan, setting);
  const { members, midAirStarts } = assessPrinting(truss, zones, { axes: 5, maxOverhang: degrees(maxOverhang) });
  for (const [i, { overhang }] of members.entries())
    if (!meetsLimit(overhang, degrees(maxOverhang))) faults.push(`member ${i} overhangs`);
  if (needsFooting) faults.push(...midAirStarts.map(() => "a joint starts in mid-air"));
  faults.push(...findZoneFaults(zones, { maxTilt: degrees(maxTilt), maxTurn: degrees(maxTurn) }));
  return { ...design, zones };
}

export const cellOf = ({ problem, statics }: Setting): number =>
  smallest(problem.grid.cell.filter((_, axis) => !problem.space.isFlat(axis))) / statics.lengthUnit;

/**
 * Geometry optimization (Eq. 2 of Ye et al. 2025), or with zones the concurrent optimization of Eq. 11, by sequential LP.
 * The steps narrow and the penalty rises; between steps the truss is tidied, and offered new struts.
 */
export function reshape(
  start: Pick<Design, "truss" | "plan">,
  setting: Setting,
  solver: LpSolver,
  effort: Effort,
  context: Context,
): Design {
  const sketch = sketchOf(start.truss, setting, start.plan);
  const cell = cellOf(setting);
  const { movesNodes } = setting;
  // Each load case has its own net of members, and those cross too often to be worth a joint each until the end.
  const addsJoints =
    movesNodes && setting.statics.cases.length === 1 && setting.problem.jointCost === 0 && effort.sparsity === 0;
  for (let step = 0; step < effort.steps; step++) {
    const share = step / effort.steps;
    context.progress(share, sketch.zones ? "Moving joints and build directions" : "Moving the joints");
    if (addsJoints && step % 10 === 0 && share < 0.6) joinCrossings(sketch, setting, 2 * MERGING * cell);
    giveFooting(sketch, setting);
    const penalty = effort.penalty * (LAST_PENALTY / effort.penalty) ** share;
    const sparsity = Math.max(effort.sparsity, share > 0.5 ? LEAST_SPARSITY : 0);
    const outcome = takeStep(sketch, setting, solver, {
      limit: effort.reach * cell * NARROWING ** share,
      changeCost: 1e-4,
      penalty,
      sparsity,
    });
    if (!outcome) break;
    dropIdle(sketch);
    joinChains(sketch, setting);
    if (movesNodes && share < 0.8) mergeJoints(sketch, setting, MERGING * cell);
    if (step % 2 === 1 && share < 0.7) offerStruts(sketch, setting, outcome.displacements, penalty);
  }
  dropIdle(sketch);
  if (movesNodes) joinCrossings(sketch, setting, 1e-3 * cell);
  return settle(sketch, setting, solver, () => giveFooting(sketch, setting));
}

/** Newton's method on the constraints: the least moves that restore balance and the limits. `prepare` sets least areas. */
export function settle(sketch: Sketch, setting: Setting, solver: LpSolver, prepare: () => void): Design {
  const verdict = () => judge(trussOf(sketch, setting), setting, sketch.zones);
  for (let step = 0; step < MOST_SETTLING_STEPS; step++) {
    prepare();
    for (const joint of sketch.joints)
      joint.trust = joint.trust.map((trust) => (trust > 1e-4 ? 1 : trust)) as typeof joint.trust;
    const outcome = takeStep(sketch, setting, solver, {
      limit: 0.05 * cellOf(setting),
      changeCost: 3,
      penalty: 1000,
      sparsity: LEAST_SPARSITY,
    });
    dropIdle(sketch);
    joinChains(sketch, setting);
    if (!outcome || (outcome.moved < 1e-7 && verdict().faults.length === 0)) break;
  }
  return verdict();
}
