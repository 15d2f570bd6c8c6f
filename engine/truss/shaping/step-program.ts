import { AXES, type Vec3 } from "../../geometry/vector.js";
import { LinearProgram } from "../../numerics/linear-program.js";
import { type Iterate, lengthOfStrut, type TrussJoint, type TrussModel, type TrussStrut } from "./iterate.js";

/** A signed unknown, as the variable for its rise and the one for its fall; or neither, if it cannot change. */
export type SplitVariable = number[];
export type Term = [SplitVariable, factor: number];

/** What a unit of imbalance costs: far more than the material that would carry it. */
const SLACK_PENALTY = 2000;
/** A strut turns by at most about this many radians in a step, or its linear model fails. Not tuned. */
const MOST_ROTATION = 0.2;

/** The LP of one step. Each change has a small cost either way, so that nothing moves for no gain. */
export class StepProgram extends LinearProgram {
  private readonly moves = new Map<TrussJoint, SplitVariable[]>();

  /** Starts with the joints' moves, each of at most `limit` along an axis. */
  constructor(
    { joints, struts, zones }: Iterate,
    model: TrussModel,
    limit: number,
    private readonly changeCost: number,
  ) {
    super();
    const reaches = new Map(joints.map((joint) => [joint, model.movesNodes ? limit : 0]));
    for (const strut of struts) {
      for (const end of strut.ends)
        reaches.set(end, Math.min(reaches.get(end) ?? 0, MOST_ROTATION * lengthOfStrut(strut)));
    }
    for (const [joint, reach] of reaches) {
      const { at, range, trust } = joint;
      const standsOnPlate = zones && model.limits?.needsFooting && at[2] < 1e-6;
      const moves = AXES.map((axis) => {
        const most = axis === 2 && standsOnPlate ? 0 : reach * trust[axis];
        return this.addChange(Math.max(-most, range.min[axis] - at[axis]), Math.min(most, range.max[axis] - at[axis]));
      });
      this.moves.set(joint, moves);
    }
  }

  addChange(least: number, most: number): SplitVariable {
    if (most - least < 1e-12) return [];
    return [most, -least].map((bound) => this.addVariable(this.changeCost, 0, Math.max(0, bound)));
  }

  addSlack(): number {
    return this.addVariable(SLACK_PENALTY);
  }

  moveOf(joint: TrussJoint, axis: number): SplitVariable {
    return this.moves.get(joint)?.[axis] ?? [];
  }

  /** `gradient` times the change of a strut's second end less its first. */
  spanTerms({ ends }: TrussStrut, gradient: Vec3): Term[] {
    return AXES.flatMap((axis) => difference(this.moveOf(ends[1], axis), this.moveOf(ends[0], axis), gradient[axis]));
  }

  addCost(terms: Term[]): void {
    for (const [variable, factor] of entriesOf(terms)) this.cost[variable] += factor;
  }

  /** The terms add up to at most `bound`, plus the variable `slack` if there is one. */
  atMost(bound: number, terms: Term[], slack?: number): void {
    const entries = entriesOf(terms);
    if (entries.length > 0) this.addRow(-Infinity, bound, slack === undefined ? entries : [...entries, [slack, -1]]);
  }

  enter(row: number, terms: Term[]): void {
    for (const [variable, factor] of entriesOf(terms)) this.set(row, variable, factor);
  }

  read(change: SplitVariable, values: Float64Array): number {
    return change.length > 0 ? values[change[0]] - values[change[1]] : 0;
  }
}

/** The terms of `factor` times one change less another. */
export const difference = (a: SplitVariable, b: SplitVariable, factor = 1): Term[] => [
  [a, factor],
  [b, -factor],
];

function entriesOf(terms: Term[]): [number, number][] {
  const sums = new Map<number, number>();
  for (const [[rise, fall], factor] of terms) {
    if (rise === undefined) continue;
    sums.set(rise, (sums.get(rise) ?? 0) + factor).set(fall, (sums.get(fall) ?? 0) - factor);
  }
  return [...sums];
}
