import { AXES, type Vec3 } from "../../geometry/vector.js";
import { LinearProgram } from "../../numerics/linear-program.js";
import type { Joint, Setting, Strut } from "./sketch.js";

/** A signed unknown, as the variable for its rise and the one for its fall; or neither, if it cannot change. */
export type Change = number[];
export type Term = [Change, factor: number];

/** What a unit of imbalance costs: far more than the material that would carry it. */
const FAULT_COST = 2000;

/** The LP of one step. Each change has a small cost either way, so that nothing moves for no gain. */
export class StepProgram extends LinearProgram {
  private readonly moves = new Map<Joint, Change[]>();

  constructor(
    private readonly setting: Setting,
    private readonly changeCost: number,
  ) {
    super();
  }

  isFlat(axis: number): boolean {
    return this.setting.problem.space.isFlat(axis);
  }

  addChange(least: number, most: number): Change {
    if (most - least < 1e-12) return [];
    return [
      this.addVariable(this.changeCost, 0, Math.max(0, most)),
      this.addVariable(this.changeCost, 0, Math.max(0, -least)),
    ];
  }

  addFault(): number {
    return this.addVariable(FAULT_COST);
  }

  addJoint(joint: Joint, limits: Vec3): void {
    const { at, range } = joint;
    const within = (axis: number) =>
      this.addChange(
        Math.max(-limits[axis], range.min[axis] - at[axis]),
        Math.min(limits[axis], range.max[axis] - at[axis]),
      );
    this.moves.set(joint, AXES.map(within));
  }

  moveOf(joint: Joint, axis: number): Change {
    return this.moves.get(joint)?.[axis] ?? [];
  }

  /** `gradient` times the change of a strut's second end less its first. */
  spanTerms({ ends }: Strut, gradient: Vec3): Term[] {
    return AXES.flatMap((axis): Term[] => [
      [this.moveOf(ends[1], axis), gradient[axis]],
      [this.moveOf(ends[0], axis), -gradient[axis]],
    ]);
  }

  charge(terms: Term[]): void {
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

  read(change: Change, values: Float64Array): number {
    return change.length > 0 ? values[change[0]] - values[change[1]] : 0;
  }
}

function entriesOf(terms: Term[]): [number, number][] {
  const sums = new Map<number, number>();
  for (const [[rise, fall], factor] of terms) {
    if (rise === undefined) continue;
    sums.set(rise, (sums.get(rise) ?? 0) + factor).set(fall, (sums.get(fall) ?? 0) - factor);
  }
  return [...sums];
}
