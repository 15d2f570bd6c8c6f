import type { SequenceParams, SimulateParams } from "../../../schemas/sequence.js";
import { badInput, blaming } from "../../core/errors.js";
import { range } from "../../core/lists.js";
import { formatLength, formatPoint } from "../../core/words.js";
import { blamingCrossing } from "../../formats/mesh/diagnose.js";
import { readClosedMesh } from "../../formats/meshes.js";
import { boxContains } from "../../geometry/box.js";
import { boundsOfMesh, type Mesh } from "../../geometry/mesh.js";
import { add, scale, type Vec3 } from "../../geometry/vector.js";
import type { SizedVoxels } from "./faults.js";
import { chooseGrid } from "./grid.js";
import type { SimulatorSetup } from "./layer-batches.js";

/** In voxels, if no thickness is given. Not tuned. */
const USUAL_LAYER = 2.5;

export interface VoxelPart extends SizedVoxels {
  mesh: Mesh;
  origin: Vec3;
  /** Of a layer, in mm. */
  thickness: number;
  /** The nodes whose displacement is measured. */
  measured: number[];
  setup: SimulatorSetup;
  warnings: string[];
}

export const placeOf = ({ origin, size }: Pick<VoxelPart, "origin" | "size">, point: Vec3): Vec3 =>
  add(origin, scale(point, size));

/** Voxelizes the mesh, and refuses what cannot be simulated. */
export async function readPart(params: SimulateParams | SequenceParams): Promise<VoxelPart> {
  const read = await blaming(["mesh"], () => readClosedMesh(params.mesh, params));
  const { mesh, warnings } = read;
  const { min: origin, max } = boundsOfMesh(mesh);
  const { size, voxels } = await blamingCrossing(["mesh"], read, () =>
    chooseGrid(mesh, params.voxelSize, params.layerThickness),
  );
  const thickness = params.layerThickness ?? USUAL_LAYER * size;
  const { region } = params.measure;
  const free = range(voxels.nodeCount).slice(voxels.fixedCount);
  const measured = region
    ? free.filter((node) => boxContains(region, placeOf({ origin, size }, voxels.nodeAt(node)), 1e-4 * size))
    : free;
  if (measured.length < (params.measure.type === "flatness" ? 3 : 1)) {
    const extent = `The part is from ${formatPoint(origin)} to ${formatPoint(max)}`;
    throw badInput(
      ["measure", "region"],
      `holds ${measured.length > 0 ? "under three nodes" : "no node"} off the plate. ${extent}, with nodes ${formatLength(size)} apart.`,
    );
  }
  const { dims, isSolid } = voxels;
  const setup = { dims, isSolid, poisson: params.material.poisson, strain: params.inherentStrain };
  return { mesh, voxels, origin, size, thickness, measured, setup, warnings };
}
