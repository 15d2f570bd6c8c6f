import { type Attempt, Failure } from "../../core/attempt.js";
import { largest, sum } from "../../core/lists.js";
import { AXES, AXIS_NAMES, add, dot, normalize, perAxis, scale, subtract, type Vec3 } from "../../geometry/vector.js";
import { axisJacobian } from "../gradients.js";
import {
  allowsStrut,
  type Iterate,
  lengthOfStrut,
  type TrussJoint,
  type TrussModel,
  type TrussStrut,
  volumeOfIterate,
} from "./iterate.js";
import { PrintRows } from "./print-rows.js";
import { StepProgram, type Term } from "./step-program.js";

export interface StepOptions {
  /** The most that a joint may move along an axis. */
  limit: number;
  /** What a unit of movement costs. */
  changeCost: number;
  /** The p of Eq. 8, per radian. */
  penalty: number;
  /** The share of the volume that is offered for having fewer struts. */
  sparsity: number;
}

export interface StepOutcome {
  /** The largest move or change of tilt. */
  moved: number;
  /** Per joint and case, the virtual displacement. A strut that they would overstrain is worth adding. */
  displacements: Map<TrussJoint, Vec3[]>;
}

/** A strut with this share of the mean area counts as half there. Not tuned. */
const FAINT_AREA = 0.05;

/** One step of sequential LP on Eq. 2, or on Eq. 11 if the iterate has zones. It changes the iterate. */
export function slpStep(iterate: Iterate, model: TrussModel, options: StepOptions): Attempt<StepOutcome> {
  const { scaled, problem, limits, solver } = model;
  const program = new StepProgram(iterate, model, options.limit, options.changeCost);
  const balance = new BalanceRows(program, iterate, model);
  const printing = iterate.zones && limits && new PrintRows(program, iterate.zones, limits, options.limit, model);

  const meanVolume = volumeOfIterate(iterate) / iterate.struts.length;
  const meanArea = sum(iterate.struts.map(({ area }) => area)) / iterate.struts.length;
  const readers = iterate.struts.map((strut) => {
    const length = lengthOfStrut(strut);
    const axis = normalize(subtract(strut.ends[1].at, strut.ends[0].at));
    const excess = printing?.addStrut(strut, options.penalty, 0.05 * meanVolume) ?? 0;
    // The slope of a logarithm, which stands for the number of struts.
    const counting = (options.sparsity * meanVolume) / (strut.area + FAINT_AREA * meanArea);
    program.addCost(program.spanTerms(strut, scale(axis, strut.area)));
    const room = ((1 - 1e-9) * problem.maxLength) / scaled.lengthUnit - length;
    if (room < 4 * options.limit) program.atMost(room, program.spanTerms(strut, axis), program.addSlack());
    return balance.addStrut(strut, length * (1 + options.penalty * excess) + scaled.jointCost + counting);
  });
  balance.finish();

  const solution = solver(program, { isStep: true });
  if (!solution) return new Failure("the step's program has no optimum");
  for (const read of readers) read(solution.values);
  const before = iterate.zones?.tilts.flat(2) ?? [];
  printing?.apply(solution.values);
  const tilted = (iterate.zones?.tilts.flat(2) ?? []).map((angle, i) => Math.abs(angle - before[i]));
  const moved = moveJoints(iterate, model, (joint) =>
    perAxis((axis) => program.read(program.moveOf(joint, axis), solution.values)),
  );
  return { moved: largest([moved, ...tilted]), displacements: balance.displacements(solution.duals) };
}

/** Gives the largest move. A joint that would take a strut out of the domain stays, and is trusted less. */
function moveJoints(iterate: Iterate, model: TrussModel, moveOf: (joint: TrussJoint) => Vec3): number {
  const moves = new Map(iterate.joints.map((joint) => [joint, moveOf(joint)]));
  const target = (joint: TrussJoint) => add(joint.at, moves.get(joint) ?? [0, 0, 0]);
  for (let suspects = iterate.struts; suspects.length > 0; ) {
    const stopped = suspects
      .filter(({ ends }) => !allowsStrut(model, target(ends[0]), target(ends[1])))
      .flatMap(({ ends }) => ends)
      .filter((joint) => moves.delete(joint));
    for (const joint of stopped) joint.trust = scale(joint.trust, 0.05);
    suspects = iterate.struts.filter(({ ends }) => ends.some((end) => stopped.includes(end)));
  }
  for (const [joint, move] of moves) {
    // A joint that turns back has passed its best place.
    joint.trust = perAxis((axis) =>
      Math.min(1, joint.trust[axis] * (move[axis] * joint.heading[axis] < 0 ? 0.6 : 1.3)),
    );
    joint.heading = move;
    joint.at = add(joint.at, move);
  }
  return largest([0, ...[...moves.values()].flat().map(Math.abs)]);
}

