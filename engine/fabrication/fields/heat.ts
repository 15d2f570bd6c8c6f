import type { Voxels } from "../../geometry/voxels.js";
import { ConjugateGradients } from "../../numerics/conjugate-gradients.js";
import { SparseMatrix } from "../../numerics/sparse-matrix.js";

/**
 * Steady heat flow by finite volumes, with the plate held at 0 (Di Girolamo 2024, Eq. 15, for a weak drain). With a source in
 * every voxel its solution has no local minimum, so as a layer field it starts nothing in mid-air.
 */
export class HeatFlow {
  /** For each face between two voxels: the later one, the earlier one, and minus its conductance. */
  private readonly faces = { rows: [] as number[], columns: [] as number[], values: [] as number[] };
  /** The conductance to the plate of each voxel on it. Those come first. */
  private readonly toPlate: number[] = [];
  readonly solver: ConjugateGradients;

  /** A face conducts as the geometric mean of its voxels. */
  constructor({ neighbours, cells, count }: Voxels, logDiffusivity: Float64Array) {
    const diagonal = new Float64Array(count);
    for (let cell = 0; cell < count; cell++) {
      if (cells[3 * cell + 2] === 0) diagonal[cell] = this.toPlate[cell] = 2 * Math.exp(logDiffusivity[cell]);
      for (let side = 6 * cell; side < 6 * cell + 6; side += 2) {
        const before = neighbours[side];
        if (before < 0) continue;
        const conductance = Math.exp((logDiffusivity[cell] + logDiffusivity[before]) / 2);
        this.faces.rows.push(cell);
        this.faces.columns.push(before);
        this.faces.values.push(-conductance);
        diagonal[cell] += conductance;
        diagonal[before] += conductance;
      }
    }
    this.solver = new ConjugateGradients(diagonal, new SparseMatrix(count, this.faces));
  }

  /** A value's sensitivity to each log of the diffusivity, where `adjoint` solves for its sensitivities to the field. */
  sensitivities(field: Float64Array, adjoint: Float64Array): Float64Array {
    const { rows, columns, values } = this.faces;
    const byLog = field.map((value, cell) => -(this.toPlate[cell] ?? 0) * value * adjoint[cell]);
    for (let face = 0; face < rows.length; face++) {
      const [later, earlier] = [rows[face], columns[face]];
      const half = (values[face] * (field[later] - field[earlier]) * (adjoint[later] - adjoint[earlier])) / 2;
      byLog[later] += half;
      byLog[earlier] += half;
    }
    return byLog;
  }
}
