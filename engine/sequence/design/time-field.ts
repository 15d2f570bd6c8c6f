import { clamp, sum } from "../../core/lists.js";
import { HeatFlow } from "../../fabrication/fields/heat.js";
import { gradientOf } from "../../geometry/voxel-gradient.js";
import type { Voxels } from "../../geometry/voxels.js";
import type { SparseMatrix } from "../../numerics/sparse-matrix.js";
import { splineBasis } from "./spline-basis.js";

/** Rounds that even out the first layers. Not tuned. */
const EVENING_ROUNDS = 12;
/** A variable of the diffusivity moves all that is downstream of it, so it counts for less than one of the offset. Not tuned. */
const LOG_SCALE = 0.3;

/**
 * A time field, in voxels of build height, from design variables: the heat equation's solution for a filtered diffusivity, plus
 * a smooth offset. Heat alone meets every wall at a right angle, and the offset frees the layers to lean there. At 0 the
 * variables give layers of nearly even thickness.
 */
export class TimeField {
  variableCount = 0;
  /** Logs of the diffusivity when the variables are 0. */
  private readonly base: Float64Array;
  private readonly logs: SparseMatrix;
  private readonly offsets: SparseMatrix[];
  private last?: { flow: HeatFlow; temperature: Float64Array };
  private adjoint?: Float64Array;

  /** `finest` is the knots' least spacing, in voxels. The coarser splines let the optimizer make broad changes at once. */
  constructor(
    private readonly voxels: Voxels,
    finest: number,
    private readonly tolerance = 1e-6,
  ) {
    const basis = (times: number, scale: number, isGrounded: boolean) =>
      splineBasis(voxels, { spacing: times * finest, scale, isGrounded }, () => this.variableCount++);
    this.logs = basis(2, LOG_SCALE, false);
    this.offsets = [1, 2, 4].map((times) => basis(times, Math.sqrt(times), true));

    // Where the field is too steep the diffusivity goes up, until the field is nearly the distance from the plate.
    this.base = new Float64Array(voxels.count).fill(Math.log(voxels.dims[2] / 2));
    for (let round = 0; round < EVENING_ROUNDS; round++) {
      const gradient = gradientOf(voxels, this.at(new Float64Array(this.variableCount)));
      const raised = this.base.map(
        (log, cell) => log + clamp(Math.log(Math.hypot(...gradient.subarray(3 * cell, 3 * cell + 3))), -1, 1),
      );
      for (let cell = 0; cell < voxels.count; cell++) {
        const beside = [...voxels.neighbours.subarray(6 * cell, 6 * cell + 6)].map(
          (other) => raised[other < 0 ? cell : other],
        );
        this.base[cell] = 0.7 * raised[cell] + 0.05 * sum(beside);
      }
    }
  }

  at(variables: Float64Array): Float64Array {
    const logs = this.base.slice();
    this.logs.addProduct(variables, logs);
    const flow = new HeatFlow(this.voxels, logs);
    const temperature = flow.solver.solve(
      new Float64Array(logs.length).fill(1),
      this.tolerance,
      this.last?.temperature,
    );
    this.last = { flow, temperature };
    const field = temperature.slice();
    for (const offset of this.offsets) offset.addProduct(variables, field);
    return field;
  }

  /** A value's gradient in the variables, from its sensitivities to the last field. */
  pullBack(byField: Float64Array): Float64Array {
    const { flow, temperature } = this.last as NonNullable<TimeField["last"]>;
    this.adjoint = flow.solver.solve(byField, this.tolerance, this.adjoint);
    const gradient = new Float64Array(this.variableCount);
    this.logs.addTransposedProduct(flow.sensitivities(temperature, this.adjoint), gradient);
    for (const offset of this.offsets) offset.addTransposedProduct(byField, gradient);
    return gradient;
  }
}
