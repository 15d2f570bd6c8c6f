import { quadraticSpline } from "../../fabrication/fields/splines.js";
import type { Voxels } from "../../geometry/voxels.js";
import { SparseMatrix } from "../../numerics/sparse-matrix.js";

const KNOTS_PER_VOXEL = 27;

/**
 * From the coefficients of a quadratic B-spline to its values on the voxels. Its weights also serve as the thesis's filter.
 * `spacing` is in voxels, and a grounded function is 0 on the plate. `nextColumn` numbers the coefficients.
 */
export function splineBasis(
  { count, dims, cells }: Voxels,
  { spacing, scale, isGrounded }: { spacing: number; scale: number; isGrounded: boolean },
  nextColumn: () => number,
): SparseMatrix {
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
    columns[entry] = numbers.get(key) ?? nextColumn();
    numbers.set(key, columns[entry]);
    return weight;
  });
  return new SparseMatrix(count, { rows, columns, values });
}
