/** The cubic B-spline, as a sum of truncated powers. */
const spline = (offset) => (Math.max(0, 2 - Math.abs(offset)) ** 3 - 4 * Math.max(0, 1 - Math.abs(offset)) ** 3) / 6;

/** The smooth field of a result's times, summed over all voxels. The part must be two voxels high wherever it is on the plate. */
export function fieldOf({ grid: { origin, voxelSize, dims }, time }) {
  const timeAt = (cell) =>
    cell.every((index, axis) => index >= 0 && index < dims[axis])
      ? time[cell[0] + dims[0] * (cell[1] + dims[1] * cell[2])]
      : null;
  const models = time.flatMap((value, at) => {
    if (value === null) return [];
    const cell = [at % dims[0], Math.floor(at / dims[0]) % dims[1], Math.floor(at / dims[0] / dims[1])];
    const gradient = cell.map((index, axis) => {
      const [before, after] = [-1, 1].map((step) => timeAt(cell.with(axis, index + step)));
      return ((after ?? value) - (before ?? value)) / (before === null || after === null ? 1 : 2);
    });
    return [{ cell, value, gradient }];
  });
  return (point) => {
    const [x, y, z] = point.map((at, axis) => (at - origin[axis]) / voxelSize - 0.5);
    let [total, weights] = [0, 0];
    for (const { cell, value, gradient } of models) {
      const [dx, dy, dz] = [x - cell[0], y - cell[1], z - cell[2]];
      const weight = spline(dx) * spline(dy) * spline(dz);
      total += weight * (value + gradient[0] * dx + gradient[1] * dy + gradient[2] * dz);
      weights += weight;
    }
    return total / weights;
  };
}
