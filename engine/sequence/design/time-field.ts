import { clamp, range, sum } from "../../core/lists.js";
import { HeatFlow } from "../../fabrication/fields/heat.js";
import { quadraticSpline } from "../../fabrication/fields/splines.js";
import { gradientOf } from "../../geometry/voxel-gradient.js";
import type { Voxels } from "../../geometry/voxels.js";
import { SparseMatrix } from "../../numerics/sparse-matrix.js";

/** Rounds that even out the first layers. Not tuned. */
const EVENING_ROUNDS = 12;
/** A variable of the diffusivity moves all that is downstream of it, so it counts for less than one of the offset. Not tuned. */
const LOG_SCALE = 0.3;
const KNOTS_PER_VOXEL = 27;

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

  constructor(
    private readonly voxels: Voxels,
    private readonly tolerance = 1e-6,
  ) {
    this.logs = this.addSpline(4, LOG_SCALE, false);
    // The coarser splines let the optimizer make broad changes at once.
    this.offsets = [2, 4, 8].map((spacing) => this.addSpline(spacing, Math.sqrt(spacing / 2), true));

    // Where the field is too steep the diffusivity goes up, until the field is nearly the distance from the plate.
    this.base = new Float64Array(voxels.count).fill(Math.log(voxels.dims[2] / 2));
    for (let round = 0; round < EVENING_ROUNDS; round++) {
      const gradient = gradientOf(voxels, this.at(new Float64Array(this.variableCount)));
      const raised = this.base.map(
        (log, cell) => log + clamp(Math.log(Math.hypot(...gradient.subarray(3 * cell, 3 * cell + 3))), -1, 1),
      );
      for (let cell = 0; cell < voxels.count; cell++) {
        const beside = range(6).map((side) => raised[voxels.neighbours[6 * cell + side]] ?? raised[cell]);
        this.base[cell] = 0.7 * raised[cell] + 0.05 * sum(beside);
      }
    }
  }

  at(variables: Float64Array): Float64Array {
    const logs = this.base.slice();
    this.logs.addProduct(variables, logs);
    const flow = new HeatFlow(this.voxels, logs);
    const sources = new Float64Array(logs.length).fill(1);
    const temperature = flow.solver.solve(sources, this.tolerance, this.last?.temperature);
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

  /**
   * From new variables, the coefficients of a quadratic B-spline, to its values on the voxels. Its weights also serve as the
   * thesis's filter. `spacing` is in voxels, and a grounded function is 0 on the plate.
   */
  private addSpline(spacing: number, scale: number, isGrounded: boolean): SparseMatrix {
    const { count, dims, cells } = this.voxels;
    const numbers = new Map<number, number>();
    const rows = new Int32Array(KNOTS_PER_VOXEL * count).map((_, entry) => entry / KNOTS_PER_VOXEL);
    const columns = new Int32Array(rows.length);
    const values = new Float64Array(rows.length).map((_, entry) => {
      let [key, weight] = [0, scale];
      for (let axis = 0; axis < 3; axis++) {
        const at = ((cells[3 * rows[entry] + axis] + 0.5) * Math.ceil(dims[axis] / spacing)) / dims[axis];
        const step = Math.floor(entry / 3 ** axis) % 3;
        const knot = Math.floor(at) + step;
        const isMirrored = isGrounded && axis === 2 && knot === 0;
        key = key * 2 ** 16 + (isMirrored ? 1 : knot);
        weight *= (isMirrored ? -1 : 1) * quadraticSpline(at)[step];
      }
      columns[entry] = numbers.get(key) ?? this.variableCount++;
      numbers.set(key, columns[entry]);
      return weight;
    });
    return new SparseMatrix(count, { rows, columns, values });
  }
}
