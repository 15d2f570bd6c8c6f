import type { Voxels } from "./voxels.js";

/** x, y, z for each voxel, per voxel of length: central differences, or one-sided at the surface. A sheet on the plate rises from 0. */
export function gradientOf({ neighbours, cells }: Voxels, values: Float64Array): Float64Array {
  const gradient = new Float64Array(3 * values.length);
  for (let i = 0; i < gradient.length; i++) {
    const cell = Math.floor(i / 3);
    const before = neighbours[2 * i];
    const after = neighbours[2 * i + 1];
    gradient[i] =
      (values[after < 0 ? cell : after] - values[before < 0 ? cell : before]) / (before < 0 || after < 0 ? 1 : 2);
  }
  for (let cell = 0; cells[3 * cell + 2] === 0; cell++)
    if (neighbours[6 * cell + 5] < 0) gradient[3 * cell + 2] = 2 * values[cell];
  return gradient;
}

/** The transpose of `gradientOf`: turns a value's sensitivities to the gradient into those to the field, and adds them. */
export function addGradientTranspose(
  { neighbours, cells }: Voxels,
  byGradient: Float64Array,
  byField: Float64Array,
): void {
  for (let i = 0; i < byGradient.length; i++) {
    const cell = Math.floor(i / 3);
    const before = neighbours[2 * i];
    const after = neighbours[2 * i + 1];
    const share = byGradient[i] / (before < 0 || after < 0 ? 1 : 2);
    byField[after < 0 ? cell : after] += share;
    byField[before < 0 ? cell : before] -= share;
  }
  for (let cell = 0; cells[3 * cell + 2] === 0; cell++)
    if (neighbours[6 * cell + 5] < 0) byField[cell] += 2 * byGradient[3 * cell + 2];
}
