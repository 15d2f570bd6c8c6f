import { LIMITS } from "../../../schemas/limits.js";
import { Failure } from "../../core/attempt.js";
import { badInput } from "../../core/errors.js";
import { formatApart, formatLength, formatNumber } from "../../core/words.js";
import { type Mesh, volumeOf } from "../../geometry/mesh.js";
import { gridFor } from "../../geometry/voxels.js";
import { checkShells, type SizedVoxels, voxelizerOf } from "./faults.js";

/** Solid voxels, if no size is given. Not tuned. */
const USUAL_VOXELS = 10_000;
/** Each size that is tried is this share of the one before. Not tuned. */
const FINER = 0.8;

const rounded = (size: number): number => Number(size.toPrecision(2));

/** The voxels of the given size, or else of one that suits. A size that a refusal names has been tried. */
export function chooseGrid(mesh: Mesh, voxelSize?: number, layerThickness = Infinity): SizedVoxels {
  const afloat = checkShells(mesh);
  if (afloat) throw badInput(["mesh"], `${afloat.reason}. Join it to the rest, or remove it.`);
  const volume = volumeOf(mesh);
  const { voxels: mostVoxels, gridCells } = LIMITS;
  const fits = (size: number): boolean =>
    volume / size ** 3 <= mostVoxels.value && gridFor(mesh, size).reduce((a, b) => a * b) <= gridCells.value;
  let finest = rounded(Math.cbrt(volume / mostVoxels.value));
  while (!fits(finest)) finest = rounded(1.06 * finest);

  const attempt = voxelizerOf(mesh);
  const firstFrom = (coarsest: number): SizedVoxels => {
    if (layerThickness < finest) {
      const cause = `is less than the smallest voxel within the limits, ${formatApart(layerThickness, finest, formatLength)[1]}. Raise it.`;
      throw badInput(["layerThickness"], cause);
    }
    for (let size = Math.min(coarsest, layerThickness / 2); ; size *= FINER) {
      const grid = attempt(Math.max(finest, rounded(size)));
      if (!(grid instanceof Failure)) return grid;
      if (size <= finest) throw badInput(["mesh"], `${grid.reason}, and no voxel size within the limits mends that.`);
    }
  };

  const usual = Math.cbrt(volume / USUAL_VOXELS);
  if (voxelSize === undefined) return firstFrom(usual);
  if (!fits(voxelSize)) {
    const limits = `${formatNumber(mostVoxels.value)} solid voxels, or ${formatNumber(gridCells.value)} in the grid`;
    const cause = `${formatLength(voxelSize)} gives more than the limit of ${limits}`;
    throw badInput(["voxelSize"], `${cause}. ${firstFrom(usual).size} would do.`);
  }
  if (layerThickness < voxelSize) {
    const cause = `is less than a voxel of ${formatApart(layerThickness, voxelSize, formatLength)[1]}`;
    const remedy = `Raise it, or lower voxelSize: ${firstFrom(voxelSize).size} would do.`;
    throw badInput(["layerThickness"], `${cause}. ${remedy}`);
  }
  const grid = attempt(voxelSize);
  if (grid instanceof Failure)
    throw badInput(["voxelSize"], `${grid.reason}. ${firstFrom(FINER * voxelSize).size} would do.`);
  return grid;
}
