import { add, along, dot, perAxis, type Vec3 } from "../../geometry/vector.js";
import { gradientOf } from "../../geometry/voxel-gradient.js";
import { Voxels } from "../../geometry/voxels.js";
import type { FieldSample, LayerField } from "./layer-field.js";
import { cubicSpline } from "./splines.js";

/** In voxels: how far the numbers of cubes run past the grid on every side. */
const PADDING = 4;

/**
 * Values on solid voxels as a smooth field: each voxel's linear model, blended with its neighbours' by a cubic B-spline. So it
 * has no steps, and runs on past the voxels to the mesh. Its gradient is the blend of theirs, which is smoother than its own.
 *
 * A cube lies between eight voxel centres, and has the number of the lowest.
 */
export class GridField implements LayerField {
  /** What a step along X, Y and Z adds to a cube's number. */
  readonly strides: Vec3;
  readonly cubeCount: number;
  /** For each solid voxel, in voxels: its model's gradient, and that model's value at the grid's first centre. */
  private readonly gradients: Float64Array;
  private readonly intercepts: Float64Array;
  private readonly weightsX: Float64Array;

  constructor(
    readonly voxels: Voxels,
    values: Float64Array,
    private readonly origin: Vec3,
    /** Of a voxel. */
    readonly size: number,
  ) {
    const [nx, ny, nz] = voxels.dims.map((count) => count + 2 * PADDING);
    this.strides = [1, nx, nx * ny];
    this.cubeCount = nx * ny * nz;
    this.gradients = gradientOf(voxels, values);
    const gradientAt = (cell: number) => perAxis((axis) => this.gradients[3 * cell + axis]);
    this.intercepts = values.map((value, cell) => value - dot(gradientAt(cell), voxels.cellAt(cell)));
    this.weightsX = new Float64Array(nx);
  }

  /** From a value for each cell of a grid, with X fastest, and null where it is void. */
  static of(grid: { origin: Vec3; voxelSize: number; dims: Vec3 }, values: (number | null)[]): GridField {
    const isSolid = Uint8Array.from(values, (value) => Number(value !== null));
    const solid = Float64Array.from(values.filter((value) => value !== null));
    return new GridField(new Voxels(grid.dims, isSolid), solid, grid.origin, grid.voxelSize);
  }

  /** A point's coordinates in voxels, whole at their centres. */
  inVoxels(point: Vec3): Vec3 {
    const { origin, size } = this;
    return [
      (point[0] - origin[0]) / size - 0.5,
      (point[1] - origin[1]) / size - 0.5,
      (point[2] - origin[2]) / size - 0.5,
    ];
  }

  centreOf(cell: Vec3): Vec3 {
    return along(this.origin, add(cell, [0.5, 0.5, 0.5]), this.size);
  }

  /** The cube that holds a point, which is given in voxels. */
  cubeAt([x, y, z]: Vec3): number {
    return dot([Math.floor(x) + PADDING, Math.floor(y) + PADDING, Math.floor(z) + PADDING], this.strides);
  }

  /** A cube's lowest corner, in voxels. */
  cornerOf(cube: number): Vec3 {
    const [, row, slab] = this.strides;
    return [(cube % row) - PADDING, Math.floor((cube % slab) / row) - PADDING, Math.floor(cube / slab) - PADDING];
  }

  /** Away from all solid voxels, the blend widens until it finds some. */
  at(point: Vec3, spread = 1): FieldSample {
    const { voxels, gradients, intercepts, weightsX } = this;
    const [x, y, z] = this.inVoxels(point);
    const [nx, ny, nz] = voxels.dims;
    const reach = 2 * spread;
    const first = Math.max(0, Math.ceil(x - reach));
    const end = Math.min(nx, Math.ceil(x + reach));
    for (let i = first; i < end; i++) weightsX[i] = cubicSpline((x - i) / spread);
    let total = 0;
    let intercept = 0;
    const gradient: Vec3 = [0, 0, 0];
    for (let k = Math.max(0, Math.ceil(z - reach)); k < nz && k < z + reach; k++) {
      const weightZ = cubicSpline((z - k) / spread);
      for (let j = Math.max(0, Math.ceil(y - reach)); j < ny && j < y + reach; j++) {
        const weightYZ = weightZ * cubicSpline((y - j) / spread);
        for (let i = first; i < end; i++) {
          const cell = voxels.numbers[i + nx * (j + ny * k)];
          if (cell < 0) continue;
          const weight = weightYZ * weightsX[i];
          total += weight;
          intercept += weight * intercepts[cell];
          gradient[0] += weight * gradients[3 * cell];
          gradient[1] += weight * gradients[3 * cell + 1];
          gradient[2] += weight * gradients[3 * cell + 2];
        }
      }
    }
    if (total < 1e-12) return this.at(point, 2 * spread);
    const value = (intercept + dot(gradient, [x, y, z])) / total;
    for (let axis = 0; axis < 3; axis++) gradient[axis] /= total * this.size;
    return { value, gradient };
  }
}