/** Eqs. 2b and 2c about the present shape. As in the layout, the lead case's tension and compression give the area. */
class BalanceRows {
  /** By joint, case and axis; -1 where it is held. */
  private readonly rows = new Map<TrussJoint, number[][]>();
  private readonly shapeTerms = new Map<number, Term[]>();

  constructor(
    private readonly program: StepProgram,
    { joints }: Iterate,
    private readonly model: TrussModel,
  ) {
    for (const joint of joints) {
      const rowFor = (c: number, axis: number) => {
        if (model.problem.space.isFlat(axis) || joint.fix.includes(AXIS_NAMES[axis])) return -1;
        const load = sum(joint.loads.map(({ loadCase, force }) => (loadCase === c ? force[axis] : 0)));
        return program.addRow(load, load, [
          [program.addSlack(), 1],
          [program.addSlack(), -1],
        ]);
      };
      const rows = model.scaled.cases.map((_, c) => AXES.map((axis) => rowFor(c, axis)));
      this.rows.set(joint, rows);
    }
  }

  /** `cost` is per unit of area. Gives the function that reads the strut's new area and forces. */
  addStrut(strut: TrussStrut, cost: number): (values: Float64Array) => void {
    const { program } = this;
    const { cases, lead, tension, compression, unitWeight } = this.model.scaled;
    const span = subtract(strut.ends[1].at, strut.ends[0].at);
    const [axis, turning] = [normalize(span), axisJacobian(span)];
    const areaOf = (c: number, sign: number) => cases[c].share / (sign > 0 ? tension : compression);
    const pairs = cases.map((_, c) =>
      [1, -1].map((sign) => program.addVariable(c === lead ? cost * areaOf(c, sign) : 0)),
    );
    const area = (c: number, factor = 1) =>
      pairs[c].map((column, i): [number, number] => [column, factor * areaOf(c, i ? -1 : 1)]);
    if (strut.leastArea > 0) program.addRow(strut.leastArea, Infinity, area(lead));

    for (const [c, { share }] of cases.entries()) {
      if (c !== lead) program.addRow(0, 0, [...area(c), ...area(lead, -1)]);
      for (const [end, side] of [-1, 1].entries()) {
        for (const i of AXES) {
          const row = this.rows.get(strut.ends[end])?.[c][i] ?? -1;
          if (row < 0) continue;
          const weight = i === 2 ? unitWeight / 2 / share : 0;
          const entries = new Map(area(lead, weight * dot(span, axis)));
          for (const [k, column] of pairs[c].entries())
            entries.set(column, (entries.get(column) ?? 0) + side * axis[i] * (k ? -1 : 1));
          for (const [column, value] of entries) program.set(row, column, value);
          const gradient = add(scale(turning[i], side * strut.forces[c]), scale(axis, weight * strut.area));
          this.shapeTerms.set(row, [...(this.shapeTerms.get(row) ?? []), ...program.spanTerms(strut, gradient)]);
        }
      }
    }
    return (values) => {
      const found = sum(area(lead).map(([column, factor]) => factor * values[column]));
      strut.area = found > 1e-9 ? found : 0;
      strut.forces = pairs.map(([pull, push]) => values[pull] - values[push]);
    };
  }

  finish(): void {
    for (const [row, terms] of this.shapeTerms) this.program.enter(row, terms);
  }

  displacements(duals: Float64Array): Map<TrussJoint, Vec3[]> {
    const { cases } = this.model.scaled;
    const read = (rows: number[], c: number) =>
      perAxis((axis) => (rows[axis] < 0 ? 0 : duals[rows[axis]] / cases[c].share));
    return new Map([...this.rows].map(([joint, rows]) => [joint, rows.map(read)]));
  }
}
